//! What each kind of relation allows of an argument.

use grammarc_core::engine::{Relations, Rows, Solutions};
use grammarc_core::graph::{Fault, Node, Unifier};
use grammarc_core::id::{Feature, Type};
use grammarc_core::word::Word;
use rustc_hash::FxHashMap;

use super::terms::Term;
use super::{Procedure, Relation, unbound};

/// One parser's indices and memos.
pub struct Solver<'g> {
    /// Sorted.
    relations: &'g [(Type, Relation)],
    procedures: &'g [(String, Procedure)],
    /// For a table and a choice of its columns, the rows by their values there.
    indices: FxHashMap<(Type, Vec<bool>), FxHashMap<Vec<Type>, Rows>>,
    /// What a procedure said of some inputs, in this sentence.
    answers: FxHashMap<(Type, Vec<Type>), Option<Rows>>,
}

impl<'g> Solver<'g> {
    /// A solver for some relations. Of procedures with one name, the last is used.
    pub fn new(relations: &'g [(Type, Relation)], procedures: &'g [(String, Procedure)]) -> Self {
        Self { relations, procedures, indices: FxHashMap::default(), answers: FxHashMap::default() }
    }

    fn relation(&self, key: Type) -> Option<&'g Relation> {
        let found = self.relations.binary_search_by_key(&key, |pair| pair.0);
        found.ok().map(|found| &self.relations[found].1)
    }
}

impl<'g> Relations<'g> for Solver<'g> {
    fn drop_unused(&self, unifier: &mut Unifier<'_>, sign: Node) {
        let terms = unbound::pending(unifier, |key| self.relation(key));
        unbound::drop_unused(unifier, sign, terms);
    }

    /// Each unbound variable of a term stands for itself.
    fn bind_unbound(&self, unifier: &mut Unifier<'_>) -> (Vec<Node>, Vec<Node>) {
        let terms = unbound::pending(unifier, |key| self.relation(key));
        let variables = unbound::name_variables(unifier, &terms);
        // What still waits has a structure for a part, or itself. Daughters' goals come last.
        (terms.iter().rev().map(|term| term.goal).collect(), variables)
    }

    fn start(&mut self) {
        self.answers.clear();
    }

    /// A term that is `forced` is made even if some of its variables are unknown.
    fn solutions(
        &mut self,
        unifier: &mut Unifier<'_>,
        key: Type,
        argument: Node,
        forced: bool,
    ) -> Solutions<'g> {
        let procedures = self.procedures;
        let string = |&feature: &Feature| {
            unifier.type_at(argument, &[feature]).filter(|&ty| unifier.types.is_string(ty))
        };
        match self.relation(key) {
            None => Solutions::Decided(false),
            Some(Relation::Disjunction { alternatives }) => Solutions::Graphs(alternatives),
            Some(Relation::Table { columns, cells }) => {
                let known: Vec<_> = columns.iter().map(string).collect();
                let chosen = known.iter().map(Option::is_some).collect();
                let index = self
                    .indices
                    .entry((key, chosen))
                    .or_insert_with_key(|(_, chosen)| index(cells, chosen));
                let rows = index.get(&known.into_iter().flatten().collect::<Vec<_>>());
                Solutions::Rows(columns, rows.cloned().unwrap_or_default())
            }
            Some(Relation::Procedure { name, inputs, outputs }) => {
                let Some(inputs) = inputs.iter().map(string).collect() else {
                    return Solutions::Unknown;
                };
                let call = |(_, inputs): &(_, Vec<Type>)| {
                    let texts: Vec<_> =
                        inputs.iter().map(|&input| unifier.types.text(input)).collect();
                    let mut rows = procedures.iter().rfind(|pair| pair.0 == *name)?.1(&texts);
                    rows.retain(|row| row.len() == outputs.len());
                    rows.sort_unstable();
                    rows.dedup();
                    (!rows.is_empty()).then(|| {
                        rows.iter().flatten().map(|text| unifier.types.intern(text)).collect()
                    })
                };
                match self.answers.entry((key, inputs)).or_insert_with_key(call) {
                    Some(rows) if !outputs.is_empty() => Solutions::Rows(outputs, rows.clone()),
                    answer => Solutions::Decided(answer.is_some()),
                }
            }
            Some(Relation::Term { term, list }) => {
                make(unifier, term, *list, argument, forced).unwrap_or(Solutions::Unknown)
            }
        }
    }
}

fn index(cells: &[Type], chosen: &[bool]) -> FxHashMap<Vec<Type>, Rows> {
    let mut index: FxHashMap<Vec<Type>, Vec<Type>> = FxHashMap::default();
    for row in cells.chunks_exact(chosen.len().max(1)) {
        let key = row.iter().zip(chosen).filter(|pair| *pair.1).map(|pair| *pair.0);
        index.entry(key.collect()).or_default().extend(row);
    }
    index.into_iter().map(|(key, rows)| (key, rows.into())).collect()
}

fn make<'g>(
    unifier: &mut Unifier<'_>,
    term: &Term,
    (first, rest): (Feature, Feature),
    mut list: Node,
    forced: bool,
) -> Option<Solutions<'g>> {
    let place = unifier.arc(list, first)?;
    let mut parts = Vec::new();
    for _ in &term.parts {
        list = unifier.arc(list, rest)?;
        let ty = unifier.type_at(list, &[first])?;
        let is_known = unifier.types.is_atom(Word::leaf(ty));
        if !(is_known || forced) {
            return None;
        }
        parts.push(is_known.then_some(ty));
    }
    let texts: Vec<_> = parts.iter().map(|part| part.map(|ty| unifier.types.text(ty))).collect();
    let Some(text) = term.make(&texts) else {
        unifier.fault = Some(Fault::TooLarge);
        return Some(Solutions::Decided(false));
    };
    Some(Solutions::Value(place, unifier.types.intern(&text)))
}

//! What each kind of relation allows of an argument.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Relation;
use super::terms::Term;
use crate::grammar::Grammar;
use crate::graph::{Fault, Feature, Node, Type, Unifier};

/// Strings for some features, row after row.
type Rows = Arc<[Type]>;

/// The ways in which a goal might still be met.
pub(super) enum Solutions<'g> {
    /// Too little of the argument is known to say.
    Unknown,
    /// By unifying with one of these.
    Graphs(&'g [Vec<u32>]),
    /// By having a row's strings at these features.
    Rows(&'g [Feature], Rows),
    /// By this part of it being this string.
    Value(Node, Type),
    /// It is met as it stands, or it cannot be.
    Decided(bool),
}

/// One parser's indices and memos.
#[derive(Default)]
pub struct Solver {
    /// For a table and a choice of its columns, the rows by their values there.
    indices: FxHashMap<(Type, Vec<bool>), FxHashMap<Vec<Type>, Rows>>,
    /// What a procedure said of some inputs, in this sentence.
    answers: FxHashMap<(Type, Vec<Type>), Option<Rows>>,
}

impl Solutions<'_> {
    pub fn count(&self) -> usize {
        match self {
            Self::Unknown => 0,
            Self::Graphs(graphs) => graphs.len(),
            Self::Rows(features, rows) => rows.len() / features.len().max(1),
            Self::Value(..) => 1,
            Self::Decided(holds) => usize::from(*holds),
        }
    }

    /// Unifies one of them into the argument.
    pub fn apply(&self, unifier: &mut Unifier<'_>, argument: Node, index: usize) -> bool {
        match self {
            Self::Graphs(graphs) => {
                unifier.load(&graphs[index]).is_some_and(|root| unifier.unify(argument, root))
            }
            Self::Rows(features, rows) => {
                let mut cells = features.iter().zip(&rows[index * features.len()..]);
                cells.all(|(&feature, &string)| {
                    unifier
                        .arc(argument, feature)
                        .is_some_and(|place| unifier.constrain(place, string))
                })
            }
            &Self::Value(place, string) => unifier.constrain(place, string),
            Self::Unknown | Self::Decided(_) => true,
        }
    }
}

impl Solver {
    /// Starts on a new sentence.
    pub fn start(&mut self) {
        self.answers.clear();
    }

    /// The solutions of the relation named `key`. A term that is `forced` is made even if some of
    /// its variables are unknown.
    pub(super) fn solutions<'g>(
        &mut self,
        grammar: &'g Grammar,
        unifier: &mut Unifier<'_>,
        (key, argument): (Type, Node),
        forced: bool,
    ) -> Solutions<'g> {
        let string = |&feature: &Feature| {
            unifier.type_at(argument, &[feature]).filter(|&ty| unifier.types.is_string(ty))
        };
        match grammar.relation(key) {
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
                    let mut rows = grammar.procedure(name)?(&texts);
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
        let is_known = unifier.types.is_atom(ty);
        (is_known || forced).then_some(())?;
        parts.push(is_known.then_some(ty));
    }
    let texts: Vec<_> = parts.iter().map(|part| part.map(|ty| unifier.types.text(ty))).collect();
    let Some(text) = term.make(&texts) else {
        unifier.fault = Some(Fault::TooLarge);
        return Some(Solutions::Decided(false));
    };
    Some(Solutions::Value(place, unifier.types.intern(&text)))
}

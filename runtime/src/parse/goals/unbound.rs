//! Terms that wait for a variable which nothing binds.

use grammarc_core::graph::{Node, Unifier};
use grammarc_core::id::Type;
use rustc_hash::FxHashSet;

use super::Relation;

/// An open goal that some place be a term.
pub(super) struct PendingTerm<'g> {
    pub goal: Node,
    value: Node,
    /// Each part, with its name in the production.
    parts: Vec<(&'g str, Node)>,
}

/// The open terms, given the relation that each string names.
pub(super) fn pending<'g>(
    unifier: &mut Unifier<'_>,
    relation: impl Fn(Type) -> Option<&'g Relation>,
) -> Vec<PendingTerm<'g>> {
    let goals = unifier.goals.clone();
    let pending = |goal| {
        let (key, mut cell) = unifier.goal(goal)?;
        let &Relation::Term { ref term, list: (first, rest) } = relation(key)? else {
            return None;
        };
        let value = unifier.arc(cell, first)?;
        let part = |name: &'g String| {
            cell = unifier.arc(cell, rest)?;
            Some((&**name, unifier.arc(cell, first)?))
        };
        let parts = term.parts.iter().map(part).collect::<Option<_>>()?;
        Some(PendingTerm { goal, value: unifier.identity(value), parts })
    };
    goals.into_iter().filter_map(pending).collect()
}

/// Drops the terms whose values nothing can come to see, such as a daughter's formula that the
/// mother does not use. They would keep equal edges apart.
pub(super) fn drop_unused(unifier: &mut Unifier<'_>, sign: Node, mut unused: Vec<PendingTerm<'_>>) {
    if unused.is_empty() {
        return;
    }
    let mut values = FxHashSet::default();
    let mut seen = unifier.places(sign);
    // Two terms in one place must be equal.
    seen.extend(unused.iter().map(|term| term.value).filter(|&place| !values.insert(place)));
    loop {
        let before = unused.len();
        unused.retain(|term| {
            let is_used = seen.contains(&term.value) || unifier.type_of(term.value) != Type::TOP;
            if is_used {
                seen.extend(unifier.places(term.goal));
            }
            !is_used
        });
        if unused.len() == before {
            return unused.iter().for_each(|term| unifier.close(term.goal));
        }
    }
}

/// Binds each unbound variable to a name that no other has, and returns them.
pub(super) fn name_variables(unifier: &mut Unifier<'_>, terms: &[PendingTerm<'_>]) -> Vec<Node> {
    let values: FxHashSet<_> = terms.iter().map(|term| term.value).collect();
    let mut variables = Vec::new();
    let mut taken = FxHashSet::default();
    for &(name, part) in terms.iter().flat_map(|term| &term.parts) {
        if unifier.type_of(part) != Type::TOP || values.contains(&unifier.identity(part)) {
            continue;
        }
        // A variable that is in no term is shown as `?x` and a number.
        let is_reserved = name.strip_prefix("?x").is_some_and(|rest| rest.parse::<u32>().is_ok());
        // A plain variable such as `y` must keep its form to stay one.
        let (stem, mark) = if name.starts_with('?') {
            (name, "_")
        } else {
            (name.trim_end_matches(|c: char| c.is_ascii_digit()), "")
        };
        let numbered = (2..).map(|number| format!("{stem}{mark}{number}"));
        let mut names = (!is_reserved).then(|| name.to_owned()).into_iter().chain(numbered);
        let own = names.find(|name| taken.insert(name.clone())).unwrap_or_default();
        let string = unifier.types.intern(&own);
        variables.extend(unifier.constrain(part, string).then_some(part));
    }
    variables
}

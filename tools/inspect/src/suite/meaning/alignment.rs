//! Which predication of one MRS has become which of another.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use grammarc_runtime::meaning::graph::{Links, arguments, constant, intrinsic, normal_predicate};
use grammarc_runtime::{OwnedMrs, OwnedPredication};

/// What a predication is recognised by.
struct Marks<'a> {
    predication: &'a OwnedPredication,
    predicate: String,
    roles: BTreeSet<&'a str>,
    /// How it is tied to each of its neighbours, and that one's predicate and constant.
    neighbours: BTreeSet<String>,
}

fn marks(mrs: &OwnedMrs) -> Vec<Marks<'_>> {
    let links = Links::new(mrs);
    let mut all = Vec::from_iter(mrs.predications.iter().map(|predication| Marks {
        predication,
        predicate: normal_predicate(&predication.predicate),
        roles: predication.arguments.iter().map(|(role, _)| &**role).collect(),
        neighbours: BTreeSet::new(),
    }));
    let name = |position: usize| {
        let predication = &mrs.predications[position];
        normal_predicate(&predication.predicate) + constant(predication).unwrap_or_default()
    };
    for (position, predication) in mrs.predications.iter().enumerate() {
        for (role, variable) in
            arguments(predication).chain(intrinsic(predication).map(|it| ("", it)))
        {
            if let Some(target) = links.target(variable).filter(|&target| target != position) {
                all[position].neighbours.insert(format!("{role}>{}", name(target)));
                all[target].neighbours.insert(format!("{role}<{}", name(position)));
            }
        }
    }
    all
}

/// The greater, the likelier it is that one has become the other. None if they are unrelated.
fn likeness(old: &Marks<'_>, new: &Marks<'_>) -> Option<(bool, bool, bool, usize, bool)> {
    let same_predicate = old.predicate == new.predicate;
    let same_span = old.predication.span == new.predication.span;
    let same_constant = constant(old.predication) == constant(new.predication);
    let same_roles = old.roles == new.roles;
    let neighbours = old.neighbours.intersection(&new.neighbours).count();
    let is_placed_alike = same_span && old.predication.span.is_some();
    let is_related = same_predicate || same_roles && same_span || is_placed_alike && neighbours > 0;
    is_related.then_some((same_predicate, same_span, same_constant, neighbours, same_roles))
}

/// For each predication of the new MRS, the position of the old one that it was, if any.
pub fn align(old: &OwnedMrs, new: &OwnedMrs) -> Vec<Option<usize>> {
    let [old, new] = [old, new].map(marks);
    let mut candidates = Vec::new();
    for (from, before) in old.iter().enumerate() {
        for (to, after) in new.iter().enumerate() {
            let rank = |likeness| (Reverse(likeness), from.abs_diff(to), from, to);
            candidates.extend(likeness(before, after).map(rank));
        }
    }
    candidates.sort_unstable();
    let mut origins = vec![None; new.len()];
    for (.., from, to) in candidates {
        if origins[to].is_none() && !origins.contains(&Some(from)) {
            origins[to] = Some(from);
        }
    }
    origins
}

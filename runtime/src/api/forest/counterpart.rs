//! Where the other value of a clash stands: in the rule, or in another daughter.

use std::collections::VecDeque;
use std::collections::hash_map::Entry;

use grammarc_core::engine::Engine;
use grammarc_core::graph::{Node, Stored, Unifier};
use grammarc_core::id::{Feature, Type};
use rustc_hash::FxHashMap;

use super::clashes::{Blocked, Frame};

/// Whose value a daughter's has clashed with.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Counterpart {
    /// The rule's own, or the start symbol's.
    Rule,
    /// That of an earlier daughter, which the rule makes one with it.
    Daughter {
        /// Its index.
        index: usize,
        /// The features that lead from it to the value.
        path: Vec<String>,
    },
    /// It came through several coreferences, or with the constraint of a glb.
    Indirect,
    /// So did both values: neither is the daughter's own.
    Neither,
}

/// The counterpart of a clash, and its own type there.
pub(super) fn find(
    engine: &mut Engine<'_>,
    frame: Frame<'_>,
    daughters: &[Stored],
    all: &[Blocked],
    clash: &Blocked,
) -> Option<(Counterpart, Type)> {
    let loaded = frame.load(engine).filter(|_| clash.is_own)?;
    let place = loaded.daughters[clash.daughter];
    let clashes = |unifier: &Unifier<'_>, ty| unifier.types.meet(ty, clash.found).is_none();
    if let Some(ty) = engine.unifier.type_at(place, &clash.path)
        && clashes(&engine.unifier, ty)
    {
        return Some((Counterpart::Rule, ty));
    }
    let earlier = &daughters[..clash.daughter];
    // The rule's own coreference says most plainly how the two are linked, so it is asked first.
    for filled in [&[], earlier] {
        loaded.fill(engine, filled, all).ok()?;
        for (index, &graph) in earlier.iter().enumerate() {
            for path in links(&mut engine.unifier, place, &clash.path, loaded.daughters[index]) {
                let unifier = &engine.unifier;
                if let Some(ty) = unifier.type_in(engine.store.get(graph), &path)
                    && clashes(unifier, ty)
                {
                    let path = feature_names(unifier, &path);
                    return Some((Counterpart::Daughter { index, path }, ty));
                }
            }
        }
    }
    None
}

pub(super) fn feature_names(unifier: &Unifier<'_>, path: &[Feature]) -> Vec<String> {
    path.iter().map(|&feature| unifier.types.tables.feature_name(feature).to_owned()).collect()
}

/// The paths from `other` to what a path from `own` leads to: one for each node on the way that
/// the two share, the deepest first.
fn links(unifier: &mut Unifier<'_>, own: Node, path: &[Feature], other: Node) -> Vec<Vec<Feature>> {
    let mut along = vec![own];
    for &feature in path {
        let Some(next) = unifier.arc(along[along.len() - 1], feature) else { break };
        along.push(next);
    }
    let arrivals = arrivals(unifier, other);
    let link = |(depth, &node): (usize, &Node)| {
        let last = *arrivals.get(&unifier.identity(node))?;
        let back = std::iter::successors(last, |(above, _)| arrivals[above]);
        let mut link: Vec<_> = back.map(|(_, feature)| feature).collect();
        link.reverse();
        link.extend(&path[depth..]);
        Some(link)
    };
    along.iter().enumerate().rev().filter_map(link).collect()
}

/// For each node below one that may be shared, the last arc of a shortest way to it.
fn arrivals(unifier: &Unifier<'_>, top: Node) -> FxHashMap<Node, Option<(Node, Feature)>> {
    let top = unifier.identity(top);
    let mut arrivals = FxHashMap::from_iter([(top, None)]);
    let mut waiting = VecDeque::from([top]);
    while let Some(node) = waiting.pop_front() {
        let Some(header) = unifier.get(node).as_header() else { continue };
        for (slot, &feature) in header.slots().zip(unifier.types.features(header.ty())) {
            let value = unifier.value(node, slot);
            if value.is_pointer()
                && let Entry::Vacant(new) = arrivals.entry(unifier.identity(Node::of(value)))
            {
                waiting.push_back(*new.key());
                new.insert(Some((node, feature)));
            }
        }
    }
    arrivals
}

//! Two productions that give one tree.
//!
//! In an exact forest an edge is known by its production with the variables filled in. So
//! `NP[NUM=?n] -> N[NUM=?n]` and `NP[NUM=pl] -> N[NUM=pl]` make one tree over a plural noun.

use crate::engine::Engine;
use crate::forest::{Derivation, Forest};
use crate::graph::Copying;
use crate::id::{EdgeId, RuleId};
use crate::plan::{Plan, RuleKind};

/// Whether an edge has this derivation already, by another rule. Clears the side table.
pub(super) fn has(
    engine: &mut Engine<'_>,
    forest: &Forest,
    host: EdgeId,
    new: &Derivation,
) -> bool {
    let (plan, Some(rule)) = (engine.plan, new.rule()) else { return false };
    let daughters = all_daughters(plan, forest, new);
    let mut known = forest.derivations_of(host).map(|id| &forest.derivations[id]);
    known.any(|old| {
        old.rule().is_some_and(|other| {
            plan.rules[other].shape == plan.rules[rule].shape
                && all_daughters(plan, forest, old) == daughters
                && instance(engine, forest, other, &daughters)
                    == instance(engine, forest, rule, &daughters)
        })
    })
}

/// All the daughters, through any partial edges. Those of such rules have one derivation each.
fn all_daughters(plan: &Plan, forest: &Forest, derivation: &Derivation) -> Vec<EdgeId> {
    let is_partial = |first: &&Derivation| {
        first.rule().is_some_and(|rule| plan.rules[rule].kind == RuleKind::Partial)
    };
    let spell_out = |&edge: &EdgeId| match forest.first_derivation(edge).filter(is_partial) {
        Some(first) => all_daughters(plan, forest, first),
        None => vec![edge],
    };
    derivation.edges().iter().flat_map(spell_out).collect()
}

/// A whole rule, unified with its daughters.
fn instance(
    engine: &mut Engine<'_>,
    forest: &Forest,
    rule: RuleId,
    daughters: &[EdgeId],
) -> Option<Vec<u32>> {
    engine.unifier.clear();
    let mother = engine.unifier.load(&engine.plan.rules[rule].whole)?;
    let roots: Vec<_> = (0..=daughters.len()).map(|index| mother.root(index)).collect();
    for (&root, &edge) in roots[1..].iter().zip(daughters) {
        let edge = engine.load(forest.edges[edge].graph)?;
        if !engine.unifier.unify(root, edge) {
            return None;
        }
    }
    let goals = 0..engine.plan.rules[rule].full.goals.len();
    engine.unifier.goals.extend(goals.map(|goal| mother.root(roots.len() + goal)));
    if !engine.settle() {
        return None;
    }
    let how = Copying { cycles: true, plain_atoms: true, ..Copying::default() };
    engine.unifier.canonical(&roots, how)
}

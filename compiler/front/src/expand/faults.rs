//! Tells a fault from the echo of one that has been reported.

use grammarc_core::graph::Unifier;
use grammarc_core::id::Type;
use rustc_hash::FxHashSet;

use super::Expander;

/// The most nodes that are looked at. Types that each hold the next twice can make very many.
const MAX_NODES: usize = 200_000;

impl Expander {
    /// Whether a type has lost constraints to an error: its own, or a supertype's.
    pub fn is_faulty(&self, ty: Type) -> bool {
        self.faulty.get(ty.index()) == Some(&true)
    }

    /// Whether a type or any value in it has, which may be why an instance lacks parts.
    pub fn rests_on_fault(&mut self, ty: Type) -> bool {
        if let Some(&known) = self.resting_on_faults.get(&ty) {
            return known;
        }
        let mut rests = self.is_faulty(ty);
        if !rests && self.faulty.contains(&true) {
            let held = self.unifier.trial(|unifier| types_within(unifier, ty));
            self.unifier.fault = None;
            rests = held.into_iter().any(|held| self.is_faulty(held));
        }
        self.resting_on_faults.insert(ty, rests);
        rests
    }

    /// Whether two types might have had a common subtype, had none lost a supertype. That subtype
    /// would lie below the type that has lost one, and still below one of the two.
    pub(super) fn might_meet(&self, a: Type, b: Type) -> bool {
        let meets = |one, other| self.unifier.types.glb(one, other) != Type::NONE;
        self.unplaced.iter().any(|&ty| meets(ty, a) || meets(ty, b))
    }
}

/// The types of all the values in a type's constraint.
fn types_within(unifier: &mut Unifier<'_>, ty: Type) -> FxHashSet<Type> {
    let mut types = FxHashSet::default();
    let mut seen = FxHashSet::default();
    let mut waiting = Vec::from_iter(unifier.fresh(ty));
    while let Some(node) = waiting.pop()
        && seen.len() < MAX_NODES
    {
        let ty = unifier.type_of(node);
        types.insert(ty);
        let features = unifier.types.features(ty).to_vec();
        let values: Vec<_> =
            features.into_iter().filter_map(|feature| unifier.arc(node, feature)).collect();
        // Only now is the node spelled out, and its identity settled.
        if seen.insert(unifier.identity(node)) {
            waiting.extend(values);
        }
    }
    types
}

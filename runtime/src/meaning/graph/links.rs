//! Which predication each variable of an MRS leads to.

use rustc_hash::{FxHashMap, FxHashSet};

pub use crate::meaning::extract::normalise as normal_predicate;
use crate::meaning::owned::{OwnedMrs, OwnedPredication, OwnedValue, sort_of};

/// Whether a predication binds its `ARG0`, where any other introduces it.
pub fn is_quantifier(predication: &OwnedPredication) -> bool {
    predication.argument("RSTR").is_some()
}

/// A predication's `ARG0`.
pub fn intrinsic(predication: &OwnedPredication) -> Option<&str> {
    match predication.argument("ARG0")? {
        OwnedValue::Variable(name) => Some(name),
        _ => None,
    }
}

/// A predication's `CARG`.
pub fn constant(predication: &OwnedPredication) -> Option<&str> {
    let (OwnedValue::Constant(text) | OwnedValue::Type(text) | OwnedValue::Variable(text)) =
        predication.argument("CARG")?;
    Some(text)
}

/// A predication's other roles that a variable fills, each with that variable.
pub fn arguments(predication: &OwnedPredication) -> impl Iterator<Item = (&str, &str)> {
    predication.arguments.iter().filter_map(|(role, value)| match value {
        OwnedValue::Variable(name) if role != "ARG0" && role != "CARG" => Some((&**role, &**name)),
        _ => None,
    })
}

/// The ways from an MRS's variables to its predications, which are known by their positions.
pub struct Links<'a> {
    mrs: &'a OwnedMrs,
    owners: FxHashMap<&'a str, usize>,
    scopes: FxHashMap<&'a str, Vec<usize>>,
    constraints: FxHashMap<&'a str, &'a str>,
}

impl<'a> Links<'a> {
    /// Of any MRS, however ill-formed.
    pub fn new(mrs: &'a OwnedMrs) -> Self {
        let constraints = mrs.handle_constraints.iter().map(|it| (&*it.left, &*it.right)).collect();
        let mut links =
            Self { mrs, owners: FxHashMap::default(), scopes: FxHashMap::default(), constraints };
        for (position, predication) in mrs.predications.iter().enumerate() {
            if let Some(variable) = intrinsic(predication).filter(|_| !is_quantifier(predication)) {
                links.owners.insert(variable, position);
            }
            if let Some(label) = &predication.label {
                links.scopes.entry(label).or_default().push(position);
            }
        }
        links
    }

    /// The predication that introduces a variable. If several do, it is the last.
    pub fn owner(&self, variable: &str) -> Option<usize> {
        self.owners.get(variable).copied()
    }

    /// The predications that have a label.
    pub fn scope(&self, label: &str) -> &[usize] {
        self.scopes.get(label).map_or(&[], Vec::as_slice)
    }

    /// What a handle constraint sets below a handle, or else the variable itself.
    pub fn resolve(&self, variable: &'a str) -> &'a str {
        self.constraints.get(variable).copied().unwrap_or(variable)
    }

    /// The one predication that an argument stands for.
    pub fn target(&self, variable: &'a str) -> Option<usize> {
        self.representatives(self.resolve(variable)).first().copied().or(self.owner(variable))
    }

    /// Of the predications with a label, those that modify none of the others, nor anything that
    /// lies below those. The best head for the whole scope comes first.
    pub fn representatives(&self, label: &str) -> Vec<usize> {
        let scope = self.scope(label);
        let mut heads = scope.to_vec();
        if scope.len() > 1 {
            heads.retain(|&candidate| !self.modifies_another(candidate, scope));
        }
        // Predications that modify each other in a ring must still be reached.
        if heads.is_empty() {
            heads = scope.to_vec();
        }
        heads.sort_by_key(|&head| self.precedence(head));
        heads
    }

    /// Each representative but the best of its label, with that best one. No argument links the two.
    pub(super) fn runners_up(&self) -> Vec<(usize, usize)> {
        let mut pairs = Vec::new();
        for label in self.scopes.keys() {
            let heads = self.representatives(label);
            pairs.extend(heads[1..].iter().map(|&other| (other, heads[0])));
        }
        pairs.sort_unstable();
        pairs
    }

    fn modifies_another(&self, candidate: usize, scope: &[usize]) -> bool {
        let predications = &self.mrs.predications;
        let mut waiting: Vec<_> = scope.iter().copied().filter(|&it| it != candidate).collect();
        let mut reached = FxHashSet::default();
        while let Some(position) = waiting.pop() {
            if reached.insert(position) {
                for (_, variable) in arguments(&predications[position]) {
                    waiting.extend(self.scope(self.resolve(variable)));
                }
            }
        }
        let mut taken = arguments(&predications[candidate]).filter_map(|(_, it)| self.owner(it));
        taken.any(|owner| reached.contains(&owner))
    }

    /// Quantifiers and things come first, then events with a tense, then other events.
    fn precedence(&self, position: usize) -> u8 {
        let predication = &self.mrs.predications[position];
        let variable = intrinsic(predication).unwrap_or_default();
        let is_tense = |(name, value): &(String, String)| {
            name.eq_ignore_ascii_case("TENSE") && !value.eq_ignore_ascii_case("untensed")
        };
        match sort_of(variable) {
            _ if is_quantifier(predication) => 0,
            "x" => 0,
            "e" if self.mrs.properties_of(variable).iter().any(is_tense) => 1,
            "e" => 2,
            _ => 3,
        }
    }
}

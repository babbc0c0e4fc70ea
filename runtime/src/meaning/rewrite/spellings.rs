//! Spelling an MRS's predicates as a set of rules does.
//!
//! Case, quotes and a final `_rel` do not count in an input. Between rules they do, as in ACE, since
//! a rule may do nothing but turn a string into the type of that name.

use grammarc_core::graph::Unifier;
use grammarc_core::id::Type;
use rustc_hash::{FxHashMap, FxHashSet};

use super::RuleSet;
use super::predicates::Predicates;
use crate::meaning::extract::normalise;

pub(super) struct Spellings<'g> {
    set: &'g RuleSet,
    /// The predicates that the rules look for.
    named: FxHashSet<Type>,
    /// For each normal form, the first of those that has it.
    by_name: FxHashMap<String, Type>,
    /// Those that are types, but for one that takes any predicate.
    general: Vec<Type>,
    /// What has become of each predicate so far.
    chosen: FxHashMap<Type, Type>,
}

impl<'g> Spellings<'g> {
    pub fn new(set: &'g RuleSet, unifier: &Unifier<'_>) -> Self {
        let (named, by_name, general, chosen) = Default::default();
        let mut new = Self { set, named, by_name, general, chosen };
        let types = &unifier.types;
        for rule in &set.rules {
            for pattern in rule.patterns().chain(&rule.filter.relations) {
                let ty = set.value(rule, pattern.predicate).ty;
                if new.named.insert(ty) {
                    new.by_name.entry(normalise(types.text(ty))).or_insert(ty);
                    let is_open = types.subsumes(ty, types.tables.string);
                    new.general.extend((!types.is_string(ty) && !is_open).then_some(ty));
                }
            }
        }
        new
    }

    /// What a predicate is to the rules.
    pub fn of(&mut self, ty: Type, unifier: &mut Unifier<'_>) -> Type {
        if let Some(&known) = self.chosen.get(&ty) {
            return known;
        }
        let chosen = self.choose(ty, unifier);
        self.chosen.insert(ty, chosen);
        chosen
    }

    /// Puts back a `_rel` that a regex needs. PyDelphin writes `"_owl_n_rel"` as a bare `_owl_n`, in
    /// which a rule would look in vain for `~_n_`.
    pub fn completed(
        &self,
        ty: Type,
        regexes: &mut Predicates<'_>,
        unifier: &mut Unifier<'_>,
    ) -> Type {
        let name = unifier.types.text(ty);
        if !unifier.types.is_string(ty) || self.named.contains(&ty) || name.ends_with("_rel") {
            return ty;
        }
        let full = format!("{name}_rel");
        let full = unifier.types.intern(&full);
        if regexes.gain(ty, full, &unifier.types) { full } else { ty }
    }

    fn choose(&self, ty: Type, unifier: &mut Unifier<'_>) -> Type {
        let layout = &self.set.layout;
        let types = &unifier.types;
        let written = types.text(ty).to_owned();
        let normal = normalise(&written);
        let named = self.by_name.get(&normal).copied();
        if layout.normalised {
            return named.unwrap_or_else(|| layout.predicate(unifier, &written, true));
        }
        let is_sought = |&ty: &Type| {
            self.named.contains(&ty)
                || self.general.iter().any(|&general| types.meet(general, ty).is_some())
        };
        let full = format!("{normal}_rel");
        let as_types = [&full, &normal].map(|name| layout.predicate_type(unifier, name));
        [Some(ty), named].into_iter().chain(as_types).flatten().find(is_sought).unwrap_or(ty)
    }
}

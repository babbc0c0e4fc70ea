//! What the start symbols demand of every word of a tree.
//!
//! Nearly each rule of the ERG has one `GENRE` with its daughters, so no sentence of edited English
//! has a robust word in it. The chart does not find that out, as it packs such a word with the usual
//! one, and each of its trees would be rebuilt only to be refused.

use grammarc_core::engine::Engine;
use grammarc_core::graph::Stored;
use grammarc_core::id::{Feature, RuleId, Type};
use grammarc_core::word::Graph;

/// A feature of signs, with the type that each start symbol wants there.
pub(super) struct Demand {
    feature: Feature,
    wanted: Vec<Type>,
}

impl Demand {
    pub fn new(engine: &mut Engine<'_>, feature: Feature) -> Option<Self> {
        let unifier = &mut engine.unifier;
        let wanted = engine.roots.iter().map(|root| {
            unifier.clear();
            let sign = unifier.fresh(unifier.types.tables.introducer(feature)?)?;
            root.accepts(unifier, sign).then(|| unifier.type_at(sign, &[feature]))?
        });
        Some(Self { feature, wanted: wanted.collect::<Option<_>>()? })
    }

    /// Whether a rule makes it of all its daughters too.
    pub fn is_handed_down(&self, engine: &Engine<'_>, rule: RuleId) -> bool {
        let rule = &engine.plan.rules[rule];
        let graph = Graph::of(&rule.full.graph);
        let value = |sign| {
            let root = graph.root(sign);
            let ty = graph.content(root).as_header()?.ty();
            let slot = engine.unifier.types.slot(ty, self.feature)?;
            Some(graph.cells(root)[slot.index()]).filter(|word| word.is_pointer())
        };
        value(0).is_some() && (1..=rule.daughters.len()).all(|sign| value(sign) == value(0))
    }

    pub fn is_met(&self, engine: &Engine<'_>, sign: Stored) -> bool {
        let unifier = &engine.unifier;
        let own = unifier.type_in(engine.store.get(sign), &[self.feature]);
        own.is_none_or(|own| self.wanted.iter().any(|&ty| unifier.types.meet(own, ty).is_some()))
    }
}

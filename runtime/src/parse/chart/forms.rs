//! `word-cache` in the chart: a word form's edge, what unary rules make of it, and what it wants of
//! its neighbours, are worked out once.

use std::ops::Range;

use grammarc_core::engine::{Engine, Phase, Sign};
use grammarc_core::filter::Vector;
use grammarc_core::graph::Stored;
use grammarc_core::id::{GroupId, RuleId};
use grammarc_core::map::Map;
use grammarc_core::packing::Restricted;

use crate::input::stencil::{Stencilled, holes};

/// All keys are kept graphs. Many words share one, since the restrictor drops their meanings.
#[derive(Default)]
pub(super) struct Forms {
    /// What a unary rule makes of an edge, or what no rule makes of a lexeme: a place in `signs`.
    steps: Map<(RuleId, Stored), Option<u32>>,
    signs: Vec<Restricted>,
    /// What the restrictor leaves of a stencil, and the places of the holes in that.
    outlines: Map<Stored, (Stored, Vec<u32>)>,
    /// In `vectors`; empty if the edge is not the group's key daughter after all.
    wants: Map<(GroupId, Stored), Range<u32>>,
    vectors: Vec<Vector>,
}

impl Forms {
    /// The edge of a lexeme's stencil.
    pub fn word(&mut self, engine: &mut Engine<'_>, form: Stencilled) -> Option<Restricted> {
        let outline = self.outlines.get(&form.stencil);
        let (graph, places) = match outline {
            Some(outline) => outline,
            None => {
                engine.unifier.has_holes = true;
                let graph = engine.sign(form.stencil).and_then(Sign::keep_outline);
                engine.unifier.has_holes = false;
                let graph = graph?;
                self.outlines.get_or_add(form.stencil, || (graph, holes(engine.store.get(graph))))
            }
        };
        // The restrictor may have left some strings. Positions are of no use in the chart.
        let types = &engine.unifier.types;
        let is_position = |string| types.text(string).parse::<i32>().is_ok();
        let useful = |&string| if is_position(string) { types.tables.string } else { string };
        let strings: Vec<_> = form.strings(&engine.store).iter().map(useful).collect();
        let filled = engine.store.fill(*graph, places, &strings);
        let filled = engine.store.keep(filled);
        self.step(engine, RuleId::NONE, filled, &|engine| {
            Restricted::keep(engine.sign(filled)?, true)
        })
        .copied()
    }

    /// The mother of a unary rule.
    pub fn mother(
        &mut self,
        engine: &mut Engine<'_>,
        rule: RuleId,
        daughter: Stored,
    ) -> Option<&Restricted> {
        self.step(engine, rule, daughter, &|engine| {
            Restricted::keep(engine.apply(rule, Phase::Chart, &[daughter])?.finish()?, false)
        })
    }

    fn step(
        &mut self,
        engine: &mut Engine<'_>,
        rule: RuleId,
        from: Stored,
        make: &dyn Fn(&mut Engine<'_>) -> Option<Restricted>,
    ) -> Option<&Restricted> {
        let place = if let Some(&place) = self.steps.get(&(rule, from)) {
            engine.counters.word_cache_hits += 1;
            place
        } else {
            let made = make(engine);
            let next = self.signs.len() as u32;
            self.signs.extend(made);
            // A fault ends the sentence, and must end the next one that meets it too.
            if engine.unifier.fault.is_some() {
                return None;
            }
            *self.steps.get_or_add((rule, from), || made.map(|_| next))
        };
        self.signs.get(place? as usize)
    }

    /// Like [`Engine::wants`].
    pub fn wants(
        &mut self,
        engine: &mut Engine<'_>,
        group: GroupId,
        edge: Stored,
        wants: &mut Vec<Vector>,
    ) -> Option<()> {
        let range = if let Some(range) = self.wants.get(&(group, edge)) {
            engine.counters.word_cache_hits += 1;
            range
        } else {
            let start = self.vectors.len() as u32;
            engine.wants(group, edge, &mut self.vectors);
            if engine.unifier.fault.is_some() {
                return None;
            }
            self.wants.get_or_add((group, edge), || start..self.vectors.len() as u32)
        };
        wants.extend_from_slice(&self.vectors[range.start as usize..range.end as usize]);
        (!range.is_empty()).then_some(())
    }

    /// The memory in use, apart from graphs.
    pub fn bytes(&self) -> usize {
        size_of_val(&*self.signs)
            + size_of_val(&*self.vectors)
            + 32 * (self.steps.len() + self.wants.len())
    }
}

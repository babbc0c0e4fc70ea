//! Firing a rule on the items that it has matched.

use grammarc_core::engine::Engine;
use grammarc_core::graph::{Node, Stored};
use grammarc_core::id::Type;

use super::{
    Case, MappedItem, Mapper, MappingPhase, MappingRule, OutputPiece, Position, PositionRelation,
};
use crate::base::error::ParseError;
use crate::base::limits::MAX_INPUT;

impl Mapper<'_> {
    /// Returns whether the items unify with the rule.
    pub(super) fn fire(
        &mut self,
        engine: &mut Engine<'_>,
        rule: &MappingRule,
    ) -> Result<bool, ParseError> {
        if self.phase == MappingPhase::Lexemes {
            return Ok(self.remove_inputs(engine, rule).is_some());
        }
        let mut strings = Vec::new();
        for (_, pieces) in rule.outputs.iter().flat_map(|output| &output.strings) {
            let text = self.spell(engine, pieces)?;
            if text.len() > MAX_INPUT {
                return Err(ParseError::Loop(rule.name.clone()));
            }
            strings.push(engine.unifier.types.intern(&text));
        }
        let Some(outputs) = self.outputs(engine, rule, &strings) else { return Ok(false) };
        let vertices = self.ranks.len();
        let places = self.place_outputs(rule);
        let inputs = &self.chosen[..rule.inputs as usize];
        let is_unchanged = |(&input, (&graph, &place)): (&u32, (&Stored, &(u32, u32)))| {
            let input = self.items[input as usize];
            (input.start, input.end) == place
                && engine.store.get(input.graph) == engine.store.get(graph)
        };
        if inputs.len() == outputs.len()
            && inputs.iter().zip(outputs.iter().zip(&places)).all(is_unchanged)
        {
            return Ok(true);
        }
        inputs.iter().for_each(|&input| self.items[input as usize].live = false);
        let has_copies = self.chosen.iter().any(|&item| self.items[item as usize].has_copies);
        // Each copy would get vertices of its own.
        self.needs_copies |= has_copies && self.ranks.len() > vertices;
        for (graph, (start, end)) in outputs.into_iter().zip(places) {
            self.push(MappedItem { graph, start, end, live: true, has_copies });
        }
        Ok(true)
    }

    /// Removes the inputs, but for those that the rule puts back where they were.
    fn remove_inputs(&mut self, engine: &mut Engine<'_>, rule: &MappingRule) -> Option<()> {
        let roots = self.unify(engine, rule)?;
        let places = self.place_outputs(rule);
        let node = |number| engine.unifier.identity(roots.root(number));
        for (number, &input) in self.chosen[..rule.inputs as usize].iter().enumerate() {
            let input = &mut self.items[input as usize];
            input.live = (self.chosen.len()..).zip(&places).any(|(output, &place)| {
                node(output) == node(number) && place == (input.start, input.end)
            });
        }
        Some(())
    }

    fn spell(&mut self, engine: &Engine<'_>, pieces: &[OutputPiece]) -> Result<String, ParseError> {
        let mut whole = String::new();
        for piece in pieces {
            match *piece {
                OutputPiece::Text { ref text } => whole.push_str(text),
                OutputPiece::Capture { argument, path, pattern, group, case } => {
                    let subject = self.subject(engine, self.chosen[argument as usize], path);
                    let subject = engine.unifier.types.text(subject);
                    let groups = self.set.patterns[pattern as usize].captures(subject)?;
                    let range = groups.and_then(|groups| groups.get(group as usize)?.clone());
                    let text = range.map_or("", |range| &subject[range]);
                    match case {
                        Case::Same => whole.push_str(text),
                        Case::Lower => whole.push_str(&crate::input::lexical::fold_case(text)),
                        Case::Upper => whole.push_str(&text.to_uppercase()),
                    }
                }
            }
        }
        Ok(whole)
    }

    /// Unifies the matched items with the rule, and returns its first root.
    pub(super) fn unify(&self, engine: &mut Engine<'_>, rule: &MappingRule) -> Option<Node> {
        engine.unifier.clear();
        let roots = engine.unifier.load(&rule.graph)?;
        for (index, &item) in self.chosen.iter().enumerate() {
            let item = engine.load(self.items[item as usize].graph)?;
            if !engine.unifier.unify_roots(item, roots.root(index)) {
                return None;
            }
        }
        Some(roots)
    }

    /// The outputs' graphs, if the matched items unify with the rule.
    fn outputs(
        &self,
        engine: &mut Engine<'_>,
        rule: &MappingRule,
        strings: &[Type],
    ) -> Option<Vec<Stored>> {
        let roots = self.unify(engine, rule)?;
        let roots = (self.chosen.len()..).map(|index| roots.root(index));
        let mut strings = strings.iter();
        for (root, output) in roots.clone().zip(&rule.outputs) {
            for ((path, _), &string) in output.strings.iter().zip(&mut strings) {
                let place = engine.unifier.demand(root, path)?;
                if !engine.unifier.constrain(place, string) {
                    return None;
                }
            }
        }
        // A copy spoils the side table for the next.
        let several = rule.outputs.len() > 1;
        let before = several.then(|| engine.unifier.checkpoint());
        let copy = |root| {
            before.iter().for_each(|before| engine.unifier.restore(before));
            engine.save(root, engine.copying())
        };
        roots.take(rule.outputs.len()).map(copy).collect()
    }

    /// Each output's vertices. Outputs in a row over one stretch get new vertices between them.
    fn place_outputs(&mut self, rule: &MappingRule) -> Vec<(u32, u32)> {
        let first = self.chosen.len() as u32;
        let outputs = first..first + rule.outputs.len() as u32;
        let anchors = |output| {
            let over = rule
                .positions
                .iter()
                .filter(|position| position.relation == PositionRelation::Over);
            over.filter_map(move |&Position { left, right, .. }| {
                (left == output).then_some(right).or((right == output).then_some(left))
            })
        };
        let taken = if rule.inputs > 0 { rule.inputs } else { first };
        let place = |output| self.hull(anchors(output)).or_else(|| self.hull(0..taken));
        let mut places: Vec<_> = outputs.clone().filter_map(place).collect();
        for &Position { left, relation, right } in &rule.positions {
            let index = |number| outputs.contains(&number).then(|| (number - first) as usize);
            let (PositionRelation::Next, Some(left), Some(right)) =
                (relation, index(left), index(right))
            else {
                continue;
            };
            if places[left].1 != places[right].0 {
                let vertex = self.vertex_after(places[left].0);
                (places[left].1, places[right].0) = (vertex, vertex);
            }
        }
        places
    }

    /// The stretch from the first of some matched items to the last.
    fn hull(&self, numbers: impl Iterator<Item = u32>) -> Option<(u32, u32)> {
        let rank = |vertex: &u32| self.ranks[*vertex as usize];
        numbers.filter_map(|number| self.place(number)).reduce(|a, b| {
            (std::cmp::min_by_key(a.0, b.0, rank), std::cmp::max_by_key(a.1, b.1, rank))
        })
    }

    fn vertex_after(&mut self, vertex: u32) -> u32 {
        let rank = self.ranks[vertex as usize] + 1;
        self.ranks.iter_mut().for_each(|other| *other += u32::from(*other >= rank));
        self.ranks.push(rank);
        self.ranks.len() as u32 - 1
    }
}

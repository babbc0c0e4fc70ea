//! Firing a rule on the items that it has matched.

use grammarc_core::engine::Engine;
use grammarc_core::graph::{Node, Stored};
use grammarc_core::id::Type;

use super::{
    Case, Mapper, MappingPhase, MappingRound, MappingRule, OutputPiece, Position, PositionRelation,
};
use crate::base::error::ParseError;
use crate::base::limits::MAX_INPUT;
use crate::input::stencil::{Disguised, Stencil, Stencilled};

/// What a rule makes of some items, wherever they are.
pub(super) struct Firing {
    /// None if the items are lexemes.
    outputs: Vec<Stencil>,
    /// Pairs of an input and an output that has its structure.
    returned: Vec<(usize, usize)>,
}

/// What firing works in. It is kept for its allocations.
#[derive(Default)]
pub(super) struct FiringBuffers {
    text: String,
    spelled: Vec<Type>,
    outputs: Vec<Stencilled>,
    places: Vec<(u32, u32)>,
    staying: Vec<(usize, usize)>,
}

impl Mapper<'_> {
    /// Returns whether the items unify with the rule.
    pub(super) fn fire(
        &mut self,
        engine: &mut Engine<'_>,
        round: &MappingRound<'_>,
        buffers: &mut FiringBuffers,
    ) -> Result<bool, ParseError> {
        let FiringBuffers { text, spelled, outputs, places, staying } = buffers;
        let rule = round.rule;
        let phase = self.phase;
        spelled.clear();
        for output in rule.outputs.iter().filter(|_| phase == MappingPhase::Tokens) {
            for (_, pieces) in &output.strings {
                self.spell(engine, pieces, text)?;
                if text.len() > MAX_INPUT {
                    return Err(ParseError::Loop(rule.name.clone()));
                }
                spelled.push(engine.unifier.types.intern(text));
            }
        }
        let (firing, strings) = self.firing(engine, round.number, spelled);
        let Some(firing) = firing else { return Ok(false) };
        outputs.clear();
        outputs.extend(firing.outputs.iter().map(|it| it.with(&mut engine.store, strings)));
        staying.clone_from(&firing.returned);

        let vertices = self.ranks.len();
        self.place_outputs(rule, places);
        let inputs = &self.chosen[..rule.inputs as usize];
        staying.retain(|&(input, output)| {
            let input = &self.items[inputs[input] as usize];
            places.get(output) == Some(&(input.start, input.end))
        });
        let is_unchanged = staying.len() == inputs.len() && outputs.len() == inputs.len();
        if phase == MappingPhase::Tokens && is_unchanged {
            return Ok(true);
        }
        for (number, &input) in inputs.iter().enumerate() {
            self.items[input as usize].live =
                phase == MappingPhase::Lexemes && staying.iter().any(|pair| pair.0 == number);
        }
        let has_copies = self.chosen.iter().any(|&item| self.items[item as usize].has_copies);
        // Each copy would get vertices of its own.
        self.needs_copies |= has_copies && self.ranks.len() > vertices;
        for (&graph, &place) in outputs.iter().zip(&*places) {
            self.push(engine, graph, place, has_copies);
        }
        Ok(true)
    }

    /// What a rule makes of the matched items, with the strings that its outputs spell.
    #[inline]
    pub(super) fn firing(
        &mut self,
        engine: &mut Engine<'_>,
        number: usize,
        spelled: &[Type],
    ) -> (Option<&Firing>, &[Type]) {
        let rule = &self.set.rules[number];
        self.firings.ask([number as u32, 0]);
        for &item in &self.chosen {
            self.firings.graph(&engine.store, self.items[item as usize].graph);
        }
        self.firings.strings(spelled.iter().copied());
        self.firings.answer(engine, &mut |engine, given| match self.phase {
            MappingPhase::Tokens => make_tokens(engine, rule, given),
            MappingPhase::Lexemes => filter_lexemes(engine, rule, given.graphs),
        })
    }

    fn spell(
        &mut self,
        engine: &Engine<'_>,
        pieces: &[OutputPiece],
        whole: &mut String,
    ) -> Result<(), ParseError> {
        whole.clear();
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
        Ok(())
    }

    /// Each output's vertices. Outputs in a row over one stretch get new vertices between them.
    fn place_outputs(&mut self, rule: &MappingRule, places: &mut Vec<(u32, u32)>) {
        places.clear();
        // Most rules rewrite one token.
        if let ([_], [_]) = (&*self.chosen, &*rule.outputs)
            && rule.positions.iter().all(|it| it.left != it.right && it.left.max(it.right) < 2)
        {
            return places.extend(self.place(0));
        }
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
        places.extend(outputs.clone().filter_map(place));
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

/// Unifies some items with a rule, and returns its first root.
fn unify(engine: &mut Engine<'_>, rule: &MappingRule, items: &[Stored]) -> Option<Node> {
    engine.unifier.clear();
    let roots = engine.unifier.load(&rule.graph)?;
    for (index, &item) in items.iter().enumerate() {
        let item = engine.load(item)?;
        if !engine.unifier.unify_roots(item, roots.root(index)) {
            return None;
        }
    }
    Some(roots)
}

/// An input is returned if the rule makes it one with an output.
fn filter_lexemes(engine: &mut Engine<'_>, rule: &MappingRule, items: &[Stored]) -> Option<Firing> {
    let roots = unify(engine, rule, items)?;
    let node = |number| engine.unifier.identity(roots.root(number));
    let inputs = 0..rule.inputs as usize;
    let pairs = inputs.flat_map(|input| (0..rule.outputs.len()).map(move |output| (input, output)));
    let returned = pairs.filter(|&(input, output)| node(input) == node(items.len() + output));
    Some(Firing { outputs: Vec::new(), returned: returned.collect() })
}

/// An input is returned if the output with its number is equal to it.
fn make_tokens(
    engine: &mut Engine<'_>,
    rule: &MappingRule,
    given: &Disguised<'_>,
) -> Option<Firing> {
    let items = given.graphs;
    let roots = unify(engine, rule, items)?;
    let roots = (items.len()..).map(|index| roots.root(index));
    let mut spelled = given.strings.iter();
    for (root, output) in roots.clone().zip(&rule.outputs) {
        for ((path, _), &string) in output.strings.iter().zip(&mut spelled) {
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
    let outputs: Vec<_> = roots.take(rule.outputs.len()).map(copy).collect::<Option<_>>()?;
    // Both ways are tried, as only one of them notes what a hole meets.
    let is_equal = |&at: &usize| {
        engine.subsumes(items[at], outputs[at]) & engine.subsumes(outputs[at], items[at])
    };
    let compared = if rule.inputs as usize == outputs.len() { outputs.len() } else { 0 };
    let returned = (0..compared).filter(is_equal).map(|at| (at, at)).collect();
    let outputs = outputs.into_iter().map(|graph| given.result(&mut engine.store, graph));
    Some(Firing { outputs: outputs.collect(), returned })
}

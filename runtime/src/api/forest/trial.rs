//! Trying a rule on any parts of a forest, and going on past each clash to find the next.

use grammarc_core::engine::{Engine, Phase, Sign};
use grammarc_core::graph::{Clash, Stored};
use grammarc_core::id::{self, Feature, Type};
use grammarc_core::plan::{Plan, RuleKind};

use super::{Avm, Forest, Part};
use crate::base::error::ParseError;
use crate::base::names::RuleId;

/// The most clashes that are looked for in one step of a rule.
const MAX_CLASHES: usize = 20;

/// What came of trying a rule.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Trial<'g> {
    /// It applies, and this is the mother.
    Mother(Avm<'g>),
    /// Values clash. A clash can hide others below it, or behind a coreference.
    Mismatches(Vec<Mismatch>),
    /// The daughters unify, but the result is cyclic or has a goal that fails.
    Unsound,
    /// The rule has this many daughters, and not as many as were given.
    Arity(usize),
    /// The daughter at this index is an edge none of whose trees can be rebuilt.
    NoStructure(usize),
}

/// Two values that do not unify.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mismatch {
    /// The index of the daughter that was being unified with the rule and the earlier ones.
    pub daughter: usize,
    /// The features that lead from that daughter to the values.
    pub path: Vec<String>,
    /// The daughter's type there, or its string in quotes.
    pub found: String,
    /// What the rule and the earlier daughters have there.
    pub wanted: String,
}

/// A mismatch in one step of a rule, by numbers.
struct Blocked {
    side: usize,
    path: Vec<Feature>,
    found: Type,
    wanted: Type,
}

impl<'g> Forest<'_, 'g> {
    /// Applies a rule to the [whole structures](Self::structure) of some parts, wherever they lie.
    /// No filter is asked, and spelling is not checked.
    pub fn try_rule(&mut self, rule: RuleId, daughters: &[Part]) -> Result<Trial<'g>, ParseError> {
        let plan = self.pipeline.engine.plan;
        let steps = steps(plan, id::RuleId(rule.0));
        let arity = plan.rules[steps[0]].daughters.len() + steps.len() - 1;
        if daughters.len() != arity {
            return Ok(Trial::Arity(arity));
        }
        let mut graphs = Vec::new();
        for (index, &part) in daughters.iter().enumerate() {
            let Some(graph) = self.whole_graph(part)? else { return Ok(Trial::NoStructure(index)) };
            graphs.push(graph);
        }
        // Each step but the first takes the last one's mother, and one more daughter.
        for (taken, &step) in steps.iter().enumerate() {
            let engine = &mut self.pipeline.engine;
            let inputs: Vec<_> = graphs.drain(..graphs.len().min(2)).collect();
            let applied = engine.apply(step, Phase::Replay, &inputs);
            if let Some(mother) = applied.and_then(|it| it.finish()).and_then(Sign::save_whole) {
                graphs.insert(0, mother);
                continue;
            }
            engine.tick(|| 0)?;
            let blocked = all_blocked(engine, &plan.rules[step].full.graph, &inputs);
            let mismatches: Vec<_> = blocked.iter().map(|it| it.named(engine, taken)).collect();
            return Ok(if blocked.is_empty() {
                Trial::Unsound
            } else {
                Trial::Mismatches(mismatches)
            });
        }
        self.spell_out(graphs[0]).map(Trial::Mother)
    }
}

/// The binary steps of a rule, of which it is the last itself.
fn steps(plan: &Plan, rule: id::RuleId) -> Vec<id::RuleId> {
    let before = |&step: &id::RuleId| {
        let class = plan.rules[step].daughters.first()?;
        plan.rules
            .position(|it| it.kind == RuleKind::Partial && plan.fills[it.fills].contains(class))
    };
    let mut steps: Vec<_> =
        std::iter::successors(Some(rule), before).take(plan.rules.len()).collect();
    steps.reverse();
    steps
}

impl Blocked {
    /// `earlier` daughters were taken by the steps before.
    fn named(&self, engine: &Engine<'_>, earlier: usize) -> Mismatch {
        let types = &engine.unifier.types;
        let spell = |ty| match types.text(ty) {
            text if types.is_string(ty) => format!("{text:?}"),
            name => name.to_owned(),
        };
        let name = |&feature| types.tables.feature_name(feature).to_owned();
        Mismatch {
            daughter: earlier + self.side,
            path: self.path.iter().map(name).collect(),
            found: spell(self.found),
            wanted: spell(self.wanted),
        }
    }
}

/// Unifies again and again, each time without the daughters' values that have clashed so far.
fn all_blocked(engine: &mut Engine<'_>, rule: &[u32], daughters: &[Stored]) -> Vec<Blocked> {
    let mut known: Vec<Blocked> = Vec::new();
    while let Some(next) = first_blocked(engine, rule, daughters, &known) {
        // What a coreference or a glb's constraint causes does not go away with the value.
        if known.iter().any(|old| old.side == next.side && old.path == next.path) {
            break;
        }
        let is_last = next.path.is_empty() || known.len() + 1 == MAX_CLASHES;
        known.push(next);
        if is_last {
            break;
        }
    }
    known
}

fn first_blocked(
    engine: &mut Engine<'_>,
    rule: &[u32],
    daughters: &[Stored],
    dropped: &[Blocked],
) -> Option<Blocked> {
    engine.unifier.clear();
    let mother = engine.unifier.load(rule)?;
    for (side, &graph) in daughters.iter().enumerate() {
        let daughter = engine.load(graph)?;
        let unifier = &mut engine.unifier;
        for blocked in dropped.iter().filter(|blocked| blocked.side == side) {
            if let Some(value) = unifier.path(daughter, &blocked.path) {
                unifier.generalise(value, Type::TOP);
            }
        }
        if let Err(Clash { types: (a, b), mut path }) =
            unifier.explain(mother.root(1 + side), daughter)
        {
            path.reverse();
            // The unifier does not say which of the two was whose.
            let own = unifier.type_in(engine.store.get(graph), &path).unwrap_or(Type::TOP);
            let is_b = own != a && (own == b || !unifier.types.subsumes(own, a));
            let [found, wanted] = if is_b { [b, a] } else { [a, b] };
            return Some(Blocked { side, path, found, wanted });
        }
    }
    None
}

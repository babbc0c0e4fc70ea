//! Trying a rule or a start symbol on any parts of a forest.

use grammarc_core::engine::Engine;
use grammarc_core::graph::Stored;
use grammarc_core::id::{self, FillsId, Type};
use grammarc_core::plan::{Plan, RuleKind};

use super::clashes::{Forgiven, Frame};
use super::counterpart::{self, Counterpart, feature_names};
use super::{Forest, MadeSign, Part};
use crate::base::error::ParseError;
use crate::base::names::RuleId;

/// What came of trying a rule.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Trial {
    /// It applies, and this is the mother.
    Mother(Part),
    /// Values clash.
    Mismatches {
        /// The clashes, those of earlier daughters first.
        found: Vec<Mismatch>,
        /// The mother that there would be but for them. There is none if yet more is wrong.
        forgiven: Option<Part>,
    },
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
    /// The other value.
    pub wanted: String,
    /// Whose that is.
    pub counterpart: Counterpart,
    /// Neither value has features.
    pub is_atomic: bool,
}

/// What a rule is like from outside.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RuleOutline<'g> {
    /// Its id.
    pub id: RuleId,
    /// Its name.
    pub name: &'g str,
    /// How many daughters it has.
    pub arity: usize,
    /// It applies to lexemes, before the chart is built.
    pub is_lexical: bool,
    /// It is a lexical rule that changes a word's spelling.
    pub spells: bool,
    /// It applies only across the whole input.
    pub is_spanning: bool,
}

impl<'g> Forest<'_, 'g> {
    /// The grammar's rules.
    pub fn rules(&self) -> impl Iterator<Item = RuleId> + use<'g> {
        let rules = self.pipeline.engine.plan.rules.iter_enumerated();
        rules.filter(|(_, rule)| rule.kind != RuleKind::Partial).map(|(id, _)| RuleId(id.0))
    }

    /// The outline of a rule.
    pub fn outline(&self, rule: RuleId) -> RuleOutline<'g> {
        let plan = self.pipeline.engine.plan;
        let id = id::RuleId(rule.0);
        let definition = &plan.rules[id];
        RuleOutline {
            id: rule,
            name: &definition.name,
            arity: arity(plan, &steps(plan, id)),
            is_lexical: definition.kind == RuleKind::Lexical,
            spells: self.pipeline.grammar.morphology().spells.get(id) == Some(&true),
            is_spanning: definition.spanning,
        }
    }

    /// Applies a rule to the [whole structures](Self::structure) of some parts, wherever they lie.
    /// No filter is asked, and spelling is not checked. It goes on past `most` clashes, and stops
    /// at the next.
    pub fn try_rule(
        &mut self,
        rule: RuleId,
        daughters: &[Part],
        most: usize,
    ) -> Result<Trial, ParseError> {
        let plan = self.pipeline.engine.plan;
        let id = id::RuleId(rule.0);
        let steps = steps(plan, id);
        match arity(plan, &steps) {
            arity if arity != daughters.len() => Ok(Trial::Arity(arity)),
            _ => self.try_frame(Frame::Rule(&steps), plan.rules[id].fills, daughters, most),
        }
    }

    /// Likewise for each start symbol in force, whose name comes with its trial.
    pub fn try_roots(
        &mut self,
        part: Part,
        most: usize,
    ) -> Result<Vec<(&'g str, Trial)>, ParseError> {
        let graph = self.whole_graph(part)?;
        let mut trials = Vec::new();
        for root in self.pipeline.engine.roots.clone() {
            let engine = &mut self.pipeline.engine;
            engine.unifier.clear();
            // A start symbol can accept more than its structure unifies with.
            let sign = graph.and_then(|graph| engine.load(graph));
            let trial = if sign.is_some_and(|sign| root.accepts(&mut engine.unifier, sign)) {
                Trial::Mother(part)
            } else {
                self.try_frame(Frame::Root(root), FillsId::ALL, &[part], most)?
            };
            trials.push((&*root.name, trial));
        }
        Ok(trials)
    }

    fn try_frame(
        &mut self,
        frame: Frame<'_>,
        fills: FillsId,
        daughters: &[Part],
        most: usize,
    ) -> Result<Trial, ParseError> {
        let mut graphs = Vec::new();
        for (index, &part) in daughters.iter().enumerate() {
            let Some(graph) = self.whole_graph(part)? else { return Ok(Trial::NoStructure(index)) };
            graphs.push(graph);
        }
        let engine = &mut self.pipeline.engine;
        let outcome = frame.forgive(engine, &graphs, most);
        let found = mismatches(engine, frame, &graphs, &outcome);
        engine.tick(|| 0)?;
        let mother = outcome.mother.map(|graph| Part::Made(MadeSign { graph, fills }));
        Ok(if found.is_empty() {
            mother.map_or(Trial::Unsound, Trial::Mother)
        } else {
            Trial::Mismatches { found, forgiven: mother }
        })
    }
}

fn mismatches(
    engine: &mut Engine<'_>,
    frame: Frame<'_>,
    daughters: &[Stored],
    outcome: &Forgiven,
) -> Vec<Mismatch> {
    let mut mismatches = Vec::new();
    for clash in &outcome.blocked {
        let unknown = if clash.is_own { Counterpart::Indirect } else { Counterpart::Neither };
        let (counterpart, wanted) =
            counterpart::find(engine, frame, daughters, &outcome.blocked, clash)
                .unwrap_or((unknown, clash.wanted));
        let types = &engine.unifier.types;
        mismatches.push(Mismatch {
            daughter: clash.daughter,
            path: feature_names(&engine.unifier, &clash.path),
            found: spelled(engine, clash.found),
            wanted: spelled(engine, wanted),
            counterpart,
            is_atomic: types.features(clash.found).is_empty() && types.features(wanted).is_empty(),
        });
    }
    mismatches
}

/// A type's name, or a string in quotes.
pub(super) fn spelled(engine: &Engine<'_>, ty: Type) -> String {
    let types = &engine.unifier.types;
    if types.is_string(ty) { format!("{:?}", types.text(ty)) } else { types.text(ty).to_owned() }
}

/// The binary steps of a rule, of which it is the last itself.
fn steps(plan: &Plan, rule: id::RuleId) -> Vec<id::RuleId> {
    let before = |&step: &id::RuleId| {
        let class = plan.rules[step].daughters.first()?;
        if plan.fills[FillsId::ALL].binary_search(class).is_ok() {
            return None;
        }
        plan.rules
            .position(|it| it.kind == RuleKind::Partial && plan.fills[it.fills].contains(class))
    };
    let mut steps: Vec<_> =
        std::iter::successors(Some(rule), before).take(plan.rules.len()).collect();
    steps.reverse();
    steps
}

/// Each step but the first takes the last one's mother, and one more daughter.
fn arity(plan: &Plan, steps: &[id::RuleId]) -> usize {
    plan.rules[steps[0]].daughters.len() + steps.len() - 1
}

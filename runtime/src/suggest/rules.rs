//! The rules of the chart, restricted, and indexed from above and from below.

use grammarc_core::engine::Engine;
use grammarc_core::filter::{Extractor, Side, Vector};
use grammarc_core::graph::Node;
use grammarc_core::id::{ClassId, RuleId, Table};
use grammarc_core::plan::{RuleKind, Template};

use super::relevance::Restrictor;

/// Some of the start symbols in force, with a bit for each. Those after the 63rd share the last.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct StartSymbols(u64);

impl StartSymbols {
    /// Those that accept a sign.
    pub fn accepting(engine: &mut Engine<'_>, sign: Node) -> Self {
        Self(!0).that_accept(engine, sign)
    }

    /// Those of these that accept a sign.
    pub fn that_accept(self, engine: &mut Engine<'_>, sign: Node) -> Self {
        let Engine { roots, unifier, .. } = engine;
        let mut accepts =
            |index: usize| unifier.trial(|unifier| roots[index].accepts(unifier, sign));
        let found = (0..roots.len()).filter(|&index| self.has(index) && accepts(index));
        Self(found.fold(0, |all, index| all | 1 << index.min(63)))
    }

    pub fn has(self, index: usize) -> bool {
        self.0 >> index.min(63) & 1 != 0
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }
}

/// One rule. That of a lexical rule is blank.
#[derive(Default)]
pub(super) struct ChartRule {
    pub template: Template,
    /// Its mother's vector, before any daughter is filled.
    pub mother: Vector,
    /// What its mother might be. A restricted sign no longer has the type that would tell.
    pub starts: StartSymbols,
}

/// The rules that bear on one class of daughters.
#[derive(Clone, Default)]
pub(super) struct Uses {
    /// The binary rules that have it on the left.
    pub left_of: Vec<RuleId>,
    /// Those that have it on the right.
    pub right_of: Vec<RuleId>,
    /// The rules whose mothers might fill it.
    pub makers: Vec<RuleId>,
}

pub(super) struct ChartRules {
    pub rules: Table<RuleId, ChartRule>,
    pub classes: Table<ClassId, Uses>,
}

impl ChartRules {
    pub fn new(
        engine: &mut Engine<'_>,
        extractor: &mut Extractor<'_>,
        restrictor: &Restrictor,
    ) -> Self {
        let plan = engine.plan;
        let mut classes: Table<ClassId, _> = vec![Uses::default(); plan.classes.len()].into();
        let mut rules = Table::new();
        for (number, rule) in plan.rules.iter_enumerated() {
            let mut own = ChartRule::default();
            if rule.kind != RuleKind::Lexical {
                own.template = restrictor.template(&mut engine.unifier, plan, rule);
                plan.fills[rule.fills].iter().for_each(|&it| classes[it].makers.push(number));
            }
            if rule.kind == RuleKind::Syntactic
                && let Some(mother) = engine.unifier.load(&rule.full.graph)
            {
                own.mother = extractor.extract(&engine.unifier, Side::Edge, mother);
                own.starts = StartSymbols::accepting(engine, mother);
            }
            if let [left, right] = rule.daughters[..] {
                classes[left].left_of.push(number);
                classes[right].right_of.push(number);
            }
            rules.push(own);
        }
        Self { rules, classes }
    }
}

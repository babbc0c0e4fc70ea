//! The rules as one input can use them. A rule that adds predications has a *variant* for each way
//! to pair those with the input's, and any other rule has just one.

use std::ops::Range;

use grammarc_core::engine::{Application, Engine};
use grammarc_core::filter::{Side, Vector};
use grammarc_core::graph::Stored;
use grammarc_core::id::{RuleId, Table};
use grammarc_core::plan::RuleKind;
use rustc_hash::FxHashMap;

use super::Knowledge;
use super::input::{Input, Predication};
use super::pairing::{self, Item, Pairing};
use super::rules::{HOOK, Rules};
use super::set::Set;
use super::skolems::{Skolem, Skolems};
use crate::base::error::ParseError;

grammarc_core::ids! {
    /// A rule with partners for its predications.
    VariantId;
}

pub(super) struct Variant {
    pub rule: RuleId,
    pub pairing: Pairing,
    pub coverage: Set,
    /// For a rule of the chart that adds predications, what their partners make of it.
    pub bound: Option<Box<Bound>>,
}

pub(super) struct Bound {
    /// The roots are those of the rule's template.
    graph: Vec<u32>,
    pub vectors: [Vector; 2],
    /// Each daughter's constants at the paths of the hook.
    pub hooks: [[Skolem; HOOK.len()]; 2],
}

#[derive(Default)]
pub(super) struct Variants {
    pub all: Table<VariantId, Variant>,
    by_rule: Table<RuleId, Range<u32>>,
}

impl Variants {
    pub fn find(
        &mut self,
        engine: &mut Engine<'_>,
        knowledge: &Knowledge<'_>,
        rules: &Rules,
        skolems: &Skolems,
        input: &Input,
    ) -> Result<(), ParseError> {
        self.all.clear();
        self.by_rule.clear();
        // Many rules have one predicate, and few inputs have it.
        let mut partners = FxHashMap::default();
        for (number, rule) in rules.rules.iter_enumerated() {
            let start = self.all.len() as u32;
            let types = &engine.unifier.types;
            // A rule may leave its predicate to a daughter, with a type that is in no SEM-I.
            let fits = |item: &Item, _, Predication { predicate, .. }: &Predication| {
                predicate.is_related(item.predicate)
                    || predicate.is_below(types, item.ty)
                    || predicate.covers(types, item.ty)
            };
            let has_partner = |item: &Item| {
                let is_one = |partner| fits(item, 0, partner);
                *partners.entry(item.ty).or_insert_with(|| input.predications.iter().any(is_one))
            };
            let is_usable = !rule.is_ignored && rule.pattern.items.iter().all(has_partner);
            let pairings = if is_usable { rule.pattern.pairings(input, fits)? } else { Vec::new() };
            for pairing in pairings {
                let coverage = pairing::coverage(&pairing);
                let mut variant = Variant { rule: number, pairing, coverage, bound: None };
                if !coverage.is_empty() && engine.plan.rules[number].kind != RuleKind::Lexical {
                    engine.tick(|| self.all.len() * (4 * rule.graph.len() + size_of::<Bound>()))?;
                    let bound = variant.bind(engine, knowledge, rules, skolems, input);
                    let Some(bound) = bound else { continue };
                    variant.bound = Some(Box::new(bound));
                }
                self.all.push(variant);
            }
            self.by_rule.push(start..self.all.len() as u32);
        }
        Ok(())
    }

    #[inline]
    pub fn of(&self, rule: RuleId) -> impl Iterator<Item = VariantId> + use<> {
        self.by_rule[rule].clone().map(VariantId)
    }
}

impl Variant {
    fn bind(
        &self,
        engine: &mut Engine<'_>,
        knowledge: &Knowledge<'_>,
        rules: &Rules,
        skolems: &Skolems,
        input: &Input,
    ) -> Option<Bound> {
        let definition = &engine.plan.rules[self.rule];
        engine.unifier.clear();
        let mother = engine.unifier.load(&rules.rules[self.rule].graph)?;
        let own = 1 + definition.daughters.len() + definition.full.goals.len();
        let roots: Vec<_> = (0..own + self.pairing.len()).map(|index| mother.root(index)).collect();
        let (roots, predications) = roots.split_at(own);
        pairing::unify(
            &mut engine.unifier,
            knowledge.semantics,
            input,
            predications,
            &self.pairing,
        )?;
        let (mut vectors, mut hooks) = <([Vector; 2], [[Skolem; HOOK.len()]; 2])>::default();
        for (side, &daughter) in roots[1..=definition.daughters.len()].iter().enumerate() {
            hooks[side] =
                HOOK.map(|path| skolems.of(engine.unifier.type_at(daughter, &rules.paths[path])));
            if engine.passes.quick_check {
                vectors[side] = engine.vector(Side::Daughter, daughter);
            }
        }
        let how = engine.copying();
        let mut graph = Vec::new();
        engine.unifier.copy_to(roots, how, &mut graph).then_some(Bound { graph, vectors, hooks })
    }
}

impl Bound {
    /// Unifies it with its daughters.
    pub fn apply<'e, 'g>(
        &self,
        engine: &'e mut Engine<'g>,
        rule: RuleId,
        daughters: &[Stored],
    ) -> Option<Application<'e, 'g>> {
        engine.build(|engine| {
            let mother = engine.unifier.load(&self.graph)?;
            let goals = engine.plan.rules[rule].full.goals.iter();
            engine.unifier.goals.extend(goals.map(|&goal| mother.root(goal as usize)));
            for (index, &edge) in (1..).zip(daughters) {
                let edge = engine.load(edge)?;
                let unified = engine.unifier.unify_roots(edge, mother.root(index));
                engine.counters.unifications += 1;
                engine.counters.unifications_failed += u64::from(!unified);
                if !unified {
                    return None;
                }
            }
            Some(mother)
        })
    }
}

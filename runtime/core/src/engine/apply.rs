//! Applying a rule. Each stage is a value that borrows the engine and is used up by the next:
//!
//! ```text
//! Engine::apply ─ Application ─ finish ─ Sign ─ save ─ Stored
//! ```
//!
//! So a mother cannot be copied before its goals have run, nor read after the side table has been
//! put to another use:
//!
//! ```compile_fail,E0499
//! # use grammarc_core::{engine::*, graph::Stored, id::RuleId};
//! fn twice(engine: &mut Engine<'_>, rule: RuleId, edge: Stored) -> Option<Stored> {
//!     let first = engine.apply(rule, Phase::Chart, &[edge])?.finish()?;
//!     engine.apply(rule, Phase::Chart, &[edge]);
//!     first.save_whole()
//! }
//! ```

use super::{Engine, Event};
use crate::filter::{Side, Vector};
use crate::graph::{Node, Stored, Unifier};
use crate::id::{GroupId, ProgramId, RuleId};
use crate::packed::{Entries, Packed};
use crate::plan::{Group, Matcher, Template};
use crate::word::{Slot, Word};

/// What a rule is applied for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phase {
    /// To a word, as the rule is written.
    Lexical,
    /// To build the forest, under the packing restrictor.
    Chart,
    /// To rebuild a tree of the forest, as the rule is written.
    Replay,
}

/// A rule with all its daughters filled, whose goals have not yet run.
pub struct Application<'e, 'g>(Sign<'e, 'g>);

/// A finished structure in the side table.
pub struct Sign<'e, 'g> {
    pub(crate) engine: &'e mut Engine<'g>,
    /// The mother, then the daughters. Anything may stand in for a daughter that is not there.
    roots: [Node; 3],
    /// The engine holds its vector.
    has_vector: bool,
}

impl<'g> Engine<'g> {
    /// Unifies a rule with all its daughters.
    #[inline]
    pub fn apply(
        &mut self,
        rule: RuleId,
        phase: Phase,
        daughters: &[Stored],
    ) -> Option<Application<'_, 'g>> {
        let template = self.plan.rules[rule].template(phase == Phase::Chart && self.passes.packing);
        let mut outcome = self.unify(template, daughters);
        if phase != Phase::Replay {
            self.count(outcome.is_some());
            if self.observer.is_some() {
                if outcome.is_some() && phase == Phase::Chart {
                    self.observe_applied(rule, daughters);
                }
                if self.observe_rule(rule, template, daughters, outcome.is_some()) {
                    outcome = outcome.and_then(|_| self.unify(template, daughters));
                }
            }
        }
        let (roots, has_vector) = outcome?;
        Some(Application(Sign { engine: self, roots, has_vector }))
    }

    /// Unifies an edge with a group's key daughter, and appends for each of its rules the vector of
    /// the other daughter. On failure it appends nothing.
    pub fn wants(&mut self, group: GroupId, edge: Stored, wants: &mut Vec<Vector>) -> Option<()> {
        let plan = self.plan;
        let first = wants.len();
        let group = &plan.groups[group];
        let unified = if !self.passes.rule_groups {
            (0..group.members.len()).all(|member| {
                let unified = self.match_member(group, member, edge, wants).is_some();
                self.count(unified);
                unified
            })
        } else {
            let unified = self.match_group(group, edge, wants).is_some();
            self.count(unified);
            self.counters.rule_groups_saved +=
                u64::from(unified) * (group.members.len() as u64 - 1);
            unified
        };
        if self.observer.is_some() {
            self.observe_rule(RuleId::NONE, &group.start, &[edge], unified);
        }
        if !unified {
            wants.truncate(first);
        } else if !self.passes.quick_check {
            wants[first..].fill(Vector::default());
        }
        unified.then_some(())
    }

    fn match_member(
        &mut self,
        group: &Group,
        member: usize,
        edge: Stored,
        wants: &mut Vec<Vector>,
    ) -> Option<()> {
        let program = group.alone.get(member).copied().unwrap_or(group.start.program);
        if let Some(id) = program.filter(|_| self.passes.matchers) {
            return self.run_wants(id, edge, wants);
        }
        let mother = self.begin(self.plan.rules[group.members[member].0].template(true))?;
        self.fill(group.key as usize, edge)?;
        wants.push(self.vector(Side::Daughter, mother.root(2 - group.key as usize)));
        Some(())
    }

    #[inline]
    fn run_wants(&mut self, id: ProgramId, edge: Stored, wants: &mut Vec<Vector>) -> Option<()> {
        let first = wants.len();
        wants.extend_from_slice(&self.plan.programs[id].vectors);
        self.run(id, &[edge], &mut wants[first..]).map(drop)
    }

    fn match_group(&mut self, group: &Group, edge: Stored, wants: &mut Vec<Vector>) -> Option<()> {
        if let Some(id) = group.start.program.filter(|_| self.passes.matchers) {
            return self.run_wants(id, edge, wants);
        }
        let start = self.begin(&group.start)?;
        self.fill(0, edge)?;
        let daughters = (0..group.members.len()).map(|member| start.root(2 + member));
        wants.extend(daughters.map(|daughter| self.vector(Side::Daughter, daughter)));
        Some(())
    }

    /// Those of some packed entries that might fill a binary rule, given an edge in its daughter `key`.
    pub fn fitting(
        &mut self,
        rule: RuleId,
        key: usize,
        edge: Stored,
        packed: &mut Packed,
        entries: Entries,
    ) -> Entries {
        let mother = self.begin(self.plan.rules[rule].template(self.passes.packing));
        let Some(mother) = mother.filter(|_| self.fill(key, edge).is_some()) else { return 0 };
        let fitting = packed.fitting(&self.unifier, mother.root(2 - key), entries);
        self.counters.segments_reused += std::mem::take(&mut packed.reused);
        fitting
    }

    /// A stored graph, alone in the side table.
    #[inline]
    pub fn sign(&mut self, graph: Stored) -> Option<Sign<'_, 'g>> {
        self.unifier.clear();
        let root = self.load(graph)?;
        Some(Sign { engine: self, roots: [root; 3], has_vector: false })
    }

    /// A structure that no rule makes, such as an entry: `build` makes it in an empty side table.
    #[inline]
    pub fn build(
        &mut self,
        build: impl FnOnce(&mut Self) -> Option<Node>,
    ) -> Option<Application<'_, 'g>> {
        self.unifier.clear();
        let root = build(self)?;
        Some(Application(Sign { engine: self, roots: [root; 3], has_vector: false }))
    }

    #[inline]
    fn count(&mut self, unified: bool) {
        self.counters.unifications += 1;
        self.counters.unifications_failed += u64::from(!unified);
    }

    /// The mother and the daughters, and whether `mother_vector` is the mother's.
    #[inline]
    fn unify(&mut self, template: &Template, daughters: &[Stored]) -> Option<([Node; 3], bool)> {
        let Some(id) = template.program.filter(|_| self.passes.matchers) else {
            let mut roots = [self.begin(template)?; 3];
            for (index, &edge) in daughters.iter().enumerate() {
                roots[1 + index] = self.fill(index, edge)?;
            }
            return Some((roots, false));
        };
        let program = &self.plan.programs[id];
        let constant = program.vectors.first();
        let mut vector = [constant.copied().unwrap_or_default()];
        if self.passes.type_check {
            vector[0].add(&program.checked);
        }
        let roots = self.run(id, daughters, &mut vector)?;
        [self.mother_vector] = vector;
        if !template.goals.is_empty() {
            // A mother's goals come before its daughters'.
            self.unifier.goals.rotate_right(template.goals.len());
        }
        Some((roots, constant.is_some()))
    }

    /// Runs a compiled rule. Returns the mother and the daughters.
    #[inline]
    fn run(
        &mut self,
        id: ProgramId,
        daughters: &[Stored],
        out: &mut [Vector],
    ) -> Option<[Node; 3]> {
        self.counters.matchers_run += 1;
        self.unifier.clear();
        let mut words = [Word::BLANK; 2];
        for (word, &edge) in words.iter_mut().zip(daughters) {
            let root = self.load(edge)?;
            *word = self.unifier.get(root);
        }
        let Self { unifier, extractor, folding, .. } = self;
        let tuple = unifier.tuple(&words);
        let programs = &self.plan.programs;
        let mut matcher = Matcher { unifier, extractor, folding, vectors: out };
        let mother = match self.backend.code(id) {
            Some(code) => code(&mut matcher, tuple),
            None => {
                (self.backend.interpreter)(programs, id, &mut matcher, &mut self.registers, tuple)
            }
        };
        self.counters.type_check_hits += std::mem::take(&mut extractor.type_check_hits);
        self.counters.folding_saved += std::mem::take(&mut folding.hits);
        let [first, second] = [Slot(0), Slot(1)].map(|slot| tuple.node().cell(slot));
        Some([Node::of(unifier.variable(mother?)), first, second])
    }

    /// Starts a unification afresh, with a template's graph. Returns its first root.
    pub(super) fn begin(&mut self, template: &Template) -> Option<Node> {
        self.unifier.clear();
        let root = self.unifier.load(&template.graph)?;
        template.goals.iter().for_each(|&goal| self.unifier.goals.push(root.root(goal as usize)));
        Some(root)
    }

    /// Unifies an edge with a daughter of the template that was begun. Returns the edge's root.
    pub(super) fn fill(&mut self, daughter: usize, edge: Stored) -> Option<Node> {
        let root = self.load(edge)?;
        self.unifier.unify_roots(root, Node::at(1 + daughter as u32)).then_some(root)
    }
}

impl<'e, 'g> Application<'e, 'g> {
    /// Unifies more into the mother, such as its spelling.
    #[inline]
    pub fn refine(mut self, more: impl FnOnce(&mut Unifier<'g>, Node) -> bool) -> Option<Self> {
        self.0.has_vector = false;
        more(&mut self.0.engine.unifier, self.0.roots[0]).then_some(self)
    }

    /// Runs the goals. Fails if one cannot be met.
    #[inline]
    pub fn finish(mut self) -> Option<Sign<'e, 'g>> {
        let mother = self.0.root();
        let engine = &mut *self.0.engine;
        if !engine.unifier.goals.is_empty() {
            if !engine.settle() {
                return None;
            }
            engine.relations.drop_unused(&mut engine.unifier, mother);
            self.0.has_vector = false;
        }
        Some(self.0)
    }
}

impl Sign<'_, '_> {
    /// Its root.
    #[inline]
    pub(crate) fn root(&self) -> Node {
        self.roots[0]
    }

    /// Whether it passes a test that changes nothing.
    #[inline]
    pub fn satisfies(&self, test: impl FnOnce(&Unifier<'_>, Node) -> bool) -> bool {
        test(&self.engine.unifier, self.root())
    }

    /// Its vector, as an edge.
    #[inline]
    pub fn vector(&mut self) -> Vector {
        if self.has_vector {
            self.engine.mother_vector
        } else {
            self.engine.vector(Side::Edge, self.root())
        }
    }

    /// Whether a stored graph subsumes it.
    #[inline]
    pub fn is_subsumed_by(&mut self, general: Stored) -> bool {
        let root = self.root();
        let engine = &mut *self.engine;
        engine.counters.subsumptions += 1;
        let graph = engine.store.get(general);
        let subsumes = match general.goals as usize {
            0 => engine.unifier.subsumes(graph, root),
            goals => engine.unifier.subsumes_with_goals(graph, goals, root),
        };
        if !subsumes && engine.observer.is_some() {
            engine.observe(Event::NotSubsumed, root, general);
        }
        subsumes
    }

    /// Copies it into the store, unrestricted. Fails on a cycle, even one that lies only in a
    /// daughter.
    #[inline]
    pub fn save_whole(self) -> Option<Stored> {
        let ([mother, daughters @ ..], engine) = (self.roots, self.engine);
        let graph = engine.save(mother, engine.copying())?;
        if engine.plan.cycles || engine.unifier.acyclic(&daughters) {
            return Some(graph);
        }
        engine.store.discard(graph);
        None
    }

    /// Leaves it in the side table, to be read without a copy. Fails on a cycle.
    #[inline]
    pub fn into_node(self) -> Option<Node> {
        (self.engine.plan.cycles || self.engine.unifier.acyclic(&self.roots)).then(|| self.root())
    }
}

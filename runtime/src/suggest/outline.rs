//! Structures that outlast the side table, and the work of unifying them.

use grammarc_core::budget::Halt;
use grammarc_core::engine::Engine;
use grammarc_core::graph::{Copying, Node, Unifier};
use grammarc_core::plan::Template;

/// What a unification costs besides the words of its graphs.
const OVERHEAD: usize = 40;
/// The most choices that are made to see whether some goals can all be met at once.
const MAX_CHOICES: usize = 200;

/// A graph, with its open goals as further roots.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Outline {
    pub words: Vec<u32>,
    pub goals: usize,
}

impl Outline {
    /// Copies a sign out of the side table. Fails on a cycle.
    pub fn copy(unifier: &mut Unifier<'_>, sign: Node, how: Copying<'_>) -> Option<Self> {
        let roots = [vec![sign], unifier.open_goals()].concat();
        let mut words = Vec::new();
        unifier.copy_to(&roots, how, &mut words).then(|| Self { words, goals: roots.len() - 1 })
    }

    /// The spelling in which equal structures are equal words.
    pub fn canonical(&self, unifier: &mut Unifier<'_>, how: Copying<'_>) -> Option<Self> {
        unifier.clear();
        let first = unifier.load(&self.words)?;
        let roots: Vec<_> = (0..=self.goals).map(|index| first.root(index)).collect();
        Some(Self { words: unifier.canonical(&roots, how)?, goals: self.goals })
    }

    /// Brings it in beside what the side table holds.
    pub fn load(&self, unifier: &mut Unifier<'_>) -> Option<Node> {
        let root = unifier.load(&self.words)?;
        unifier.goals.extend((1..=self.goals).map(|goal| root.root(goal)));
        Some(root)
    }
}

/// An engine with an allowance of work, counted in words of graphs. That is the same on every
/// machine, and needs no clock.
pub(super) struct Bench<'g> {
    pub engine: Engine<'g>,
    /// The work that is left.
    pub work: usize,
    /// About the memory that has been taken since the count was last reset.
    pub bytes: usize,
}

impl<'g> Bench<'g> {
    /// Counts one step on graphs of so many words against the allowance and the engine's limits.
    pub fn charge(&mut self, words: usize) -> Result<(), Halt> {
        self.work = self.work.checked_sub(OVERHEAD + words).ok_or(Halt::Time)?;
        self.engine.tick(|| self.bytes)
    }

    /// Tells a structure that grew too large from a clash, which alone may be remembered.
    pub fn check<T>(&mut self, result: T) -> Result<T, Halt> {
        self.engine.unifier.fault.take().map_or(Ok(result), |_| Err(Halt::Structure))
    }

    /// The mother of a rule over some of its first daughters.
    pub fn apply(&mut self, rule: &Template, daughters: &[&Outline]) -> Option<Node> {
        self.build(|unifier| {
            let mother = unifier.load(&rule.graph)?;
            unifier.goals.extend(rule.goals.iter().map(|&goal| mother.root(goal as usize)));
            fill(unifier, mother, daughters).then_some(mother)
        })
    }

    /// The sign that `make` builds in an empty side table, if its goals can be met.
    pub fn build(&mut self, make: impl FnOnce(&mut Unifier<'g>) -> Option<Node>) -> Option<Node> {
        let mut sign = None;
        let built = self.engine.build(|engine| {
            sign = make(&mut engine.unifier);
            sign
        });
        built?.finish()?;
        if self.engine.unifier.open_goals().is_empty() { sign } else { self.solve(sign?) }
    }

    /// Goals that can each be met may yet exclude each other. The parser learns that from a whole
    /// tree, by when those that no longer bear on the sign would be lost here.
    fn solve(&mut self, sign: Node) -> Option<Node> {
        let engine = &mut self.engine;
        let saved = engine.save(sign, engine.copying())?;
        let mut choices = vec![saved];
        let is_possible = (1..=MAX_CHOICES).find_map(|count| {
            let Some(choice) = choices.pop() else { return Some(false) };
            engine.unifier.clear();
            let branched = engine.load(choice).map(|sign| engine.branch(sign, &mut choices));
            (branched != Some(Ok(true)) || count == MAX_CHOICES).then_some(true)
        });
        engine.unifier.clear();
        let sign = engine.load(saved).filter(|_| is_possible == Some(true));
        engine.store.discard(saved);
        sign.inspect(|&sign| engine.drop_detached_goals(sign))
    }
}

/// Unifies outlines with the first daughters of a rule that has just been loaded.
pub(super) fn fill(unifier: &mut Unifier<'_>, mother: Node, daughters: &[&Outline]) -> bool {
    (1..).zip(daughters).all(|(index, daughter)| {
        daughter.load(unifier).is_some_and(|root| unifier.unify_roots(root, mother.root(index)))
    })
}

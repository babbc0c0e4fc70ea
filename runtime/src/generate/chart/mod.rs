//! The generator's chart (Carroll and Oepen 2005).
//!
//! Edges are made in order of how many predications they cover. So each size is one round of the
//! packer, and each set of predications is a key. When an edge is finished it is matched with the
//! edges before it (`partners`), and each match that the filters pass waits for its round.

mod outline;
mod partners;

use grammarc_core::budget::Halt;
use grammarc_core::engine::{Application, Engine, Phase, Sign};
use grammarc_core::filter::Vector;
use grammarc_core::forest::Forest;
use grammarc_core::graph::{Node, Stored, Unifier};
use grammarc_core::id::{DerivationId, EdgeId, FillsId, LeafId, RuleId, Table};
use grammarc_core::packing::{Key, Packer};
use grammarc_core::plan::Plan;
use partners::Shelves;
use rustc_hash::FxHashMap;

use super::Knowledge;
use super::input::Input;
use super::layout::Layouts;
use super::loops::are_alike;
use super::rules::{HOOK, Rules};
use super::set::Set;
use super::sketch::Sketcher;
use super::skolems::{Skolem, Skolems};
use super::variants::{Variant, VariantId, Variants};
use super::words::{Given, SignWords, Word};

/// A variant of a rule with edges for its daughters, padded with `NONE`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Task {
    variant: VariantId,
    edges: [EdgeId; 2],
}

/// The chart's memory, which is reused from input to input.
#[derive(Default)]
pub(crate) struct Chart {
    pub packer: Packer,
    /// By coverage, and among sketches by layout too.
    keys: FxHashMap<(Set, u64), Key>,
    layouts: Layouts,
    /// For each key, the constants that its predications share with the others.
    needed: Table<Key, Set>,
    coverage: Table<EdgeId, Set>,
    /// For each derivation that has a rule, its variant.
    variants: Table<DerivationId, VariantId>,
    /// For each edge, its constant at each of the rules' paths, where that has been read.
    constants: Vec<Option<Skolem>>,
    shelves: Shelves,
    /// For an edge and a group whose key it might be, where the members' vectors start in `wants`.
    actives: Vec<u32>,
    wants: Vec<Vector>,
    /// For each size of coverage.
    tasks: Vec<Vec<Task>>,
    /// The edges whose rules were kept from making the same again above them.
    cut: FxHashMap<EdgeId, RuleId>,
    has_sketches: bool,
    /// Some word should have entered as a sketch, and could not.
    lacks_sketch: bool,
}

/// A chart at work on an input.
pub(super) struct GenerationBuilder<'a, 'g> {
    pub engine: &'a mut Engine<'g>,
    pub chart: &'a mut Chart,
    pub knowledge: &'a Knowledge<'a>,
    pub rules: &'a Rules,
    pub variants: &'a Variants,
    pub skolems: &'a mut Skolems,
    pub input: &'a Input,
    /// The work is given up, as if time were out, when the engine's count of it passes this.
    pub max_work: u64,
    /// If some lexical rules are deferred.
    pub sketcher: Option<&'a Sketcher>,
}

/// Index accessibility filtering: a variable that an edge hides can never be joined with its uses
/// outside. It comes before packing, as a useless edge could take in a useful one.
struct Accessibility<'a> {
    plan: &'a Plan,
    is_packed: bool,
    rules: &'a Rules,
    skolems: &'a mut Skolems,
}

/// Some edges and all that are in their trees, daughters first.
pub(super) fn edges_below(forest: &Forest, tops: Vec<EdgeId>) -> Vec<EdgeId> {
    let mut is_entered = vec![false; forest.edges.len()];
    // Each with whether its daughters are done.
    let mut stack: Vec<_> = tops.into_iter().map(|edge| (edge, false)).collect();
    let mut edges = Vec::new();
    while let Some((edge, is_done)) = stack.pop() {
        if is_done {
            edges.push(edge);
        } else if !std::mem::replace(&mut is_entered[edge.index()], true) {
            let below = forest.derivations_of(edge).flat_map(|id| forest.derivations[id].edges());
            stack.push((edge, true));
            stack.extend(below.map(|&daughter| (daughter, false)));
        }
    }
    edges
}

impl Accessibility<'_> {
    fn holds(&mut self, unifier: &Unifier<'_>, sign: Node, mut needed: Set) -> bool {
        let restrictor = if self.is_packed { &self.plan.restrictor.raw[..] } else { &[] };
        // Mostly the hook has them all.
        HOOK.iter().any(|&path| {
            if !needed.is_empty() {
                needed.remove(
                    self.skolems.of(unifier.type_at(sign, &self.rules.paths[path])).0.into(),
                );
            }
            needed.is_empty()
        }) || self.skolems.hidden(unifier, sign, restrictor, needed).is_empty()
    }
}

impl Chart {
    pub fn clear(&mut self) {
        self.packer.clear();
        self.keys.clear();
        self.needed.clear();
        self.coverage.clear();
        self.variants.clear();
        self.constants.clear();
        self.shelves.clear(0);
        self.actives.clear();
        self.wants.clear();
        self.tasks.clear();
        self.cut.clear();
        (self.has_sketches, self.lacks_sketch) = (false, false);
    }

    /// The memory in use, apart from graphs.
    pub fn bytes(&self) -> usize {
        self.packer.bytes()
            + 3 * size_of_val(&*self.needed.raw)
            + size_of_val(&*self.coverage.raw)
            + size_of_val(&*self.variants.raw)
            + size_of_val(&*self.constants)
            + self.shelves.bytes()
            + size_of_val(&*self.actives)
            + size_of_val(&*self.wants)
            + self.tasks.iter().map(|tasks| size_of_val(&**tasks)).sum::<usize>()
    }

    /// What all the edges cover together.
    pub fn covered(&self) -> Set {
        self.coverage.iter().fold(Set::default(), |all, &more| all | more)
    }

    /// What the last edge covers, which no other exceeds in size.
    pub fn largest(&self) -> Set {
        self.coverage.last().copied().unwrap_or_default()
    }

    /// A rule whose loop was cut at one of some edges.
    pub fn cut_rule(&self, edges: &[EdgeId]) -> Option<RuleId> {
        edges.iter().find_map(|edge| self.cut.get(edge).copied())
    }

    fn key(&mut self, input: &Input, coverage: Set, layout: u64) -> Key {
        let new = || self.needed.push_and_get_key(input.shared_with_others(coverage));
        *self.keys.entry((coverage, layout)).or_insert_with(new)
    }

    /// The key of a sign, unless it hides a variable.
    #[inline]
    fn key_of(
        &mut self,
        unifier: &Unifier<'_>,
        sign: Node,
        filter: &mut Accessibility<'_>,
        input: &Input,
        coverage: Set,
    ) -> Option<Key> {
        let key = self.key(input, coverage, 0);
        if !filter.holds(unifier, sign, self.needed[key]) {
            return None;
        }
        if !self.has_sketches || !input.can_need_more(coverage) {
            return Some(key);
        }
        let layout = self.layouts.of(unifier, filter.skolems, sign, &filter.plan.restrictor.raw);
        Some(self.key(input, coverage, layout))
    }

    fn graph(&self, edge: EdgeId) -> Stored {
        self.packer.forest.edges[edge].graph
    }

    /// The edges that a variant has made below some daughters, and that cover all that they do.
    fn made_by(&self, variant: &Variant, daughters: &[EdgeId]) -> impl Iterator<Item = EdgeId> {
        let forest = &self.packer.forest;
        let with_all = move |edges: &[EdgeId]| match *edges {
            [only] => Some(only),
            [left, right] if self.coverage[left].is_empty() => Some(right),
            [left, right] if self.coverage[right].is_empty() => Some(left),
            _ => None,
        };
        let top = with_all(daughters).filter(|_| variant.bound.is_none());
        let chain = std::iter::successors(top, move |&edge| {
            with_all(forest.first_derivation(edge)?.edges())
                .filter(|&below| self.coverage[below] == self.coverage[edge])
        });
        let rule = Some(variant.rule);
        let is_own = move |&edge: &EdgeId| {
            forest.first_derivation(edge).is_some_and(|first| first.rule() == rule)
        };
        chain.filter(is_own)
    }

    /// Enters the mother of a task, unless it hides a variable.
    #[inline]
    fn add(
        &mut self,
        mother: Sign<'_, '_>,
        filter: &mut Accessibility<'_>,
        input: &Input,
        (number, variant): (VariantId, &Variant),
        daughters: &[EdgeId],
    ) -> Result<(), Halt> {
        let coverage =
            daughters.iter().fold(variant.coverage, |all, &edge| all | self.coverage[edge]);
        let mut key = None;
        mother.satisfies(|unifier, sign| {
            key = self.key_of(unifier, sign, filter, input, coverage);
            key.is_some()
        });
        let Some(key) = key else { return Ok(()) };
        let new = self.packer.add_mother(mother, variant.rule, daughters, key)?;
        self.coverage.extend(new.map(|_| coverage));
        self.variants.resize(self.packer.forest.derivations.len(), number);
        Ok(())
    }
}

impl GenerationBuilder<'_, '_> {
    /// Builds the forest over some words. Its trees cover `count` predications.
    pub fn build(&mut self, words: &mut SignWords, count: usize) -> Result<(), Halt> {
        let Self { knowledge, input, rules, variants, sketcher, .. } = *self;
        let given = &Given { knowledge, input, sketcher, variants };
        words.close(self.engine, given)?;
        if words.all.iter().any(|word| word.is_pending)
            && let Some(outline) = self.outline(words, count)?
        {
            words.complete(self.engine, given, outline.leaves.iter().copied())?;
            self.refine(&outline, words, count)?;
            if !self.chart.packer.forest.roots.is_empty() {
                return Ok(());
            }
        }
        // Only the whole chart can say why there is no tree.
        words.complete(self.engine, given, (0..words.all.len()).map(LeafId::from))?;
        self.fill(&words.all, count)?;
        // The ERG's start symbols look into `ICONS`, which the chart ignores. Most whole trees would
        // be rebuilt only to be refused.
        if self.engine.passes.rule_filter {
            self.chart.packer.forest.retain_tops(|top| rules.may_top(top));
        }
        Ok(())
    }

    fn fill(&mut self, words: &Table<LeafId, Word>, count: usize) -> Result<(), Halt> {
        self.chart.clear();
        self.chart.shelves.clear(self.rules.shelves);
        self.chart.has_sketches = words.iter().any(|word| word.is_pending);
        let outcome = self.run_rounds(words, count);
        self.engine.counters.edges += self.chart.coverage.len() as u64;
        outcome.and_then(|()| self.find_roots(count))
    }

    fn run_rounds(&mut self, words: &Table<LeafId, Word>, count: usize) -> Result<(), Halt> {
        self.chart.tasks.resize(count + 1, Vec::new());
        let mut leaves: Vec<_> = words.iter_enumerated().collect();
        leaves.sort_by_key(|(_, word)| word.coverage.len());
        let mut leaves = leaves.into_iter().peekable();
        let mut classes = Vec::new();
        for size in 0..=count {
            self.chart.packer.open_round();
            while let Some((leaf, word)) = leaves.next_if(|(_, word)| word.coverage.len() == size) {
                self.add_word(leaf, word)?;
            }
            if self.chart.lacks_sketch {
                break;
            }
            self.run_tasks(size)?;
            while let Some(edge) =
                self.chart.packer.next_edge(self.engine, &mut classes, |_, _, _| {})
            {
                classes.iter().try_for_each(|&class| self.find_partners(edge, class))?;
                self.run_tasks(size)?;
            }
        }
        Ok(())
    }

    /// Makes roots of the open round's edges that cover all `count` predications, and can be.
    fn find_roots(&mut self, count: usize) -> Result<(), Halt> {
        let whole = self.chart.key(self.input, (0..count).collect(), 0);
        self.chart.packer.find_roots(self.engine, whole);
        let mut roots = std::mem::take(&mut self.chart.packer.forest.roots);
        roots.retain(|&root| self.constant(root, HOOK[0]).agrees(self.input.index));
        self.chart.packer.forest.roots = roots;
        self.tick()
    }

    fn tick(&mut self) -> Result<(), Halt> {
        if self.engine.counters.unifications > self.max_work {
            return Err(Halt::Time);
        }
        self.engine.tick(|| self.chart.bytes())
    }

    /// Enters a word, or its sketch if it has more forms to come.
    fn add_word(&mut self, leaf: LeafId, word: &Word) -> Result<(), Halt> {
        self.tick()?;
        if self.enter_word(leaf, word).is_some() {
            self.chart.coverage.push(word.coverage);
        }
        self.chart.variants.resize(self.chart.packer.forest.derivations.len(), VariantId::NONE);
        Ok(())
    }

    fn enter_word(&mut self, leaf: LeafId, word: &Word) -> Option<EdgeId> {
        let mut key = None;
        let lexicon = self.knowledge.settings;
        let plan = self.engine.plan;
        let is_packed = self.engine.passes.packing;
        let application = self.engine.build(|engine| {
            let mut sign = engine.load(word.graph)?;
            if let Some(sketcher) = self.sketcher.filter(|_| word.is_pending) {
                let sketch = sketcher.sketch(engine, self.skolems, sign);
                self.chart.lacks_sketch |= sketch.is_none();
                sign = sketch?;
            }
            Some(sign)
        })?;
        let mut filter =
            Accessibility { plan, is_packed, rules: self.rules, skolems: self.skolems };
        let sign = application.refine(|unifier, sign| {
            // Words that differ only in their spelling can then be packed.
            if let Some(orth) = unifier.path(sign, &lexicon.orth_path).filter(|_| is_packed) {
                unifier.replace(orth, lexicon.first, unifier.types.tables.string);
            }
            key = self.chart.key_of(unifier, sign, &mut filter, self.input, word.coverage);
            key.is_some()
        });
        let fills = if word.is_pending { FillsId::ALL } else { word.fills };
        self.chart.packer.add_leaf(sign?.finish()?, leaf, fills, key?)
    }

    fn run_tasks(&mut self, size: usize) -> Result<(), Halt> {
        let mut tasks = std::mem::take(&mut self.chart.tasks[size]);
        tasks.sort_unstable();
        for Task { variant, edges } in &tasks {
            let count = if edges[1] == EdgeId::NONE { 1 } else { 2 };
            self.apply(*variant, &edges[..count])?;
        }
        tasks.clear();
        self.chart.tasks[size] = tasks;
        Ok(())
    }

    /// Applies a variant to its daughters, unless that only repeats what it has made below them.
    fn apply(&mut self, number: VariantId, edges: &[EdgeId]) -> Result<(), Halt> {
        self.tick()?;
        let variant = &self.variants.all[number];
        let engine = &mut *self.engine;
        let chart = &mut *self.chart;
        let plan = engine.plan;
        let is_packed = engine.passes.packing;
        let filter =
            &mut Accessibility { plan, is_packed, rules: self.rules, skolems: self.skolems };
        let graphs = [edges[0], edges[edges.len() - 1]].map(|edge| chart.graph(edge));
        let application = match &variant.bound {
            Some(bound) => bound.apply(engine, variant.rule, &graphs[..edges.len()]),
            None => engine.apply(variant.rule, Phase::Chart, &graphs[..edges.len()]),
        };
        let Some(mut mother) = application.and_then(Application::finish) else { return Ok(()) };
        let could_be_alike = |&edge: &EdgeId| chart.packer.vectors[edge].within(&mother.vector());
        let earlier: Vec<_> = chart.made_by(variant, edges).filter(could_be_alike).collect();
        if earlier.is_empty() {
            return chart.add(mother, filter, self.input, (number, variant), edges);
        }
        let Some(mother) = mother.save_whole() else { return Ok(()) };
        let is_repeated =
            |&edge: &EdgeId| are_alike(engine, self.knowledge, chart.graph(edge), mother);
        if let Some(edge) = earlier.into_iter().find(is_repeated) {
            chart.cut.insert(edge, variant.rule);
            return Ok(());
        }
        match engine.build(|engine| engine.load(mother)).and_then(Application::finish) {
            Some(mother) => chart.add(mother, filter, self.input, (number, variant), edges),
            None => Ok(()),
        }
    }
}

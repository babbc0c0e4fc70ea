//! What the lexical rules make of the entries, spelling apart.
//!
//! Entries that no rule can tell apart are one *stage*, and so is what a rule makes of them. The
//! stages are few, however many words there are.

use grammarc_core::filter::Side;
use grammarc_core::graph::Node;
use grammarc_core::id::{FillsId, RuleId, Table};
use grammarc_core::plan::{RuleKind, Template};
use rustc_hash::FxHashMap;

use super::categories::{Categories, CategoryId};
use super::outline::Outline;
use super::relevance::Restrictor;
use crate::input::lexical::Entry;

grammarc_core::ids! {
    /// A stage on the way from an entry to a word.
    StageId;
}

pub(super) struct Stage {
    /// What it is in the chart, if it can go there.
    pub category: Option<CategoryId>,
    /// What each lexical rule makes of it.
    pub steps: Vec<(RuleId, StageId)>,
}

/// The stages of a lexicon.
pub(super) struct Stems {
    pub stages: Table<StageId, Stage>,
    /// Each entry's first stage.
    pub firsts: Vec<Option<StageId>>,
    /// The work ran out, so some entries or rules stand for all that their types allow.
    pub is_loose: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct StageKey {
    outline: Outline,
    fills: FillsId,
    is_entry: bool,
}

struct Stager<'a, 'g> {
    categories: &'a mut Categories<'g>,
    restrictor: &'a Restrictor,
    keys: Table<StageId, StageKey>,
    numbers: FxHashMap<StageKey, StageId>,
}

/// About the work of expanding every entry.
pub(super) fn cost(unifier: &grammarc_core::graph::Unifier<'_>, entries: &[Entry<'_>]) -> usize {
    let distinct: rustc_hash::FxHashSet<_> =
        entries.iter().map(|it| (it.ty, it.description)).collect();
    let size = |(ty, steps): (_, &[u32])| 8 * (unifier.types.constraint(ty).len() + steps.len());
    distinct.into_iter().map(size).sum()
}

impl Stems {
    pub fn new(
        categories: &mut Categories<'_>,
        restrictor: &Restrictor,
        entries: &[Entry<'_>],
    ) -> Self {
        let cost = cost(&categories.bench.engine.unifier, entries);
        let mut is_loose = cost > categories.bench.work / 2;
        categories.bench.work -= if is_loose { 0 } else { cost };
        let mut stager =
            Stager { categories, restrictor, keys: Table::new(), numbers: FxHashMap::default() };
        let mut known = FxHashMap::default();
        let first = |entry: &Entry<'_>| {
            let description = if is_loose { &[] } else { entry.description };
            let key = (entry.ty, description.to_vec());
            *known.entry(key).or_insert_with(|| stager.of_entry(Entry { description, ..*entry }))
        };
        let firsts = entries.iter().map(first).collect();

        let templates = stager.templates();
        let mut bare = FxHashMap::default();
        let mut stages = Table::<StageId, _>::new();
        while let Some(key) = stager.keys.get(stages.next_key()).cloned() {
            let (rules, category) = stager.read(&key);
            let mut steps = Vec::new();
            for rule in rules {
                let template = &templates[&rule];
                let words = 4 * (template.graph.len() + key.outline.words.len());
                let next = if stager.categories.bench.charge(words).is_ok() {
                    stager.of_mother(rule, template, &[&key.outline])
                } else {
                    is_loose = true;
                    *bare.entry(rule).or_insert_with(|| stager.of_mother(rule, template, &[]))
                };
                steps.extend(next.map(|next| (rule, next)));
            }
            // The parser gives up on a word that grows so large.
            stager.categories.bench.engine.unifier.fault = None;
            stages.push(Stage { category, steps });
        }
        Self { stages, firsts, is_loose }
    }
}

impl Stager<'_, '_> {
    /// The unifier remembers what one restrictor makes of a tree, and that is the chart's.
    fn unremembered<T>(&mut self, work: impl FnOnce(&mut Categories<'_>, &Restrictor) -> T) -> T {
        let remembers = std::mem::take(&mut self.categories.bench.engine.unifier.remembers);
        let result = work(self.categories, self.restrictor);
        self.categories.bench.engine.unifier.remembers = remembers;
        result
    }

    fn templates(&mut self) -> FxHashMap<RuleId, Template> {
        self.unremembered(|categories, restrictor| {
            let plan = categories.plan;
            let unifier = &mut categories.bench.engine.unifier;
            let rules = plan.rules.iter_enumerated().filter(|(_, it)| it.kind == RuleKind::Lexical);
            rules.map(|(number, rule)| (number, restrictor.template(unifier, plan, rule))).collect()
        })
    }

    fn of_entry(&mut self, entry: Entry<'_>) -> Option<StageId> {
        let sign = self.categories.bench.build(|unifier| {
            let sign = unifier.fresh(entry.ty)?;
            unifier.describe(sign, entry.description).ok()?;
            self.restrictor.trim(unifier, sign);
            Some(sign)
        })?;
        self.number(sign, entry.fills, true)
    }

    fn of_mother(&mut self, rule: RuleId, own: &Template, below: &[&Outline]) -> Option<StageId> {
        let sign = self.categories.bench.apply(own, below)?;
        self.number(sign, self.categories.plan.rules[rule].fills, false)
    }

    fn number(&mut self, sign: Node, fills: FillsId, is_entry: bool) -> Option<StageId> {
        let outline = self.unremembered(|categories, restrictor| {
            let unifier = &mut categories.bench.engine.unifier;
            let how = restrictor.copying(categories.plan);
            let roots = [vec![sign], unifier.open_goals()].concat();
            Some(Outline { words: unifier.canonical(&roots, how)?, goals: roots.len() - 1 })
        })?;
        let number = self.numbers.entry(StageKey { outline, fills, is_entry });
        Some(*number.or_insert_with_key(|key| self.keys.push_and_get_key(key.clone())))
    }

    /// The lexical rules that might apply to a stage, and its category.
    fn read(&mut self, key: &StageKey) -> (Vec<RuleId>, Option<CategoryId>) {
        let Categories { plan, bench, extractor, .. } = &mut *self.categories;
        let engine = &mut bench.engine;
        engine.unifier.clear();
        let Some(sign) = key.outline.load(&mut engine.unifier) else { return Default::default() };
        let vector = extractor.extract(&engine.unifier, Side::Edge, sign);
        let mut classes = Vec::new();
        engine.admit(key.fills, false, &vector, &mut classes);
        let rules =
            classes.iter().flat_map(|&class| &plan.classes[class].lexical).copied().collect();
        (rules, self.categories.of_word(sign, key.fills, key.is_entry))
    }
}

//! All the phrases that the grammar has, over any words: what the rest of a sentence could be.
//!
//! Only whether one exists matters, and how short it is. So they are found shortest first, and one
//! that an earlier one subsumes is left out. Gaps, agreement and modifiers can still multiply into
//! thousands. Then those that differ only in their atoms are *merged*.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use grammarc_core::budget::Halt;
use grammarc_core::id::{ClassId, RuleId, Table};
use rustc_hash::FxHashMap;

use super::categories::{Categories, CategoryId};
use super::generalisation::shape;

/// How finely phrases are told apart.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Grain {
    Exact,
    Merged,
}

/// A category, with the fewest words that it has.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Filler {
    pub length: u32,
    pub category: CategoryId,
}

/// The most general categories of phrases.
pub(super) struct Phrases {
    /// For each class of daughters, those that might fill it.
    pub filling: Table<ClassId, Vec<Filler>>,
    grain: Grain,
    lengths: FxHashMap<CategoryId, u32>,
    /// Where they are merged, the place in `filling` of the one with each shape.
    places: FxHashMap<(ClassId, u64), usize>,
    extensions: FxHashMap<(RuleId, CategoryId), Arc<[Filler]>>,
    agenda: BinaryHeap<Reverse<Filler>>,
}

impl Phrases {
    /// All that can be made of some words. Without any, the empty phrases.
    pub fn over(
        categories: &mut Categories<'_>,
        words: &[Filler],
        grain: Grain,
    ) -> Result<Self, Halt> {
        let plan = categories.plan;
        let mut phrases = Self {
            filling: vec![Vec::new(); plan.classes.len()].into(),
            grain,
            places: FxHashMap::default(),
            extensions: FxHashMap::default(),
            lengths: FxHashMap::default(),
            agenda: BinaryHeap::new(),
        };
        words.iter().for_each(|&word| phrases.note(word));
        for rule in plan.rules.keys().filter(|&rule| plan.rules[rule].daughters.is_empty()) {
            phrases.apply(categories, rule, &[])?;
        }
        while let Some(Reverse(phrase)) = phrases.agenda.pop() {
            if phrases.lengths[&phrase.category] != phrase.length {
                continue;
            }
            for &class in &categories.identities[phrase.category].clone().classes {
                if let Some(added) = phrases.add(categories, phrase, class)? {
                    phrases.follow_up(categories, added, class)?;
                }
            }
        }
        Ok(phrases)
    }

    /// Lets a phrase fill a class of daughters. Returns what stands for it there, if that is new.
    fn add(
        &mut self,
        categories: &mut Categories<'_>,
        phrase: Filler,
        class: ClassId,
    ) -> Result<Option<Filler>, Halt> {
        let others = &mut self.filling[class];
        for other in others.iter().filter(|other| other.length <= phrase.length) {
            if categories.subsumes(other.category, phrase.category)? {
                return Ok(None);
            }
        }
        if self.grain == Grain::Merged {
            let graph = &categories.identities[phrase.category].outline.words;
            let shape = shape(&categories.bench.engine.unifier, graph);
            let place = *self.places.entry((class, shape)).or_insert(others.len());
            if let Some(alike) = others.get_mut(place) {
                let merged = Filler {
                    length: alike.length.min(phrase.length),
                    category: categories.merge(alike.category, phrase.category)?,
                };
                return Ok((std::mem::replace(alike, merged) != merged).then_some(merged));
            }
        }
        others.push(phrase);
        Ok(Some(phrase))
    }

    fn note(&mut self, phrase: Filler) {
        let known = self.lengths.entry(phrase.category).or_insert(u32::MAX);
        if phrase.length < *known {
            *known = phrase.length;
            self.agenda.push(Reverse(phrase));
        }
    }

    fn apply(
        &mut self,
        categories: &mut Categories<'_>,
        rule: RuleId,
        daughters: &[Filler],
    ) -> Result<(), Halt> {
        let below: Vec<_> = daughters.iter().map(|daughter| daughter.category).collect();
        if let Some(category) = categories.mother(rule, &below)? {
            let lengths = daughters.iter().map(|daughter| daughter.length);
            let length = lengths.fold(0, u32::saturating_add).min(u32::MAX - 1);
            self.note(Filler { length, category });
        }
        Ok(())
    }

    fn follow_up(
        &mut self,
        categories: &mut Categories<'_>,
        phrase: Filler,
        class: ClassId,
    ) -> Result<(), Halt> {
        let plan = categories.plan;
        let index = categories.index.clone();
        let is_inner = |rule: &&RuleId| !plan.rules[**rule].spanning;
        for &rule in plan.classes[class].unary.iter().filter(is_inner) {
            self.apply(categories, rule, &[phrase])?;
        }
        for &rule in index.classes[class].left_of.iter().filter(is_inner) {
            for right in self.partners(categories, rule, phrase.category)? {
                self.apply(categories, rule, &[phrase, right])?;
            }
        }
        let vector = categories.vectors[phrase.category];
        for &rule in index.classes[class].right_of.iter().filter(is_inner) {
            for left in self.filling[plan.rules[rule].daughters[0]].clone() {
                let demand = categories.demand(rule, left.category)?;
                if demand.is_some_and(|demand| !demand.clashes(&vector)) {
                    self.apply(categories, rule, &[left, phrase])?;
                }
            }
        }
        Ok(())
    }

    /// What a rule makes of a left daughter and any phrase, each with the fewest words that it adds.
    pub fn extensions(
        &mut self,
        categories: &mut Categories<'_>,
        rule: RuleId,
        left: CategoryId,
    ) -> Result<Arc<[Filler]>, Halt> {
        if let Some(known) = self.extensions.get(&(rule, left)) {
            return Ok(known.clone());
        }
        let mut partners = self.partners(categories, rule, left)?;
        partners.sort_unstable();
        let mut mothers = Vec::<Filler>::new();
        'partners: for right in partners {
            let Some(category) = categories.mother(rule, &[left, right.category])? else {
                continue;
            };
            for shorter in &mothers {
                if categories.subsumes(shorter.category, category)? {
                    continue 'partners;
                }
            }
            mothers.push(Filler { length: right.length, category });
        }
        categories.bench.bytes += 64 + size_of_val(&*mothers);
        Ok(self.extensions.entry((rule, left)).or_insert(mothers.into()).clone())
    }

    /// Those that might be a rule's right daughter, given its left one.
    pub fn partners(
        &self,
        categories: &mut Categories<'_>,
        rule: RuleId,
        left: CategoryId,
    ) -> Result<Vec<Filler>, Halt> {
        let offered = &self.filling[categories.plan.rules[rule].daughters[1]];
        if offered.is_empty() {
            return Ok(Vec::new());
        }
        let Some(demand) = categories.demand(rule, left)? else { return Ok(Vec::new()) };
        let fits = |right: &Filler| !demand.clashes(&categories.vectors[right.category]);
        Ok(offered.iter().copied().filter(fits).collect())
    }
}

//! Prediction (Bobrow and Ramshaw 1990), by unification: what the words so far want of the next.
//!
//! A *want* is a rule's daughter, once the mother has met a want and the left sister is filled. It
//! is cut down to the paths of the quick check, with no reentrancy, as in Shieber's restriction.
//! That makes it one word of the pool, and leaves finitely many.

use grammarc_core::budget::Halt;
use grammarc_core::filter::{Side, Vector};
use grammarc_core::id::{ClassId, RuleId, Table, Type};
use grammarc_core::word::Word;
use rustc_hash::FxHashMap;

use super::categories::{Categories, CategoryId};
use super::outline::fill;
use super::phrases::Phrases;
use super::shapes::{generalise, tree_of};

grammarc_core::ids! {
    /// A want.
    WantId;
}

/// More wants than this on one rule or daughter give way to one that subsumes them all.
const MAX_WANTS: usize = 3;

/// The wants so far, and what follows from each.
#[derive(Default)]
pub(super) struct Wants {
    pub trees: Table<WantId, Word>,
    vectors: Table<WantId, Vector>,
    numbers: FxHashMap<Word, WantId>,
    /// What a rule under a want wants of its left daughter, or with that filled, of its right one.
    daughters: FxHashMap<(WantId, RuleId, Option<CategoryId>), Option<WantId>>,
    unions: FxHashMap<(WantId, WantId), WantId>,
}

/// What is wanted at one vertex.
#[derive(Default)]
pub(super) struct Prediction {
    pub of_daughters: FxHashMap<ClassId, Vec<WantId>>,
    pub of_mothers: FxHashMap<RuleId, Vec<WantId>>,
    agenda: Vec<(ClassId, WantId)>,
}

impl Wants {
    /// Whether a category might be what is wanted of a daughter.
    pub fn admits(&self, prediction: &Prediction, class: ClassId, category: &Vector) -> bool {
        let mut wants = prediction.of_daughters.get(&class).into_iter().flatten();
        wants.any(|&want| self.fits(want, category))
    }

    pub fn fits(&self, want: WantId, category: &Vector) -> bool {
        !self.vectors[want].clashes(category)
    }

    /// Predicts the rules whose mothers can be sentences.
    pub fn start(
        &mut self,
        categories: &mut Categories<'_>,
        prediction: &mut Prediction,
        empties: &Phrases,
    ) -> Result<(), Halt> {
        let index = categories.index.clone();
        for (number, root) in categories.bench.engine.roots.clone().into_iter().enumerate() {
            let unifier = &mut categories.bench.engine.unifier;
            unifier.clear();
            let sign = unifier.fresh(Type::TOP).filter(|&sign| root.accepts(unifier, sign));
            let want = self.want(categories, sign.map_or(Word::BLANK, |sign| sign.word()));
            for rule in index.rules.keys().filter(|&rule| index.rules[rule].starts.has(number)) {
                self.predict_rule(categories, prediction, empties, rule, want)?;
            }
        }
        Ok(())
    }

    /// Predicts a rule's right daughter. Says whether any want lets the rule have this left one.
    pub fn go_on(
        &mut self,
        categories: &mut Categories<'_>,
        prediction: &mut Prediction,
        mothers: &[WantId],
        rule: RuleId,
        left: CategoryId,
    ) -> Result<bool, Halt> {
        let mut is_wanted = false;
        for &mother in mothers {
            is_wanted |= self.predict_daughter(categories, prediction, mother, rule, Some(left))?;
        }
        Ok(is_wanted)
    }

    /// Follows the left corners down from all that is wanted.
    pub fn close(
        &mut self,
        categories: &mut Categories<'_>,
        prediction: &mut Prediction,
        empties: &Phrases,
    ) -> Result<(), Halt> {
        let index = categories.index.clone();
        while let Some((class, want)) = prediction.agenda.pop() {
            if !prediction.of_daughters[&class].contains(&want) {
                continue;
            }
            for &rule in &index.classes[class].makers {
                if self.fits(want, &index.rules[rule].mother) {
                    self.predict_rule(categories, prediction, empties, rule, want)?;
                }
            }
        }
        Ok(())
    }

    fn predict_rule(
        &mut self,
        categories: &mut Categories<'_>,
        prediction: &mut Prediction,
        empties: &Phrases,
        rule: RuleId,
        want: WantId,
    ) -> Result<(), Halt> {
        let daughters = &categories.plan.rules[rule].daughters;
        let Some(&left) = daughters.first() else { return Ok(()) };
        let known = prediction.of_mothers.get(&rule).map_or(&[][..], Vec::as_slice);
        if self.is_covered(categories, known, want)
            || self.daughter(categories, want, rule, None)?.is_none()
        {
            return Ok(());
        }
        let want = self.add(categories, prediction.of_mothers.entry(rule).or_default(), want);
        self.predict_daughter(categories, prediction, want, rule, None)?;
        for &empty in empties.filling[left].iter().filter(|_| daughters.len() == 2) {
            self.predict_daughter(categories, prediction, want, rule, Some(empty.category))?;
        }
        Ok(())
    }

    fn predict_daughter(
        &mut self,
        categories: &mut Categories<'_>,
        prediction: &mut Prediction,
        mother: WantId,
        rule: RuleId,
        left: Option<CategoryId>,
    ) -> Result<bool, Halt> {
        let Some(want) = self.daughter(categories, mother, rule, left)? else { return Ok(false) };
        let class = categories.plan.rules[rule].daughters[usize::from(left.is_some())];
        let known = prediction.of_daughters.entry(class).or_default();
        if !self.is_covered(categories, known, want) {
            prediction.agenda.push((class, self.add(categories, known, want)));
        }
        Ok(true)
    }

    fn is_covered(&mut self, categories: &mut Categories<'_>, by: &[WantId], want: WantId) -> bool {
        by.iter().any(|&other| other == want || self.subsumes(categories, other, want))
    }

    fn subsumes(&mut self, categories: &mut Categories<'_>, wide: WantId, narrow: WantId) -> bool {
        self.vectors[wide].within(&self.vectors[narrow])
            && self.union(categories, wide, narrow) == wide
    }

    /// Adds a want to some that do not cover it, and returns what stands for it there.
    fn add(
        &mut self,
        categories: &mut Categories<'_>,
        to: &mut Vec<WantId>,
        new: WantId,
    ) -> WantId {
        to.retain(|&old| !self.subsumes(categories, new, old));
        let merged = if to.len() < MAX_WANTS { 0 } else { to.len() };
        let new = to.drain(..merged).fold(new, |all, old| self.union(categories, all, old));
        to.push(new);
        new
    }

    fn union(&mut self, categories: &mut Categories<'_>, a: WantId, b: WantId) -> WantId {
        if let Some(&known) = self.unions.get(&(a, b)) {
            return known;
        }
        let tree = generalise(&mut categories.bench.engine.unifier, self.trees[a], self.trees[b]);
        let union = self.number(categories, tree);
        categories.bench.bytes += 32;
        self.unions.insert((a, b), union);
        union
    }

    fn daughter(
        &mut self,
        categories: &mut Categories<'_>,
        mother: WantId,
        rule: RuleId,
        left: Option<CategoryId>,
    ) -> Result<Option<WantId>, Halt> {
        if let Some(&known) = self.daughters.get(&(mother, rule, left)) {
            return Ok(known);
        }
        let graph = &categories.index.rules[rule].template.graph;
        let filled = left.map(|left| &categories.identities[left].outline);
        categories.bench.charge(2 * graph.len() + filled.map_or(0, |left| left.words.len()))?;
        let unifier = &mut categories.bench.engine.unifier;
        unifier.clear();
        let first = unifier.load(graph).filter(|&first| {
            unifier.load(&[self.trees[mother].0]).is_some_and(|want| unifier.unify(first, want))
                && fill(unifier, first, filled.as_slice())
        });
        let daughter = first.map(|first| first.root(1 + usize::from(left.is_some())));
        let want = daughter.map(|daughter| self.want(categories, daughter.word()));
        categories.bench.check(())?;
        categories.bench.bytes += 32;
        self.daughters.insert((mother, rule, left), want);
        Ok(want)
    }

    /// The want for a word of the side table.
    fn want(&mut self, categories: &mut Categories<'_>, value: Word) -> WantId {
        let tree = tree_of(&mut categories.bench.engine.unifier, &categories.plan.paths, value);
        self.number(categories, tree)
    }

    fn number(&mut self, categories: &mut Categories<'_>, tree: Word) -> WantId {
        *self.numbers.entry(tree).or_insert_with(|| {
            let unifier = &mut categories.bench.engine.unifier;
            unifier.clear();
            let node = unifier.load(&[tree.0]).filter(|_| unifier.word_type(tree) != Type::TUPLE);
            let vector = node.map(|it| categories.extractor.extract(unifier, Side::Daughter, it));
            categories.bench.bytes += 2 * size_of::<Vector>();
            self.vectors.push(vector.unwrap_or_default());
            self.trees.push_and_get_key(tree)
        })
    }
}

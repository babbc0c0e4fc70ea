//! The chart of the words so far, over categories. It grows and shrinks at its right end, a column
//! at a time, so a keystroke costs at most one column.

use grammarc_core::budget::Halt;
use grammarc_core::filter::Vector;
use grammarc_core::id::{ClassId, RuleId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::candidates::WantedWords;
use super::categories::{Categories, CategoryId, add_unless_subsumed};
use super::phrases::{Filler, Phrases};
use super::wants::{Prediction, Wants};

/// A constituent that ends at some column.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Piece {
    pub start: usize,
    pub category: CategoryId,
}

/// A binary rule whose left daughter is filled.
#[derive(Clone, Copy)]
struct HalfRule {
    /// The vector of the right daughter.
    demand: Vector,
    rule: RuleId,
    left: Piece,
}

/// What is known of how many more words a constituent needs.
#[derive(Clone, Copy, Default)]
pub(super) struct Room {
    pub enough: Option<u32>,
    pub too_little: Option<u32>,
}

/// All that is known at one vertex. None of it depends on later words.
#[derive(Default)]
pub(super) struct Column {
    /// The words that end here, in order.
    words: Vec<Piece>,
    /// By the class of the right daughter.
    waiting: FxHashMap<ClassId, Vec<HalfRule>>,
    /// A start symbol accepts some constituent that reaches from the first vertex to here.
    pub has_sentence: bool,
    pub prediction: Prediction,
    pub wanted: WantedWords,
    /// What is known of completing a sentence from a constituent that starts here.
    pub rooms: FxHashMap<CategoryId, Room>,
}

pub(super) struct PrefixChart<'g> {
    pub categories: Categories<'g>,
    /// Absent without prediction.
    pub wants: Option<Wants>,
    /// Absent if they are endless, and then nothing can be read.
    empties: Option<Phrases>,
    pub columns: Vec<Column>,
}

impl<'g> PrefixChart<'g> {
    pub fn new(categories: Categories<'g>, empties: Option<Phrases>, predicts: bool) -> Self {
        Self { categories, wants: predicts.then(Wants::default), empties, columns: Vec::new() }
    }

    /// Makes the columns those of some words, which are listed by the vertex at which they end.
    pub fn read(&mut self, words: &[Vec<Piece>]) -> Result<(), Halt> {
        let same = self.columns.iter().zip(words).take_while(|(old, new)| old.words == **new);
        self.columns.truncate(same.count());
        for words in words.iter().skip(self.columns.len()) {
            let empties = self.empties.take().ok_or(Halt::Time)?;
            let column = self.column(words.clone(), &empties);
            self.empties = Some(empties);
            self.columns.push(column?);
        }
        Ok(())
    }

    fn column(&mut self, words: Vec<Piece>, empties: &Phrases) -> Result<Column, Halt> {
        let plan = self.categories.plan;
        let index = self.categories.index.clone();
        let mut agenda = words.clone();
        let mut column = Column { words, ..Column::default() };
        let mut seen = FxHashSet::default();
        let mut cells = FxHashMap::<_, Vec<CategoryId>>::default();
        let mut next = 0;
        while let Some(&item) = agenda.get(next) {
            next += 1;
            if !seen.insert(item) {
                continue;
            }
            let Piece { start, category } = item;
            column.has_sentence |= start == 0 && self.categories.identities[category].is_sentence;
            for class in self.wanted_classes(item) {
                let cell = cells.entry((start, class)).or_default();
                if !add_unless_subsumed(&mut self.categories, cell, category)? {
                    continue;
                }
                self.mothers(item, class, &mut agenda)?;
                for &rule in &index.classes[class].left_of {
                    if !self.wait(&mut column, rule, item)? {
                        continue;
                    }
                    for empty in empties.partners(&mut self.categories, rule, category)? {
                        let mother = self.categories.mother(rule, &[category, empty.category])?;
                        agenda.extend(mother.map(|category| Piece { start, category }));
                    }
                }
            }
        }
        let start = self.columns.len();
        if let Some(wants) = &mut self.wants {
            if start == 0 {
                wants.start(&mut self.categories, &mut column.prediction, empties)?;
            }
            wants.close(&mut self.categories, &mut column.prediction, empties)?;
        }
        for (class, found) in empties.filling.iter_enumerated() {
            for &Filler { category, .. } in found {
                for &rule in &index.classes[class].left_of {
                    let is_predicted = column.prediction.of_mothers.contains_key(&rule);
                    if (is_predicted || self.wants.is_none())
                        && (start == 0 || !plan.rules[rule].spanning)
                    {
                        self.add_waiting(&mut column, rule, Piece { start, category })?;
                    }
                }
            }
        }
        Ok(column)
    }

    /// Starts a binary rule, if there is a use for it, and says whether there is.
    fn wait(&mut self, column: &mut Column, rule: RuleId, left: Piece) -> Result<bool, Halt> {
        if !self.may_apply(left.start, rule)
            || self.categories.demand(rule, left.category)?.is_none()
        {
            return Ok(false);
        }
        if let Some(wants) = &mut self.wants {
            let mothers = &self.columns[left.start].prediction.of_mothers[&rule];
            let prediction = &mut column.prediction;
            if !wants.go_on(&mut self.categories, prediction, mothers, rule, left.category)? {
                return Ok(false);
            }
        }
        self.add_waiting(column, rule, left)?;
        Ok(true)
    }

    fn add_waiting(&mut self, column: &mut Column, rule: RuleId, left: Piece) -> Result<(), Halt> {
        if let Some(demand) = self.categories.demand(rule, left.category)? {
            let class = self.categories.plan.rules[rule].daughters[1];
            self.categories.bench.charge(0)?;
            column.waiting.entry(class).or_default().push(HalfRule { demand, rule, left });
        }
        Ok(())
    }

    /// Whether a rule's mother might start at a vertex.
    pub fn may_apply(&self, start: usize, rule: RuleId) -> bool {
        (self.wants.is_none() || self.columns[start].prediction.of_mothers.contains_key(&rule))
            && (start == 0 || !self.categories.plan.rules[rule].spanning)
    }

    /// The daughters that a constituent might fill, of those that are wanted where it starts.
    pub fn wanted_classes(&self, item: Piece) -> Vec<ClassId> {
        let prediction = &self.columns[item.start].prediction;
        let vector = &self.categories.vectors[item.category];
        let is_wanted = |class: &ClassId| {
            self.wants.as_ref().is_none_or(|wants| wants.admits(prediction, *class, vector))
        };
        self.categories.identities[item.category]
            .classes
            .iter()
            .copied()
            .filter(is_wanted)
            .collect()
    }

    /// Appends the constituents whose last daughter is this one, in a class.
    pub fn mothers(
        &mut self,
        item: Piece,
        class: ClassId,
        out: &mut Vec<Piece>,
    ) -> Result<(), Halt> {
        let Piece { start, category } = item;
        for &rule in &self.categories.plan.classes[class].unary {
            if self.may_apply(start, rule) {
                let mother = self.categories.mother(rule, &[category])?;
                out.extend(mother.map(|category| Piece { start, category }));
            }
        }
        for HalfRule { demand, rule, left } in
            self.columns[start].waiting.get(&class).into_iter().flatten()
        {
            if !demand.clashes(&self.categories.vectors[category]) {
                let mother = self.categories.mother(*rule, &[left.category, category])?;
                out.extend(mother.map(|category| Piece { start: left.start, category }));
            }
        }
        Ok(())
    }
}

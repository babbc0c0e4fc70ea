//! The stages of words, as spelling sees them: those that one string can be at once are a *cell* of
//! a paradigm, and only a spelling rule leads from one cell to another.

use std::collections::{BTreeMap, BTreeSet};

use grammarc_core::id::{RuleId, Table};
use rustc_hash::FxHashMap;

use super::categories::CategoryId;
use super::stems::{Stage, StageId};

grammarc_core::ids! {
    /// A cell of a paradigm.
    CellId;
}

struct ParadigmCell {
    stages: BTreeSet<StageId>,
    categories: Vec<CategoryId>,
    /// Absent until they are asked for.
    steps: Option<Vec<(RuleId, CellId)>>,
}

pub(super) struct Paradigms<'g> {
    stages: Table<StageId, Stage>,
    spells: &'g Table<RuleId, bool>,
    cells: Table<CellId, ParadigmCell>,
    numbers: FxHashMap<BTreeSet<StageId>, CellId>,
}

impl<'g> Paradigms<'g> {
    pub fn new(mut stages: Table<StageId, Stage>, spells: &'g Table<RuleId, bool>) -> Self {
        // A stem from which no word can be made is not worth spelling.
        let mut below: Table<StageId, _> = vec![Vec::new(); stages.len()].into();
        for (number, stage) in stages.iter_enumerated() {
            stage.steps.iter().for_each(|step| below[step.1].push(number));
        }
        let words = stages.keys().filter(|&stage| stages[stage].category.is_some());
        let useful = closure(words, |stage| below[stage].iter().copied());
        stages.iter_mut().for_each(|stage| stage.steps.retain(|step| useful.contains(&step.1)));
        Self { stages, spells, cells: Table::new(), numbers: FxHashMap::default() }
    }

    /// The cell of some stages, and of what rules make of them without changing their spelling.
    pub fn cell(&mut self, first: BTreeSet<StageId>) -> CellId {
        if let Some(&known) = self.numbers.get(&first) {
            return known;
        }
        let stages = closure(first.iter().copied(), |stage| {
            self.stages[stage].steps.iter().filter(|step| !self.spells[step.0]).map(|step| step.1)
        });
        let categories = self.categories_of(&stages);
        let cell = self.cells.push_and_get_key(ParadigmCell { stages, categories, steps: None });
        self.numbers.insert(first, cell);
        cell
    }

    /// What a word in a cell can be in the chart.
    pub fn categories(&self, cell: CellId) -> &[CategoryId] {
        &self.cells[cell].categories
    }

    /// The categories of all the words that can be made of some stages.
    pub fn derived(&self, stages: impl IntoIterator<Item = StageId>) -> Vec<CategoryId> {
        let above = |stage: StageId| self.stages[stage].steps.iter().map(|step| step.1);
        self.categories_of(&closure(stages, above))
    }

    fn categories_of(&self, stages: &BTreeSet<StageId>) -> Vec<CategoryId> {
        let categories = stages.iter().filter_map(|&stage| self.stages[stage].category);
        Vec::from_iter(categories.collect::<BTreeSet<_>>())
    }

    /// The cell that each spelling rule leads to.
    pub fn steps(&mut self, cell: CellId) -> &[(RuleId, CellId)] {
        if self.cells[cell].steps.is_none() {
            let mut by_rule = BTreeMap::<_, BTreeSet<_>>::new();
            let steps = self.cells[cell].stages.iter().flat_map(|&it| &self.stages[it].steps);
            for &(rule, stage) in steps.filter(|step| self.spells[step.0]) {
                by_rule.entry(rule).or_default().insert(stage);
            }
            let steps = by_rule.into_iter().map(|(rule, stages)| (rule, self.cell(stages)));
            self.cells[cell].steps = Some(steps.collect());
        }
        self.cells[cell].steps.as_deref().unwrap_or_default()
    }
}

/// Some stages, and all that they lead to.
fn closure<I: Iterator<Item = StageId>>(
    first: impl IntoIterator<Item = StageId>,
    next: impl Fn(StageId) -> I,
) -> BTreeSet<StageId> {
    let mut found = BTreeSet::new();
    let mut agenda = Vec::from_iter(first);
    while let Some(stage) = agenda.pop() {
        if found.insert(stage) {
            agenda.extend(next(stage));
        }
    }
    found
}

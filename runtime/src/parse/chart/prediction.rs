//! Prediction (Bobrow and Ramshaw 1990): nothing is built that its left context has no use for.
//!
//! The paper predicts major categories, split by a few features that the grammar writer names. Our
//! categories are the classes of daughters, split by the tests in the first word of the filter
//! vector. A *demand* is that word of what the context wants, so "a sentence with no gap" predicts
//! only left corners with no gap, through every rule that hands the gap down.

use grammarc_core::id::{ClassId, FillsId, RuleId, Table};
use grammarc_core::plan::{Plan, RuleKind};

/// The demand on each class and rule at each vertex; `None` where there is no use for it.
#[derive(Default)]
pub(super) struct Predictor {
    /// For each class, the lists of the rule filter that hold it.
    lists_with: Table<ClassId, Vec<FillsId>>,
    /// For each list, the rules that have it.
    rules_with: Table<FillsId, Vec<RuleId>>,
    /// For each class, the binary rules that have it on the left.
    left_of: Table<ClassId, Vec<RuleId>>,
    classes: Vec<Option<u64>>,
    rules: Vec<Option<u64>>,
    agenda: Vec<ClassId>,
}

/// Weakens a demand to allow another as well, and says whether that changed it.
#[inline]
fn allow(demand: &mut Option<u64>, other: u64) -> bool {
    let old = *demand;
    *demand = Some(old.unwrap_or(!0) & other);
    *demand != old
}

impl Predictor {
    /// Starts on a sentence whose last vertex is `end`.
    pub fn start(&mut self, plan: &Plan, end: u32) {
        if self.rules_with.is_empty() {
            self.index(plan);
        }
        self.classes.clear();
        self.classes.resize(plan.classes.len() * (end as usize + 1), None);
        self.rules.clear();
        self.rules.resize(plan.rules.len() * (end as usize + 1), None);
        self.agenda.clear();
        for (rule, corner) in plan.corners.iter_enumerated() {
            corner.start.into_iter().for_each(|demand| self.predict_rule(plan, 0, rule, demand));
        }
    }

    fn index(&mut self, plan: &Plan) {
        self.lists_with = vec![Vec::new(); plan.classes.len()].into();
        self.left_of = vec![Vec::new(); plan.classes.len()].into();
        self.rules_with = vec![Vec::new(); plan.fills.len()].into();
        for (number, rule) in plan.rules.iter_enumerated() {
            if rule.kind != RuleKind::Lexical {
                self.rules_with[rule.fills].push(number);
            }
            if let [left, _] = rule.daughters[..] {
                self.left_of[left].push(number);
            }
        }
        for (list, classes) in plan.fills.iter_enumerated() {
            if !self.rules_with[list].is_empty() {
                classes.iter().for_each(|&class| self.lists_with[class].push(list));
            }
        }
    }

    /// The demand on a rule's mother that starts at a vertex.
    #[inline]
    pub fn rule(&self, plan: &Plan, vertex: u32, rule: RuleId) -> Option<u64> {
        self.rules[vertex as usize * plan.rules.len() + rule.index()]
    }

    /// The demand on a daughter that starts at a vertex.
    #[inline]
    pub fn class(&self, plan: &Plan, vertex: u32, class: ClassId) -> Option<u64> {
        self.classes[vertex as usize * plan.classes.len() + class.index()]
    }

    /// Notes that some edge from `start` to `end` might fill a class.
    pub fn found(&mut self, plan: &Plan, start: u32, end: u32, class: ClassId) {
        for index in 0..self.left_of[class].len() {
            let rule = self.left_of[class][index];
            if let Some(demand) = self.rule(plan, start, rule) {
                self.predict_daughter(plan, end, rule, 1, demand);
            }
        }
    }

    /// Follows the left corners down from all that is wanted at a vertex, once every edge that
    /// ends there has been found.
    pub fn close(&mut self, plan: &Plan, vertex: u32) {
        let lists_with = std::mem::take(&mut self.lists_with);
        let rules_with = std::mem::take(&mut self.rules_with);
        while let Some(class) = self.agenda.pop() {
            let demand = self.class(plan, vertex, class).unwrap_or(0);
            for &list in &lists_with[class] {
                for &rule in &rules_with[list] {
                    self.predict_rule(plan, vertex, rule, demand);
                }
            }
        }
        (self.lists_with, self.rules_with) = (lists_with, rules_with);
    }

    #[inline]
    fn predict_rule(&mut self, plan: &Plan, vertex: u32, rule: RuleId, demand: u64) {
        let known = &mut self.rules[vertex as usize * plan.rules.len() + rule.index()];
        if demand & plan.corners[rule].mother != 0 || !allow(known, demand) {
            return;
        }
        let demand = known.unwrap_or(0);
        let daughters = &plan.rules[rule].daughters;
        if !daughters.is_empty() {
            self.predict_daughter(plan, vertex, rule, 0, demand);
        }
        let after_empty = |&right: &ClassId| plan.classes[right].beside_empty.contains(&(rule, 1));
        if daughters.get(1).is_some_and(after_empty) {
            self.predict_daughter(plan, vertex, rule, 1, demand);
        }
    }

    fn predict_daughter(
        &mut self,
        plan: &Plan,
        vertex: u32,
        rule: RuleId,
        index: usize,
        demand: u64,
    ) {
        let class = plan.rules[rule].daughters[index];
        let handed_down: [u64; 2] = plan.corners[rule].handed_down.into();
        let demand = demand & handed_down[index] | plan.signatures[class].0[0];
        if allow(&mut self.classes[vertex as usize * plan.classes.len() + class.index()], demand) {
            self.agenda.push(class);
        }
    }
}

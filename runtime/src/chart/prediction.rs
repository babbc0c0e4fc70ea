//! `prediction`: no constituent is built that its left context has no use for (Bobrow and Ramshaw).
//!
//! The categories are the classes of daughters, split by the tests in the first word of the filter
//! vector. A *demand* is that word of what the context wants, so "a sentence with no gap" predicts
//! only left corners with no gap, through every rule that hands the gap down.

use crate::plan::Plan;

crate::wire! {
    /// What prediction knows of a rule.
    #[derive(Clone, Debug, Default)]
    pub struct Corner {
        /// The mother's own bits, as an edge.
        pub mother: u64,
        /// For each daughter, the bits of a demand on the mother that hold of the daughter too.
        pub handed_down: (u64, u64),
        /// The demand of the start symbols, if its mother can be one.
        pub start: Option<u64>,
    }
}

/// The demand on each class and rule at each vertex; `None` where there is no use for it.
#[derive(Default)]
pub(super) struct Predictor {
    /// For each class, the lists of the rule filter that hold it.
    lists_with: Vec<Vec<u32>>,
    /// For each list, the rules that have it.
    rules_with: Vec<Vec<u32>>,
    /// For each class, the binary rules that have it on the left.
    left_of: Vec<Vec<u32>>,
    classes: Vec<Option<u64>>,
    rules: Vec<Option<u64>>,
    agenda: Vec<u32>,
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
        for (rule, corner) in (0..).zip(&plan.corners) {
            corner.start.into_iter().for_each(|demand| self.predict_rule(plan, 0, rule, demand));
        }
    }

    fn index(&mut self, plan: &Plan) {
        self.lists_with = vec![Vec::new(); plan.classes.len()];
        self.left_of = vec![Vec::new(); plan.classes.len()];
        self.rules_with = vec![Vec::new(); plan.feeds.len()];
        for (number, rule) in (0..).zip(&plan.rules) {
            if rule.kind != crate::plan::RuleKind::Lexical {
                self.rules_with[rule.feeds as usize].push(number);
            }
            if let [left, _] = rule.daughters[..] {
                self.left_of[left as usize].push(number);
            }
        }
        for (list, classes) in (0..).zip(&plan.feeds) {
            if !self.rules_with[list as usize].is_empty() {
                classes.iter().for_each(|&class| self.lists_with[class as usize].push(list));
            }
        }
    }

    /// The demand on a rule's mother that starts at a vertex.
    #[inline]
    pub fn rule(&self, plan: &Plan, vertex: u32, rule: u32) -> Option<u64> {
        self.rules[vertex as usize * plan.rules.len() + rule as usize]
    }

    /// The demand on a daughter that starts at a vertex.
    #[inline]
    pub fn class(&self, plan: &Plan, vertex: u32, class: u32) -> Option<u64> {
        self.classes[vertex as usize * plan.classes.len() + class as usize]
    }

    /// Notes that some edge from `start` to `end` might fill a class.
    pub fn found(&mut self, plan: &Plan, start: u32, end: u32, class: u32) {
        for index in 0..self.left_of[class as usize].len() {
            let rule = self.left_of[class as usize][index];
            if let Some(demand) = self.rule(plan, start, rule) {
                self.predict_daughter(plan, end, rule, 1, demand);
            }
        }
    }

    /// Follows the left corners down from all that is wanted at a vertex, once every edge that
    /// ends there has been found.
    pub fn close(&mut self, plan: &Plan, vertex: u32) {
        let (lists_with, rules_with) =
            (std::mem::take(&mut self.lists_with), std::mem::take(&mut self.rules_with));
        while let Some(class) = self.agenda.pop() {
            let demand = self.class(plan, vertex, class).unwrap_or(0);
            for &list in &lists_with[class as usize] {
                for &rule in &rules_with[list as usize] {
                    self.predict_rule(plan, vertex, rule, demand);
                }
            }
        }
        (self.lists_with, self.rules_with) = (lists_with, rules_with);
    }

    #[inline]
    fn predict_rule(&mut self, plan: &Plan, vertex: u32, rule: u32, demand: u64) {
        let known = &mut self.rules[vertex as usize * plan.rules.len() + rule as usize];
        if demand & plan.corners[rule as usize].mother != 0 || !allow(known, demand) {
            return;
        }
        let (demand, daughters) = (known.unwrap_or(0), &plan.rules[rule as usize].daughters);
        if !daughters.is_empty() {
            self.predict_daughter(plan, vertex, rule, 0, demand);
        }
        let after_empty =
            |&right: &u32| plan.classes[right as usize].beside_empty.contains(&(rule, 1));
        if daughters.get(1).is_some_and(after_empty) {
            self.predict_daughter(plan, vertex, rule, 1, demand);
        }
    }

    fn predict_daughter(&mut self, plan: &Plan, vertex: u32, rule: u32, index: usize, demand: u64) {
        let class = plan.rules[rule as usize].daughters[index];
        let handed_down: [u64; 2] = plan.corners[rule as usize].handed_down.into();
        let demand = demand & handed_down[index] | plan.signatures[class as usize].0[0];
        if allow(&mut self.classes[vertex as usize * plan.classes.len() + class as usize], demand) {
            self.agenda.push(class);
        }
    }
}

//! Closing a cell: unary rules, rules with an empty daughter, and the index that wider cells read.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::{Active, Builder, Derivation, Keys, Offer};
use crate::error::ParseError;
use crate::graph::NONE;
use crate::plan::RuleKind;

/// What is known of an edge only while its cell is open.
#[derive(Default)]
pub(super) struct Work {
    /// The lists of the rule filter that its derivations bring.
    pub feeds: Vec<u32>,
    /// How many of them have been followed up. Once any has, other edges may be built on this one.
    pub followed: usize,
    /// The classes of daughters that it might fill.
    classes: Vec<u32>,
    /// The length of its longest chain of descendants in this cell.
    pub chain: u32,
    pub partial: bool,
}

/// The cell being filled.
#[derive(Default)]
pub(super) struct OpenCell {
    pub start: u32,
    pub end: u32,
    /// Its edges are the forest's from this one on.
    pub first_edge: u32,
    /// For each of its edges; later items are only kept for their allocations.
    work: Vec<Work>,
    pub agenda: VecDeque<u32>,
    /// Its edges, in lists of those that can be packed together.
    pub kinds: FxHashMap<u32, Vec<u32>>,
    admitted: Vec<u32>,
    /// Pairs of a class and an edge, each in one word.
    pairs: Vec<u64>,
}

impl OpenCell {
    #[inline]
    pub fn work(&mut self, edge: u32) -> &mut Work {
        &mut self.work[(edge - self.first_edge) as usize]
    }

    pub fn is_partial(&self, edge: u32) -> bool {
        self.work[(edge - self.first_edge) as usize].partial
    }

    /// Starts the record of the cell's newest edge.
    pub fn begin_edge(&mut self, edge: u32, chain: u32, partial: bool) {
        if self.work.len() == (edge - self.first_edge) as usize {
            self.work.push(Work::default());
        }
        let work = self.work(edge);
        work.feeds.clear();
        work.classes.clear();
        (work.followed, work.chain, work.partial) = (0, chain, partial);
    }

    /// Notes that an edge has a derivation with this list of the rule filter.
    #[inline]
    pub fn feed(&mut self, edge: u32, feeds: u32) {
        let work = self.work(edge);
        if !work.feeds.contains(&feeds) {
            work.feeds.push(feeds);
            if work.feeds.len() == work.followed + 1 {
                self.agenda.push_back(edge);
            }
        }
    }
}

impl Builder<'_, '_> {
    pub(super) fn open(&mut self, start: u32, end: u32) {
        let open = &mut self.chart.open;
        (open.start, open.end) = (start, end);
        open.first_edge = self.chart.forest.edges.len() as u32;
        open.agenda.clear();
        open.kinds.clear();
    }

    /// Whether the rule may have its mother in the open cell.
    #[inline]
    pub(super) fn may_apply(&mut self, rule: u32) -> bool {
        let (plan, open) = (self.engine.plan, &self.chart.open);
        if self.predicting && self.chart.predictor.rule(plan, open.start, rule).is_none() {
            self.engine.stats.prediction_rejected += 1;
            return false;
        }
        !plan.rules[rule as usize].spanning || (open.start, open.end) == (0, self.end)
    }

    /// Applies a rule to its daughters, which are padded with [`NONE`].
    pub(super) fn apply(&mut self, rule: u32, daughters: [u32; 2]) -> Result<(), ParseError> {
        self.spend()?;
        let definition = &self.engine.plan.rules[rule as usize];
        debug_assert_ne!(definition.kind, RuleKind::Lexical);
        let template = definition.template(self.packing);
        let derivation = Derivation::new(rule, daughters);
        let unified = self.may_apply(rule)
            && if self.is_over_words(&derivation) {
                self.match_packed(&derivation)
            } else {
                self.engine.begin(template).is_some()
                    && derivation.edges().iter().enumerate().all(|(index, &edge)| {
                        let graph = self.chart.forest.edges[edge as usize].graph;
                        self.engine.attempt(template, index, graph).is_some()
                    })
            };
        if unified { self.add_mother(derivation) } else { Ok(()) }
    }

    pub(super) fn close(&mut self) -> Result<(), ParseError> {
        let mut admitted = std::mem::take(&mut self.chart.open.admitted);
        while let Some(edge) = self.chart.open.agenda.pop_front() {
            if self.chart.forest.edges[edge as usize].first != NONE {
                self.find_new_classes(edge, &mut admitted);
                admitted.iter().try_for_each(|&class| self.follow_up(edge, class))?;
            }
        }
        self.chart.open.admitted = admitted;
        self.index();
        Ok(())
    }

    /// The classes that an edge might fill thanks to derivations that have not been followed up.
    fn find_new_classes(&mut self, edge: u32, admitted: &mut Vec<u32>) {
        let start = self.chart.open.start;
        let work = self.chart.open.work(edge);
        admitted.clear();
        for &feeds in &work.feeds[work.followed..] {
            self.engine.admit(feeds, work.partial, &self.chart.vectors[edge as usize], admitted);
        }
        if work.feeds.len() > 1 {
            admitted.sort_unstable();
            admitted.dedup();
            admitted.retain(|class| !work.classes.contains(class));
        }
        if self.predicting {
            let (before, bits) = (admitted.len(), self.chart.vectors[edge as usize].0[0]);
            let demand = |class| self.chart.predictor.class(self.engine.plan, start, class);
            admitted.retain(|&class| demand(class).is_some_and(|demand| demand & bits == 0));
            self.engine.stats.prediction_rejected += (before - admitted.len()) as u64;
        }
        let graph = self.chart.forest.edges[edge as usize].graph;
        admitted.retain(|&class| self.engine.corefs_agree(class, graph));
        if let Some(recorder) = &mut self.engine.recorder {
            admitted.iter().for_each(|&class| recorder.admitted[class as usize] += 1);
        }
        work.followed = work.feeds.len();
        work.classes.extend_from_slice(admitted);
    }

    /// Applies the rules in which an edge fills a daughter and the mother stays in the cell.
    fn follow_up(&mut self, edge: u32, number: u32) -> Result<(), ParseError> {
        let plan = self.engine.plan;
        let class = &plan.classes[number as usize];
        for &rule in &class.unary {
            self.apply(rule, [edge, NONE])?;
        }
        let is_empty = self.chart.open.start == self.chart.open.end;
        if is_empty {
            self.chart.empties.push((number, edge));
        }
        for &(rule, side) in &class.beside_empty {
            let wanted = plan.rules[rule as usize].daughters[1 - side as usize];
            // An empty edge meets itself once, not once from each side.
            let count = self.chart.empties.len() - usize::from(is_empty && side == 1);
            for index in 0..count {
                let (class, empty) = self.chart.empties[index];
                if class == wanted {
                    self.apply(rule, if side == 0 { [edge, empty] } else { [empty, edge] })?;
                }
            }
        }
        Ok(())
    }

    /// Lays the cell's edges out by class and by group.
    fn index(&mut self) {
        let (plan, number) =
            (self.engine.plan, self.cell(self.chart.open.start, self.chart.open.end));
        let chart = &mut *self.chart;
        let mut pairs = std::mem::take(&mut chart.open.pairs);
        pairs.clear();
        for edge in chart.open.first_edge..chart.forest.edges.len() as u32 {
            let classes = chart.open.work(edge).classes.iter();
            pairs.extend(classes.map(|&class| u64::from(class) << 32 | u64::from(edge)));
        }
        pairs.sort_unstable();
        let runs = || {
            let runs = pairs.chunk_by(|a, b| a >> 32 == b >> 32);
            runs.map(|run| ((run[0] >> 32) as u32, run.iter().map(|&pair| pair as u32)))
        };

        for (class, _) in runs().filter(|_| self.predicting) {
            chart.predictor.found(plan, chart.open.start, chart.open.end, class);
        }

        let first = chart.offers.len();
        for (class, edges) in runs().filter(|run| plan.classes[run.0 as usize].sought) {
            let start = chart.offered.len() as u32;
            chart.offered.extend(edges);
            chart.offers.push(Offer { class, edges: start..chart.offered.len() as u32 });
        }
        chart.cells[number].offers = first..chart.offers.len();

        for side in 0..2 {
            let first = chart.keys.len();
            for (class, edges) in runs() {
                let groups = plan.classes[class as usize].groups.iter();
                for &group in groups.filter(|&&group| plan.groups[group as usize].key == side) {
                    let start = chart.actives.len() as u32;
                    let untried = |edge| Active { edge, wants: Active::UNTRIED };
                    chart.actives.extend(edges.clone().map(untried));
                    chart.keys.push(Keys { group, actives: start..chart.actives.len() as u32 });
                }
            }
            chart.cells[number].keys[side as usize] = first..chart.keys.len();
        }
        chart.open.pairs = pairs;
    }
}

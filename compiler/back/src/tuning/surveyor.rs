//! Takes a [`Survey`] of the signs that rules are applied to.

use grammarc_core::budget::Counters;
use grammarc_core::engine::{Event, Observer};
use grammarc_core::id::{RuleId, Table};
use grammarc_runtime::{Grammar, Options};

use crate::plan::Survey;

/// The most signs that are kept.
const MAX_SIGNS: usize = 512;
/// The longest one, in words.
const MAX_WORDS: usize = 1 << 13;

/// Parses strings until that has taken `effort` in work.
pub(super) fn survey(grammar: &Grammar, strings: &[String], effort: u64) -> Survey {
    let mut options = Options::default();
    options.limits.chart_megabytes = 2;
    let mut parser = grammar.parser_with(&options);
    let heat = vec![0; grammar.plan().rules.len()].into();
    parser.pipeline().engine.watch(Surveyor { effort, heat, edges: Spread::default() });
    for (string, done) in strings.iter().zip(0..) {
        // A string may reach a limit before any work is counted.
        if parser.pipeline().engine.counters.work() >= effort || done * 100 > effort {
            break;
        }
        let _ = super::build_forest(&mut parser, string);
    }
    let surveyor = parser.pipeline().engine.unwatch::<Surveyor>();
    surveyor.map_or_else(Survey::default, |it| Survey { edges: it.edges.kept, heat: it.heat })
}

struct Surveyor {
    effort: u64,
    heat: Table<RuleId, u32>,
    edges: Spread,
}

/// Graphs taken at even steps from all that have been offered.
#[derive(Default)]
struct Spread {
    kept: Vec<Vec<u32>>,
    offered: u64,
    /// How often the step has been doubled.
    halvings: u32,
}

impl Spread {
    fn offer(&mut self, graph: &[u32]) {
        // The step is odd, lest only first daughters be taken.
        if self.offered.is_multiple_of(1 << self.halvings | 1) && graph.len() <= MAX_WORDS {
            self.kept.push(graph.to_vec());
        }
        self.offered += 1;
        if self.kept.len() == MAX_SIGNS {
            let pairs = std::mem::take(&mut self.kept).into_iter().enumerate();
            self.kept = pairs.filter(|(at, _)| at % 4 < 2).map(|pair| pair.1).collect();
            self.halvings += 1;
        }
    }
}

impl Observer for Surveyor {
    fn wants(&self, _: Event, _: &Counters) -> bool {
        false
    }

    fn record(&mut self, _: Event, _: Vec<u32>, _: &[u32]) {}

    fn applied(&mut self, rule: RuleId, daughter: &[u32]) {
        self.heat[rule] += 1;
        self.edges.offer(daughter);
    }

    fn has_enough(&self, counters: &Counters) -> bool {
        counters.work() > self.effort
    }
}

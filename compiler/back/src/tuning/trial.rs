//! Whether a pass pays, judged by counts so that every machine decides alike.

use grammarc_core::id::EdgeId;
use grammarc_runtime::{Grammar, Options, Parser, Pass};

/// A more general chart may hold this many times the trees. Those that fail when they are unpacked
/// cost time, and dilute the readings' probabilities.
const MAX_TREES: f64 = 1.02;
/// It must save this share of the words copied.
const MIN_SAVING: f64 = 0.05;

/// Whether `lean` builds a smaller chart than `whole` does, with hardly more trees in it.
pub(super) fn is_leaner(lean: &Grammar, whole: &Grammar, strings: &[String], effort: u64) -> bool {
    let mut options = Options::default();
    options.limits.chart_megabytes = 4;
    options.passes.push((Pass::WordCache, false));
    let mut parsers = [lean, whole].map(|grammar| grammar.parser_with(&options));
    let (mut log_ratio, mut count) = (0.0, 0.0);
    for string in strings {
        if parsers[1].engine.counters.work() >= effort {
            break;
        }
        if let [Some(lean), Some(whole)] = parsers.each_mut().map(|parser| trees(parser, string)) {
            log_ratio += ((lean + 1.0) / (whole + 1.0)).ln();
            count += 1.0;
        }
    }
    let [lean, whole] = parsers.map(|parser| parser.engine.counters.words_copied as f64);
    log_ratio < count * MAX_TREES.ln() && lean < (1.0 - MIN_SAVING) * whole
}

/// The trees of all edges, since babble seldom has a reading.
fn trees(parser: &mut Parser<'_>, string: &str) -> Option<f64> {
    parser.build_forest(string, true).ok()?;
    let forest = &mut parser.chart.packer.forest;
    forest.roots = (0..forest.edges.len() as u32).map(EdgeId).collect();
    Some(forest.trees() as f64)
}

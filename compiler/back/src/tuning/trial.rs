//! Whether a pass pays, judged by counts so that every machine decides alike.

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
    let mut log_ratio = 0.0;
    let mut count = 0.0;
    for string in strings {
        if parsers[1].stats().0.work() >= effort {
            break;
        }
        if let [Some(lean), Some(whole)] = parsers.each_mut().map(|parser| trees(parser, string)) {
            log_ratio += ((lean + 1.0) / (whole + 1.0)).ln();
            count += 1.0;
        }
    }
    let [lean, whole] = parsers.map(|parser| parser.stats().0.words_copied as f64);
    log_ratio < count * MAX_TREES.ln() && lean < (1.0 - MIN_SAVING) * whole
}

/// The trees of all edges, since babble seldom has a reading.
fn trees(parser: &mut Parser<'_>, string: &str) -> Option<f64> {
    super::build_forest(parser, string).ok()?;
    let forest = parser.forest();
    let edges: Vec<_> = forest.edges().collect();
    Some(forest.count_trees(&edges, |_, _| true) as f64)
}

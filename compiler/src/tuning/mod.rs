//! Learning from parses what the filters should test and which daughters to match first.
//!
//! `grammarc tune` learns from a corpus, and saves a [`Profile`]. Without one, the compiler learns
//! from `babble`: most of a chart is built of words that do not belong together anyway.

mod babble;
#[cfg(feature = "cli")]
mod corpus;
mod profile;

use grammarc_runtime::filter::Vector;
use grammarc_runtime::record::Recorder;
use grammarc_runtime::{Grammar, Options};

#[cfg(feature = "cli")]
pub use corpus::tune;
pub use profile::Profile;

use crate::plan::{Draft, Samples, Test, choose_tests};

/// About the most failures that are learnt from.
const MAX_FAILURES: u64 = 30_000;

/// How much babble is parsed: so many unifications for each rule, and so many in all.
const EFFORT_PER_RULE: u64 = 300;
const MAX_EFFORT: u64 = 120_000;

/// Fills the rest of the vector with what can be learnt from the grammar alone.
pub fn learn_alone(draft: &mut Draft<'_>, mut profile: Profile) -> Profile {
    if draft.can_learn() {
        let (rules, grammar) = (draft.grammar.rules.len(), draft.load(&profile));
        let (mut strings, effort) = (
            babble::babble(&grammar).take(rules.min(1000)),
            MAX_EFFORT.min(EFFORT_PER_RULE * rules as u64),
        );
        learn(&grammar, &mut strings, effort, Vector::BITS, &mut profile);
    }
    profile
}

/// Parses sentences until `effort` unifications have been tried, and adds to the profile up to
/// `bits` tests for the failures that got past the grammar's filters.
fn learn(
    grammar: &Grammar,
    sentences: &mut dyn Iterator<Item = String>,
    effort: u64,
    bits: usize,
    profile: &mut Profile,
) {
    let mut options = Options::default();
    // A limit on time would make the result depend on the machine.
    options.limits.chart_megabytes = (effort as usize / 4_000).clamp(2, 100);
    let (mut parser, plan) = (grammar.parser_with(&options), grammar.plan());
    let (stride, admitted) = (effort.div_ceil(2 * MAX_FAILURES), vec![0; plan.classes.len()]);
    parser.engine.recorder = Some(Box::new(Recorder { stride, admitted, ..Recorder::default() }));
    while parser.stats().unifications < effort
        && !parser.is_about_to_forget()
        && let Some(sentence) = sentences.next()
    {
        _ = parser.build_forest(&sentence, true);
    }
    let Recorder { pairs, unsubsumed, admitted, .. } =
        *parser.engine.recorder.take().unwrap_or_default();
    let failures = (0..pairs.len() as u32).map(|pair| (pair, pair)).collect();
    let (wants, edges) = pairs.into_iter().map(Into::into).unzip();
    let samples = Samples { wants, edges, failures, unsubsumed, ..Samples::default() };
    let known = Test::all_of(&plan.paths);
    let most = bits.min(Vector::BITS - known.len());
    profile.tests.extend(choose_tests(&parser.engine.unifier, &samples, &known, &[], most));

    profile.keys.clear();
    for (number, rule) in (0..).zip(&plan.rules).filter(|(_, rule)| !rule.name.is_empty()) {
        if let [left, right] = rule.daughters[..]
            && let [left, right] = [left, right].map(|class| admitted[class as usize])
            && left != right
        {
            profile.keys.push((number, usize::from(right < left)));
        }
    }
}

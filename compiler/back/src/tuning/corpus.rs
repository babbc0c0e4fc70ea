//! `grammarc tune`: a profile from a corpus.

use std::time::{Duration, Instant};

use grammarc_runtime::{Grammar, Options, Pass};

use super::{learn, learn_alone, load};
use crate::plan::{Draft, Profile};

/// The work that one round learns from.
const EFFORT: u64 = 1_500_000;
/// Each round sees only the failures that the last one's tests miss, so few bits go to waste.
const BITS: [usize; 3] = [96, 80, 80];
/// The passes that cost more than they save on some grammars.
const DOUBTFUL: [Pass; 4] =
    [Pass::Prediction, Pass::CorefCheck, Pass::TypeCheck, Pass::PackedLexicon];
/// How long one timing is, and how many of each are taken.
const TIMING: Duration = Duration::from_millis(400);
const TIMINGS: usize = 5;
/// A pass is changed only if that saves this share of the time.
const MARGIN: f64 = 0.04;

/// Learns from sentences.
pub fn tune(draft: &mut Draft<'_>, sentences: &[String]) -> (Profile, Grammar) {
    let mut profile = Profile::default();
    for bits in BITS {
        learn(&load(draft, &profile), &mut sentences.iter().cloned(), EFFORT, bits, &mut profile);
    }
    // What a small corpus does not show, babble may.
    let mut profile = Profile { keys: profile.keys.clone(), ..learn_alone(draft, profile) };
    let grammar = load(draft, &profile);
    let (_, count) = time(&grammar, &[], sentences, TIMING);
    for pass in DOUBTFUL {
        let planned = pass.is_in(grammar.plan().passes);
        let mut best = [f64::MAX; 2];
        for side in (0..2 * TIMINGS).map(|turn| turn % 2) {
            let passes = [&profile.passes[..], &[(pass, planned == (side == 0))]].concat();
            best[side] = best[side].min(time(&grammar, &passes, &sentences[..count], 4 * TIMING).0);
        }
        profile.passes.push((pass, planned != (best[1] < (1.0 - MARGIN) * best[0])));
    }
    (profile, grammar)
}

/// The seconds that building forests takes, and how many were built before `most` had passed.
fn time(
    grammar: &Grammar,
    passes: &[(Pass, bool)],
    sentences: &[String],
    most: Duration,
) -> (f64, usize) {
    let mut options = Options::default();
    (options.passes, options.limits.time) = (passes.to_vec(), Some(4 * TIMING));
    let mut parser = grammar.parser_with(&options);
    let start = Instant::now();
    let parsed = sentences
        .iter()
        .take_while(|_| start.elapsed() < most)
        .map(|sentence| drop(parser.parse(sentence)))
        .count();
    (start.elapsed().as_secs_f64(), parsed)
}

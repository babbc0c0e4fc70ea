//! `grammarc test --round-trip`: what a grammar generates from the meanings of its own sentences.

use std::collections::BTreeSet;
use std::fmt::Write;

use grammarc_jobs::format::visible;
use grammarc_jobs::terminal::{counted, share};
use grammarc_runtime::input::lexical::fold_case;
use grammarc_runtime::{GenerateError, Generator, OwnedMrs, ParseError, Parser};

/// How many other strings are shown for a sentence.
const MAX_SHOWN: usize = 20;

/// What came back from the readings of one sentence.
#[derive(Default)]
struct Trip {
    input: String,
    is_back: bool,
    others: BTreeSet<String>,
    /// The first reason why a reading gave nothing.
    reason: Option<GenerateError>,
    /// What kept some readings or some strings from being found, such as a limit.
    stop: Option<ParseError>,
}

/// The round trips of a file of sentences.
pub struct RoundTrip<'g> {
    generator: Generator<'g>,
    trips: Vec<Trip>,
    /// The sentences that must not parse, as they are compared.
    starred: BTreeSet<String>,
}

/// A sentence without what a generator need not give back: case, spacing and punctuation.
fn letters(sentence: &str) -> String {
    fold_case(sentence).chars().filter(|letter| letter.is_alphanumeric()).collect()
}

impl<'g> RoundTrip<'g> {
    /// Starts with no sentences.
    pub fn new(generator: Generator<'g>) -> Self {
        Self { generator, trips: Vec::new(), starred: BTreeSet::new() }
    }

    /// Generates from each reading of the sentence on a line, if it must parse and does.
    pub fn add(&mut self, parser: &mut Parser<'_>, line: &str) {
        let input = line.trim();
        if input.is_empty() || input.starts_with([';', '*']) {
            return self.starred.extend(input.strip_prefix('*').map(letters));
        }
        let own = letters(input);
        let mut trip = Trip { input: input.to_owned(), ..Trip::default() };
        let mut meanings = Vec::new();
        let mut parse = parser.parse(input);
        for mrs in parse.by_ref().filter_map(|reading| reading.mrs().map(OwnedMrs::from)) {
            if meanings.contains(&mrs) {
                continue;
            }
            let mut generation = self.generator.generate(&mrs);
            for realisation in generation.by_ref() {
                let is_own = letters(realisation.surface()) == own;
                trip.is_back |= is_own;
                trip.others.extend((!is_own).then(|| realisation.surface().to_owned()));
            }
            match generation.error().cloned() {
                Some(GenerateError::Stopped(stop)) => trip.stop = trip.stop.or(Some(stop)),
                reason => trip.reason = trip.reason.or(reason),
            }
            meanings.push(mrs);
        }
        trip.stop = trip.stop.or(parse.error().cloned());
        let Some(first) = meanings.first() else { return };
        let is_unexplained = trip.reason.as_ref().is_some_and(GenerateError::may_lack_triggers);
        if trip.others.is_empty() && !trip.is_back && is_unexplained {
            trip.reason = self.generator.missing_triggers(first).or(trip.reason);
        }
        self.trips.push(trip);
    }

    /// Whether every sentence has come back.
    pub fn passes(&self) -> bool {
        self.trips.iter().all(|trip| trip.is_back)
    }

    /// The sentences that did not come back, the other strings that did, and the totals.
    pub fn summary(&self) -> String {
        let mut lines = Vec::new();
        for trip in &self.trips {
            let input = &trip.input;
            let verdict = if trip.is_back { "back" } else { "not back" };
            lines.push(match (&trip.stop, &trip.reason) {
                (Some(stop), _) => format!("{verdict}: {input}  (cut short: {stop})"),
                (None, Some(reason)) if !trip.is_back => format!("{verdict}: {input}  ({reason})"),
                _ if trip.is_back && trip.others.is_empty() => continue,
                _ => format!("{verdict}: {input}"),
            });
            for other in trip.others.iter().take(MAX_SHOWN) {
                let star = if self.starred.contains(&letters(other)) { "*" } else { "" };
                lines.push(format!("  also: {star}{other}"));
            }
            if trip.others.len() > MAX_SHOWN {
                lines.push(format!("  and {} more", trip.others.len() - MAX_SHOWN));
            }
        }
        let mut text: String = lines.iter().flat_map(|line| visible(line).chain(['\n'])).collect();
        let (back, all) = (self.trips.iter().filter(|trip| trip.is_back).count(), self.trips.len());
        let others = counted(self.trips.iter().map(|trip| trip.others.len()).sum(), "other string");
        let least =
            if self.trips.iter().any(|trip| trip.stop.is_some()) { "at least " } else { "" };
        let _ = writeln!(text, "round trip: {}, and {least}{others}", share(back, all));
        text
    }
}

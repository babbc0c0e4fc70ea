//! `grammarc test --round-trip`: what a grammar generates from the meanings of its own sentences.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use grammarc_jobs::terminal::{counted, share};
use grammarc_runtime::{Constituent, GenerateError, Generator, OwnedMrs, Parser, Reading};
use serde::Serialize;

use crate::explain::Hindrance;
use crate::explain::generation::{last_resort, letters, nearest, node_names};
use crate::explain::nodes::{nodes, words};
use crate::explain::text::joined;

/// How many other strings are shown for a sentence.
const MAX_SHOWN: usize = 20;
/// How many of them are shown for a rule or an entry.
const MAX_EXAMPLES: usize = 3;
/// For how many of a sentence's meanings it is asked why the sentence does not come back.
const MAX_ASKED: usize = 4;

/// What came back from the readings of one sentence.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Trip {
    /// The sentence.
    pub input: String,
    /// Some reading gave it back.
    pub is_back: bool,
    /// The other strings that came, each with the rules and entries that make the difference.
    pub others: BTreeMap<String, BTreeSet<String>>,
    /// If it did not come back: the first reason why a reading gave nothing at all.
    pub error: Option<String>,
    /// If it did not come back: what stands in the way of the reading that came nearest.
    pub reasons: Vec<Hindrance>,
    /// What kept some readings or some strings from being found, such as a limit.
    pub cut_short: Option<String>,
}

/// The other strings that have one cause.
#[derive(Clone, Debug, Serialize)]
pub struct StringGroup {
    /// The rules and entries that they all have, and that their sentences do not.
    pub makers: BTreeSet<String>,
    /// The strings.
    pub strings: Vec<String>,
}

/// All that the round trips have shown.
#[derive(Clone, Debug, Serialize)]
pub struct RoundTripReport<'a> {
    /// One for each sentence that parses.
    pub trips: &'a [Trip],
    /// The other strings, each in one group. The largest group comes first.
    pub groups: Vec<StringGroup>,
}

/// The round trips of a file of sentences.
pub struct RoundTrip<'g> {
    generator: Generator<'g>,
    trips: Vec<Trip>,
    /// The sentences that must not parse, as they are compared.
    starred: BTreeSet<String>,
}

/// A meaning of a sentence, with the first reading that has it.
struct Departure<'g> {
    mrs: OwnedMrs,
    reading: Reading<'g>,
    /// How that very tree was spelled, if it was generated.
    surface: Option<String>,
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
        let mut trip = Trip { input: input.to_owned(), ..Trip::default() };
        let mut departures: Vec<Departure<'_>> = Vec::new();
        let mut error = None;
        let mut parse = parser.parse(input);
        for reading in parse.by_ref() {
            let Some(mrs) = reading.mrs().map(OwnedMrs::from) else { continue };
            if departures.iter().all(|known| known.mrs != mrs) {
                let mut departure = Departure { mrs, reading, surface: None };
                match self.go_round(&mut departure, &mut trip) {
                    Some(GenerateError::Stopped(stop)) => {
                        trip.cut_short.get_or_insert(stop.to_string());
                    }
                    other => error = error.or(other),
                }
                departures.push(departure);
            }
        }
        trip.cut_short = trip.cut_short.or(parse.error().map(ToString::to_string));
        let Some(first) = departures.first() else { return };
        if !trip.is_back {
            if trip.others.is_empty()
                && error.as_ref().is_some_and(GenerateError::may_lack_triggers)
            {
                error = self.generator.missing_triggers(&first.mrs).or(error);
            }
            trip.error = error.map(|error| error.to_string());
            if trip.cut_short.is_none() {
                trip.reasons = self.reasons(&departures);
            }
        }
        self.trips.push(trip);
    }

    /// Generates from one meaning, and gives the error with which that ends.
    fn go_round(
        &mut self,
        departure: &mut Departure<'_>,
        trip: &mut Trip,
    ) -> Option<GenerateError> {
        let own = letters(&trip.input);
        let parsed = departure.reading.derivation().root();
        let mut generation = self.generator.generate(&departure.mrs);
        for realisation in generation.by_ref() {
            let surface = realisation.surface();
            let generated = realisation.reading().derivation().root();
            if letters(surface) == own {
                trip.is_back = true;
                continue;
            }
            if node_names(generated) == node_names(parsed) {
                departure.surface = Some(surface.to_owned());
            }
            let makers = makers(parsed, generated);
            if trip.others.get(surface).is_none_or(|known| makers.len() < known.len()) {
                trip.others.insert(surface.to_owned(), makers);
            }
        }
        generation.error().cloned()
    }

    fn reasons(&mut self, departures: &[Departure<'_>]) -> Vec<Hindrance> {
        let reasons = departures.iter().take(MAX_ASKED).filter_map(|it| {
            let readings = std::slice::from_ref(&it.reading);
            let (_, mut reasons) = nearest(&mut self.generator, &it.mrs, readings)?;
            if reasons.is_empty() {
                reasons.push(last_resort(it.surface.as_deref(), true));
            }
            Some(reasons)
        });
        reasons.min_by_key(Vec::len).unwrap_or_default()
    }

    /// Whether every sentence has come back.
    pub fn passes(&self) -> bool {
        self.trips.iter().all(|trip| trip.is_back)
    }

    /// The trips, and their other strings in groups.
    pub fn report(&self) -> RoundTripReport<'_> {
        RoundTripReport { trips: &self.trips, groups: groups(&self.trips) }
    }

    /// The other strings by their causes, each sentence that had any or did not come back, and the
    /// totals.
    pub fn summary(&self) -> String {
        let shown = |string: &String| {
            let star = if self.starred.contains(&letters(string)) { "*" } else { "" };
            format!("{star}{string}")
        };
        let mut lines = Vec::new();
        for StringGroup { makers, strings } in groups(&self.trips) {
            let makers = Vec::from_iter(makers).join(", ");
            lines.push(format!("{} made by {makers}", counted(strings.len(), "other string")));
            lines.extend(strings.iter().take(MAX_EXAMPLES).map(|it| format!("  {}", shown(it))));
            lines.extend(and_more(strings.len(), MAX_EXAMPLES));
        }
        for trip in &self.trips {
            let input = &trip.input;
            let verdict = if trip.is_back { "back" } else { "not back" };
            lines.push(match (&trip.cut_short, &trip.error) {
                (Some(stop), _) => format!("{verdict}: {input}  (cut short: {stop})"),
                (None, Some(error)) => format!("{verdict}: {input}  ({error})"),
                _ if trip.is_back && trip.others.is_empty() => continue,
                _ => format!("{verdict}: {input}"),
            });
            for (index, line) in
                trip.reasons.iter().flat_map(|it| it.lines().into_iter().enumerate())
            {
                lines.push(format!("  {}{line}", if index == 0 { "why: " } else { "" }));
            }
            let others = trip.others.keys().take(MAX_SHOWN);
            lines.extend(others.map(|other| format!("  also: {}", shown(other))));
            lines.extend(and_more(trip.others.len(), MAX_SHOWN));
        }
        let back = share(self.trips.iter().filter(|trip| trip.is_back).count(), self.trips.len());
        let others = counted(self.trips.iter().map(|trip| trip.others.len()).sum(), "other string");
        let is_cut_short = self.trips.iter().any(|trip| trip.cut_short.is_some());
        let least = if is_cut_short { "at least " } else { "" };
        lines.push(format!("round trip: {back}, and {least}{others}"));
        joined(&lines)
    }
}

fn and_more(count: usize, shown: usize) -> Option<String> {
    (count > shown).then(|| format!("  and {} more", count - shown))
}

/// The rules and entries that a generated tree has more often than the parsed one. If it only has
/// them in another order or spelling, it is the smallest node whose words the parse does not have.
fn makers(parsed: Constituent<'_>, generated: Constituent<'_>) -> BTreeSet<String> {
    let old = node_names(parsed);
    let new = node_names(generated);
    let count = |names: &[&str], name: &str| names.iter().filter(|&&other| other == name).count();
    let absent = new.iter().filter(|name| !old.contains(name));
    let mut makers: BTreeSet<_> = absent.map(|&name| name.to_owned()).collect();
    if makers.is_empty() {
        let more = new.iter().filter(|name| count(&new, name) > count(&old, name));
        makers.extend(more.map(|&name| name.to_owned()));
    }
    if makers.is_empty() {
        // Below a lexical rule, a word is already spelled as the whole chain spells it.
        let known: BTreeSet<_> = nodes(parsed).map(|node| letters(&words(node))).collect();
        let unknown = nodes(generated).filter(|&node| !known.contains(&letters(&words(node))));
        let smallest = unknown.min_by_key(|node| node.span().len()).unwrap_or(generated);
        makers.insert(smallest.name().to_owned());
    }
    makers
}

/// Takes out, again and again, the strings of the rule or entry that makes the most.
fn groups(trips: &[Trip]) -> Vec<StringGroup> {
    let mut left: Vec<_> = trips.iter().flat_map(|trip| &trip.others).collect();
    let mut groups = Vec::new();
    loop {
        // A string with one maker is better evidence against it than a string with ten.
        let mut blame: BTreeMap<&String, f64> = BTreeMap::new();
        for (_, makers) in &left {
            makers
                .iter()
                .for_each(|name| *blame.entry(name).or_default() += 1.0 / makers.len() as f64);
        }
        let Some((name, _)) = blame.into_iter().min_by(|a, b| b.1.total_cmp(&a.1)) else { break };
        let own: Vec<_>;
        (own, left) = left.into_iter().partition(|(_, makers)| makers.contains(name));
        let mut makers = own[0].1.clone();
        makers.retain(|maker| own.iter().all(|(_, others)| others.contains(maker)));
        let strings = own.into_iter().map(|(string, _)| string.clone()).collect();
        groups.push(StringGroup { makers, strings });
    }
    groups.sort_by_key(|group| Reverse(group.strings.len()));
    groups
}

//! `grammarc test`: sentences that must and must not parse, and saved runs to compare with.

use std::collections::BTreeMap;
use std::fmt::Write;

use grammarc_jobs::format::visible;
use grammarc_jobs::terminal::{counted, share};
use grammarc_runtime::{Constituent, Parser};
use grammarc_treebank::Item;
use serde_json::{Value, json};

/// The format of saved runs that this release writes. It reads every earlier one too.
const FORMAT: u64 = 1;
/// The key of the format's number, in a saved run's first line.
const MAGIC: &str = "grammarc_test_run";

/// What one sentence gave.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outcome {
    input: String,
    /// It must not parse.
    starred: bool,
    readings: u64,
    /// Sums of the CRC-32s of its trees and of its MRSs, so that their order does not count.
    digests: [u32; 2],
    /// Why there is no telling: a limit was reached, or the line is not text.
    fault: Option<String>,
    /// What is known about why there are no readings.
    reason: Option<String>,
    /// If it has a gold tree: whether that was the first reading.
    is_exact: Option<bool>,
}

/// The outcomes of a file of sentences.
#[derive(Debug, Default)]
pub struct Run(Vec<Outcome>);

fn bracket(root: Constituent<'_>, out: &mut String) {
    for (node, opens) in root.walk() {
        out.extend(if opens { ["(", node.name()] } else { [")", ""] });
    }
}

impl Outcome {
    fn is_right(&self) -> bool {
        self.fault.is_none() && self.starred == (self.readings == 0)
    }
}

impl Run {
    /// Parses the sentence on a line, unless that is blank or a comment.
    pub fn add(&mut self, parser: &mut Parser<'_>, line: &str, fault: Option<String>) {
        let line = line.trim();
        if line.is_empty() || line.starts_with(';') {
            return;
        }
        let text = line.strip_prefix('*').unwrap_or(line).trim_start().to_owned();
        let item = Item { text, is_starred: line.starts_with('*'), ..Item::default() };
        self.test(parser, &item, fault, usize::MAX);
    }

    /// Parses an item of a profile. Unless the run is to be compared, one reading of a sentence
    /// that must parse is enough; a treebank's sentences have millions.
    pub fn add_item(&mut self, parser: &mut Parser<'_>, item: &Item, is_compared: bool) {
        if item.is_lost() {
            return;
        }
        self.test(parser, item, None, if is_compared || item.is_starred { usize::MAX } else { 1 });
    }

    fn test(&mut self, parser: &mut Parser<'_>, item: &Item, fault: Option<String>, most: usize) {
        let (input, starred) = (item.text.clone(), item.is_starred);
        let is_exact = item.is_treebanked().then_some(false);
        let mut outcome =
            Outcome { input, starred, readings: 0, digests: [0; 2], fault, reason: None, is_exact };
        if outcome.fault.is_none() {
            let mut parse = parser.parse(&outcome.input);
            for reading in parse.by_ref().take(most) {
                if outcome.readings == 0 && item.is_gold(reading.derivation().root()) {
                    outcome.is_exact = Some(true);
                }
                let mut tree = String::new();
                bracket(reading.derivation().root(), &mut tree);
                let meaning = reading
                    .mrs()
                    .map(ToString::to_string)
                    .or_else(|| reading.structure().map(|root| root.to_string()));
                for (digest, text) in
                    outcome.digests.iter_mut().zip([tree, meaning.unwrap_or_default()])
                {
                    *digest = digest.wrapping_add(crc32fast::hash(text.as_bytes()));
                }
                outcome.readings += 1;
            }
            match parse.error() {
                Some(error @ grammarc_runtime::ParseError::UnknownWords(_)) => {
                    outcome.reason = Some(error.to_string())
                }
                error => outcome.fault = error.map(ToString::to_string),
            }
        }
        self.0.push(outcome);
    }

    /// Whether there were no sentences.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether every sentence did as it must.
    pub fn passes(&self) -> bool {
        self.0.iter().all(Outcome::is_right)
    }

    /// The sentences that went wrong, and the totals.
    pub fn summary(&self) -> String {
        let mut text = String::new();
        for outcome in self.0.iter().filter(|outcome| !outcome.is_right()) {
            let (verdict, detail) = match (&outcome.fault, outcome.starred) {
                (Some(fault), _) => ("undecided", Some(fault.clone())),
                (None, true) => ("parses", Some(counted(outcome.readings as usize, "reading"))),
                (None, false) => ("no parse", outcome.reason.clone()),
            };
            let (star, detail) = (
                if outcome.starred { "*" } else { "" },
                detail.map(|detail| format!("  ({detail})")),
            );
            text.extend(
                visible(&format!(
                    "{verdict}: {star}{}{}",
                    outcome.input,
                    detail.unwrap_or_default()
                ))
                .chain(['\n']),
            );
        }
        for (name, starred) in [("coverage", false), ("overgeneration", true)] {
            let all = self.0.iter().filter(|outcome| outcome.starred == starred);
            let (parsed, all) =
                (all.clone().filter(|outcome| outcome.readings > 0).count(), all.count());
            let _ = writeln!(text, "{name}: {}", share(parsed, all));
        }
        let verdicts = self.0.iter().filter_map(|outcome| outcome.is_exact);
        if let all @ 1.. = verdicts.clone().count() {
            let _ =
                writeln!(text, "exact match: {}", share(verdicts.filter(|&is| is).count(), all));
        }
        text
    }

    /// A line for each sentence that differs from an earlier run.
    pub fn changes(&self, earlier: &Self) -> Vec<String> {
        let by_input = |run: &'_ Self| -> BTreeMap<String, Outcome> {
            run.0.iter().map(|outcome| (outcome.input.clone(), outcome.clone())).collect()
        };
        let (old, new) = (by_input(earlier), by_input(self));
        let changed = self.0.iter().filter_map(|now| {
            let change = match old.get(&now.input) {
                None => "new".to_owned(),
                Some(then) if then.readings != now.readings => {
                    format!("{} -> {} readings", then.readings, now.readings)
                }
                Some(then) if then.digests[0] != now.digests[0] => "other trees".to_owned(),
                Some(then) if then.digests[1] != now.digests[1] => "other semantics".to_owned(),
                Some(_) => return None,
            };
            Some(format!("{change}: {}", now.input))
        });
        let gone = old
            .keys()
            .filter(|input| !new.contains_key(*input))
            .map(|input| format!("gone: {input}"));
        changed.chain(gone).map(|line| visible(&line).collect()).collect()
    }

    /// As JSON lines: the format, and then each sentence.
    pub fn save(&self) -> String {
        let line = |outcome: &Outcome| {
            let Outcome { input, starred, readings, digests: [trees, semantics], fault, .. } =
                outcome;
            json!({ "input": input, "starred": starred, "readings": readings, "trees": trees, "semantics": semantics, "fault": fault })
        };
        let lines = [json!({ MAGIC: FORMAT })].into_iter().chain(self.0.iter().map(line));
        lines.map(|line| format!("{line}\n")).collect()
    }

    /// The inverse of [`save`](Self::save). An error starts with its line's number.
    pub fn load(text: &str) -> Result<Self, String> {
        let mut lines = (1..)
            .zip(text.trim_start_matches('\u{feff}').lines())
            .filter(|(_, line)| !line.trim().is_empty());
        let value = |line| serde_json::from_str::<Value>(line).ok();
        match lines.next().and_then(|(_, line)| value(line)?[MAGIC].as_u64()) {
            Some(1..=FORMAT) => {}
            Some(other) => {
                return Err(format!(
                    "1: the run has format {other}, and this grammarc reads formats 1 to {FORMAT}"
                ));
            }
            None => return Err("1: not a run that `grammarc test --save` wrote".to_owned()),
        }
        let outcome = |line: Value| {
            Some(Outcome {
                input: line["input"].as_str()?.to_owned(),
                starred: line["starred"].as_bool()?,
                readings: line["readings"].as_u64()?,
                digests: [
                    line["trees"].as_u64()?.try_into().ok()?,
                    line["semantics"].as_u64()?.try_into().ok()?,
                ],
                fault: line["fault"].as_str().map(str::to_owned),
                reason: None,
                is_exact: None,
            })
        };
        let read = |(number, line)| {
            value(line).and_then(outcome).ok_or_else(|| format!("{number}: this line is damaged"))
        };
        lines.map(read).collect::<Result<_, _>>().map(Self)
    }
}

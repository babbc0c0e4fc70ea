//! Saved runs: lines of JSON, of which the first names the format and each other is a sentence.

use serde::Deserialize;
use serde_json::{Value, json};

use super::outcome::{Digests, Evidence, Outcome, ReadingCount, Run, TestedItem};

/// The format that this release writes. It reads every earlier one too.
const FORMAT: u64 = 2;
/// The key of the format's number.
const MAGIC: &str = "grammarc_test_run";

/// A sentence in format 1, which kept no readings.
#[derive(Deserialize)]
struct FirstFormat {
    input: String,
    starred: bool,
    readings: u64,
    trees: u32,
    semantics: u32,
    fault: Option<String>,
}

impl From<FirstFormat> for TestedItem {
    fn from(line: FirstFormat) -> Self {
        let FirstFormat { input, starred, readings, trees, semantics, fault } = line;
        let readings = ReadingCount { count: readings, at_least: false };
        let digests = Some(Digests { trees, texts: semantics, meanings: None });
        Self {
            outcome: Outcome { input, starred, readings, fault, ..Outcome::default() },
            evidence: Evidence { digests, ..Evidence::default() },
        }
    }
}

impl Run {
    /// The text of its file.
    pub fn save(&self) -> String {
        let mut text = format!("{}\n", json!({ MAGIC: FORMAT }));
        for item in &self.0 {
            text += &serde_json::to_string(item).expect("it has no map whose keys are no strings");
            text.push('\n');
        }
        text
    }

    /// The inverse of [`save`](Self::save). An error starts with its line's number.
    pub fn load(text: &str) -> Result<Self, String> {
        let mut lines = (1..)
            .zip(text.trim_start_matches('\u{feff}').lines())
            .filter(|(_, line)| !line.trim().is_empty());
        let first = lines.next().and_then(|(_, line)| serde_json::from_str::<Value>(line).ok());
        let read: fn(&str) -> serde_json::Result<TestedItem> =
            match first.and_then(|first| first[MAGIC].as_u64()) {
                Some(1) => |line| serde_json::from_str::<FirstFormat>(line).map(Into::into),
                Some(FORMAT) => |line| serde_json::from_str(line),
                Some(other) => {
                    let known = format!("this grammarc reads formats 1 to {FORMAT}");
                    return Err(format!("1: the run has format {other}, and {known}"));
                }
                None => return Err("1: not a run that `grammarc test --save` wrote".to_owned()),
            };
        let mut items = Vec::new();
        for (number, line) in lines {
            items.push(read(line).map_err(|_| format!("{number}: this line is damaged"))?);
        }
        Ok(Self(items))
    }
}

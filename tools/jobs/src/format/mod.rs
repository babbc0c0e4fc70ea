//! The output formats. A new one is a file here, a name in [`NAMES`] and an arm of [`chosen`].

mod ace;
pub mod html;
mod jsonl;
pub mod realisations;
mod text;
pub mod transfers;

use std::io;

pub use ace::Ace;
use grammarc_runtime::{Constituent, Grammar, Options, Parse, ParseError, Parser, Reading};

use super::{Input, Output};

/// What `--format` takes; the first is the default.
pub const NAMES: &[&str] = &["text", "jsonl", "ace", "html"];

/// The format that the options of `parse` ask for.
pub fn chosen(matches: &clap::ArgMatches) -> Box<dyn Format> {
    let wanted = Wanted::chosen(matches);
    let fragments = is_robust(matches);
    match matches.get_one::<String>("format").map(String::as_str) {
        Some("jsonl") => Box::new(jsonl::Jsonl { wanted, fragments }),
        Some("html") => Box::new(html::Html { wanted }),
        Some("ace") => Box::new(Ace { wanted, ..Ace::default() }),
        _ => Box::new(text::Text { wanted }),
    }
}

/// Whether the options of `parse` ask for fragments. `--fragments` is the older name of `--robust`,
/// and leaves the ace format alone.
pub fn is_robust(matches: &clap::ArgMatches) -> bool {
    let is_ace = matches.get_one::<String>("format").is_some_and(|name| name == "ace");
    matches.get_flag("robust") || matches.get_flag("fragments") && !is_ace
}

/// A way to write answers.
pub trait Format: Sync {
    /// Asks the parsers for what this format shows.
    fn prepare(&self, _grammar: &Grammar, _options: &mut Options) {}

    /// What comes before the first answer.
    fn header(&self, _grammar: &Grammar) -> String {
        String::new()
    }

    /// Parses a sentence and writes its answer. Returns the number of readings.
    fn answer(
        &self,
        parser: &mut Parser<'_>,
        input: &Input,
        out: &mut Output<'_, '_>,
    ) -> io::Result<u128>;

    /// What comes after the last answer.
    fn footer(&self) -> String {
        String::new()
    }
}

/// The characters of a text, with those that could steer a terminal replaced.
pub fn visible(text: &str) -> impl Iterator<Item = char> {
    text.chars().map(|c| if c.is_control() && c != '\t' { '\u{fffd}' } else { c })
}

/// An NLTK grammar has no MRS: the root's features are its result.
fn shows_features(grammar: &Grammar) -> bool {
    grammarc_runtime::results::reading::nltk::has_features(grammar.names())
}

/// Whether a label is a node's name with its features, as in NLTK.
fn starts_with_name(label: &str, node: Constituent<'_>) -> bool {
    label.strip_prefix(node.name()).is_some_and(|rest| rest.is_empty() || rest.starts_with('['))
}

/// Which readings of each sentence are wanted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Wanted {
    /// Every one.
    #[default]
    All,
    /// The first so many.
    Best(usize),
    /// Only their number.
    Count,
}

impl Wanted {
    /// What `-n` and `--count` ask for.
    pub fn chosen(matches: &clap::ArgMatches) -> Self {
        match matches.get_one("most") {
            Some(&most) => Self::Best(most),
            None if matches.get_flag("count") => Self::Count,
            None => Self::All,
        }
    }
}

/// The wanted readings of one input, unpacked as they are taken.
pub struct Readings<'p, 'g> {
    parse: Result<Parse<'p, 'g>, &'p str>,
    wanted: Wanted,
    /// How many have been taken or counted.
    pub total: u128,
}

impl<'p, 'g> Readings<'p, 'g> {
    /// Parses an input, unless it is faulty.
    pub fn new(parser: &'p mut Parser<'g>, input: &'p Input, wanted: Wanted) -> Self {
        let mut parse = input.fault.as_deref().map_or_else(|| Ok(parser.parse(&input.text)), Err);
        let total = match &mut parse {
            Ok(parse) if wanted == Wanted::Count => parse.count_readings(),
            _ => 0,
        };
        Self { parse, wanted, total }
    }

    /// Why the readings ended early, or there are none. Ask after the last.
    pub fn error(&self) -> Option<String> {
        match &self.parse {
            Ok(parse) => parse.error().map(ToString::to_string),
            Err(fault) => Some((*fault).to_owned()),
        }
    }

    /// The same as [`error`](Self::error), if the input got as far as the parser.
    pub fn parse_error(&self) -> Option<&ParseError> {
        self.parse.as_ref().ok()?.error()
    }

    /// The best pieces of an input that has no reading, if the parser is robust.
    pub fn fragments(&self) -> &[Reading<'g>] {
        self.parse.as_ref().map_or(&[], Parse::fragments)
    }

    /// The probability of one of the readings.
    pub fn probability(&mut self, reading: &Reading<'g>) -> f64 {
        self.parse.as_mut().map_or(0.0, |parse| parse.probability(reading))
    }

    /// How many trees the forest packs, if only the best readings are wanted.
    pub fn packed_trees(&self) -> Option<u128> {
        let trees = || self.parse.as_ref().map_or(0, Parse::packed_trees);
        matches!(self.wanted, Wanted::Best(_)).then(trees)
    }
}

impl<'g> Iterator for Readings<'_, 'g> {
    type Item = Reading<'g>;

    fn next(&mut self) -> Option<Reading<'g>> {
        match self.wanted {
            Wanted::Count => None,
            Wanted::Best(most) if self.total >= most as u128 => None,
            _ => self.parse.as_mut().ok()?.next().inspect(|_| self.total += 1),
        }
    }
}

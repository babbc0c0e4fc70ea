//! What a format is, and what several have in common.

use std::io;

use grammarc_runtime::{Constituent, Grammar, Options};

use crate::driver::{Answer, Verb};
use crate::input::Input;
use crate::output::Output;

/// A way to write the answers of any job.
pub trait Format: Sync {
    /// Asks the workers for what this format shows, and for no more.
    fn prepare(&self, grammar: &Grammar, options: &mut Options);

    /// Whether it says where a sentence with no reading went wrong.
    fn shows_rejections(&self) -> bool {
        false
    }

    /// What comes before the first answer.
    fn header(&self) -> &str {
        ""
    }

    /// Takes an answer's results and writes them, each before the next is made.
    fn write(
        &self,
        input: &Input,
        answer: &mut Answer<'_, '_>,
        out: &mut Output<'_, '_>,
    ) -> io::Result<()>;

    /// What comes after the last answer.
    fn footer(&self) -> &str {
        ""
    }
}

/// What `--include` adds to each result.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[expect(missing_docs, reason = "each is named as the option's value is")]
pub struct Included {
    pub dmrs: bool,
    pub eds: bool,
    pub mrs: bool,
    pub tree: bool,
    pub structure: bool,
}

impl Included {
    /// What the option takes.
    pub const NAMES: [&str; 5] = ["dmrs", "eds", "mrs", "tree", "structure"];

    /// Those that are among some names.
    pub fn named(names: &[&str]) -> Self {
        let [dmrs, eds, mrs, tree, structure] = Self::NAMES.map(|name| names.contains(&name));
        Self { dmrs, eds, mrs, tree, structure }
    }
}

/// The characters of a text, with those that could steer a terminal replaced.
pub fn visible(text: &str) -> impl Iterator<Item = char> {
    text.chars().map(|c| if c.is_control() && c != '\t' { '\u{fffd}' } else { c })
}

/// Writes a line that cannot steer the terminal.
pub(super) fn line(text: &str, out: &mut Output<'_, '_>) {
    out.text.extend(visible(text).chain(['\n']));
}

/// An NLTK grammar has no MRS: the root's features are its result.
pub(super) fn shows_features(grammar: &Grammar) -> bool {
    grammarc_runtime::results::reading::nltk::has_features(grammar.names())
}

/// Whether a label is a node's name with its features, as in NLTK.
pub(super) fn starts_with_name(label: &str, node: Constituent<'_>) -> bool {
    label.strip_prefix(node.name()).is_some_and(|rest| rest.is_empty() || rest.starts_with('['))
}

/// How many results there were, and why no more.
pub(super) fn summary(answer: &Answer<'_, '_>) -> String {
    let noun = match answer.verb() {
        Verb::Parse => "reading",
        Verb::Generate => "realisation",
        Verb::Transfer => "result",
    };
    let mut summary = amount(answer.total(), noun);
    if let Some(trees) = answer.packed_trees().filter(|&trees| trees > 0) {
        summary += &format!(" (the forest packs {})", amount(trees, "tree"));
    }
    if let Some(rejection) = answer.rejection() {
        let message = rejection.to_string();
        return format!("{summary}: {}", message.lines().next().unwrap_or_default());
    }
    for failure in answer.error().into_iter().chain(answer.warning()) {
        summary += &format!(": {failure}");
    }
    summary
}

fn amount(number: u128, noun: &str) -> String {
    match number {
        0 => format!("no {noun}s"),
        1 => format!("1 {noun}"),
        u128::MAX => format!("at least {number} {noun}s"),
        _ => format!("{number} {noun}s"),
    }
}

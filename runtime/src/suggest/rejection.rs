//! Why a sentence has no reading, in words for whoever typed it.

use std::fmt;
use std::ops::Range;

use crate::base::error::ParseError;

/// How many expected words a message names.
const MAX_NAMED: usize = 6;
/// With more than so many, it names none if they are loose.
const MAX_LOOSE: usize = 100;

/// Why a sentence has no reading. The first line of its message can stand alone.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rejection {
    /// What sort of thing went wrong.
    pub reason: RejectionReason,
    /// The bytes of the sentence at which it did. If the sentence ends too soon, none at its end.
    pub range: Range<usize>,
    /// The text there.
    pub found: String,
    /// The words that could have stood there, in alphabetical order.
    pub expected: Vec<String>,
    /// The kinds of word that could have, as in [`Suggestions::kinds`](crate::Suggestions::kinds).
    pub expected_kinds: Vec<String>,
    /// The sentence could have ended there.
    pub could_end: bool,
    /// For an unknown word, the known ones that are spelled most like it.
    pub near_spellings: Vec<String>,
    /// The one value but for which the word could have stood there, if there is one.
    pub clash: Option<ValueClash>,
    /// As in [`Suggestions::loose`](crate::Suggestions::loose). The fault may then lie earlier.
    pub loose: bool,
    /// The last few words before the range.
    pub(super) context: String,
    /// The unknown words after it.
    pub(super) later_unknown: Vec<String>,
}

/// What sort of thing kept a sentence from having a reading.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RejectionReason {
    /// The grammar does not have the word.
    UnknownWord,
    /// No sentence has the word after those before it.
    UnexpectedWord,
    /// The words are only the start of a sentence.
    UnexpectedEnd,
    /// No one place was found to blame.
    NoReading,
    /// Parsing stopped, as at a limit.
    Stopped(ParseError),
}

/// A value of a word that is not what its place needs.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ValueClash {
    /// The features that lead to it.
    pub path: Vec<String>,
    /// The word's type or string there.
    pub found: String,
    /// One that would have done.
    pub wanted: String,
}

impl Rejection {
    /// One that says no more than its reason, of some bytes of a sentence.
    pub(crate) fn new(reason: RejectionReason, sentence: &str, range: Range<usize>) -> Self {
        let before: Vec<_> = sentence[..range.start].split_whitespace().collect();
        let context = match before.len().checked_sub(4) {
            None | Some(0) => before.join(" "),
            Some(first) => format!("... {}", before[first..].join(" ")),
        };
        Self {
            reason,
            found: sentence[range.clone()].to_owned(),
            range,
            expected: Vec::new(),
            expected_kinds: Vec::new(),
            could_end: false,
            near_spellings: Vec::new(),
            clash: None,
            loose: false,
            context,
            later_unknown: Vec::new(),
        }
    }

    /// What was expected, if anything was. A long list that is loose would tell nothing.
    fn expectation(&self) -> Option<String> {
        if self.loose && self.expected.len() > MAX_LOOSE {
            return None;
        }
        let mut items: Vec<_> =
            self.expected_kinds.iter().map(|kind| format!("<{kind}>")).collect();
        items.extend(self.expected.iter().map(|word| format!("`{word}`")));
        if items.len() > MAX_NAMED + 1 {
            let others = items.drain(MAX_NAMED..).count();
            items.push(format!("one of {others} other words"));
        }
        items.extend(self.could_end.then(|| "nothing more".to_owned()));
        either(&items).map(|items| format!("expected {items}"))
    }
}

/// "a, b or c".
fn either(items: &[String]) -> Option<String> {
    let (last, others) = items.split_last()?;
    Some(if others.is_empty() { last.clone() } else { format!("{} or {last}", others.join(", ")) })
}

impl fmt::Display for Rejection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { found, context, .. } = self;
        match (&self.reason, context.is_empty()) {
            (RejectionReason::Stopped(error), _) => error.fmt(f),
            (RejectionReason::NoReading, _) => f.write_str("these words do not make a sentence"),
            (RejectionReason::UnknownWord, _) => {
                let plural = if self.later_unknown.is_empty() { "" } else { "s" };
                write!(f, "unknown word{plural} `{found}`")?;
                self.later_unknown.iter().try_for_each(|word| write!(f, ", `{word}`"))
            }
            (RejectionReason::UnexpectedEnd, true) => f.write_str("the sentence is empty"),
            (RejectionReason::UnexpectedEnd, false) if self.loose => {
                write!(
                    f,
                    "these words do not make a sentence; more may be needed after `{context}`"
                )
            }
            (RejectionReason::UnexpectedEnd, false) => {
                write!(f, "more is needed after `{context}`")
            }
            (RejectionReason::UnexpectedWord, true) => write!(f, "`{found}` cannot come first"),
            (RejectionReason::UnexpectedWord, false) => {
                write!(f, "`{found}` cannot follow `{context}`")
            }
        }?;
        let near: Vec<_> = self.near_spellings.iter().map(|word| format!("`{word}`")).collect();
        let which = match self.later_unknown.is_empty() {
            true => String::new(),
            false => format!(" in place of `{found}`"),
        };
        if let Some(near) = either(&near) {
            write!(f, "; did you mean {near}{which}?")?;
        }
        if let Some(expectation) = self.expectation() {
            write!(f, "{}{expectation}{which}", if near.is_empty() { "; " } else { "\n" })?;
        }
        self.clash.iter().try_for_each(|clash| write!(f, "\n`{found}` {clash}"))
    }
}

impl fmt::Display for ValueClash {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // The way down through lists means nothing to someone who has not seen the grammar.
        let named = self.path.iter().rfind(|name| !["FIRST", "REST"].contains(&name.as_str()));
        let feature = named.or(self.path.last()).map_or("", String::as_str);
        write!(f, "has `{}` as its {feature}, where `{}` would fit", self.found, self.wanted)
    }
}

impl std::error::Error for Rejection {}

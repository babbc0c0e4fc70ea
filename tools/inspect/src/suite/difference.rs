//! One thing in which two readings differ.

use std::fmt;

use serde::Serialize;

/// What stood at a place, and what stands there now. It displays as `place: old → new`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Difference {
    /// What it is about.
    pub kind: DifferenceKind,
    /// The words below a rule, or a predication and its role or property.
    pub place: Option<String>,
    /// None for what has been added.
    pub before: Option<String>,
    /// None for what is gone.
    pub after: Option<String>,
}

/// What a [`Difference`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum DifferenceKind {
    /// The text of the item.
    Sentence,
    /// Rules or entries.
    Rule,
    /// A predication's name, or a whole predication.
    Predicate,
    /// A constant, such as a name.
    Constant,
    /// Where an argument, the top or the index leads.
    Argument,
    /// With which others a predication shares its label.
    Label,
    /// A property of a variable.
    Property,
    /// A constraint between individuals.
    Constraint,
    /// The whole meaning, where no smaller part can be named.
    Meaning,
}

impl Difference {
    pub(super) fn new(
        kind: DifferenceKind,
        place: Option<String>,
        before: Option<String>,
        after: Option<String>,
    ) -> Self {
        Self { kind, place, before, after }
    }
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(place) = &self.place {
            write!(f, "{place}: ")?;
        }
        match (&self.before, &self.after) {
            (Some(before), Some(after)) => write!(f, "{before} → {after}"),
            (Some(before), None) => write!(f, "- {before}"),
            (None, Some(after)) => write!(f, "+ {after}"),
            (None, None) => Ok(()),
        }
    }
}

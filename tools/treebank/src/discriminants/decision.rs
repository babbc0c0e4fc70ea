//! What can be said of a tree, and a treebanker's yes or no to it.

use std::fmt;
use std::ops::Range;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

/// What the key of a [`Property`] names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum PropertyKind {
    /// All the unary rules over the span from the top down, and then a branching rule or a lexical
    /// type, joined by `@`. FFTB's decisions are of this kind.
    Chain,
    /// The lexical entry. It tells apart entries of one type, which chains do not.
    Entry,
    /// Any one rule over the span, as in the LKB's decisions.
    Rule,
    /// The entry's type, as in the LKB's decisions.
    LexicalType,
}

/// How each kind but a chain is marked in text.
const PREFIXES: [(PropertyKind, &str); 3] = [
    (PropertyKind::Entry, "entry="),
    (PropertyKind::Rule, "rule="),
    (PropertyKind::LexicalType, "type="),
];

/// Something that a tree may have between two vertices. Its text is as in `2-5:verb-pp`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Property {
    /// The vertex on the left.
    pub start: usize,
    /// The vertex on the right.
    pub end: usize,
    /// What the key names.
    pub kind: PropertyKind,
    /// The name, or the names of a chain.
    pub key: String,
}

impl Property {
    /// A property of a span.
    pub fn new(kind: PropertyKind, span: Range<usize>, key: impl Into<String>) -> Self {
        Self { start: span.start, end: span.end, kind, key: key.into() }
    }

    /// Its vertices.
    pub fn span(&self) -> Range<usize> {
        self.start..self.end
    }
}

impl fmt::Display for Property {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let prefix = PREFIXES.iter().find(|(kind, _)| *kind == self.kind).map_or("", |it| it.1);
        write!(f, "{}-{}:{prefix}{}", self.start, self.end, self.key)
    }
}

impl FromStr for Property {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let read = || {
            let (span, key) = text.split_once(':')?;
            let (start, end) = span.split_once('-')?;
            let marked = |&(kind, prefix): &(_, &str)| Some((kind, key.strip_prefix(prefix)?));
            let (kind, key) =
                PREFIXES.iter().find_map(marked).unwrap_or((PropertyKind::Chain, key));
            Some(Self::new(kind, start.parse().ok()?..end.parse().ok()?, key))
        };
        let is_sound = |property: &Self| property.start < property.end && !property.key.is_empty();
        let expected = "a discriminant is two vertices and a key, as in 2-5:verb-pp";
        read().filter(is_sound).ok_or_else(|| expected.to_owned())
    }
}

/// That the right tree has a property, or has not.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Decision {
    /// What it is about.
    #[serde(flatten)]
    pub property: Property,
    /// The tree has it.
    #[serde(rename = "yes")]
    pub is_yes: bool,
    /// No person said so: the LKB concluded it from other decisions.
    #[serde(rename = "inferred", default)]
    pub is_inferred: bool,
}

impl Decision {
    /// Chooses a property.
    pub fn yes(property: Property) -> Self {
        Self { property, is_yes: true, is_inferred: false }
    }

    /// Refuses a property.
    pub fn no(property: Property) -> Self {
        Self { property, is_yes: false, is_inferred: false }
    }
}

impl fmt::Display for Decision {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", if self.is_yes { "yes" } else { "no" }, self.property)
    }
}

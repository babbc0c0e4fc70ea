//! The answers, and their text.

use std::fmt;

use serde::Serialize;

use crate::source::CitedPlace;

/// Where the value at a path came from.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ValueOrigin {
    /// The name of the type, or of the top rule or entry.
    pub subject: String,
    /// The path.
    pub path: String,
    /// The type there, or the string in quotes.
    pub value: String,
    /// The shortest of the other paths to the same value.
    pub shared_with: Vec<String>,
    /// All who said it. If nobody did, those whose types it is the glb of.
    pub citations: Vec<Citation>,
}

/// What makes two paths lead to one value.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct CoreferenceOrigin {
    /// The name of the type, or of the top rule or entry.
    pub subject: String,
    /// The paths.
    pub paths: [String; 2],
    /// They do lead to one value.
    pub is_shared: bool,
    /// The links, in order from the first path to the second.
    pub citations: Vec<Citation>,
}

/// Something that the grammar says, and how it came to bear on what was asked.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Citation {
    /// What is said.
    #[serde(flatten)]
    pub evidence: CitedLink,
    /// How it got into its sign, and then from there to the path that was asked about.
    pub chain: Vec<CitedLink>,
    /// The name of that sign: a type, an entry, a rule or a start symbol.
    pub sign: String,
    /// The daughter of the top rule, counted from 0, in which that sign lies. It is `None` for the
    /// top sign itself, and 0 for what a start symbol is unified with.
    pub daughter: Option<usize>,
}

/// One fact, and where it is written.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct CitedLink {
    /// The fact.
    #[serde(flatten)]
    pub fact: CitedFact,
    /// It has none if it concerns a type that the compiler made up.
    pub place: Option<CitedPlace>,
}

/// What a definition does. Each path starts at the top of that definition.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum CitedFact {
    /// It gives a path a type or a string.
    Value { definition: String, path: String, value: String },
    /// It does so by one of the LKB's defaults.
    Default { definition: String, path: String, value: String },
    /// It uses a feature there, which only values of that type have.
    Feature { definition: String, path: String, value: String, feature: String },
    /// It has a disjunction or a formula there, which the parser works out.
    Goal { definition: String, path: String },
    /// It is an entry, and the path lies in a token of the input.
    Token { definition: String, path: String },
    /// It has a supertype.
    Inheritance { definition: String, supertype: String },
    /// It is the glb of two types that one value was given.
    Glb { definition: String, types: [String; 2] },
    /// It makes two paths one.
    Coreference { definition: String, paths: [String; 2] },
    /// It is a rule, and a sign is its daughter with this number, from 1.
    Daughter { definition: String, number: usize, sign: String },
    /// It is a start symbol, and is unified with a sign.
    Root { definition: String, sign: String },
}

fn at(path: &str) -> &str {
    if path.is_empty() { "the top" } else { path }
}

impl fmt::Display for CitedFact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Value { definition, path, value } => {
                write!(f, "`{definition}` says `{value}` at {}", at(path))
            }
            Self::Default { definition, path, value } => {
                write!(f, "`{definition}` says `{value}` at {} by default", at(path))
            }
            Self::Feature { definition, path, value, feature } => {
                write!(f, "`{definition}` uses {feature} at {}, which implies `{value}`", at(path))
            }
            Self::Goal { definition, path } => {
                write!(f, "`{definition}` has {} worked out while parsing", at(path))
            }
            Self::Token { definition, path } => {
                write!(f, "`{definition}` takes {path} from the input's token")
            }
            Self::Inheritance { definition, supertype } => {
                write!(f, "`{definition}` inherits from `{supertype}`")
            }
            Self::Glb { definition, types: [one, other] } => {
                write!(f, "`{one}` and `{other}` unify to `{definition}`")
            }
            Self::Coreference { definition, paths: [one, other] } => {
                write!(f, "`{definition}` makes {} the same as {}", at(one), at(other))
            }
            Self::Daughter { definition, number, sign } => {
                write!(f, "`{definition}` takes `{sign}` as daughter {number}")
            }
            Self::Root { definition, sign } => {
                write!(f, "`{sign}` is unified with the start symbol `{definition}`")
            }
        }
    }
}

impl fmt::Display for CitedLink {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(place) = &self.place {
            write!(f, "{place}: ")?;
        }
        self.fact.fmt(f)
    }
}

impl fmt::Display for Citation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", self.evidence)?;
        if let Some(place) = &self.evidence.place {
            writeln!(f, "  | {}", place.text)?;
        }
        self.chain.iter().try_for_each(|link| writeln!(f, "  {link}"))
    }
}

impl fmt::Display for ValueOrigin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "`{}` has `{}` at {}", self.subject, self.value, at(&self.path))?;
        for path in &self.shared_with {
            writeln!(f, "  shared with {}", at(path))?;
        }
        if self.citations.is_empty() {
            writeln!(f, "\nnothing constrains it")?;
        }
        self.citations.iter().try_for_each(|citation| write!(f, "\n{citation}"))
    }
}

impl fmt::Display for CoreferenceOrigin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [one, other] = &self.paths;
        let verdict = if self.is_shared { "one value" } else { "two separate values" };
        writeln!(f, "`{}` has {verdict} at {} and {}", self.subject, at(one), at(other))?;
        self.citations.iter().try_for_each(|citation| write!(f, "\n{citation}"))
    }
}

//! What can keep a tree from being generated from an MRS.

use std::fmt;

/// Something that keeps a tree from being generated from an MRS.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Obstacle {
    /// The MRS has this predicate, and the tree does not.
    Unexpressed(String),
    /// The tree has this predicate, and the MRS does not.
    Unasked(String),
    /// The predicates are the same, but the final test refuses the tree's MRS, for this reason.
    Meaning(String),
    /// This entry has no predication, and no trigger rule brings it in.
    Untriggered(String),
    /// The settings leave this entry or rule out of generation.
    Ignored(String),
    /// This generic entry is not used for the MRS.
    Generic(String),
    /// This entry does not unify with the predications that it should express.
    Unfit(String),
    /// The daughters are there, but their mother is not.
    Unbuilt {
        /// Her rule.
        rule: String,
        /// Her words.
        words: String,
    },
    /// A word is built, but spelled otherwise.
    Spelling {
        /// As the tree has it.
        word: String,
        /// As it is generated.
        spelled: String,
    },
    /// No start symbol of generation accepts the tree.
    Root,
}

/// What a trigger rule has made of an MRS.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TriggerTrace {
    /// The rule's name.
    pub rule: String,
    /// The entry that it calls for, in lower case.
    pub entry: String,
    /// Why it does not match, unless it does.
    pub failure: Option<String>,
}

impl Obstacle {
    /// Whether the tree means something else than the MRS does.
    pub fn is_semantic(&self) -> bool {
        matches!(self, Self::Unexpressed(_) | Self::Unasked(_) | Self::Meaning(_))
    }
}

impl fmt::Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unexpressed(name) => write!(f, "the MRS has `{name}`, and the string does not"),
            Self::Unasked(name) => write!(f, "the string has `{name}`, and the MRS does not"),
            Self::Meaning(reason) => write!(f, "the string means something else: {reason}"),
            Self::Untriggered(entry) => {
                write!(f, "`{entry}` has no predication, and no trigger rule brings it in")
            }
            Self::Ignored(name) => {
                write!(f, "a `generation-ignore-` setting leaves `{name}` out of generation")
            }
            Self::Generic(entry) => {
                write!(f, "the generic entry `{entry}` is not used for this MRS")
            }
            Self::Unfit(entry) => write!(f, "`{entry}` does not unify with the MRS's predications"),
            Self::Unbuilt { rule, words } => write!(
                f,
                "`{rule}` is not applied to \"{words}\": the MRS's variables or a trigger's \
                 constraint clash there, or a filter on accessibility or on loops drops it"
            ),
            Self::Spelling { word, spelled } => write!(f, "\"{word}\" is spelled \"{spelled}\""),
            Self::Root => f.write_str("none of the `generation-roots` accepts the tree"),
        }
    }
}

//! What a name in a grammar's files stands for.

use crate::diagnostics::Span;

/// Something that a grammar names. It need not be defined.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Referent {
    /// A type, in lower case; or one of NLTK's categories.
    Type(String),
    /// A feature, in upper case if it is TDL's.
    Feature(String),
    /// A rule, an entry or another instance, in lower case.
    Instance(String),
    /// A string or a regular expression; or one of NLTK's atoms or words.
    Value(String),
    /// A coreference tag, or one of NLTK's variables.
    Tag {
        /// Without its `#` or `?`.
        name: String,
        /// The definition or the production in which it holds.
        scope: Span,
    },
    /// A file that was read.
    File(u32),
}

/// What a mention does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MentionRole {
    /// It defines a type or an instance, introduces a feature, or is a tag's first.
    Definition,
    /// It adds to a definition, with `:+`.
    Addendum,
    /// Any other.
    Use,
}

/// One place where something is named.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mention {
    /// What is named.
    pub referent: Referent,
    /// The name as it is written, with its quotes or its `#`.
    pub span: Span,
    /// What the mention does.
    pub role: MentionRole,
}

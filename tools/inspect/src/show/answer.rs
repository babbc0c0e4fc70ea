//! What `show` answers.

use serde::Serialize;

use crate::source::CitedPlace;

/// A type, a rule, an entry or another instance. What was not asked for, or does not apply, is `None`
/// or empty.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct ShownDefinition {
    /// `type`, `entry`, `lexical rule` and so on.
    pub kind: &'static str,
    /// Its name.
    pub name: String,
    /// Where it is defined.
    pub place: Option<CitedPlace>,
    /// Where `:+` adds to it.
    pub addenda: Vec<CitedPlace>,
    /// Its docstrings.
    pub doc: Option<String>,
    /// An error has cost it some of its constraints.
    pub is_faulty: bool,
    /// An instance's type.
    #[serde(rename = "type")]
    pub ty: Option<String>,
    /// An entry's words; none if it is generic.
    pub words: Option<Vec<String>>,
    /// A type's direct supertypes.
    pub parents: Option<Vec<String>>,
    /// All the types below a type.
    pub subtypes: Option<Vec<String>>,
    /// The rules that a rule's mother may be a daughter of.
    pub can_feed: Option<Vec<String>>,
    /// What the plan knows of each daughter of a rule.
    pub daughters: Vec<ShownDaughter>,
    /// Its definition and addenda as they are written.
    pub source: Option<Vec<SourceExcerpt>>,
    /// The types above it, the nearest first.
    pub ancestors: Option<Vec<FoundName>>,
    /// The types below it.
    pub descendants: Option<Vec<FoundName>>,
    /// The entries and rules of this type, or of one below it.
    pub entries: Option<Vec<FoundName>>,
    /// Its structure, or the part at a path; or those of a rule's mother and daughters.
    pub structures: Vec<ShownStructure>,
}

/// How the parser finds edges for one daughter of a rule.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct ShownDaughter {
    /// The rules that pass the rule filter.
    pub fed_by: Vec<String>,
    /// If it is matched first, the rules for which that is done at once.
    pub group: Option<Vec<String>>,
    /// Pairs of paths that are checked before unifying.
    pub coreference_checks: Vec<[String; 2]>,
    /// The tests of its signature. An edge is refused if one holds.
    pub refusals: Vec<SignatureTest>,
}

/// A test of the value at a path.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SignatureTest {
    /// The path.
    pub path: String,
    /// It holds if the value is one of the types; otherwise, if it clashes with one.
    pub is_subsumed: bool,
    /// The types.
    pub types: Vec<String>,
}

/// A piece of a file.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SourceExcerpt {
    /// Where it starts.
    pub place: CitedPlace,
    /// As it is written, with its comments.
    pub text: String,
}

/// A feature structure.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ShownStructure {
    /// Which part of the definition it is, unless it is the whole.
    pub part: Option<String>,
    /// The type at its top, or the string there.
    pub value: String,
    /// All of it, in the grammar's notation.
    pub text: String,
}

/// Something that a search has found.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct FoundName {
    /// `type`, `entry`, `lexical rule` and so on.
    pub kind: &'static str,
    /// Its name.
    pub name: String,
    /// Where it is defined, or where it has what was looked for.
    pub place: Option<CitedPlace>,
    /// What it has to do with the search.
    pub note: Option<String>,
}

impl FoundName {
    pub(super) fn noting(self, note: impl Into<String>) -> Self {
        Self { note: Some(note.into()), ..self }
    }
}

//! An MRS that belongs to no grammar, and the SimpleMRS format.

mod names;
mod read;
mod split;
#[cfg(test)]
mod tests;
mod write;

use std::collections::BTreeMap;
use std::ops::Range;

pub use read::MrsError;
pub use split::{Piece, Splitter};
pub(crate) use write::push_name;

/// An MRS as plain data: what generation and transfer take, and what transfer gives.
///
/// It is read from SimpleMRS with [`str::parse`], or made from a reading's [`Mrs`](crate::Mrs)
/// with [`From`]. It displays as SimpleMRS on one line, or with `{:#}` indented. A variable is
/// its name, such as `x3`: a sort and then a number.
///
/// ```
/// use grammarc_runtime::OwnedMrs;
///
/// let mut mrs: OwnedMrs = "[ TOP: h0 RELS: < [ _rain_v_1 LBL: h1 ARG0: e2 ] > ]".parse()?;
/// mrs.properties.insert("e2".into(), vec![("TENSE".into(), "past".into())]);
/// assert_eq!(
///     mrs.to_string(),
///     "[ LTOP: h0 RELS: < [ _rain_v_1<-1:-1> LBL: h1 ARG0: e2 [ e TENSE: past ] ] > HCONS: < > ]"
/// );
/// # Ok::<(), grammarc_runtime::MrsError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default))]
#[non_exhaustive]
pub struct OwnedMrs {
    /// The top handle.
    pub top: Option<String>,
    /// The main event or individual.
    pub index: Option<String>,
    /// The `RELS`.
    pub predications: Vec<OwnedPredication>,
    /// The `HCONS`.
    pub handle_constraints: Vec<OwnedConstraint>,
    /// The `ICONS`, if there is such a list at all.
    pub individual_constraints: Option<Vec<OwnedConstraint>>,
    /// For each variable that has properties, their names and values.
    pub properties: BTreeMap<String, Vec<(String, String)>>,
}

/// An elementary predication of an [`OwnedMrs`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default))]
#[non_exhaustive]
pub struct OwnedPredication {
    /// The predicate, without quotes.
    pub predicate: String,
    /// It is written in quotes. To a grammar without a SEM-I, that makes it a string and no type.
    pub quoted: bool,
    /// The characters of a sentence that it comes from.
    pub span: Option<Range<usize>>,
    /// Its label.
    pub label: Option<String>,
    /// Each role, in upper case, with what fills it.
    pub arguments: Vec<(String, OwnedValue)>,
}

/// What fills a role of an [`OwnedPredication`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "lowercase"))]
#[non_exhaustive]
pub enum OwnedValue {
    /// A variable or a handle.
    Variable(String),
    /// A string, such as a name.
    Constant(String),
    /// The name of a type that is no variable, such as `string` for a name that is left open.
    Type(String),
}

/// A constraint between two handles or two individuals of an [`OwnedMrs`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct OwnedConstraint {
    /// The first variable.
    pub left: String,
    /// Its relation to the second, such as `qeq`.
    pub relation: String,
    /// The second variable.
    pub right: String,
}

impl OwnedMrs {
    /// Every MRS of a text, however it is broken into lines. One that is malformed gives its
    /// error, and the next is still read.
    pub fn read_all(text: &str) -> impl Iterator<Item = Result<Self, MrsError>> + use<> {
        let mut splitter = Splitter::default();
        (1..).zip(text.lines()).for_each(|(number, line)| splitter.push(number, line));
        splitter.end();
        std::iter::from_fn(move || Some(splitter.pop()?.read()))
    }

    /// The names and values of a variable's properties.
    pub fn properties_of(&self, variable: &str) -> &[(String, String)] {
        self.properties.get(variable).map_or(&[], Vec::as_slice)
    }
}

impl OwnedPredication {
    /// A predication with a label and no arguments yet.
    pub fn new(predicate: impl Into<String>, label: impl Into<String>) -> Self {
        Self { predicate: predicate.into(), label: Some(label.into()), ..Self::default() }
    }

    /// What fills a role, such as `ARG1`.
    pub fn argument(&self, role: &str) -> Option<&OwnedValue> {
        self.arguments.iter().find(|(name, _)| name.eq_ignore_ascii_case(role)).map(|pair| &pair.1)
    }
}

impl OwnedConstraint {
    /// A constraint such as `h0 qeq h1`.
    pub fn new(
        left: impl Into<String>,
        relation: impl Into<String>,
        right: impl Into<String>,
    ) -> Self {
        Self { left: left.into(), relation: relation.into(), right: right.into() }
    }
}

/// The sort of a variable: `x` for `x3`.
pub fn sort_of(variable: &str) -> &str {
    variable.trim_end_matches(|c: char| c.is_ascii_digit())
}

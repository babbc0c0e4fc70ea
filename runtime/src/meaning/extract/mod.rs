//! Minimal Recursion Semantics: read off a sign, and mapped through the VPM.

mod extractor;
mod mrs;
mod owned;
mod simple;
mod vpm;

pub(crate) use extractor::Extractor;
use grammarc_core::id::{Feature, Type};
pub(crate) use mrs::{Argument, Filler, Link, Relation, Sort, Symbol};
pub use mrs::{Constraint, Mrs, Predication, Value, Variable};
pub use vpm::{Pattern, PropertyRule, PropertySection, Vpm};

/// Where a sign has its semantics. A feature that the grammar lacks is `NONE`.
#[derive(Clone, Debug, Default)]
pub struct Semantics {
    /// From the sign to the structure that the other paths start from.
    pub path: Vec<Feature>,
    /// To the top handle.
    pub top: Vec<Feature>,
    /// To the index.
    pub index: Vec<Feature>,
    /// To the external argument, which is numbered though it is not shown.
    pub external: Vec<Feature>,
    /// To the list of predications.
    pub predications: Vec<Feature>,
    /// The handle constraints.
    pub handles: ConstraintList,
    /// The individual constraints, if they are enabled.
    pub individuals: Option<ConstraintList>,
    /// A list's first item.
    pub first: Feature,
    /// The rest of a list.
    pub rest: Feature,
    /// The end of a difference list.
    pub last: Feature,
    /// A predication's predicate.
    pub predicate: Feature,
    /// Its label.
    pub label: Feature,
    /// Its constant argument.
    pub constant: Feature,
    /// Its first character.
    pub from: Feature,
    /// The character after its last.
    pub to: Feature,
    /// The features of a predication that are not roles.
    pub hidden: Vec<Feature>,
    /// The top is a new handle of this sort.
    pub invented_top: Option<String>,
    /// Predicates are in the SEM-I's form: with no quotes and no `_rel`.
    pub normalised: bool,
    /// The variable property mapping.
    pub vpm: Vpm,
}

/// A list of constraints between two variables.
#[derive(Clone, Debug, Default)]
pub struct ConstraintList {
    /// To the list.
    pub path: Vec<Feature>,
    /// The feature for the left variable.
    pub left: Feature,
    /// The feature for the right one.
    pub right: Feature,
}

/// A variable's type, and its sort in the MRS.
#[derive(Clone, Debug)]
pub struct SortRule {
    /// What the type must be.
    pub pattern: Pattern,
    /// The sort; the type's own name if there is none.
    pub sort: Option<String>,
}

/// What counts as a variable, and how the top is tied in.
#[derive(Clone, Debug)]
pub struct Variables {
    /// The type of all variables. Without one, all but strings and `CARG`s are variables.
    pub ty: Option<Type>,
    /// The relation between an invented top and the grammar's, if they are linked at all.
    pub top_relation: Option<String>,
    /// There is no VPM: every path of a variable to an atomic value is a property.
    pub unmapped: bool,
}

impl Default for Variables {
    fn default() -> Self {
        Self { ty: None, top_relation: Some("qeq".to_owned()), unmapped: false }
    }
}

/// A predicate in the form in which predicates are compared.
pub fn normalise(predicate: &str) -> String {
    let mut text = predicate.to_lowercase();
    text.truncate(text.strip_suffix("_rel").unwrap_or(&text).len());
    text
}

/// Whether two spellings are one predicate: case and a final `_rel` do not count.
#[cfg(feature = "generation")]
pub(crate) fn is_same_predicate(one: &str, other: &str) -> bool {
    let [one, other] = [one, other].map(|name| {
        let cut = name.split_at_checked(name.len().saturating_sub("_rel".len()));
        cut.filter(|cut| cut.1.eq_ignore_ascii_case("_rel")).map_or(name, |cut| cut.0)
    });
    one.eq_ignore_ascii_case(other)
        || !one.is_ascii() && !other.is_ascii() && one.to_lowercase() == other.to_lowercase()
}

/// Whether only an idiom may bring a predicate.
pub(crate) fn is_idiomatic(predicate: &str) -> bool {
    let stem = predicate.strip_suffix("_rel").unwrap_or(predicate);
    stem.ends_with("_i") || stem.ends_with("-i")
}

/// What the roles of a predication are sorted by when it is written.
pub(crate) fn role_order(is_label: bool, is_constant: bool, name: &str) -> impl Ord {
    // `BODY` and `RSTR` are the one pair that custom does not put in alphabetical order.
    (!is_label, !is_constant, name != "ARG0", name == "BODY", name)
}

/// The types at some paths of a variable, `NONE` where it lacks the path.
type Values = [Type];

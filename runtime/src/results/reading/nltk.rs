//! The names that NLTK's front end gives to what its notation leaves unnamed.

pub use crate::base::atoms::STRUCTURE;

/// The type of a list with an item.
pub const CONS: &str = "[...]";
/// The type of the end of a list.
pub const END: &str = "[/]";
/// The feature for a category that is a value, too.
pub const CATEGORY: &str = "*type*";
/// The feature for what follows a `/`.
pub const SLASH: &str = "*slash*";
/// The features for a list's first item and its rest.
pub const LIST: [&str; 2] = ["*first*", "*rest*"];

/// Whether a grammar is one of NLTK's, and has features.
pub fn has_features(names: &crate::base::names::Names) -> bool {
    names.is_nltk && names.feature_count() > LIST.len()
}

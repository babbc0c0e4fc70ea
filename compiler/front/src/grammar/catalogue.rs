//! Where things are defined: what `show` needs, and an image does not hold.

use grammarc_core::id::Type;

use crate::diagnostics::Span;

/// The places of a grammar's definitions, by their numbers in the image.
#[derive(Debug, Default)]
pub struct Catalogue {
    /// Each type's place, unless it was made up, and its supertypes.
    pub types: Vec<(Option<Span>, Vec<Type>)>,
    /// Each rule's place.
    pub rules: Vec<Span>,
    /// Each entry's place.
    pub entries: Vec<Span>,
    /// The name and the place of each instance that can be a start symbol.
    pub roots: Vec<(String, Span)>,
}

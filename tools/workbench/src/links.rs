//! The addresses by which views lead to each other.

use std::ops::Range;

use grammarc_inspect::source::CitedPlace;

use crate::address::Address;
use crate::view::SENTENCE;

/// A sentence in a view.
pub fn sentence(view: &str, sentence: &str) -> Address {
    Address::new(view).with(SENTENCE, sentence)
}

/// The edges of a sentence between two vertices.
pub fn cell(text: &str, span: &Range<usize>) -> Address {
    sentence("chart", text).with("span", vertices(span))
}

/// A span as addresses and people write it.
pub fn vertices(span: &Range<usize>) -> String {
    format!("{}-{}", span.start, span.end)
}

/// A type, a rule or an entry.
pub fn definition(name: &str) -> Address {
    Address::new("grammar").with("name", name)
}

/// A line of one of the grammar's files.
pub fn source(place: &CitedPlace) -> Address {
    Address::new("grammar/source").with("file", &place.file).with("line", place.line)
}

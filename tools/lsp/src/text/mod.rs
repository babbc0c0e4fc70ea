//! The editor's text, with no knowledge of the grammar.

pub mod document;
pub mod uri;
pub mod walk;

//! Runs the front end, and answers questions about what it has found.

mod analysis;

pub use analysis::{Analysis, GrammarInput, WrittenSyntax, analyse};

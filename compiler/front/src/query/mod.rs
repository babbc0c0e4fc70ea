//! Runs the front end, and answers questions about what it has found.

mod analysis;
mod mentions;

pub use analysis::{Analysis, GrammarInput, WrittenSyntax, analyse};
pub use mentions::{Mention, MentionIndex, MentionRole, Referent};

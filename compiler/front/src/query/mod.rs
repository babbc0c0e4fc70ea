//! Runs the front end, and answers questions about what it has found.

mod analysis;
mod lists;
mod mentions;
mod recheck;
mod referent;

pub use analysis::{Analysis, GrammarInput, WrittenSyntax, analyse, files_of};
pub use mentions::MentionIndex;
pub use recheck::Rechecker;
pub use referent::{Mention, MentionRole, Referent};

//! The answers to requests. None of them changes what is known, or waits for anything.

pub mod colours;
pub mod completion;
pub mod diagnostics;
pub mod formatting;
pub mod hierarchy;
pub mod hover;
pub mod navigation;
pub mod outline;
mod question;
pub mod rename;
mod sketch;
mod structure;

pub use question::{Cursor, Question, TextQuestion};

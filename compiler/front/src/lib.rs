//! The compiler's front end: from a grammar's files to a checked grammar.
//!
//! This crate serves grammarc alone. Its items may change in any release.

pub mod catalogue;
pub mod diagnostics;
pub mod expand;
pub mod grammar;
pub mod lkb;
pub mod model;
pub mod nltk;
pub mod report;
pub mod source;
pub mod span;
pub mod syntax;
pub mod tdl;

pub use model::{with_model, with_model_text};
pub use report::Report;

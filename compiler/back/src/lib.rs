//! The compiler's back end: from a checked grammar to an image and to Rust.
//!
//! `plan` works out how to parse, `tuning` informs it by parsing, and `emit` writes the result.
//! [`Compiler`] drives both ends.
//!
//! This crate serves grammarc alone. Its items may change in any release.

mod build_script;
pub mod compile;
pub mod emit;
mod lints;
mod model;
mod plan;
pub mod tuning;

pub use compile::{Compiled, Compiler};
pub use model::{with_model, with_model_text};

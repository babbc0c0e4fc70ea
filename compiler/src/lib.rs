//! Compiles typed unification grammars to specialised Rust parsers.

pub mod diagnostics;
pub mod source;
pub mod syntax;

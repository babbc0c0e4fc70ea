//! Compiles typed unification grammars to specialised Rust parsers.
//!
//! A build script makes a [`Compiler`], and links the result against `grammarc-runtime`.

pub use grammarc_back::{Compiled, Compiler, with_model, with_model_text};
pub use grammarc_front::Report;
pub use grammarc_runtime::Pass;

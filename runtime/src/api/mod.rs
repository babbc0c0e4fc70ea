//! The types that a program holds, which call the stages in turn.

#[cfg(feature = "generation")]
pub mod generator;
pub mod grammar;
pub mod linkage;
pub mod owned;
pub mod parser;

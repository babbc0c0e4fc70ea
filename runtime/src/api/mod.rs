//! The types that a program holds, which call the stages in turn.

pub mod forest;
#[cfg(feature = "generation")]
pub mod generator;
pub mod grammar;
pub mod linkage;
pub mod new_words;
pub mod options;
pub mod owned;
pub mod parser;
pub mod pipeline;
pub mod suggester;

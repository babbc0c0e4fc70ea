//! The unifier and chart parser that grammarc's generated parsers link against.
//!
//! A [`Grammar`] comes from a generated module or from an image. Each thread makes its own
//! [`Parser`], which gives the [`Reading`]s of a sentence as an iterator.
//!
//! ```
//! # let grammar = grammarc::Compiler::new("../grammars/english").compile()?.into_grammar();
//! let mut parser = grammar.parser();
//! let mut parse = parser.parse("the dog sees the cat in the park");
//! for reading in parse.by_ref() {
//!     println!("{}\n{:#}", reading.derivation(), reading.mrs().unwrap());
//! }
//! assert_eq!(parse.error(), None);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod budget;
mod error;
mod fragments;
mod grammar;
mod parser;
mod stats;

// What the compiler and generated code use. None of it is promised to stay.
#[doc(hidden)]
pub mod chart;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[doc(hidden)]
pub mod engine;
#[doc(hidden)]
pub mod filter;
#[doc(hidden)]
pub mod generated;
#[doc(hidden)]
pub mod goals;
#[doc(hidden)]
pub mod graph;
#[doc(hidden)]
pub mod image;
#[doc(hidden)]
pub mod lexical;
#[doc(hidden)]
pub mod packed;
#[doc(hidden)]
pub mod plan;
#[doc(hidden)]
pub mod print;
#[doc(hidden)]
pub mod ranking;
#[doc(hidden)]
pub mod reading;
#[doc(hidden)]
pub mod record;
#[doc(hidden)]
pub mod semantics;
#[cfg(feature = "text")]
#[doc(hidden)]
pub mod text;
#[doc(hidden)]
pub mod tokens;
#[doc(hidden)]
pub mod unpack;

pub use budget::Limits;
pub use error::{Limit, ParseError, UnknownWord};
pub use grammar::{FeatureId, Grammar, RuleId, TypeId};
pub use image::ImageError;
pub use parser::{Options, Parse, Parser};
pub use plan::{Pass, UnknownPass};
pub use reading::{Constituent, Derivation, Reading, Structure};
pub use semantics::{Constraint, Mrs, Predication, Value, Variable};
pub use stats::Stats;

//! The parser that grammarc's generated parsers link against.
//!
//! A [`Grammar`] comes from a generated module or from an image. Each thread makes its own
//! [`Parser`], which gives the [`Reading`]s of a sentence as an iterator. Both borrow the
//! grammar; an [`OwnedParser`] and its [`OwnedReading`]s do not.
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

// In a sentence's order. The compiler and the tools reach into these; none of it is promised to stay.
#[doc(hidden)]
pub mod base;

#[doc(hidden)]
pub mod input;

#[doc(hidden)]
pub mod meaning;

#[doc(hidden)]
pub mod parse;

#[doc(hidden)]
pub mod results;

#[cfg(feature = "generation")]
#[doc(hidden)]
pub mod generate;

#[doc(hidden)]
pub mod image;

mod suggest;

mod api;

pub use api::forest::{
    Avm, Counterpart, Forest, LatticeToken, LexicalItem, MadeSign, Mismatch, NearWay, Part,
    Prospect, Refusal, RuleOutline, Stripping, Trial, Way,
};
#[cfg(feature = "generation")]
pub use api::generator::{Generation, Generator, Realisation};
pub use api::grammar::Grammar;
pub use api::new_words::{NewWord, NewWordError};
pub use api::options::Options;
pub use api::owned::{OwnedParse, OwnedParser, OwnedReading, OwnedReadings, OwnedSuggester};
pub use api::parser::{Parse, Parser};
pub use api::suggester::{Sentences, Suggester, Suggestions};
#[doc(hidden)]
pub use api::{linkage as generated, pipeline::Pipeline};
pub use base::container::ImageError;
pub use base::error::{Limit, ParseError, UnknownWord};
pub use base::limits::Limits;
pub use base::names::{FeatureId, RuleId, TypeId};
pub use base::passes::{Pass, UnknownPass};
pub use base::stats::Stats;
#[cfg(feature = "generation")]
pub use generate::{GenerateError, Obstacle, TriggerTrace};
pub use grammarc_core::id::{EdgeId, LeafId as LexemeId};
pub use meaning::extract::{Constraint, Mrs, Predication, Value, Variable};
pub use meaning::graph::{Dmrs, DmrsLink, Eds, EdsEdge, GraphNode, ScopeMark};
pub use meaning::owned::{MrsError, OwnedConstraint, OwnedMrs, OwnedPredication, OwnedValue};
pub use meaning::transfer::{TransferError, TransferOptions, Transferer, Transfers};
pub use parse::chart::Selection;
pub use parse::pruning::{Pruner, PrunerError};
pub use results::reading::{Constituent, Derivation, Reading, Structure};
pub use results::values::{StructureError, UntypedValue};
pub use suggest::{Rejection, RejectionReason, ValueClash};

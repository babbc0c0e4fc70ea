//! The stages of generation, from an MRS to a forest and from its trees to strings.
//!
//! It is chart generation as Carroll and Oepen (2005) describe it, with the parser's rules, filters,
//! packing and best-first unpacking. An edge covers a set of predications, not a span. Edges are made
//! in order of the size of that set. Two are tried together only if their sets are disjoint and they
//! agree on the variables that the rule shares between them.
//!
//! `input` turns the MRS into feature structures. `entries` finds what can express its
//! predications, `variants` does so for the rules, and `words` applies the lexical rules. `chart`
//! builds the forest, which is unpacked as a parser's is. `verdict` then holds each tree's MRS
//! against the input, and `surface` spells those that pass. Where lexical rules only punctuate, the
//! chart is built twice, and `sketch` says why.

mod chart;
mod demands;
mod entries;
mod error;
mod following;
mod forest;
mod index;
mod input;
mod knowledge;
mod layout;
mod loops;
mod obstacles;
mod pairing;
mod predicate;
mod rules;
mod set;
mod setup;
mod sketch;
mod skolems;
mod surface;
mod variants;
mod verdict;
mod words;

pub use error::GenerateError;
pub(crate) use following::TreeFollower;
pub(crate) use forest::{ForestBuilder, Request, Triggers};
pub use index::SemanticIndex;
pub use knowledge::predicate_name;
pub(crate) use knowledge::{Knowledge, Prepared};
pub use obstacles::{Obstacle, TriggerTrace};
pub use setup::{GenerationSetup, PredicationPaths};
pub(crate) use surface::{Speller, leaves};
pub(crate) use verdict::Expectation;

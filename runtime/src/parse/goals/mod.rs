//! Procedural elements in unification parsing (Bobrow and Ramshaw 1990).
//!
//! The paper has three techniques. Its *rule groups* are compiler/back/src/plan/groups.rs, and its
//! *prediction* is `chart::prediction`. The third is here: *procedural escapes*, for constraints
//! that unification alone cannot state.
//!
//! Their escapes are calls that a rule makes at a fixed point. Ours are *goals*: a relation with an
//! argument, which waits until enough is known, so no result depends on the order of parsing.
//! Disjunctions, tables, procedures in Rust, and NLTK's sequences and formulas are all relations.
//! Only when a tree is whole does each remaining solution become a reading of its own.

pub mod logic;
mod solver;
pub mod terms;
mod unbound;

use grammarc_core::id::{Feature, Type};
pub use solver::Solver;

/// What a goal demands of its argument.
#[derive(Clone, Debug)]
pub enum Relation {
    /// It unifies with one of some structures.
    Disjunction {
        /// Their graphs.
        alternatives: Vec<Vec<u32>>,
    },
    /// Some of its features have the strings of one row.
    Table {
        /// The features.
        columns: Vec<Feature>,
        /// The rows, end to end.
        cells: Vec<Type>,
    },
    /// A function in Rust, given the strings at some features, gives those at the others.
    Procedure {
        /// Its name.
        name: String,
        /// The features that must be known before it is called.
        inputs: Vec<Feature>,
        /// The features that each solution has a string for.
        outputs: Vec<Feature>,
    },
    /// It is a list, whose first item is an NLTK value that is made of the others.
    Term {
        /// How it is made.
        term: terms::Term,
        /// The features for a list's first item and its rest.
        list: (Feature, Feature),
    },
}

/// A procedure: from its inputs to its solutions.
pub type Procedure = std::sync::Arc<dyn Fn(&[&str]) -> Vec<Vec<String>> + Send + Sync>;

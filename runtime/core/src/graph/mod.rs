//! Quasi-destructive unification with structure sharing (Tomabechi 1992).
//!
//! The paper unifies by writing forward pointers and new arcs into the graphs themselves, each with
//! a generation stamp. Only a success is copied out, sharing what did not change, and one step of
//! a counter then voids all the changes.
//!
//! We differ in two ways. Stored graphs are never written to: each use of a graph gets a window in
//! the [`Unifier`]'s side table, and the changes go there. So threads can share a grammar. And what
//! is shared is only trees, by value (see [`Trees`]). So a rule, a constraint or an edge that
//! reaches a unification twice cannot make a false reentrancy.

mod access;
mod canonical;
mod copy;
mod describe;
mod masked;
mod memo;
mod steps;
mod store;
mod subsume;
mod table;
mod trees;
mod unify;

pub use copy::Copying;
pub use describe::Step;
pub(crate) use memo::{Outcome, Question};
pub use steps::{Entered, Place};
pub use store::{Store, Stored};
pub use table::{Checkpoint, Clash, Fault, MAX_DEPTH, Node, RESERVE, Unifier};
pub use trees::Trees;

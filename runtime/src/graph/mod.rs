//! Typed feature structures and their quasi-destructive unification.
//!
//! Stored graphs are never written to. A [`Unifier`] gives each graph that takes part in a
//! unification a window in its side table, where the forward pointers, new arcs and copy marks of
//! Tomabechi's algorithm go. Only a success is copied out, and the copy shares every tree that
//! the unification left alone. [`Unifier::clear`] then voids all the changes in one step, as his
//! generation counter does.
//!
//! Each use of a graph has a window of its own, so a rule, a constraint or an edge that reaches a
//! unification twice cannot make a false reentrancy.

mod access;
mod copy;
mod describe;
mod subsume;
mod table;
mod trees;
mod types;
mod unify;
pub mod word;

pub use access::Node;
pub use copy::Copying;
pub use describe::Step;
pub use table::{Clash, Fault, MAX_DEPTH, Unifier};
pub use trees::Trees;
pub use types::{TypeTables, Types};
pub use word::{Feature, NONE, TOP, Type};

/// The multiplier of Fibonacci hashing.
pub(crate) const SCATTER: u64 = 0x9e37_79b9_7f4a_7c15;

/// An array on the heap. Zeroed integers cost nothing until they are touched.
pub(crate) fn filled<T: Clone, const N: usize>(value: T) -> Box<[T; N]> {
    vec![value; N].into_boxed_slice().try_into().unwrap_or_else(|_| unreachable!("N were made"))
}

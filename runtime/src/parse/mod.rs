//! From lexemes to a packed forest.

pub mod chart;
pub mod goals;
pub mod pruning;

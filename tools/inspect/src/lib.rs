//! What a grammar writer asks of a grammar: why, what is this, and what has changed.

pub mod explain;
mod plan;
pub mod round_trip;
mod show;
pub mod suite;

pub use plan::plan;
pub use show::show;

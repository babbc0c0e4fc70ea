//! What a grammar writer asks of a grammar: why, what is this, and what has changed.

pub mod comparison;
pub mod explain;
mod paths;
mod plan;
pub mod provenance;
pub mod round_trip;
pub mod show;
pub mod source;
pub mod suite;

pub use paths::any_answers;
pub use plan::plan;

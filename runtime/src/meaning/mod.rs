//! MRSs: as values, read out of a structure, rewritten, and transferred.

pub mod extract;
pub mod graph;
pub mod owned;
pub mod rewrite;
pub(crate) mod semanticist;
pub mod transfer;

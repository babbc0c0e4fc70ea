//! Readings: what a caller gets for each tree that the grammar accepts.

mod builder;
mod derivation;
mod labels;
pub mod nltk;
mod notation;
mod rebind;
mod scores;
mod structure;
mod tokens;
mod tree;
mod udf;

pub(crate) use builder::{ReadingBuilder, ReadingSetup};
pub use derivation::{Constituent, Derivation};
pub use labels::{Label, Labels};
pub(crate) use scores::Scorer;
pub use structure::{Graph, Structure, lists};
pub use tokens::write_token;
pub(crate) use tree::Labeller;
pub use udf::Typed;

use crate::meaning::extract::Mrs;

/// One analysis of a sentence.
#[derive(Clone, Debug)]
pub struct Reading<'g> {
    pub(crate) derivation: Derivation<'g>,
    mrs: Option<Mrs<'g>>,
    graph: Option<Graph<'g>>,
    score: Option<f64>,
    root: &'g str,
}

impl<'g> Reading<'g> {
    /// The tree of rules and entries.
    pub fn derivation(&self) -> &Derivation<'g> {
        &self.derivation
    }

    /// The semantics, if the grammar has an MRS.
    pub fn mrs(&self) -> Option<&Mrs<'g>> {
        self.mrs.as_ref()
    }

    /// The feature structure of the whole, unless [`Options::structures`] is off.
    ///
    /// [`Options::structures`]: crate::Options::structures
    pub fn structure(&self) -> Option<Structure<'_>> {
        self.graph.as_ref().map(Graph::root)
    }

    /// The score, if the grammar has a ranking model.
    pub fn score(&self) -> Option<f64> {
        self.score
    }

    /// Of the start symbols that accept it, the one that the grammar defines first.
    pub fn root(&self) -> &'g str {
        self.root
    }
}

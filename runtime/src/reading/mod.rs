//! Readings: what a caller gets for each tree that the grammar accepts.

mod derivation;

pub use derivation::{Constituent, Derivation};

use crate::error::ParseError;
use crate::grammar::Grammar;
use crate::graph::Node;
use crate::image::{Image, ImageError};
use crate::parser::Options;
use crate::plan::Root;
use crate::unpack::{Found, Replayer};

/// One analysis of a sentence.
#[derive(Clone, Debug)]
pub struct Reading<'g> {
    derivation: Derivation<'g>,
    score: Option<f64>,
    root: &'g str,
}

impl<'g> Reading<'g> {
    /// The tree of rules and entries.
    pub fn derivation(&self) -> &Derivation<'g> {
        &self.derivation
    }

    /// The score, if the grammar has a ranking model.
    pub fn score(&self) -> Option<f64> {
        self.score
    }

    /// The first start symbol that accepts it.
    pub fn root(&self) -> &'g str {
        self.root
    }
}

/// What the image says about semantics and labels.
pub struct ReadingSetup;

impl ReadingSetup {
    pub(crate) fn load(_image: &Image) -> Result<Self, ImageError> {
        Ok(Self)
    }
}

/// Turns whole trees into readings.
pub struct ReadingBuilder<'g> {
    _setup: &'g ReadingSetup,
    snapshot: Vec<u32>,
}

impl<'g> ReadingBuilder<'g> {
    pub(crate) fn new(grammar: &'g Grammar, _options: &Options) -> Self {
        Self { _setup: &grammar.readings, snapshot: Vec::new() }
    }

    /// Starts on a new sentence.
    pub(crate) fn start(&mut self) {}

    /// Drops all that refers to shared trees or strings that are not the image's.
    pub(crate) fn forget(&mut self) {}

    /// Whether a tree is a reading.
    pub(crate) fn accepts(
        &mut self,
        replayer: &mut Replayer<'_, 'g>,
        found: &Found,
    ) -> Result<Option<()>, ParseError> {
        Ok(self.check(replayer, found)?.map(|_| ()))
    }

    /// The reading of a tree, if it is one.
    pub(crate) fn build(
        &mut self,
        replayer: &mut Replayer<'_, 'g>,
        found: &Found,
    ) -> Result<Option<Reading<'g>>, ParseError> {
        Ok(self.check(replayer, found)?.map(|(_, root)| Reading {
            derivation: Derivation::new(replayer, found),
            score: found.scores.first().copied(),
            root: &root.name,
        }))
    }

    /// Replays a tree and finds a start symbol for it, which leaves no trace in the structure.
    fn check(
        &mut self,
        replayer: &mut Replayer<'_, 'g>,
        found: &Found,
    ) -> Result<Option<(Node, &'g Root)>, ParseError> {
        let Some(sign) = replayer.finish(found.tree)? else { return Ok(None) };
        let unifier = &mut replayer.engine.unifier;
        self.snapshot.clear();
        self.snapshot.extend_from_slice(unifier.snapshot());
        let root = replayer.engine.roots.iter().find(|root| {
            let accepts = unifier.load(&root.graph).is_some_and(|root| unifier.unify(sign, root));
            unifier.restore(&self.snapshot);
            accepts
        });
        Ok(root.map(|&root| (sign, root)))
    }
}

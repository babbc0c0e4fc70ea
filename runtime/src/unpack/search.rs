//! The order in which whole trees are tried.

use super::enumerate::Enumerator;
use super::{Replayer, Tree};
use crate::chart::Forest;
use crate::error::ParseError;
use crate::image::{Image, ImageError};

/// What the image says about ranking.
pub struct RankingSetup;

impl RankingSetup {
    pub(crate) fn load(_image: &Image) -> Result<Self, ImageError> {
        Ok(Self)
    }
}

/// A whole tree whose top is still to be replayed.
pub struct Found {
    /// The tree.
    pub tree: Tree,
    /// The score of each node that the derivation shows, in pre-order. Empty without a model.
    pub scores: Vec<f64>,
}

/// Yields the trees of a forest.
pub struct Search {
    enumerator: Enumerator,
    yielded: u128,
}

impl Search {
    /// Starts before the first tree.
    pub fn new(replayer: &mut Replayer<'_, '_>) -> Self {
        Self { enumerator: Enumerator::new(replayer.forest), yielded: 0 }
    }

    /// The next tree.
    pub fn next(&mut self, replayer: &mut Replayer<'_, '_>) -> Result<Option<Found>, ParseError> {
        let tree = self.enumerator.next(replayer)?;
        self.yielded += u128::from(tree.is_some());
        Ok(tree.map(|tree| Found { tree, scores: Vec::new() }))
    }

    /// Ends the search, and returns how many trees it had yet to yield.
    pub fn skip_all(&mut self, forest: &Forest) -> u128 {
        self.enumerator = Enumerator::new(&Forest::default());
        let all = forest.trees();
        all - std::mem::replace(&mut self.yielded, all)
    }
}

//! The order in which whole trees are tried.

use grammarc_core::budget::Halt;

use crate::results::ranking::{BestFirst, Model};
use crate::results::unpack::{Enumerator, Replayer, Tree};

/// Yields the trees of a forest.
pub struct Search<'g> {
    model: Option<Model<'g>>,
    order: Option<Order<'g>>,
    yielded: u128,
}

enum Order<'g> {
    Any(Enumerator),
    Ranked(Box<BestFirst<'g>>),
    /// One tree, until it has been yielded.
    Given(Option<Tree>),
}

impl<'g> Search<'g> {
    pub fn new(model: Option<Model<'g>>) -> Self {
        Self { model, order: None, yielded: 0 }
    }

    /// A search that finds just one tree.
    pub fn given(tree: Tree) -> Self {
        Self { model: None, order: Some(Order::Given(Some(tree))), yielded: 0 }
    }

    /// The next tree, whose top is still to be replayed. If the first call does not want them
    /// `ranked`, the trees come in any order.
    pub fn next(
        &mut self,
        replayer: &mut Replayer<'_, 'g>,
        ranked: bool,
    ) -> Result<Option<Tree>, Halt> {
        let tree = match self.order(replayer, ranked)? {
            Order::Any(enumerator) => enumerator.next(replayer)?,
            Order::Ranked(search) => search.next(replayer)?,
            Order::Given(tree) => tree.take(),
        };
        self.yielded += u128::from(tree.is_some());
        Ok(tree)
    }

    fn order(
        &mut self,
        replayer: &mut Replayer<'_, 'g>,
        ranked: bool,
    ) -> Result<&mut Order<'g>, Halt> {
        if self.order.is_none() {
            self.order = Some(match self.model.take().filter(|_| ranked) {
                Some(model) => Order::Ranked(Box::new(BestFirst::new(model, replayer)?)),
                None => Order::Any(Enumerator::new(replayer.forest, replayer.tops)),
            });
        }
        Ok(self.order.get_or_insert(Order::Given(None)))
    }

    /// The logarithm of what turns the exponential of a score into a probability.
    pub fn log_total(&mut self, replayer: &mut Replayer<'_, 'g>) -> Result<f64, Halt> {
        match self.order(replayer, true)? {
            Order::Ranked(search) => search.log_total(replayer),
            _ => Ok((replayer.trees() as f64).ln()),
        }
    }

    /// Ends the search, and returns how many trees it had yet to yield.
    pub fn skip_all(&mut self, replayer: &Replayer<'_, 'g>) -> u128 {
        self.order = Some(Order::Given(None));
        let all = replayer.trees();
        all - std::mem::replace(&mut self.yielded, all)
    }
}

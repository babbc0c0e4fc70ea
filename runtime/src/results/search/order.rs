//! The order in which whole trees are tried.

use grammarc_core::budget::Halt;

use crate::results::ranking::{BestFirst, Model};
use crate::results::unpack::{Enumerator, Replayer, Tree};

/// A model, and the search by its scores. A program that makes none does not link that search.
#[derive(Clone)]
pub struct Ranker<'g> {
    pub(crate) model: Model<'g>,
    start: StartRanking,
}

type StartRanking =
    for<'m> fn(Model<'m>, &mut Replayer<'_, '_>) -> Result<Box<dyn Ranking + 'm>, Halt>;

impl<'g> Ranker<'g> {
    pub(crate) fn new(model: Model<'g>) -> Self {
        Self { model, start: |model, replayer| Ok(Box::new(BestFirst::new(model, replayer)?)) }
    }
}

/// What [`BestFirst`] does.
trait Ranking: Send + Sync {
    fn next(&mut self, replayer: &mut Replayer<'_, '_>) -> Result<Option<Tree>, Halt>;
    fn log_total(&mut self, replayer: &mut Replayer<'_, '_>) -> Result<f64, Halt>;
}

impl Ranking for BestFirst<'_> {
    fn next(&mut self, replayer: &mut Replayer<'_, '_>) -> Result<Option<Tree>, Halt> {
        BestFirst::next(self, replayer)
    }

    fn log_total(&mut self, replayer: &mut Replayer<'_, '_>) -> Result<f64, Halt> {
        BestFirst::log_total(self, replayer)
    }
}

/// Yields the trees of a forest.
pub struct Search<'g> {
    ranker: Option<Ranker<'g>>,
    order: Option<Order<'g>>,
    yielded: u128,
}

enum Order<'g> {
    Any(Enumerator),
    Ranked(Box<dyn Ranking + 'g>),
    /// One tree, until it has been yielded.
    Given(Option<Tree>),
}

impl<'g> Search<'g> {
    pub fn new(ranker: Option<Ranker<'g>>) -> Self {
        Self { ranker, order: None, yielded: 0 }
    }

    /// A search that finds just one tree.
    pub fn given(tree: Tree) -> Self {
        Self { ranker: None, order: Some(Order::Given(Some(tree))), yielded: 0 }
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
            self.order = Some(match self.ranker.take().filter(|_| ranked) {
                Some(Ranker { model, start }) => Order::Ranked(start(model, replayer)?),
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

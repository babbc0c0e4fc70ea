//! The whole signs of a forest, in order. A tree gives one sign, or one for each solution of its goals.

mod order;

use grammarc_core::budget::Halt;
use grammarc_core::graph::{Node, Stored};
pub use order::Ranker;
use order::Search;

use crate::results::unpack::{Replayer, Tree};

/// Yields the signs of a forest.
pub struct Signs<'g> {
    /// The search for trees.
    pub search: Search<'g>,
    /// The last tree found, and its signs in which choices are still to be made.
    choices: Option<(Tree, Vec<Stored>)>,
}

impl<'g> Signs<'g> {
    /// Starts before the first tree. With a ranker, the best can come first.
    pub fn new(ranker: Option<Ranker<'g>>) -> Self {
        Self { search: Search::new(ranker), choices: None }
    }

    /// The signs of one tree.
    pub fn of_tree(tree: Tree) -> Self {
        Self { search: Search::given(tree), choices: None }
    }

    /// The next tree that survives its replay, with its sign, which is left in the side table.
    pub fn next(
        &mut self,
        replayer: &mut Replayer<'_, 'g>,
        ranked: bool,
    ) -> Result<Option<(Tree, Node)>, Halt> {
        loop {
            let chosen =
                self.choices.as_mut().and_then(|(tree, stack)| Some((*tree, stack.pop()?)));
            let (tree, sign) = if let Some((tree, graph)) = chosen {
                replayer.engine.unifier.clear();
                (tree, replayer.engine.load(graph))
            } else {
                let Some(tree) = self.search.next(replayer, ranked)? else { return Ok(None) };
                (tree, replayer.finish(tree)?)
            };
            let Some(sign) = sign.filter(|&sign| replayer.engine.conclude(sign)) else {
                continue;
            };
            if replayer.engine.unifier.goals.is_empty() {
                return Ok(Some((tree, sign)));
            }
            let choices = self.choices.get_or_insert((tree, Vec::new()));
            choices.0 = tree;
            if !replayer.engine.branch(sign, &mut choices.1)? {
                return Ok(Some((tree, sign)));
            }
        }
    }
}

//! What the signs of a grammar are like, as seen while parsing.

use grammarc_core::id::{Feature, RuleId, Table};
use grammarc_core::types::Types;
use grammarc_core::word::{Graph, Word};

/// A path is plain if so many of the edges have an immediate there.
const PLAIN_SHARE: f64 = 0.9;

/// Signs to which rules were applied. Their shared trees are another pool's, and cannot be read.
#[derive(Clone, Debug, Default)]
pub struct Survey {
    /// Daughters in the chart.
    pub edges: Vec<Vec<u32>>,
    /// How often each rule was applied.
    pub heat: Table<RuleId, u32>,
}

impl Survey {
    /// Whether an edge mostly has nothing reentrant at or below a path.
    pub(super) fn is_plain(&self, types: &Types<'_>, path: &[Feature]) -> bool {
        let is_plain = |graph: &&Vec<u32>| {
            let graph = Graph::of(graph);
            let value = path.iter().try_fold(graph.root(0), |word, &feature| {
                let slot = types.slot(graph.content(word).as_header()?.ty(), feature)?;
                Some(graph.cells(word)[slot.index()])
            });
            value.is_none_or(|word| is_tree(graph, word))
        };
        self.edges.iter().filter(is_plain).count() as f64 > PLAIN_SHARE * self.edges.len() as f64
    }
}

fn is_tree(graph: Graph<'_>, word: Word) -> bool {
    !word.is_pointer()
        || !graph.is_reentrant(word) && graph.cells(word).iter().all(|&cell| is_tree(graph, cell))
}

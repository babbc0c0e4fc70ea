//! Which nodes of a graph hang together.

/// The connected parts of a graph whose nodes are numbered from 0.
pub struct Components(Vec<usize>);

impl Components {
    /// So many nodes, each apart.
    pub fn new(nodes: usize) -> Self {
        Self((0..nodes).collect())
    }

    /// The first node of a node's part.
    pub fn of(&self, node: usize) -> usize {
        self.0[node]
    }

    /// Connects two nodes.
    pub fn join(&mut self, one: usize, other: usize) {
        let first = self.of(one).min(self.of(other));
        let second = self.of(one).max(self.of(other));
        if first != second {
            self.0.iter_mut().filter(|part| **part == second).for_each(|part| *part = first);
        }
    }
}

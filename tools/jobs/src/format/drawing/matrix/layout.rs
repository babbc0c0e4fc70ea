//! From a graph to the tree that is drawn: where each shared value is spelled out, and which
//! values are lists.

use std::collections::VecDeque;

use grammarc_runtime::results::reading::{lists, nltk};

use super::graph::{Matrix, features, joined};

/// One mention of a node.
pub struct Cell<'m> {
    /// From the node at which the drawing starts.
    pub path: String,
    /// Its coreference's number, from 1.
    pub tag: Option<usize>,
    /// There is none if it is spelled out elsewhere.
    pub value: Option<&'m str>,
    /// Its features, or a list's items and then any open end.
    pub rows: Vec<Row<'m>>,
    pub is_list: bool,
}

pub struct Row<'m> {
    pub label: String,
    pub cell: Cell<'m>,
}

/// The label of the end of a list that may go on.
pub const OPEN_END: &str = "…";

struct Layout<'m> {
    matrix: &'m Matrix,
    /// For each node, the node and the feature at which it is spelled out.
    homes: Vec<Option<(usize, &'m str)>>,
    mentions: Vec<usize>,
    tags: Vec<Option<usize>>,
    last_tag: usize,
}

/// Lays out what lies below a node. A shared value is spelled out on the `focus` path if that leads
/// through it, and otherwise at its shortest path.
pub fn lay_out<'m>(matrix: &'m Matrix, top: usize, focus: &str) -> Cell<'m> {
    let count = matrix.nodes.len();
    let mut layout = Layout {
        matrix,
        homes: vec![None; count],
        mentions: vec![0; count],
        tags: vec![None; count],
        last_tag: 0,
    };
    layout.find_homes(top, focus);
    layout.cell(top, String::new(), true)
}

impl<'m> Layout<'m> {
    fn find_homes(&mut self, top: usize, focus: &str) {
        self.mentions[top] = 1;
        let mut waiting = VecDeque::from([top]);
        while let Some(node) = waiting.pop_front() {
            for (feature, value) in &self.matrix.nodes[node].arcs {
                self.mentions[*value] += 1;
                if self.mentions[*value] == 1 {
                    self.homes[*value] = Some((node, feature));
                    waiting.push_back(*value);
                }
            }
        }
        let mut way = vec![top];
        for feature in features(focus) {
            let node = way[way.len() - 1];
            let arc = self.matrix.nodes[node].arcs.iter().find(|arc| arc.0 == feature);
            // In a cycle, a node cannot be spelled out within itself.
            let Some((feature, value)) = arc.filter(|arc| !way.contains(&arc.1)) else { break };
            self.homes[*value] = Some((node, feature));
            way.push(*value);
        }
    }

    fn cell(&mut self, node: usize, path: String, is_home: bool) -> Cell<'m> {
        if self.mentions[node] > 1 && self.tags[node].is_none() {
            self.last_tag += 1;
            self.tags[node] = Some(self.last_tag);
        }
        let own = &self.matrix.nodes[node];
        let is_list = is_home && self.list_features(node).is_some();
        let rows = match is_home {
            true if is_list => self.items(node, &path),
            true => own.arcs.iter().map(|arc| self.row(&arc.0, node, arc, &path)).collect(),
            false => Vec::new(),
        };
        let value = if own.value == nltk::END { "⟨ ⟩" } else { &own.value };
        Cell { path, tag: self.tags[node], value: is_home.then_some(value), rows, is_list }
    }

    fn row(&mut self, label: &str, node: usize, arc: &(String, usize), path: &str) -> Row<'m> {
        let is_home = self.homes[arc.1] == Some((node, &arc.0));
        Row { label: label.to_owned(), cell: self.cell(arc.1, joined(path, &arc.0), is_home) }
    }

    /// The arcs to its first item and to its rest, if it has no others.
    fn list_features(&self, node: usize) -> Option<[&'m (String, usize); 2]> {
        let [one, other] = &self.matrix.nodes[node].arcs[..] else { return None };
        [[one, other], [other, one]].into_iter().find(|[first, rest]| {
            [[lists::FIRST, lists::REST], nltk::LIST].contains(&[&*first.0, &*rest.0])
        })
    }

    fn items(&mut self, mut node: usize, path: &str) -> Vec<Row<'m>> {
        let mut path = path.to_owned();
        let mut rows = Vec::new();
        while let Some([first, rest]) = self.list_features(node) {
            rows.push(self.row(&(rows.len() + 1).to_string(), node, first, &path));
            let is_shared = self.mentions[rest.1] > 1;
            if is_shared || self.list_features(rest.1).is_none() {
                let end = &*self.matrix.nodes[rest.1].value;
                if is_shared || !["null", "*null*", nltk::END].contains(&end) {
                    rows.push(self.row(OPEN_END, node, rest, &path));
                }
                break;
            }
            path = joined(&path, &rest.0);
            node = rest.1;
        }
        rows
    }
}

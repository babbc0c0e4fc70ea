//! A feature structure that belongs to no grammar.

use grammarc_runtime::Structure;
use grammarc_runtime::results::reading::nltk;
use rustc_hash::FxHashMap;

/// A feature structure to draw. Its top is node 0, and a node that is shared is there once.
#[derive(Clone, Debug)]
pub struct Matrix {
    /// Those nearer to the top come first.
    pub nodes: Vec<MatrixNode>,
}

/// A node of a [`Matrix`].
#[derive(Clone, Debug, Default)]
pub struct MatrixNode {
    /// Its type or its atom, as the grammar's notation has it.
    pub value: String,
    /// Each feature, with the index of its value.
    pub arcs: Vec<(String, usize)>,
}

impl From<Structure<'_>> for Matrix {
    fn from(top: Structure<'_>) -> Self {
        let mut matrix = Self { nodes: Vec::new() };
        matrix.add(&[top]);
        matrix
    }
}

impl Matrix {
    /// One whose features are some named parts of one structure, such as a rule's signs.
    pub fn of_parts(parts: &[(String, Structure<'_>)]) -> Self {
        let mut matrix = Self { nodes: vec![MatrixNode::default()] };
        let indices = matrix.add(&parts.iter().map(|part| part.1).collect::<Vec<_>>());
        matrix.nodes[0].arcs = parts.iter().map(|part| part.0.clone()).zip(indices).collect();
        matrix
    }

    /// Adds some structures, and gives their indices.
    fn add<'s>(&mut self, tops: &[Structure<'s>]) -> Vec<usize> {
        let first = self.nodes.len();
        let mut indices = FxHashMap::default();
        let mut found = Vec::new();
        let mut index_of = |node: Structure<'s>, found: &mut Vec<Structure<'s>>| {
            *indices.entry(node).or_insert_with(|| {
                found.push(node);
                first + found.len() - 1
            })
        };
        let tops = tops.iter().map(|&top| index_of(top, &mut found)).collect();
        while let Some(&node) = found.get(self.nodes.len() - first) {
            let features = node.features().filter(|&(name, value)| !is_name(name, value));
            let arcs = features.map(|(name, value)| (name.to_owned(), index_of(value, &mut found)));
            self.nodes.push(MatrixNode { value: spelled(node), arcs: arcs.collect() });
        }
        tops
    }

    /// The index of a feature's value. A feature in lower case stands for one in capitals too.
    pub fn below(&self, node: usize, feature: &str) -> Option<usize> {
        let named = |name: &str| self.nodes[node].arcs.iter().find(|arc| arc.0 == name);
        named(feature).or_else(|| named(&feature.to_uppercase())).map(|arc| arc.1)
    }

    /// The node at a path, such as `SYN.HEAD`.
    pub fn at(&self, path: &str) -> Option<usize> {
        features(path).try_fold(0, |node, feature| self.below(node, feature))
    }

    /// A shortest path for each arc, with the node that it leads to. The shorter come first.
    pub fn paths(&self) -> Vec<(String, usize)> {
        let mut shortest: Vec<Option<String>> = vec![None; self.nodes.len()];
        shortest[0] = Some(String::new());
        let mut paths = Vec::new();
        for (index, node) in self.nodes.iter().enumerate() {
            let above = shortest[index].clone().unwrap_or_default();
            for (feature, value) in &node.arcs {
                let path = joined(&above, feature);
                shortest[*value].get_or_insert_with(|| path.clone());
                paths.push((path, *value));
            }
        }
        paths
    }
}

pub(super) fn features(path: &str) -> impl Iterator<Item = &str> {
    path.split(['.', ' ']).filter(|name| !name.is_empty())
}

pub(super) fn joined(path: &str, feature: &str) -> String {
    if path.is_empty() { feature.to_owned() } else { format!("{path}.{feature}") }
}

/// NLTK's categories may be the values of a feature. One that is known is shown as a type is.
fn is_name(feature: &str, value: Structure<'_>) -> bool {
    feature == nltk::CATEGORY && !value.is_top()
}

fn spelled(node: Structure<'_>) -> String {
    let category = node.features().find(|&(name, value)| is_name(name, value));
    match category.map_or(node, |arc| arc.1) {
        named if named.name() == nltk::STRUCTURE => String::new(),
        named if named.string().is_some() => named.to_string(),
        // NLTK's notation has a variable there.
        named if named.is_top() && named.to_string().starts_with('?') => "?".to_owned(),
        named => named.name().to_owned(),
    }
}

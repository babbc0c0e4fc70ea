//! A feature structure as plain data, for _trees.py's `Structure`.

use std::collections::{BTreeMap, HashMap};

use grammarc_runtime::Structure;
use pyo3::prelude::*;
use serde::Deserialize;
use serde_json::Value;

/// A node: its name, whether that is a string, and its features with their nodes.
type NodeRecord = (String, bool, Vec<(String, usize)>);

pub struct StructureRecord {
    /// The first is the root.
    pub nodes: Vec<NodeRecord>,
    /// For the nodes that `to_dict` makes neither a `dict` of their features nor their name.
    pub forms: BTreeMap<usize, PlainForm>,
}

#[derive(IntoPyObject)]
pub enum PlainForm {
    /// The nodes that are a list's items.
    Items(Vec<usize>),
    /// The value of a node that has no features, as serde has it.
    Json(String),
}

impl StructureRecord {
    pub fn new(root: Structure<'_>) -> Self {
        let mut record = Self { nodes: Vec::new(), forms: BTreeMap::new() };
        let mut numbers = HashMap::from([(root, 0)]);
        let mut found = vec![root];
        while let Some(&node) = found.get(record.nodes.len()) {
            let mut number = |value| {
                *numbers.entry(value).or_insert_with(|| {
                    found.push(value);
                    found.len() - 1
                })
            };
            let arcs: Vec<_> =
                node.features().map(|(name, value)| (name.to_owned(), number(value))).collect();
            let form = match node.items() {
                Some(items) => Some(PlainForm::Items(items.into_iter().map(number).collect())),
                None if arcs.is_empty() => json(node).map(PlainForm::Json),
                None => None,
            };
            record.forms.extend(form.map(|form| (record.nodes.len(), form)));
            record.nodes.push((node.name().to_owned(), node.string().is_some(), arcs));
        }
        record
    }
}

/// The value of a node that has no features, unless that is its name.
fn json(leaf: Structure<'_>) -> Option<String> {
    let value = Value::deserialize(leaf).ok().filter(|value| value != leaf.name())?;
    Some(value.to_string())
}

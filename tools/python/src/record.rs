//! Results as plain data, which Python can keep and pickle.

use grammarc_runtime::results::reading::Typed;
use grammarc_runtime::{Constituent, Mrs, OwnedMrs, Reading, Structure};
use pyo3::prelude::*;

use crate::fault::{Fault, guarded};

/// One result of any task.
#[derive(IntoPyObject)]
pub enum Record {
    Reading(ReadingRecord),
    /// SimpleMRS.
    Mrs(String),
    /// A tree's nodes, daughters first: the line of its production, and its first vertex.
    Lines(Vec<(u32, usize)>),
}

/// The arguments of _readings.py's `Reading`: UDF, SimpleMRS, the score, the start symbol, the
/// nodes' labels from the top down, the structure's nodes, and a realisation's sentence.
#[derive(IntoPyObject)]
pub struct ReadingRecord(
    String,
    Option<String>,
    Option<f64>,
    String,
    Option<Vec<Option<String>>>,
    Option<Vec<Node>>,
    Option<String>,
);

/// A structure's node: its name, whether that is a string, and its features with their nodes.
type Node = (String, bool, Vec<(String, usize)>);

/// Makes records. Texts are written in its buffer and then copied, so that none grows step by step.
#[derive(Default)]
pub struct Recorder(String);

impl Recorder {
    fn text(&mut self, write: impl FnOnce(&mut String)) -> String {
        self.0.clear();
        write(&mut self.0);
        self.0.clone()
    }

    pub fn reading(&mut self, reading: &Reading<'_>, surface: Option<&str>) -> Record {
        let top = reading.derivation().root();
        let opened = || top.walk().filter(|(_, opens)| *opens);
        let labels = || opened().map(|(node, _)| node.label().map(str::to_owned)).collect();
        Record::Reading(ReadingRecord(
            self.text(|out| reading.derivation().write_to(out, Typed::Nothing)),
            reading.mrs().map(|mrs| self.text(|out| mrs.write_to(out, Mrs::ONE_LINE))),
            reading.score(),
            reading.root().to_owned(),
            top.label().map(|_| labels()),
            reading.structure().map(nodes),
            surface.map(str::to_owned),
        ))
    }
}

/// The tree of a grammar whose productions are named by their lines. Words have other names.
pub fn lines(top: Constituent<'_>) -> Record {
    let production = |(node, opens): (Constituent<'_>, bool)| {
        let line = node.name().parse().ok().filter(|_| !opens)?;
        Some((line, node.span().start))
    };
    Record::Lines(top.walk().filter_map(production).collect())
}

/// A structure's nodes, of which the first is the root.
fn nodes(root: Structure<'_>) -> Vec<Node> {
    let mut shared = std::collections::HashMap::new();
    shared.extend(root.coreference().map(|identity| (identity, 0)));
    let (mut found, mut nodes) = (vec![root], Vec::new());
    while let Some(&node) = found.get(nodes.len()) {
        let mut arcs = Vec::new();
        for (feature, value) in node.features() {
            let next = found.len();
            let number = value.coreference().map_or(next, |key| *shared.entry(key).or_insert(next));
            found.extend((number == next).then_some(value));
            arcs.push((feature.to_owned(), number));
        }
        nodes.push((node.name().to_owned(), node.string().is_some(), arcs));
    }
    nodes
}

/// SimpleMRS with a line for each predication.
#[pyfunction]
pub fn indent_mrs(text: &str) -> Result<String, Fault> {
    guarded(|| Ok(format!("{:#}", text.parse::<OwnedMrs>()?)))
}

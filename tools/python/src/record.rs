//! Results as plain data, which Python can keep and pickle.

use grammarc_jobs::Product;
use grammarc_runtime::results::reading::Typed;
use grammarc_runtime::{Constituent, Mrs, OwnedMrs, Reading};
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::exception::{Exception, guarded};
use crate::structure::StructureRecord;

/// One result of any task.
#[derive(IntoPyObject)]
#[expect(clippy::large_enum_variant, reason = "nearly all are readings")]
pub enum Record {
    Reading(ReadingRecord),
    /// SimpleMRS.
    Mrs(String),
    /// A tree's nodes, daughters first: the line of its production, and its first vertex.
    Lines(Vec<(u32, usize)>),
}

/// What _readings.py's `Reading` holds.
pub struct ReadingRecord {
    udf: String,
    simple_mrs: Option<String>,
    score: Option<f64>,
    root: String,
    /// The nodes' labels, from the top down.
    labels: Option<Vec<Option<String>>>,
    structure: Option<StructureRecord>,
    /// A realisation's sentence.
    surface: Option<String>,
    /// The text that was parsed.
    input: Option<String>,
    /// The nodes' characters and lexical types, from the top down.
    places: Vec<PlaceRecord>,
}

/// The characters that a node covers, and an entry's type.
type PlaceRecord = (Option<(usize, usize)>, Option<String>);

/// It is a tuple in Python, and in the pickles that users have kept.
impl<'py> IntoPyObject<'py> for ReadingRecord {
    type Target = PyTuple;
    type Output = Bound<'py, PyTuple>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        let Self { udf, simple_mrs, score, root, labels, structure, surface, input, places } = self;
        let (nodes, forms) = structure.map(|record| (record.nodes, record.forms)).unzip();
        (udf, simple_mrs, score, root, labels, nodes, surface, input, places, forms)
            .into_pyobject(py)
    }
}

/// Makes records. Texts are written in its buffer and then copied, so that none grows step by step.
pub struct RecordMaker {
    /// A reading gives only the lines of its productions.
    as_lines: bool,
    buffer: String,
}

impl RecordMaker {
    pub fn new(as_lines: bool) -> Self {
        Self { as_lines, buffer: String::new() }
    }

    pub fn record(&mut self, product: &Product<'_>) -> Record {
        match product {
            Product::Reading(reading) if self.as_lines => lines(reading.derivation().root()),
            Product::Reading(reading) => self.reading(reading, None),
            Product::Realisation(found) => self.reading(found.reading(), Some(found.surface())),
            Product::Mrs(mrs) => Record::Mrs(mrs.to_string()),
        }
    }

    pub fn reading(&mut self, reading: &Reading<'_>, surface: Option<&str>) -> Record {
        let top = reading.derivation().root();
        let opened = || top.walk().filter(|(_, opens)| *opens);
        let labels = || opened().map(|(node, _)| node.label().map(str::to_owned)).collect();
        Record::Reading(ReadingRecord {
            udf: self.text(|out| reading.derivation().write_to(out, Typed::Nothing)),
            simple_mrs: reading.mrs().map(|mrs| self.text(|out| mrs.write_to(out, Mrs::ONE_LINE))),
            score: reading.score(),
            root: reading.root().to_owned(),
            labels: top.label().map(|_| labels()),
            structure: reading.structure().map(StructureRecord::new),
            surface: surface.map(str::to_owned),
            input: reading.derivation().input().map(str::to_owned),
            places: opened().map(|(node, _)| place(node)).collect(),
        })
    }

    fn text(&mut self, write: impl FnOnce(&mut String)) -> String {
        self.buffer.clear();
        write(&mut self.buffer);
        self.buffer.clone()
    }
}

fn place(node: Constituent<'_>) -> PlaceRecord {
    let characters = node.characters().map(|range| (range.start, range.end));
    (characters, node.lexical_type().map(str::to_owned))
}

/// The tree of a grammar whose productions are named by their lines. Words have other names.
fn lines(top: Constituent<'_>) -> Record {
    let closed = top.walk().filter(|(_, opens)| !opens).map(|(node, _)| node);
    let lines = closed.filter_map(|node| Some((node.name().parse().ok()?, node.span().start)));
    Record::Lines(lines.collect())
}

/// SimpleMRS with a line for each predication.
#[pyfunction]
pub fn indent_mrs(text: &str) -> Result<String, Exception> {
    guarded(|| Ok(format!("{:#}", text.parse::<OwnedMrs>()?)))
}

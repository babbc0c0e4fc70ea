//! A meaning in each of its notations, for _graphs.py, and a drawn tree for _draw.py.

use grammarc_jobs::delphin_json;
use grammarc_jobs::format::drawing::{DrawnNode, DrawnTree, draw_dmrs, draw_eds};
use grammarc_runtime::{Dmrs, Eds, OwnedMrs};
use pyo3::prelude::*;

use crate::exception::{Exception, guarded};

/// SimpleMRS as an `mrs`, a `dmrs` or an `eds`, in `json`; or a graph in `text`, `penman` or `svg`.
#[pyfunction]
pub fn convert_mrs(text: &str, kind: &str, notation: &str) -> Result<String, Exception> {
    guarded(|| {
        let mrs: OwnedMrs = text.parse()?;
        Ok(match (kind, notation) {
            ("mrs", "json") => delphin_json::mrs(&mrs).to_string(),
            ("dmrs", "json") => delphin_json::dmrs(&Dmrs::from(&mrs)).to_string(),
            ("dmrs", "text") => format!("{:#}", Dmrs::from(&mrs)),
            ("dmrs", "penman") => Dmrs::from(&mrs).to_penman(),
            ("dmrs", "svg") => draw_dmrs(&Dmrs::from(&mrs)),
            ("eds", "json") => delphin_json::eds(&Eds::from(&mrs)).to_string(),
            ("eds", "text") => format!("{:#}", Eds::from(&mrs)),
            ("eds", "penman") => Eds::from(&mrs).to_penman(),
            ("eds", "svg") => draw_eds(&Eds::from(&mrs)),
            _ => return Err(Exception::Option(format!("there is no {kind} in {notation}"))),
        })
    })
}

/// A node's depth, name, label and words.
type NodeRow = (usize, String, Option<String>, Option<String>);

/// A tree as SVG, from its nodes, each mother before her daughters.
#[pyfunction]
pub fn draw_tree(rows: Vec<NodeRow>) -> Result<String, Exception> {
    let mut nodes = Vec::new();
    for (depth, name, label, words) in rows {
        nodes.push(DrawnNode { words, ..DrawnNode::new(depth, &name, label.as_deref()) });
    }
    guarded(|| Ok(DrawnTree(nodes).svg()))
}

//! The output formats. A new one is a file here, a name in [`NAMES`] and an arm of [`including`].

mod ace;
mod common;
pub mod drawing;
mod escape;
mod graphs;
pub mod html;
mod jsonl;
mod objects;
mod text;

pub use ace::Ace;
pub use common::{Format, Included, visible};
use graphs::GraphFormat;
pub use text::draw_tree;

/// What `--format` takes; the first is the default.
pub const NAMES: &[&str] =
    &["text", "jsonl", "ace", "html", "dmrs", "eds", "dmrs-penman", "eds-penman"];

/// The format with one of the [`NAMES`].
pub fn named(name: &str) -> Box<dyn Format> {
    including(name, Included::default())
}

/// Likewise, with more in each result, if it is text or jsonl.
pub fn including(name: &str, included: Included) -> Box<dyn Format> {
    match name {
        "jsonl" => Box::new(jsonl::Jsonl::new(included)),
        "html" => Box::new(html::Html),
        "ace" => Box::new(Ace::default()),
        "dmrs" => Box::new(GraphFormat::Dmrs),
        "eds" => Box::new(GraphFormat::Eds),
        "dmrs-penman" => Box::new(GraphFormat::DmrsPenman),
        "eds-penman" => Box::new(GraphFormat::EdsPenman),
        _ => Box::new(text::ForPeople(included)),
    }
}

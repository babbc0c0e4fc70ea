//! The output formats. A new one is a file here, a name in [`NAMES`] and an arm of [`named`].

mod ace;
mod common;
pub mod html;
mod jsonl;
mod text;

pub use ace::Ace;
pub use common::{Format, visible};

/// What `--format` takes; the first is the default.
pub const NAMES: &[&str] = &["text", "jsonl", "ace", "html"];

/// The format with one of the [`NAMES`].
pub fn named(name: &str) -> Box<dyn Format> {
    match name {
        "jsonl" => Box::new(jsonl::Jsonl),
        "html" => Box::new(html::Html),
        "ace" => Box::new(Ace::default()),
        _ => Box::new(text::ForPeople),
    }
}

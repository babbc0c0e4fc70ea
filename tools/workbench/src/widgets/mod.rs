//! Parts of pages that several views have.

mod controls;
mod drawings;

pub use controls::{carried, pager, progress, sentence_box, sentence_words};
pub use drawings::{dmrs, tree};

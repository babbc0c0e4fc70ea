//! Parts of pages that several views have.

mod citations;
mod controls;
mod drawings;
mod matrix;
mod origin;

pub use citations::{attempt, found_names, message, place};
pub use controls::{carried, pager, progress, sentence_box, sentence_words};
pub use drawings::{dmrs, mrs, saving, tree};
pub use matrix::matrix_card;
pub use origin::origin_card;

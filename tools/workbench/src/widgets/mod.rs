//! Parts of pages that several views have.

mod citations;
mod controls;
mod drawings;
mod matrix;
mod origin;
mod paging;

pub use citations::{attempt, found_names, message, place};
pub use controls::{carried, progress, sentence_box, sentence_words};
pub use drawings::{dmrs, drawing, mrs, saving, tree};
pub use matrix::matrix_card;
pub use origin::origin_card;
pub use paging::Paging;

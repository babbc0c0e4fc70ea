//! A feature structure as an attribute-value matrix.

mod graph;

mod layout;

mod html;
mod latex;
mod svg;

pub use graph::{Matrix, MatrixNode};
pub use html::Unfolding;

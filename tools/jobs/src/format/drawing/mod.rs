//! Drawings, for the `html` format, the notebook and the workbench, and as LaTeX for papers.
//!
//! Notebooks may strip style sheets, so an SVG says all in attributes, and has the colour of the
//! text around it. What stands for a part of the input has `data-span`, in characters. In HTML, a
//! coreference or a variable has the class `tag`, and one such as `t3` that only its like have.

// Each imports only from those above it.
mod latex;
mod svg;

mod graph;
mod hierarchy;
mod matrix;
mod mrs;
mod tree;

pub use graph::{dmrs_latex, draw_dmrs, draw_eds};
pub use hierarchy::{DrawnHierarchy, DrawnType};
pub use matrix::{Matrix, MatrixNode, Unfolding};
pub use mrs::mrs_table;
pub use tree::{DrawnNode, DrawnTree};

/// The style of what is drawn in HTML. It needs the colour `--line`.
pub const STYLESHEET: &str = include_str!("style.css");

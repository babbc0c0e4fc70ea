//! Drawings, for the `html` format, the notebook and the workbench.
//!
//! Notebooks may strip style sheets, so an SVG says all in attributes, and has the colour of the
//! text around it. What stands for a part of the input has `data-span`, in characters.

mod graph;
mod svg;
mod tree;

pub use graph::{draw_dmrs, draw_eds};
pub use tree::{DrawnNode, DrawnTree};

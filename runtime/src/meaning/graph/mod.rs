//! An MRS as a graph of its predications: DMRS and EDS.
//!
//! The two differ in their arcs. A DMRS keeps what an MRS says of scope, and so can be turned back
//! into one, and an EDS does not.

mod components;
mod dmrs;
mod eds;
mod links;
mod node;
mod penman;
mod simple_dmrs;
mod to_mrs;

pub use components::Components;
pub use dmrs::{Dmrs, DmrsLink, ScopeMark};
pub use eds::{Eds, EdsEdge};
pub use links::{Links, arguments, constant, intrinsic, is_quantifier, normal_predicate};
pub use node::GraphNode;

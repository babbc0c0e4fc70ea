//! An MRS as a graph of its predications.

mod components;
mod eds;
mod links;

pub use components::Components;
pub use eds::{Eds, EdsNode};
pub use links::{Links, arguments, constant, intrinsic, is_quantifier, normal_predicate};

//! Ranking by a maximum-entropy model.
//!
//! A feature is a local tree with some of its ancestors. The `model` scores those; `groups` and
//! `space` split the forest so that each part has one score whatever lies around it; and `best`
//! takes trees out of that in order, replaying only those that it needs.

mod best;
pub mod groups;
mod model;
mod space;

pub use best::BestFirst;
pub use model::{Model, ModelBuilder, ModelTables};

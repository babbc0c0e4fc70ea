//! What every stage uses: errors, limits, names, and the container that an image is stored in.

pub mod atoms;
pub mod container;
pub mod error;
pub mod limits;
pub mod names;
pub mod passes;
pub mod print;
pub mod stats;

//! The flat image that holds a compiled grammar.

mod wire;

pub use wire::{Reader, Wire};

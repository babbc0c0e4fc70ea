//! The commands `grammarc` and `grammarc-ace`, which the binaries and the Python package run.
//!
//! This crate serves grammarc alone. Its items may change in any release.

pub mod ace;
mod browser;
pub mod cache;
pub mod grammarc;
pub mod images;
mod loader;
mod native;
mod reloading;
mod remarks;

pub use loader::Loader;

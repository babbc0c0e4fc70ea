//! Treebanks and test suites, as [incr tsdb()] profiles.
//!
//! This crate serves grammarc alone. Its items may change in any release.

mod folders;
pub mod gold;
mod items;
mod profile;

pub use folders::Treebank;
pub use items::{Item, is_named};
pub use profile::{Profile, ProfileWriter, Schema, TableRow, timestamp};

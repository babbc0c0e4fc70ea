//! The compiler's front end: from a grammar's files to a checked grammar.
//!
//! The folders are the stages. Each imports only from those above it in this list.
//!
//! | Folder | Holds |
//! |---|---|
//! | [`diagnostics`] | Places, errors and warnings, and their codes |
//! | [`source`] | Files as text, from the disk or from an editor |
//! | [`report`] | Diagnostics written out, with the lines that they point at |
//! | [`syntax`] | A reader for each notation: one file to its syntax |
//! | [`format`](mod@format) | A file of TDL, indented |
//! | [`load`] | All the definitions and settings of a grammar, with includes and scripts followed |
//! | [`expand`] | Definitions to feature structures |
//! | [`grammar`] | Those structures as rules, entries and the other parts of a checked grammar |
//! | [`query`] | The whole run, [`query::analyse`], and the questions that can be asked afterwards |
//!
//! Only [`source::Disk`] touches the disk, and nothing here writes an image. No stage stops at an
//! error: a faulty definition costs itself and what depends on it, and is reported once.
//!
//! This crate serves grammarc alone. Its items may change in any release.

pub mod diagnostics;
pub mod expand;
pub mod format;
pub mod grammar;
pub mod load;
pub mod query;
pub mod report;
pub mod source;
pub mod syntax;
mod wire;

pub use report::Report;

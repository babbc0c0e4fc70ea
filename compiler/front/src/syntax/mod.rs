//! Readers for the files of a grammar.
//!
//! Each gives plain data with spans, reports every independent fault, and leaves meaning to later
//! stages.

pub mod ast;
mod config;
pub mod fcfg;
pub mod irregs;
pub mod lisp;

pub mod mem;
pub mod qc;
pub(crate) mod scan;
mod setting;
pub mod smi;
pub mod table;
pub mod tdl;
#[cfg(test)]
mod tests;
pub mod udf;
pub mod vpm;

pub use config::{Config, WrittenSetting};
pub use scan::unescape;
pub use setting::{SettingKey, SettingValues};

/// The names in a file that has one on each line, as generation's lists do.
pub(crate) fn listed_names(text: &str) -> impl Iterator<Item = &str> {
    text.lines().filter_map(|line| line.split(';').next()?.split_whitespace().next())
}

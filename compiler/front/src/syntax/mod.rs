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
pub use setting::{SettingKey, SettingValues};

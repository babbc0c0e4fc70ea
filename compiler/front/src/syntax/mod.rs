//! Readers for the files of a grammar.
//!
//! Each gives plain data with spans, reports every independent fault, and leaves meaning to later
//! stages. [`load`] reads the configuration and all the TDL.

pub mod ast;
mod config;
pub mod fcfg;
pub mod irregs;
pub mod lisp;
mod load;
pub mod mem;
pub mod qc;
mod scan;
pub mod smi;
pub mod table;
mod tdl;
#[cfg(test)]
mod tests;
pub mod udf;
pub mod vpm;

pub use config::{Config, Setting};
pub use load::{Loaded, load, load_inline, load_listed};

//! Readers for the files of a grammar.
//!
//! Each gives plain data with spans, reports every independent fault, and leaves meaning to later
//! stages. [`load`] reads the configuration and all the TDL.

pub mod ast;
mod config;
mod load;
mod scan;
mod tdl;

pub use config::{Config, Setting};
pub use load::{Loaded, load, load_inline};

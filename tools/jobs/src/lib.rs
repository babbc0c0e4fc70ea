//! Parsing, generation and transfer, as the commands, built parsers and Python all do them.
//!
//! A [`Job`] says what is asked. A [`Worker`] does it, and turns each [`Input`] into an [`Answer`].
//! A [`Batch`] spreads inputs over workers, and a [`Format`] only writes their answers. Options
//! use clap's builder, since its derive would bring syn into every built parser.
//!
//! This crate serves grammarc alone. Its items may change in any release.

// Each imports only from those above it.
pub mod terminal;

mod map;

pub mod delphin_json;

mod input;

mod driver;

mod output;

pub mod format;

mod batch;

mod options;

mod command;

pub use batch::{Batch, Totals};
pub use command::{main, run};
pub use driver::{Answer, Failure, Job, Product, Verb, Wanted, Worker, check_roots};
pub use format::Format;
pub use input::{Input, Inputs};
pub use map::map_image;
pub use options::{
    add_pruner, chosen_format, format_arguments, generate_arguments, limit_arguments, limits,
    mrs_arguments, parse_arguments, pass_arguments, passes, pruner_arguments, roots,
    threads_argument,
};
pub use output::Output;
pub use terminal::{Error, exit, note};

/// This crate's manifest and sources, for `grammarc build` to compile where there is no checkout.
#[cfg(feature = "sources")]
pub static SOURCES: (&str, include_dir::Dir<'_>) =
    (include_str!("../Cargo.toml"), include_dir::include_dir!("$CARGO_MANIFEST_DIR/src"));

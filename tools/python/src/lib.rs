//! `grammarc._native`: the part of the Python package that is in Rust. _native.pyi has its types.
//!
//! A `pool` has the workers of one job, and a `stream` holds one of them in the middle of an input.
//! Their answers become plain `record`s. All work runs without the GIL, under `interrupt`. The
//! rest of the package is Python.

mod answer;
mod commands;
mod exception;
mod grammar;
mod graphs;
mod interrupt;
mod keywords;
mod pool;
mod record;
mod stream;
mod structure;
mod suggest;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::commands::run_command;
    #[pymodule_export]
    use crate::exception::provoke_panic;
    #[pymodule_export]
    use crate::grammar::LoadedGrammar;
    #[pymodule_export]
    use crate::graphs::{convert_mrs, draw_tree};
    #[pymodule_export]
    use crate::interrupt::Stop;
    #[pymodule_export]
    use crate::pool::Pool;
    #[pymodule_export]
    use crate::record::indent_mrs;
    #[pymodule_export]
    use crate::stream::Stream;
    #[pymodule_export]
    use crate::suggest::{SentenceSource, Suggesters};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}

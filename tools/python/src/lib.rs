//! `grammarc._native`: the part of the Python package that is in Rust. _native.pyi has its types.
//!
//! A `task` is a `grammar` with options. It lends out `worker`s, which give plain `record`s. All
//! work runs without the GIL, under `interrupt` and `fault`. The rest of the package is Python.

mod commands;
mod fault;
mod grammar;
mod interrupt;
mod record;
mod task;
mod worker;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::commands::run_command;
    #[pymodule_export]
    use crate::fault::provoke_panic;
    #[pymodule_export]
    use crate::grammar::Image;
    #[pymodule_export]
    use crate::interrupt::Stop;
    #[pymodule_export]
    use crate::record::indent_mrs;
    #[pymodule_export]
    use crate::task::{Stream, Task};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}

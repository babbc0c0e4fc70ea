//! The two commands. Compiled into this library, they add little to the wheel's size.

use std::ffi::OsString;
use std::io::{self, Write};
use std::process::ExitCode;

use grammarc_commands::{ace, grammarc};
use pyo3::prelude::*;

use crate::exception::{Exception, guarded};

/// Runs `grammarc` or `grammarc-ace`, and says whether it succeeded. A faulty command line, or
/// `--help`, ends the process.
#[pyfunction]
pub fn run_command(as_ace: bool, arguments: Vec<OsString>) -> Result<bool, Exception> {
    let status =
        guarded(|| Ok(if as_ace { ace::run_with } else { grammarc::run_with }(arguments)))?;
    // Rust's own runtime would do this on leaving `main`.
    let _ = io::stdout().flush();
    Ok(status == ExitCode::SUCCESS)
}

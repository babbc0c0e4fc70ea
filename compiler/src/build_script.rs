//! Compiling from a build script.

use std::path::PathBuf;

use crate::diagnostics::Diagnostic;
use crate::{Compiler, Report};

/// Cargo repeats a build script's warnings on every build, so only so many are shown.
const MAX_WARNINGS: usize = 5;

impl Compiler {
    /// For a build script: writes the module to `NAME.rs` in `OUT_DIR`, and has Cargo run the
    /// script again when a file of the grammar changes.
    ///
    /// ```no_run
    /// grammarc::Compiler::new("grammar/config.tdl").generate("english")?;
    /// # Ok::<(), grammarc::Report>(())
    /// ```
    ///
    /// The crate then says `mod english { include!(concat!(env!("OUT_DIR"), "/english.rs")); }`.
    pub fn generate(&self, name: &str) -> Result<(), Report> {
        let Some(folder) = std::env::var_os("OUT_DIR").map(PathBuf::from) else {
            let error = Diagnostic::error("no-out-dir", "`OUT_DIR` is not set");
            return Err(Report::of(
                error.hint("outside build scripts, use `Compiled::write_module`"),
            ));
        };
        let result = self.compile();
        let report = result.as_ref().map_or_else(|report| report, |compiled| compiled.report());
        for file in report.files() {
            // A line break would start another instruction to Cargo.
            let file = file.to_string_lossy().replace(['\n', '\r'], " ");
            println!("cargo::rerun-if-changed={file}");
        }
        let compiled = result?;
        let warnings = compiled.report().len();
        for warning in compiled.report().headlines().take(MAX_WARNINGS) {
            println!("cargo::warning={warning}");
        }
        if let Some(more @ 1..) = warnings.checked_sub(MAX_WARNINGS) {
            println!("cargo::warning=and {more} more, which `grammarc check` shows");
        }
        compiled
            .write_module(folder.join(format!("{name}.rs")))
            .map_err(|error| Report::of(Diagnostic::error("unwritable-file", error.to_string())))
    }
}

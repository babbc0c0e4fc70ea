//! The user's cargo and rustc.

use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use grammarc_jobs::Error;

/// The Rust toolchain, as it is seen from the cache: the folder that the user happens to be in
/// chooses neither the toolchain nor Cargo's settings.
pub(super) struct Toolchain {
    folder: PathBuf,
    /// All that `rustc -vV` says. Libraries link only with the rustc that made them.
    pub version: String,
}

impl Toolchain {
    pub(super) fn find(folder: &Path) -> Result<Self, Error> {
        let mut toolchain = Self { folder: folder.to_owned(), version: String::new() };
        toolchain.version = run(toolchain.rustc().arg("-vV"))?;
        Ok(toolchain)
    }

    /// The target of this machine.
    pub(super) fn host(&self) -> Result<&str, Error> {
        let host = self.version.lines().find_map(|line| line.strip_prefix("host: "));
        Ok(host.ok_or("`rustc -vV` names no host")?)
    }

    pub(super) fn rustc(&self) -> Command {
        let mut rustc = Command::new(program("RUSTC", "rustc"));
        rustc.current_dir(&self.folder);
        rustc
    }

    /// Cargo, without the user's flags for rustc, which might tie the code to this processor.
    pub(super) fn cargo(&self) -> Command {
        let mut cargo = Command::new(program("CARGO", "cargo"));
        cargo.current_dir(&self.folder).env("RUSTC", program("RUSTC", "rustc"));
        cargo.env("CARGO_ENCODED_RUSTFLAGS", "");
        cargo
    }
}

fn program(variable: &str, default: &str) -> OsString {
    std::env::var_os(variable).unwrap_or_else(|| default.into())
}

/// Runs a tool and returns its output. It is not given standard input, which may hold sentences.
pub(super) fn run(command: &mut Command) -> Result<String, Error> {
    let name = command.get_program().to_string_lossy().into_owned();
    let output = command.stdin(Stdio::null()).output().map_err(|error| match error.kind() {
        io::ErrorKind::NotFound => format!(
            "cannot find `{name}`: building a parser needs cargo and rustc {} or later on the \
             PATH; `grammarc parse` without `--native` needs neither",
            env!("CARGO_PKG_RUST_VERSION")
        ),
        _ => format!("cannot run `{name}`: {error}"),
    })?;
    if !output.status.success() {
        let said = String::from_utf8_lossy(&output.stderr);
        return Err(format!("`{name}` failed ({}):\n{}", output.status, said.trim_end()).into());
    }
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

//! Builds the runtime that this binary carries.

use std::fs;
use std::path::{Path, PathBuf};

use grammarc_runtime::cli::Error;
use grammarc_runtime::generated::SOURCES;

use super::cache::{self, Cache, Kind};
use super::toolchain::{self, Toolchain};
use crate::cli::with_spinner;

/// The runtime's file among the [`libraries`].
pub(super) const LIBRARY: &str = "libgrammarc_runtime.rlib";

/// Settings on the command line outrank the user's.
const PROFILE: &[&str] = &[
    "profile.release.opt-level=3",
    "profile.release.panic='abort'",
    "profile.release.debug=false",
    "profile.release.lto=false",
    "profile.release.incremental=false",
    "profile.release.package.grammarc-runtime.codegen-units=1",
];

/// Stands for all that the runtime is made from.
pub(super) fn key() -> u64 {
    cache::hash((SOURCES, PROFILE))
}

/// The folder with the compiled runtime and all that it links against.
pub(super) fn libraries(cache: &Cache, toolchain: &Toolchain) -> Result<PathBuf, Error> {
    cache.entry(Kind::Runtime, (key(), &toolchain.version), |folder| {
        // Runtimes share the compiled dependencies, and take turns with them.
        let target = cache.entry(Kind::Target, &toolchain.version, |_| Ok(()))?;
        let message = "building the runtime, which is done only once".into();
        with_spinner(message, || {
            let _turn = cache::lock(&target.join("lock"))?;
            build(toolchain, &target, folder)
        })
    })
}

fn build(toolchain: &Toolchain, target: &Path, libraries: &Path) -> Result<(), Error> {
    // Always in one place, so that a new runtime's files in `target` replace the last one's.
    let package = target.join("runtime");
    if package.exists() {
        fs::remove_dir_all(&package)?;
    }
    for &(name, bytes) in SOURCES {
        let path = package.join(name);
        fs::create_dir_all(path.parent().unwrap_or(&package))?;
        match name {
            "Cargo.toml" => fs::write(path, manifest(&String::from_utf8_lossy(bytes)))?,
            _ => fs::write(path, bytes)?,
        }
    }
    let host = toolchain.host()?;
    let cargo = |arguments: &[&str]| {
        let mut cargo = toolchain.cargo();
        cargo.current_dir(&package).args(arguments).args(["--target", host]);
        cargo.args(PROFILE.iter().flat_map(|setting| ["--config", setting]));
        toolchain::run(cargo.args(["--release", "--target-dir"]).arg(target))
    };
    let build =
        ["build", "--features=cli", "--message-format=json-render-diagnostics", "--offline"];
    let messages = cargo(&build).or_else(|_| cargo(&build[..build.len() - 1]))?;
    for message in messages.lines().flat_map(serde_json::from_str::<serde_json::Value>) {
        let is_macro = message["target"]["kind"][0] == "proc-macro";
        let files = message["filenames"].as_array().into_iter().flatten();
        for file in files.filter_map(|file| file.as_str()).map(Path::new) {
            if is_macro || file.extension().is_some_and(|extension| extension == "rlib") {
                fs::copy(file, libraries.join(file.file_name().unwrap_or_default()))?;
            }
        }
    }
    // Cargo goes by the times of files, which cannot be trusted to tell two runtimes apart.
    cargo(&["clean", "--offline", "--package=grammarc-runtime"]).map(drop)
}

/// A manifest that stands alone, from the one in a checkout or in a package.
fn manifest(original: &str) -> String {
    let mut manifest = format!(
        "[package]\nname = \"grammarc-runtime\"\nversion = \"{}\"\nedition = \"2024\"\n\
         rust-version = \"{}\"\n\n[workspace]\n\n",
        env!("CARGO_PKG_VERSION"),
        env!("CARGO_PKG_RUST_VERSION"),
    );
    let mut is_kept = false;
    for line in original.lines() {
        if line.starts_with('[') {
            is_kept = line.starts_with("[features") || line.starts_with("[dependencies");
        }
        if is_kept {
            manifest.extend([line, "\n"]);
        }
    }
    manifest
}

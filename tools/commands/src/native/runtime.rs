//! Builds the runtime that this binary carries.

use std::fs;
use std::path::{Path, PathBuf};

use grammarc_jobs::Error;
use grammarc_jobs::terminal::with_spinner;

use super::toolchain::{self, Toolchain};
use crate::cache;
use crate::cache::builds::{self, Cache, Shelf};

/// The crates among the [`libraries`] that generated code names.
pub(super) const CRATES: [&str; 2] = ["grammarc_runtime", "grammarc_jobs"];

/// Settings on the command line outrank the user's.
const PROFILE: &[&str] = &[
    "profile.release.opt-level=3",
    "profile.release.panic='abort'",
    "profile.release.debug=false",
    "profile.release.lto=false",
    "profile.release.incremental=false",
    "profile.release.package.grammarc-core.codegen-units=1",
    "profile.release.package.grammarc-runtime.codegen-units=1",
];

/// Stands for all that the runtime is made from.
pub(super) fn key() -> u64 {
    cache::hash((files(), PROFILE))
}

/// The folder with the compiled runtime and all that it links against.
pub(super) fn libraries(cache: &Cache, toolchain: &Toolchain) -> Result<PathBuf, Error> {
    cache.entry(Shelf::Runtime, (key(), &toolchain.version), |folder| {
        // Runtimes share the compiled dependencies, and take turns with them.
        let target = cache.entry(Shelf::Target, &toolchain.version, |_| Ok(()))?;
        let message = "building the runtime, which is done only once".into();
        with_spinner(message, || {
            let _turn = builds::lock(&target.join("lock"))?;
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
    for (name, bytes) in files() {
        let path = package.join(name);
        fs::create_dir_all(path.parent().unwrap_or(&package))?;
        fs::write(path, bytes)?;
    }
    let host = toolchain.host()?;
    let cargo = |arguments: &[&str]| {
        let mut cargo = toolchain.cargo();
        cargo.current_dir(&package).args(arguments).args(["--target", host]);
        cargo.args(PROFILE.iter().flat_map(|setting| ["--config", setting]));
        toolchain::run(cargo.args(["--release", "--target-dir"]).arg(target))
    };
    let build = ["build", "--workspace", "--message-format=json-render-diagnostics", "--offline"];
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
    cargo(&["clean", "--offline", "-pgrammarc-core", "-pgrammarc-runtime", "-pgrammarc-jobs"])
        .map(drop)
}

/// The files of a workspace with the three crates that a parser is made of.
fn files() -> Vec<(PathBuf, Vec<u8>)> {
    let crates = [
        ("grammarc-core", &grammarc_core::SOURCES),
        ("grammarc-runtime", &grammarc_runtime::generated::SOURCES),
        ("grammarc-jobs", &grammarc_jobs::SOURCES),
    ];
    let mut files = Vec::new();
    let mut inherited = String::new();
    let mut patches = String::new();
    for (name, (manifest, sources)) in crates {
        files.push((Path::new(name).join("Cargo.toml"), cut_down(name, manifest).into()));
        list(&Path::new(name).join("src"), sources, &mut files);
        // A checkout's manifest inherits its siblings. A package's names them by version.
        inherited += &format!("{name} = {{ path = '{name}', default-features = false }}\n");
        patches += &format!("{name} = {{ path = '{name}' }}\n");
    }
    let workspace = format!(
        "[workspace]\nmembers = ['grammarc-*']\nresolver = '3'\n\
         [workspace.dependencies]\n{inherited}[patch.crates-io]\n{patches}"
    );
    files.push(("Cargo.toml".into(), workspace.into()));
    files.push(("Cargo.lock".into(), include_bytes!(env!("GRAMMARC_LOCK")).into()));
    // These are the sources of this binary's runtime, so they have its fingerprint. Taken anew, that
    // would depend on where the core lies.
    let fingerprint = grammarc_runtime::generated::VERSION.rsplit('+').next().unwrap_or_default();
    let script = format!(
        "fn main() {{ println!(\"cargo::rustc-env=GRAMMARC_FINGERPRINT={fingerprint}\") }}"
    );
    files.push(("grammarc-runtime/build.rs".into(), script.into()));
    files
}

fn list(home: &Path, folder: &include_dir::Dir<'_>, files: &mut Vec<(PathBuf, Vec<u8>)>) {
    files.extend(folder.files().map(|file| (home.join(file.path()), file.contents().into())));
    folder.dirs().for_each(|folder| list(home, folder, files));
}

/// A manifest without what only the repository has, from the one in a checkout or in a package.
fn cut_down(name: &str, original: &str) -> String {
    let mut manifest = format!(
        "[package]\nname = '{name}'\nversion = '{}'\nedition = '2024'\nrust-version = '{}'\n",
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

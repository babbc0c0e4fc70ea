//! Compiling from a build script.

use std::path::{Path, PathBuf};

use grammarc_front::diagnostics::{Code, Diagnostic};
use grammarc_front::report::{self, Report};

use crate::Compiler;

/// Cargo repeats a build script's warnings on every build, so only so many are shown.
const MAX_WARNINGS: usize = 5;

impl Compiler {
    /// For a build script: writes the module to `NAME.rs` in `OUT_DIR`, and has Cargo run the
    /// script again when a file of the grammar changes, or one that was absent appears.
    ///
    /// ```no_run
    /// grammarc::Compiler::new("grammar/config.tdl").generate("english")?;
    /// # Ok::<(), grammarc::Report>(())
    /// ```
    ///
    /// The crate then says `grammarc_runtime::include_grammar!(mod english);`.
    pub fn generate(&self, name: &str) -> Result<(), Report> {
        let Some(folder) = std::env::var_os("OUT_DIR").map(PathBuf::from) else {
            let error = Diagnostic::error(Code::NoOutDir, "`OUT_DIR` is not set");
            return Err(report::of(
                error.hint("outside build scripts, use `Compiled::write_module`"),
            ));
        };
        let result = self.compile();
        let report = result.as_ref().map_or_else(|report| report, |compiled| compiled.report());
        let absent = watch_absent(report::sources(report).absent(), &folder, name);
        for file in report.files().chain(absent.iter().map(PathBuf::as_path)) {
            // A line break would start another instruction to Cargo.
            let file = file.to_string_lossy().replace(['\n', '\r'], " ");
            println!("cargo::rerun-if-changed={file}");
        }
        let compiled = result?;
        if let Some(notice) = report::notice(compiled.report()) {
            println!("cargo::warning={notice}");
        }
        let warnings = compiled.report().len();
        for warning in report::headlines(compiled.report()).take(MAX_WARNINGS) {
            println!("cargo::warning={warning}");
        }
        if let Some(more @ 1..) = warnings.checked_sub(MAX_WARNINGS) {
            println!("cargo::warning=and {more} more, which `grammarc check` shows");
        }
        compiled
            .write_module(folder.join(format!("{name}.rs")))
            .map_err(|error| report::of(Diagnostic::error(Code::UnwritableFile, error.to_string())))
    }
}

/// What Cargo must watch to see these files appear.
///
/// Told of an absent file, it runs the script on every build; told of a folder, it searches all
/// below, which may include its own output. But in a folder it passes over links that lead nowhere.
#[cfg(unix)]
fn watch_absent<'a>(files: impl Iterator<Item = &'a Path>, out: &Path, name: &str) -> Vec<PathBuf> {
    let files = Vec::from_iter(files);
    let links = out.join(format!("{name}.absent"));
    let link = || {
        let _ = std::fs::remove_dir_all(&links);
        std::fs::create_dir_all(&links)?;
        for (number, file) in files.iter().enumerate() {
            std::os::unix::fs::symlink(std::path::absolute(file)?, links.join(number.to_string()))?;
        }
        // Or the folder itself would count as changed since the script began.
        std::fs::File::open(&links)?.set_modified(std::time::SystemTime::UNIX_EPOCH)
    };
    match link() {
        Ok(()) => vec![links],
        Err(_) => folders_of(files.into_iter(), out),
    }
}

#[cfg(not(unix))]
fn watch_absent<'a>(files: impl Iterator<Item = &'a Path>, out: &Path, _: &str) -> Vec<PathBuf> {
    folders_of(files, out)
}

/// The folders in which the files would appear, but for those that hold Cargo's output.
fn folders_of<'a>(files: impl Iterator<Item = &'a Path>, out: &Path) -> Vec<PathBuf> {
    let out = out.canonicalize().unwrap_or_else(|_| out.to_owned());
    let folder = |file: &Path| file.ancestors().skip(1).find_map(|above| above.canonicalize().ok());
    files.filter_map(folder).filter(|folder| !out.starts_with(folder)).collect()
}

#[cfg(all(test, unix))]
mod tests {
    use grammarc_front::report;

    use super::watch_absent;
    use crate::Compiler;

    #[test]
    fn a_file_that_appears_does_so_in_the_watched_folder() {
        let folder = tempfile::tempdir().unwrap();
        let text = ":include \"extra\".\nsign := *top* & [ ORTH string ].
            :begin :instance. root := sign. :end :instance.";
        let compiled = Compiler::inline(folder.path().join("g.tdl"), text).compile().unwrap();
        let watched = watch_absent(report::sources(compiled.report()).absent(), folder.path(), "g");
        let seen = || {
            let links = watched[0].read_dir().unwrap().map(|link| link.unwrap().path());
            links.filter_map(|link| std::fs::read_to_string(link).ok()).collect::<Vec<_>>()
        };
        assert!(seen().is_empty());
        std::fs::write(folder.path().join("extra.tdl"), "; new").unwrap();
        assert_eq!(seen(), ["; new"]);
    }
}

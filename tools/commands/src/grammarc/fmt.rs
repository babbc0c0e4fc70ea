//! `grammarc fmt`.

use std::fs;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};
use grammarc_back::emit::files::replace;
use grammarc_front::format::{Unformatted, tdl_file};
use grammarc_jobs::Error;
use grammarc_jobs::terminal::{counted, note};

use crate::remarks::{Detail, MessageStyle};

const EXAMPLES: &str = "\
Examples:
  grammarc fmt grammars/english
  grammarc fmt --check lexicon.tdl rules.tdl
  grammarc fmt - < rules.tdl";

pub fn command() -> Command {
    Command::new("fmt")
        .about("Indent TDL files, and list those that changed")
        .after_help(EXAMPLES)
        .arg(
            Arg::new("paths")
                .value_name("PATH")
                .required(true)
                .num_args(1..)
                .value_parser(value_parser!(PathBuf))
                .help("A .tdl or .mtr file, a folder to search for them, or - for standard input"),
        )
        .arg(
            Arg::new("check")
                .long("check")
                .action(ArgAction::SetTrue)
                .help("Change nothing, and fail if a file is not formatted"),
        )
}

pub fn run(matches: &ArgMatches) -> Result<(), Error> {
    let mut run = FormatRun { only_checks: matches.get_flag("check"), changed: 0, failed: 0 };
    for path in matches.get_many::<PathBuf>("paths").expect("it is required") {
        if path == Path::new("-") {
            run.standard_input()?;
        } else if path.is_dir() {
            run.folder(path);
        } else if is_tdl(path) || !path.exists() {
            run.file(path, true);
        } else {
            note(format_args!(
                "note: `{}` is left alone: it is no .tdl or .mtr file",
                path.display()
            ));
        }
    }
    if run.failed > 0 {
        Err(format!("{} could not be formatted", counted(run.failed, "file")).into())
    } else if run.only_checks && run.changed > 0 {
        Err(format!("`grammarc fmt` would change {}", counted(run.changed, "file")).into())
    } else {
        Ok(())
    }
}

fn is_tdl(path: &Path) -> bool {
    path.extension()
        .is_some_and(|it| it.eq_ignore_ascii_case("tdl") || it.eq_ignore_ascii_case("mtr"))
}

/// A file that fails does not stop the others.
struct FormatRun {
    only_checks: bool,
    changed: usize,
    failed: usize,
}

impl FormatRun {
    /// Leaves out what is hidden, and links, which may lead to somebody else's files.
    fn folder(&mut self, folder: &Path) {
        let mut entries =
            match fs::read_dir(folder).and_then(Iterator::collect::<io::Result<Vec<_>>>) {
                Ok(entries) => entries,
                Err(error) => return self.fail_to_read(folder, &error),
            };
        entries.retain(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
        entries.sort_by_key(fs::DirEntry::file_name);
        for entry in entries {
            let path = entry.path();
            match entry.file_type() {
                Ok(kind) if kind.is_dir() => self.folder(&path),
                Ok(kind) if kind.is_file() && is_tdl(&path) => self.file(&path, false),
                Ok(_) => {}
                Err(error) => self.fail_to_read(&path, &error),
            }
        }
    }

    fn file(&mut self, path: &Path, was_named: bool) {
        let old = match fs::read(path) {
            Ok(old) => old,
            Err(error) => return self.fail_to_read(path, &error),
        };
        let Some(new) = self.formatted(path, &old, was_named) else { return };
        if !self.only_checks {
            // Renaming would get round the file's own protection.
            if path.metadata().is_ok_and(|found| found.permissions().readonly()) {
                return self.fail(&format!("`{}` is read-only", path.display()));
            }
            if let Err(error) = replace(path, &new, None) {
                return self.fail(&error.to_string());
            }
        }
        // The work goes on if nobody reads the list.
        let _ = writeln!(io::stdout(), "{}", path.display());
    }

    /// What cannot be formatted is passed on as it is, as an editor may put it in the text's place.
    fn standard_input(&mut self) -> io::Result<()> {
        let mut old = Vec::new();
        io::stdin().read_to_end(&mut old)?;
        let new = self.formatted(Path::new("standard input"), &old, true);
        if self.only_checks { Ok(()) } else { io::stdout().write_all(&new.unwrap_or(old)) }
    }

    /// The new bytes, if there are any.
    fn formatted(&mut self, path: &Path, old: &[u8], was_named: bool) -> Option<Vec<u8>> {
        let name = path.display();
        match tdl_file(path, old) {
            Ok(new) if new == old => {}
            Ok(new) => {
                self.changed += 1;
                return Some(new);
            }
            Err(Unformatted::Faulty(report)) => {
                note(MessageStyle::new(false).word(&report, Detail::All).trim_end());
                self.fail(&format!("`{name}` is left alone"));
            }
            Err(reason) if was_named => {
                note(format_args!("note: `{name}` is left alone: {reason}"))
            }
            Err(Unformatted::NotTdl(_)) => {}
        }
        None
    }

    fn fail_to_read(&mut self, path: &Path, error: &io::Error) {
        self.fail(&format!("cannot read `{}`: {error}", path.display()));
    }

    fn fail(&mut self, message: &str) {
        note(format_args!("error: {message}"));
        self.failed += 1;
    }
}

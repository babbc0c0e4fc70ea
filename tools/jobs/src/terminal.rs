//! Small things that commands say to a person.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish};

/// Why a command failed.
pub type Error = Box<dyn std::error::Error + Send + Sync>;

/// Reports how a command ended. A reader that has gone away has all that it wanted.
pub fn exit(result: Result<(), Error>) -> ExitCode {
    let Err(error) = result else { return ExitCode::SUCCESS };
    if error.downcast_ref().is_some_and(|io: &io::Error| io.kind() == io::ErrorKind::BrokenPipe) {
        return ExitCode::SUCCESS;
    }
    note(format_args!("error: {error}"));
    ExitCode::FAILURE
}

/// Writes a line to standard error in one piece. Unlike `eprintln!`, it survives a closed pipe.
pub fn note(line: impl Display) {
    let _ = io::stderr().write_all(format!("{line}\n").as_bytes());
}

/// A number of things, as in "1 error" and "2 errors".
pub fn counted(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// A count and its share, as in "1 of 8 (12.5%)".
pub fn share(part: usize, whole: usize) -> String {
    format!("{part} of {whole} ({:.1}%)", 100.0 * part as f64 / whole.max(1) as f64)
}

/// A bar for a long task of so many steps. Where there is no terminal, a log gets one line.
pub fn progress(message: &'static str, steps: usize) -> ProgressBar {
    if !io::stderr().is_terminal() {
        note(message);
    }
    let style = indicatif::ProgressStyle::with_template("{msg} {wide_bar} {pos}/{len} {elapsed}");
    ProgressBar::new(steps as u64)
        .with_style(style.expect("the template is well-formed"))
        .with_message(message)
        .with_finish(ProgressFinish::AndClear)
}

/// Says what is being done while it lasts, if standard error is a terminal.
pub fn with_spinner<T>(message: String, work: impl FnOnce() -> T) -> T {
    let _spinner = io::stderr().is_terminal().then(|| {
        let style = indicatif::ProgressStyle::with_template("{spinner} {wide_msg} {elapsed}");
        let spinner = ProgressBar::new_spinner()
            .with_style(style.expect("the template is well-formed"))
            .with_message(message)
            .with_finish(ProgressFinish::AndClear);
        spinner.enable_steady_tick(Duration::from_millis(100));
        spinner
    });
    work()
}

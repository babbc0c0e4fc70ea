//! What a compilation has to say.

mod json;
mod render;
#[cfg(test)]
mod tests;

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use json::json;
pub(crate) use render::render;

use crate::diagnostics::Diagnostic;
use crate::source::Sources;

/// The errors and warnings of one compilation. It displays them as rustc would, without colour.
///
/// ```
/// let report = grammarc::Compiler::inline("g.tdl", "noun := sing.").compile().unwrap_err();
/// assert!(report.to_string().contains("unknown type `sing`"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Report {
    sources: Arc<Sources>,
    diagnostics: Vec<Diagnostic>,
}

impl Report {
    /// Every file that was read.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.sources.paths()
    }

    /// The number of errors and warnings.
    pub fn len(&self) -> usize {
        self.diagnostics.len()
    }

    /// Whether there is nothing to report.
    pub fn is_empty(&self) -> bool {
        self.diagnostics.is_empty()
    }

    /// The same without the warnings.
    #[must_use]
    pub fn errors(&self) -> Self {
        self.filtered(Diagnostic::is_error)
    }

    fn filtered(&self, keep: impl Fn(&Diagnostic) -> bool) -> Self {
        let diagnostics = self.diagnostics.iter().filter(|&fault| keep(fault)).cloned().collect();
        Self { sources: Arc::clone(&self.sources), diagnostics }
    }

    /// The text with a terminal's colours.
    pub fn coloured(&self) -> String {
        render(&self.diagnostics, &self.sources, true)
    }

    /// One JSON object a line.
    pub fn json(&self) -> String {
        json(&self.diagnostics, &self.sources)
    }
}

// What follows is for grammarc's own crates. Methods would be part of the public `Report`.

/// The report of some diagnostics about some files.
pub fn new(sources: Sources, diagnostics: Vec<Diagnostic>) -> Report {
    Report { sources: Arc::new(sources), diagnostics }
}

/// The report of a fault that lies in no file.
pub fn of(diagnostic: Diagnostic) -> Report {
    new(Sources::default(), vec![diagnostic])
}

/// The files that a report is about.
pub fn sources(report: &Report) -> &Sources {
    &report.sources
}

/// The errors, and the warnings that a part is passed over, which may be their cause, or that an
/// option has no effect.
pub fn grave(report: &Report) -> Report {
    report.filtered(|one| one.is_error() || one.passes_over() || one.is_about_options())
}

/// The warnings about how the compiler was called.
pub fn about_options(report: &Report) -> Report {
    report.filtered(Diagnostic::is_about_options)
}

/// A line that says so, if any part of the grammar is passed over.
pub fn notice(report: &Report) -> Option<String> {
    let passed_over = report.filtered(Diagnostic::passes_over);
    let first = headlines(&passed_over).next()?;
    Some(match passed_over.len() {
        1 => format!("a part of the grammar is passed over: {first}"),
        count => format!("{count} parts of the grammar are passed over; the first: {first}"),
    })
}

/// Each diagnostic in one line: its file, line and cause.
pub fn headlines(report: &Report) -> impl Iterator<Item = String> {
    report.diagnostics.iter().map(|diagnostic| {
        let place = diagnostic.span().and_then(|span| report.sources.place(span));
        let place = place.map(|place| place + ": ").unwrap_or_default();
        (place + diagnostic.message()).replace(char::is_control, " ")
    })
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&render(&self.diagnostics, &self.sources, false))
    }
}

/// The same as `Display`, so that `unwrap` and `?` in a build script show something readable.
impl fmt::Debug for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{self}")
    }
}

impl std::error::Error for Report {}

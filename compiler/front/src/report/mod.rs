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
use crate::span::Span;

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
    #[doc(hidden)]
    pub fn new(sources: Sources, diagnostics: Vec<Diagnostic>) -> Self {
        Self { sources: Arc::new(sources), diagnostics }
    }

    /// For a fault that lies in no source.
    #[doc(hidden)]
    pub fn of(error: Diagnostic) -> Self {
        Self::new(Sources::default(), vec![error])
    }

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

    /// The errors, and the warnings that a part is passed over, which may be their cause, or
    /// that an option has no effect.
    #[doc(hidden)]
    #[must_use]
    pub fn grave(&self) -> Self {
        self.filtered(|one| one.is_error() || one.passes_over() || one.is_about_options())
    }

    /// The warnings about how the compiler was called.
    #[doc(hidden)]
    #[must_use]
    pub fn about_options(&self) -> Self {
        self.filtered(Diagnostic::is_about_options)
    }

    fn filtered(&self, keep: impl Fn(&Diagnostic) -> bool) -> Self {
        let diagnostics = self.diagnostics.iter().filter(|&fault| keep(fault)).cloned().collect();
        Self { sources: Arc::clone(&self.sources), diagnostics }
    }

    /// A line that says so, if any part of the grammar is passed over.
    #[doc(hidden)]
    pub fn notice(&self) -> Option<String> {
        let passed_over = self.filtered(Diagnostic::passes_over);
        let first = passed_over.headlines().next()?;
        Some(match passed_over.len() {
            1 => format!("a part of the grammar is passed over: {first}"),
            count => format!("{count} parts of the grammar are passed over; the first: {first}"),
        })
    }

    /// Every file that was looked for in vain.
    #[doc(hidden)]
    pub fn absent_files(&self) -> impl Iterator<Item = &Path> {
        self.sources.absent()
    }

    /// The text with a terminal's colours.
    pub fn coloured(&self) -> String {
        render(&self.diagnostics, &self.sources, true)
    }

    /// One JSON object a line.
    pub fn json(&self) -> String {
        json(&self.diagnostics, &self.sources)
    }

    /// A span's file and line.
    #[doc(hidden)]
    pub fn place(&self, span: Span) -> Option<String> {
        let sources = &self.sources;
        sources
            .contains(span)
            .then(|| format!("{}:{}", sources.path(span.file).display(), sources.line_of(span)))
    }

    /// Each diagnostic in one line: its file, line and cause.
    #[doc(hidden)]
    pub fn headlines(&self) -> impl Iterator<Item = String> {
        self.diagnostics.iter().map(|diagnostic| {
            let place = diagnostic.span().and_then(|span| self.place(span));
            let place = place.map(|place| place + ": ").unwrap_or_default();
            (place + diagnostic.message()).replace(char::is_control, " ")
        })
    }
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

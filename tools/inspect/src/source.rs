//! A grammar's source, and places in it.

use std::fmt;

use grammarc_front::diagnostics::Span;
use grammarc_front::grammar::catalogue::Catalogue;
use grammarc_front::source::Sources;
use serde::Serialize;

/// What is known of a grammar that was compiled from its files, and not read from an image.
#[derive(Clone, Copy)]
pub struct GrammarSource<'a> {
    /// Its definitions.
    pub catalogue: &'a Catalogue,
    /// Its files.
    pub sources: &'a Sources,
}

/// A place in a file. It displays as `types.tdl:12`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct CitedPlace {
    /// The file's path.
    pub file: String,
    /// The line, counted from 1.
    pub line: usize,
    /// The character in that line, counted from 1.
    pub column: usize,
    /// The line's text, without the blanks around it.
    pub text: String,
    /// The exact bytes, for an editor.
    #[serde(skip)]
    pub span: Span,
}

impl GrammarSource<'_> {
    /// The place of a span, unless it lies in no file.
    pub fn place(&self, span: Span) -> Option<CitedPlace> {
        if !self.sources.contains(span) {
            return None;
        }
        let line = self.sources.line_of(span);
        let whole = self.sources.line_span(span.file, line);
        Some(CitedPlace {
            file: self.sources.path(span.file).display().to_string(),
            line,
            column: self.sources.text_at(Span { end: span.start, ..whole }).chars().count() + 1,
            text: self.sources.text_at(whole).trim().to_owned(),
            span,
        })
    }
}

impl fmt::Display for CitedPlace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.file, self.line)
    }
}

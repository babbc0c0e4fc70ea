//! What the readers share: places, white space, quoted text and the nom error type.
//!
//! Parsers take plain `&str`. Every input is a slice of one file's text, so its address gives its
//! span. The innermost loops run over bytes and use no combinators, because build scripts and
//! macros run them unoptimised.

use nom::error::{ErrorKind, ParseError};

use super::ast::Name;
use crate::diagnostics::{Code, Diagnostic, Span};
use crate::source::Sources;

/// The deepest nesting of brackets. Later stages recurse over what the readers give them.
pub const MAX_DEPTH: usize = 200;
/// The most items in a list, or features in a path: each is a level of the structure.
pub const MAX_LIST_LENGTH: usize = 1000;
/// The most errors reported for one file. A file with more is in some other format.
pub const MAX_ERRORS: usize = 100;

pub type Parsed<'a, T> = nom::IResult<&'a str, T, ParseStop<'a>>;

/// Why a parser stopped.
pub struct ParseStop<'a> {
    /// Where it stopped.
    pub rest: &'a str,
    /// Absent when a combinator merely did not match.
    pub diagnostic: Option<Diagnostic>,
}

impl<'a> ParseError<&'a str> for ParseStop<'a> {
    fn from_error_kind(rest: &'a str, _: ErrorKind) -> Self {
        Self { rest, diagnostic: None }
    }

    fn append(_: &'a str, _: ErrorKind, other: Self) -> Self {
        other
    }
}

/// Stops at `rest` with no backtracking.
pub fn failure(rest: &str, diagnostic: Diagnostic) -> nom::Err<ParseStop<'_>> {
    nom::Err::Failure(ParseStop { rest, diagnostic: Some(diagnostic) })
}

/// The text of one file.
#[derive(Clone, Copy)]
pub struct FileText<'a> {
    pub file: u32,
    pub all: &'a str,
}

impl<'a> FileText<'a> {
    pub fn new(file: u32, sources: &'a Sources) -> Self {
        Self { file, all: sources.text(file) }
    }

    /// Where `part`, a slice of this text, starts.
    pub fn offset(&self, part: &str) -> usize {
        part.as_ptr() as usize - self.all.as_ptr() as usize
    }

    pub fn span(&self, part: &str) -> Span {
        let start = self.offset(part) as u32;
        Span { file: self.file, start, end: start + part.len() as u32 }
    }

    /// From the start of `from` to the start of `to`.
    pub fn between(&self, from: &str, to: &str) -> Span {
        Span { file: self.file, start: self.offset(from) as u32, end: self.offset(to) as u32 }
    }

    pub fn name(&self, part: &str) -> Name {
        Name { text: part.to_owned(), span: self.span(part) }
    }

    /// Runs `read` on each line, without the white space around it, and reports its errors.
    pub fn each_line(
        &self,
        diagnostics: &mut Vec<Diagnostic>,
        mut read: impl FnMut(&'a str) -> Result<(), Diagnostic>,
    ) {
        let mut budget = ErrorBudget::default();
        for line in self.all.lines().map(|line| line.trim_matches(is_space)) {
            if !line.is_empty()
                && let Err(error) = read(line)
                && !budget.report(error, diagnostics)
            {
                break;
            }
        }
    }

    /// "Expected this, found that", pointing at the start of `rest`.
    pub fn expected(&self, rest: &str, what: &str) -> Diagnostic {
        let word = rest.find(|c: char| !c.is_alphanumeric() && c != '-' && c != '_');
        let length = word.unwrap_or(rest.len()).max(rest.chars().next().map_or(0, char::len_utf8));
        let found = match &rest[..length] {
            "" if self.offset(rest) == self.all.len() => "the end of the file".to_owned(),
            "" | "\n" => "the end of the line".to_owned(),
            token if token.starts_with(char::is_control) => format!("`{}`", token.escape_debug()),
            token => format!("`{token}`"),
        };
        Diagnostic::error(Code::Syntax, format!("expected {what}, found {found}"))
            .at(self.span(&rest[..length]), "")
    }

    /// Turns a mismatch of `parser` into "expected `what`".
    pub fn expect<T>(
        &self,
        input: &'a str,
        what: &str,
        mut parser: impl nom::Parser<&'a str, Output = T, Error = ParseStop<'a>>,
    ) -> Parsed<'a, T> {
        parser.parse(input).map_err(|error| match error {
            nom::Err::Error(_) => failure(input, self.expected(input, what)),
            other => other,
        })
    }

    /// Where a parser that began at `start` stopped, and what to tell the user.
    pub fn explain(&self, start: &'a str, error: nom::Err<ParseStop<'a>>) -> (&'a str, Diagnostic) {
        let ParseStop { rest, diagnostic } = match error {
            nom::Err::Error(fault) | nom::Err::Failure(fault) => fault,
            nom::Err::Incomplete(_) => ParseStop { rest: start, diagnostic: None },
        };
        (rest, diagnostic.unwrap_or_else(|| self.expected(rest, "something else")))
    }

    pub fn too_deep(&self, opening: &str) -> Diagnostic {
        Diagnostic::error(Code::TooDeep, format!("nesting is deeper than the limit of {MAX_DEPTH}"))
            .at(self.span(opening), "this opens one level too many")
    }

    pub fn unclosed(&self, code: Code, what: &str, opening: &str, closer: &str) -> Diagnostic {
        Diagnostic::error(code, format!("this {what} is never closed"))
            .at(self.span(opening), "opened here")
            .hint(format!("close it with `{closer}`"))
    }
}

/// Collects the errors and the warnings of one file, up to [`MAX_ERRORS`] of each.
#[derive(Default)]
pub struct ErrorBudget {
    errors: usize,
    warnings: usize,
}

impl ErrorBudget {
    /// Reports a fault, and says whether to read on. Warnings never stop the reading.
    pub fn report(&mut self, error: Diagnostic, diagnostics: &mut Vec<Diagnostic>) -> bool {
        if !error.is_error() {
            self.warnings += 1;
            match self.warnings {
                ..MAX_ERRORS => diagnostics.push(error),
                MAX_ERRORS => {
                    diagnostics.push(error.note("further ones in this file are not shown"))
                }
                _ => {}
            }
            return true;
        }
        self.errors += 1;
        let last = || format!("the rest of this file is not read: it has {MAX_ERRORS} errors");
        diagnostics.push(if self.errors < MAX_ERRORS { error } else { error.note(last()) });
        self.errors < MAX_ERRORS
    }
}

/// White space, with the invisible characters that come in with pasted text.
pub fn is_space(c: char) -> bool {
    c.is_whitespace() || c == '\u{feff}' || c == '\u{200b}'
}

/// The words of a line, up to one that starts a `;` comment.
pub fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split(is_space).filter(|word| !word.is_empty()).take_while(|word| !word.starts_with(';'))
}

/// What follows the current line.
pub fn next_line(input: &str) -> &str {
    &input[input.find('\n').map_or(input.len(), |end| end + 1)..]
}

/// Skips white space, `;` comments and `#| |#` comments, which nest. Stops at an unclosed one.
pub fn blank(input: &str) -> &str {
    let bytes = input.as_bytes();
    let mut at = 0;
    while at < bytes.len() {
        at += match bytes[at] {
            b' ' | b'\t'..=b'\r' => 1,
            b';' => input[at..].find('\n').unwrap_or(bytes.len() - at),
            b'#' => match block_comment_length(&bytes[at..]) {
                Some(length) => length,
                None => break,
            },
            0x80.. => match input[at..].chars().next() {
                Some(c) if is_space(c) => c.len_utf8(),
                _ => break,
            },
            _ => break,
        };
    }
    if at == 0 { input } else { input.split_at(at).1 }
}

/// The length of the `#| |#` comment that `bytes` start with, if it is closed.
pub fn block_comment_length(bytes: &[u8]) -> Option<usize> {
    let mut at = 0;
    let mut depth = 0;
    while at + 1 < bytes.len() {
        match (bytes[at], bytes[at + 1]) {
            (b'#', b'|') => {
                at += 2;
                depth += 1;
            }
            _ if depth == 0 => return None,
            (b'|', b'#') if depth == 1 => return Some(at + 2),
            (b'|', b'#') => {
                at += 2;
                depth -= 1;
            }
            _ => at += 1,
        }
    }
    None
}

/// The offset of the first `closer` that no backslash escapes.
pub fn find_unescaped(input: &str, closer: &[u8]) -> Option<usize> {
    let bytes = input.as_bytes();
    let mut at = 0;
    while at < bytes.len() {
        if bytes[at] == closer[0] && bytes[at..].starts_with(closer) {
            return Some(at);
        }
        at += if bytes[at] == b'\\' { 2 } else { 1 };
    }
    None
}

/// Takes the character after each backslash as it stands.
pub fn unescape(raw: &str) -> String {
    if !raw.contains('\\') {
        return raw.to_owned();
    }
    let mut characters = raw.chars();
    let next =
        || characters.next().map(|c| if c == '\\' { characters.next().unwrap_or(c) } else { c });
    std::iter::from_fn(next).collect()
}

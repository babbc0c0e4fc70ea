//! A file as tokens, with nothing left out: its blanks and comments too.
//!
//! With the spans of the definitions, this is what a formatter or an editor needs. The parser does
//! without it, except to see what a faulty statement held.

use super::TdlParser;
use super::token::{split_escaped_name, split_name, starts_with_operator};
use crate::diagnostics::Span;
use crate::syntax::scan::{FileText, block_comment_length, find_unescaped, is_space};

/// What a token is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TdlTokenKind {
    /// White space.
    Blank,
    /// `; …` without its line end, or `#| … |#`.
    Comment,
    /// `"""…"""`.
    Docstring,
    /// `"text"` or `'text`.
    String,
    /// `^pattern$`.
    Regex,
    /// `#tag`.
    Tag,
    /// A type, a feature or an instance; in a configuration, a key or part of a value.
    Name,
    /// `:begin`, `:status` and their like.
    Keyword,
    /// `:=`, `:+` or `:<`.
    Operator,
    /// A whole `%suffix (…) (…)` or `%(letter-set (…))`, in which blanks count.
    Spelling,
    /// A bracket, `&`, `,`, `|`, `/`, `.` or `...`.
    Punctuation,
    /// A character that starts no token.
    Unknown,
}

/// A piece of a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TdlToken<'a> {
    /// What it is.
    pub kind: TdlTokenKind,
    /// As it is written.
    pub text: &'a str,
    /// Where it stands.
    pub span: Span,
}

/// The tokens of a file's text, however faulty. Joined, they are that text.
pub fn tokens(file: u32, text: &str, is_lkb: bool) -> impl Iterator<Item = TdlToken<'_>> {
    tokens_in(FileText { file, all: text }, text, is_lkb)
}

/// The same for a part of a file.
pub(super) fn tokens_in<'a>(
    file: FileText<'a>,
    mut rest: &'a str,
    is_lkb: bool,
) -> impl Iterator<Item = TdlToken<'a>> {
    let parser = TdlParser::new(file, is_lkb);
    std::iter::from_fn(move || {
        let first = rest.chars().next()?;
        let unknown = (TdlTokenKind::Unknown, first.len_utf8());
        let (kind, length) = parser.token(rest).unwrap_or(unknown);
        let text;
        (text, rest) = rest.split_at(length);
        Some(TdlToken { kind, text, span: file.span(text) })
    })
}

impl<'a> TdlParser<'a> {
    /// The kind and the length of the token that `input` starts with.
    fn token(&self, input: &'a str) -> Option<(TdlTokenKind, usize)> {
        use TdlTokenKind as Kind;
        let split = if self.is_lkb { split_escaped_name } else { split_name };
        let name = |input| Some(split(input, false).0.len()).filter(|&length| length > 0);
        let line = || input.split('\n').next().unwrap_or(input);
        let length = |span: Span| (span.end - span.start) as usize;
        Some(match input.as_bytes() {
            _ if input.starts_with(is_space) => {
                (Kind::Blank, input.len() - input.trim_start_matches(is_space).len())
            }
            [b';', ..] => (Kind::Comment, line().len()),
            [b'#', b'|', ..] => (Kind::Comment, self.block_comment(input)),
            [b'"', b'"', b'"', ..] => match find_unescaped(&input[3..], b"\"\"\"") {
                Some(inside) => (Kind::Docstring, inside + 6),
                None => (Kind::Unknown, 3),
            },
            [b'"', ..] => (Kind::String, length(self.string(input).ok()?.1.span)),
            [b'\'', ..] => (Kind::String, 1 + name(&input[1..])?),
            [b'^', ..] => (Kind::Regex, 1 + find_unescaped(line(), b"$")?),
            [b'#', ..] => (Kind::Tag, 1 + name(&input[1..])?),
            _ if starts_with_operator(input) => (Kind::Operator, 2),
            [b':', ..] => (Kind::Keyword, 1 + name(&input[1..])?),
            [b'%', ..] => {
                let affix = self.affix(input).map(|(_, affix)| affix.span);
                let span = affix.or_else(|_| self.letter_set(input).map(|(_, set)| set.span));
                (Kind::Spelling, length(span.ok()?))
            }
            [b'.', b'.', b'.', ..] => (Kind::Punctuation, 3),
            [b'<', b'!', ..] | [b'!', b'>', ..] => (Kind::Punctuation, 2),
            [first, ..] if b"[]<>()&,|/.!".contains(first) => (Kind::Punctuation, 1),
            _ => (Kind::Name, name(input)?),
        })
    }

    fn block_comment(&self, input: &str) -> usize {
        let unnested = || input[2..].find("|#").filter(|_| self.is_lkb).map(|inside| inside + 4);
        block_comment_length(input.as_bytes()).or_else(unnested).unwrap_or(input.len())
    }
}

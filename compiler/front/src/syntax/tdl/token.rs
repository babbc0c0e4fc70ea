//! Names, strings, regular expressions and docstrings.

use super::TdlParser;

use crate::diagnostics::Code;
use crate::syntax::ast::Name;
use crate::syntax::scan::{Parsed, blank, failure, find_unescaped, is_space, unescape};

/// Splits off the name that `input` starts with, which may be empty. `|` belongs to a name unless
/// it stands between `alternatives`.
pub(super) fn split_name(input: &str, alternatives: bool) -> (&str, &str) {
    let bytes = input.as_bytes();
    let mut at = 0;
    while at < bytes.len() {
        at += match bytes[at] {
            b'a'..=b'z' | b'A'..=b'Z' | b'-' | b'_' => 1,
            ..=b' ' | b'"' | b'#' | b'&' | b'(' | b')' | b',' | b'.' | 0x7f => break,
            b':' | b';' | b'<' | b'>' | b'[' | b']' => break,
            b'!' | b'%' | b'\'' | b'/' | b'=' | b'^' | b'|' if at == 0 => break,
            b'!' if bytes.get(at + 1) == Some(&b'>') => break,
            b'|' if alternatives => break,
            0x80.. => match input[at..].chars().next() {
                Some(c) if !is_space(c) => c.len_utf8(),
                _ => break,
            },
            _ => 1,
        };
    }
    input.split_at(at)
}

/// Splits off the name that `input` starts with, in which `\` escapes any character.
pub(super) fn split_escaped_name(input: &str, alternatives: bool) -> (&str, &str) {
    let (name, mut rest) = split_name(input, alternatives);
    let mut is_escaped = name.ends_with('\\');
    while let Some(escaped) = rest.chars().next().filter(|_| is_escaped) {
        let more;
        (more, rest) = split_name(&rest[escaped.len_utf8()..], alternatives);
        is_escaped = more.ends_with('\\');
    }
    input.split_at(input.len() - rest.len())
}

pub(super) fn starts_with_operator(input: &str) -> bool {
    matches!(input.as_bytes(), [b':', b'=' | b'+' | b'<', ..])
}

/// Whether a definition or a directive begins here.
pub(super) fn starts_statement(input: &str) -> bool {
    let (name, rest) = split_name(input, false);
    if name.is_empty() {
        return [":begin", ":end", ":include", "%("].iter().any(|start| input.starts_with(start));
    }
    starts_with_operator(rest.trim_start_matches(is_space))
}

impl<'a> TdlParser<'a> {
    /// Ends a token: `rest` is what follows it. As in ACE, a docstring may stand wherever white
    /// space may. Like a comment, an unclosed one is left for the next parser to stumble on.
    pub(super) fn skip(&self, rest: &'a str) -> &'a str {
        self.token_end.set(rest);
        let mut rest = blank(rest);
        // To the LKB comments do not nest, so one that seems unclosed ends at the first `|#`.
        while self.is_lkb
            && let Some((_, after)) = rest.strip_prefix("#|").and_then(|it| it.split_once("|#"))
        {
            rest = blank(after);
        }
        while let [b'"', b'"', b'"', ..] = rest.as_bytes() {
            let Some(length) = find_unescaped(&rest[3..], b"\"\"\"") else { break };
            self.docstrings.borrow_mut().push(&rest[..length + 3]);
            self.token_end.set(&rest[length + 6..]);
            rest = blank(self.token_end.get());
        }
        rest
    }

    /// The docstrings that were skipped, joined.
    pub(super) fn take_docstrings(&self) -> Option<String> {
        let mut texts = Vec::from_iter(self.plain_docstring.take().map(str::to_owned));
        texts.extend(self.docstrings.take().iter().map(|doc| unescape(&doc[3..])));
        (!texts.is_empty()).then(|| texts.join("\n"))
    }

    /// What follows `mark`, if that comes next.
    pub(super) fn after(&self, input: &'a str, mark: u8) -> Option<&'a str> {
        match input.as_bytes() {
            [first, ..] if *first == mark => Some(self.skip(input.split_at(1).1)),
            _ => None,
        }
    }

    /// A name as written. `what` says what kind, should there be none.
    pub(super) fn word(
        &self,
        input: &'a str,
        alternatives: bool,
        what: &str,
    ) -> Parsed<'a, &'a str> {
        let split = if self.is_lkb { split_escaped_name } else { split_name };
        match split(input, alternatives) {
            ("", _) => Err(self.unexpected(input, what)),
            (word, rest) => Ok((self.skip(rest), word)),
        }
    }

    pub(super) fn lower_case(&self, word: &str) -> Name {
        Name { text: word.to_lowercase(), span: self.text.span(word) }
    }

    /// `"text"`.
    pub(super) fn string(&self, input: &'a str) -> Parsed<'a, Name> {
        let (quote, inside) = input.split_at(1);
        if let Some(end) = find_unescaped(inside, b"\"") {
            let raw = &inside[..end];
            let rest = &inside[end + 1..];
            // A string may run over lines, but more often that quote opens the next string.
            let ends_a_term =
                || blank(rest).starts_with([',', '.', '&', '[', ']', '>', '!', '|', ')']);
            if !raw.contains('\n') || ends_a_term() && !raw.contains(":=") {
                let name = Name { text: unescape(raw), span: self.text.between(input, rest) };
                return Ok((self.skip(rest), name));
            }
        }
        Err(failure(inside, self.text.unclosed(Code::UnclosedString, "string", quote, "\"")))
    }

    /// `^pattern$`.
    pub(super) fn regex(&self, input: &'a str) -> Parsed<'a, Name> {
        match find_unescaped(input, b"$").map(|end| input.split_at(end + 1)) {
            Some((pattern, rest)) if !pattern.contains('\n') => {
                Ok((self.skip(rest), self.text.name(pattern)))
            }
            _ => {
                let error =
                    self.text.unclosed(Code::UnclosedRegex, "regular expression", &input[..1], "$");
                Err(failure(input, error))
            }
        }
    }
}

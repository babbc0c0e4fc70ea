//! White space, names, quoted text and logic.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{take, take_while_m_n};
use nom::character::complete::char;
use nom::combinator::map_opt;
use nom::sequence::preceded;

use super::FcfgParser;
use crate::diagnostics::Code;
use crate::syntax::ast::Name;
use crate::syntax::scan::{Parsed, failure, find_unescaped, is_space};

/// Skips white space, continuation marks and a comment at the end of the line.
pub(super) fn gap(mut input: &str) -> &str {
    loop {
        input = match input.as_bytes() {
            [b' ' | b'\t' | b'\n', ..] => input.split_at(1).1,
            [b'#', ..] => input.trim_start_matches(|c| c != '\n'),
            [b'\\', ..] if input[1..].split('\n').next().is_some_and(|s| s.trim().is_empty()) => {
                &input[1..]
            }
            [..=b' ' | 0x80.., ..] if input.starts_with(is_space) => {
                input.trim_start_matches(is_space)
            }
            _ => return input,
        };
    }
}

/// Splits off a name of letters, digits, `_`, `-` and `also`. It may be empty, and stops at `->`.
pub(super) fn split_name<'a>(input: &'a str, also: &[u8]) -> (&'a str, &'a str) {
    let bytes = input.as_bytes();
    let mut at = 0;
    while at < bytes.len() {
        at += match bytes[at] {
            b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'_' => 1,
            b'-' if bytes.get(at + 1) != Some(&b'>') => 1,
            0x80.. => match input[at..].chars().next() {
                // Curly quotes are more likely a word processor's doing than part of a name.
                Some(c) if !is_space(c) && !matches!(c, '‘'..='‟' | '→') => c.len_utf8(),
                _ => break,
            },
            other if also.contains(&other) => 1,
            _ => break,
        };
    }
    input.split_at(at)
}

/// Whether a string starts here, perhaps with Python's `u` or `r` before it.
pub(super) fn starts_string(input: &str) -> bool {
    let quoted = input.trim_start_matches(['u', 'U', 'r', 'R']);
    input.len() - quoted.len() <= 2 && quoted.starts_with(['\'', '"'])
}

/// A continuation inside quotes stands for one space.
fn joined(raw: &str) -> String {
    let Some((first, rest)) = raw.split_once('\n') else { return raw.to_owned() };
    let lines = std::iter::once(first).chain(rest.split('\n').map(str::trim_start));
    let lines = lines.map(|line| line.trim_end().strip_suffix('\\').map_or(line, str::trim_end));
    lines.collect::<Vec<_>>().join(" ")
}

/// What a backslash and the start of `input` stand for in a Python string.
fn escape(input: &str) -> Parsed<'_, char> {
    let code = |radix| move |digits| char::from_u32(u32::from_str_radix(digits, radix).ok()?);
    let hex = |mark, digits: usize| map_opt(preceded(char(mark), take(digits)), code(16));
    let octal = map_opt(take_while_m_n(1, 3, |c: char| c.is_digit(8)), code(8));
    let single = map_opt(take(1usize), |letter| {
        "\x07\x08\x0c\n\r\t\x0b\\'\"".chars().nth("abfnrtv\\'\"".find(letter)?)
    });
    alt((hex('x', 2), hex('u', 4), hex('U', 8), octal, single)).parse(input)
}

fn unescape(mut raw: &str) -> String {
    let mut text = String::new();
    while let Some((before, after)) = raw.split_once('\\') {
        let character;
        (raw, character) = escape(after).unwrap_or((after, '\\'));
        text.push_str(before);
        text.push(character);
    }
    text + raw
}

impl<'a> FcfgParser<'a> {
    pub(super) fn terminal(&self, input: &'a str) -> Parsed<'a, Name> {
        let (quote, inside) = input.split_at(1);
        let unclosed =
            || failure(input, self.text.unclosed(Code::UnclosedString, "word", quote, quote));
        let (word, rest) = inside.split_once(quote.as_bytes()[0] as char).ok_or_else(unclosed)?;
        Ok((rest, Name { text: joined(word), span: self.text.between(input, rest) }))
    }

    /// A Python string literal.
    pub(super) fn string(&self, input: &'a str) -> Parsed<'a, Name> {
        let quoted = input.trim_start_matches(['u', 'U', 'r', 'R']);
        let is_raw = input[..input.len() - quoted.len()].contains(['r', 'R']);
        let triple = quoted.starts_with("'''") || quoted.starts_with("\"\"\"");
        let (quote, inside) = quoted.split_at(if triple { 3 } else { 1 });
        let unclosed =
            || failure(input, self.text.unclosed(Code::UnclosedString, "string", quote, quote));
        let end = find_unescaped(inside, quote.as_bytes()).ok_or_else(unclosed)?;
        let raw = joined(&inside[..end]);
        let rest = &inside[end + quote.len()..];
        let text = if is_raw { raw } else { unescape(&raw) };
        Ok((rest, Name { text, span: self.text.between(input, rest) }))
    }

    /// `<formula>`, which ends at the first `>` that is not an arrow's.
    pub(super) fn logic(&self, input: &'a str) -> Parsed<'a, Name> {
        let mut ends = input.match_indices('>').map(|(at, _)| at);
        let Some(end) = ends.find(|&at| !input[..at].ends_with('-')) else {
            return Err(failure(
                input,
                self.text.unclosed(Code::UnclosedBracket, "formula", &input[..1], ">"),
            ));
        };
        let raw = &input[1..end];
        let mut text = raw.to_owned();
        // Continuation marks are blanked, so that an offset in the text is one in the file.
        for (line_end, _) in raw.match_indices('\n') {
            if let Some(mark) = raw[..line_end].rfind('\\') {
                text.replace_range(mark..=mark, " ");
            }
        }
        Ok((&input[end + 1..], Name { text, span: self.text.span(raw) }))
    }
}

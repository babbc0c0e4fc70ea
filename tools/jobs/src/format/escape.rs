//! Users' text inside HTML, SVG and JSON, where it must stay text.

use std::fmt::{self, Write};

use super::common::visible;
use crate::output::Output;

/// Text, as HTML.
pub struct Escaped<'a>(pub &'a str);

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        visible(self.0).try_for_each(|c| match c {
            '&' | '<' | '>' | '"' | '\'' => write!(f, "&#{};", u32::from(c)),
            _ => f.write_char(c),
        })
    }
}

/// Writes a string or `null`. Beyond what JSON demands, it escapes all that a reader of lines might
/// take for a line end.
pub(super) fn string(text: Option<&str>, out: &mut Output<'_, '_>) {
    let Some(mut rest) = text else { return out.push("null") };
    out.push("\"");
    let is_suspect = |byte| matches!(byte, 0..0x20 | b'"' | b'\\' | 0xc2 | 0xe2);
    while let Some(at) = rest.bytes().position(is_suspect) {
        out.push(&rest[..at]);
        let mut characters = rest[at..].chars();
        match characters.next() {
            Some('"') => out.push("\\\""),
            Some('\\') => out.push("\\\\"),
            Some(c @ ('\0'..' ' | '\u{85}' | '\u{2028}' | '\u{2029}')) => {
                write!(out, "\\u{:04x}", u32::from(c));
            }
            other => out.text.extend(other),
        }
        rest = characters.as_str();
    }
    out.push(rest);
    out.push("\"");
}

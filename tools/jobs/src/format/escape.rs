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
    let Some(text) = text else { return out.push("null") };
    out.text.reserve(text.len() + text.len() / 4);
    out.push("\"");
    let mut done = 0;
    for (at, byte) in text.bytes().enumerate().filter(|it| IS_SUSPECT[usize::from(it.1)]) {
        out.push(&text[std::mem::replace(&mut done, at)..at]);
        if matches!(byte, b'"' | b'\\') {
            out.text.push('\\');
        } else if let Some(c @ ('\0'..' ' | '\u{85}' | '\u{2028}' | '\u{2029}')) =
            text[at..].chars().next()
        {
            write!(out, "\\u{:04x}", u32::from(c));
            done += c.len_utf8();
        }
    }
    out.push(&text[done..]);
    out.push("\"");
}

/// For each byte, whether it can start a character that [`string`] escapes.
static IS_SUSPECT: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0;
    while byte < table.len() {
        table[byte] = matches!(byte as u8, 0..0x20 | b'"' | b'\\' | 0xc2 | 0xe2);
        byte += 1;
    }
    table
};

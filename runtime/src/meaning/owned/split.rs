//! Finding the MRSs of a stream by their brackets.

use std::collections::VecDeque;

use super::{MrsError, OwnedMrs};

/// Of a longer MRS only the start is kept, so that no stream can fill the memory.
const MAX_BYTES: usize = 1 << 24;
/// How many characters that start has.
const KEPT_CHARS: usize = 60;

/// The text of one MRS, or of something that stands where one should.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Piece {
    /// The text, with its line ends.
    pub text: String,
    /// The line on which it starts.
    pub line: u64,
    /// How many characters of that line come before it.
    pub indent: usize,
    /// The text is only its start.
    pub is_too_long: bool,
}

impl Piece {
    /// The limit that it has reached, if any.
    pub fn limit(&self) -> Option<String> {
        let limit = || format!("reached the limit on the length of an MRS ({MAX_BYTES} bytes)");
        self.is_too_long.then(limit)
    }

    /// Reads it. An error has its place in the whole stream.
    pub fn read(&self) -> Result<OwnedMrs, MrsError> {
        if let Some(message) = self.limit() {
            return Err(MrsError { line: self.line, column: self.indent + 1, message });
        }
        self.text.parse().map_err(|mut error: MrsError| {
            error.column += if error.line == 1 { self.indent } else { 0 };
            error.line += self.line.saturating_sub(1);
            error
        })
    }
}

/// Takes lines, and gives pieces as soon as they are whole.
///
/// A piece ends where its brackets balance. One whose brackets do not still ends where the next
/// MRS plainly starts. Stray text after a piece, up to the end of its line, belongs to it.
#[derive(Debug, Default)]
pub struct Splitter {
    open: Piece,
    depth: usize,
    whole: VecDeque<Piece>,
}

/// Whether a text starts as only an MRS does, and no predication.
fn starts_mrs(text: &str) -> bool {
    let inside = text.strip_prefix('[').unwrap_or_default().trim_start();
    ["LTOP:", "TOP:", "INDEX:", "RELS:"].iter().any(|part| inside.starts_with(part))
}

/// The length of the string that a text starts with, if it is closed.
fn string_length(text: &[u8]) -> Option<usize> {
    let mut at = 1;
    while *text.get(at)? != b'"' {
        at += if text[at] == b'\\' { 2 } else { 1 };
    }
    Some(at + 1)
}

impl Splitter {
    /// Takes the line with this number.
    pub fn push(&mut self, number: u64, line: &str) {
        let mut start = 0;
        let mut at = 0;
        let mut indent = 0;
        let mut has_strings = true;
        while let Some(&byte) = line.as_bytes().get(at) {
            match byte {
                b'"' if has_strings => match string_length(&line.as_bytes()[at..]) {
                    Some(length) => at += length - 1,
                    None => has_strings = false,
                },
                b'[' => {
                    let before = &line[start..at];
                    let follows_one = self.depth == 0 && before.trim_end().ends_with(']');
                    if starts_mrs(&line[at..]) || follows_one && line[at..].starts_with("[ <") {
                        self.append(number, indent, before);
                        self.end();
                        (start, indent) = (at, indent + before.chars().count());
                    }
                    self.depth += 1;
                }
                b']' => self.depth = self.depth.saturating_sub(1),
                _ => {}
            }
            at += 1;
        }
        self.append(number, indent, &line[start..]);
        if self.depth == 0 {
            self.end();
        } else {
            self.append(number, indent, "\n");
        }
    }

    fn append(&mut self, line: u64, indent: usize, text: &str) {
        if self.open.text.is_empty() {
            (self.open.line, self.open.indent) = (line, indent);
        }
        if self.open.is_too_long {
            return;
        }
        self.open.text.push_str(text);
        if self.open.text.len() > MAX_BYTES {
            self.open.text = self.open.text.chars().take(KEPT_CHARS).chain("...".chars()).collect();
            self.open.is_too_long = true;
        }
    }

    /// Ends the piece that is open, if there is one.
    pub fn end(&mut self) {
        let mut piece = std::mem::take(&mut self.open);
        piece.text.truncate(piece.text.trim_end().len());
        self.whole.extend((!piece.text.is_empty()).then_some(piece));
        self.depth = 0;
    }

    /// Whether the lines so far have left an MRS unfinished.
    pub fn is_open(&self) -> bool {
        self.depth > 0
    }

    /// The next piece that is whole.
    pub fn pop(&mut self) -> Option<Piece> {
        self.whole.pop_front()
    }
}

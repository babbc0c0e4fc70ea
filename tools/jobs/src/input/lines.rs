//! The lines of a stream, as people save them.

use std::io::{self, Read};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use grammarc_runtime::base::limits::MAX_INPUT;

/// How much is read at a time.
const CHUNK_BYTES: usize = 1 << 15;
/// How much of a line that is too long is quoted in its answer.
const QUOTED_CHARS: usize = 60;

/// One sentence, or one MRS.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Input {
    /// The text, or as much of it as can be shown.
    pub text: String,
    /// Why it cannot be parsed at all.
    pub fault: Option<String>,
    /// The sentence's tokens, if they are given. The text is then these with spaces between.
    pub tokens: Option<Vec<String>>,
    /// Its number in a treebank.
    pub id: Option<i64>,
    /// For an MRS that was found in a stream: its line, from 1. Otherwise 0.
    pub(super) line_number: u64,
    /// How many characters of that line come before it.
    pub(super) indent: usize,
}

impl Input {
    /// A sentence, or a text that holds one MRS.
    pub fn new(text: impl Into<String>) -> Self {
        Self { text: text.into(), ..Self::default() }
    }

    /// A sentence that has been cut into tokens.
    pub fn of_tokens(tokens: Vec<String>) -> Self {
        Self { text: tokens.join(" "), tokens: Some(tokens), ..Self::default() }
    }
}

pub(super) struct Lines {
    reader: Box<dyn Read + Send>,
    buffer: Vec<u8>,
    /// Where the next line starts in the buffer.
    start: usize,
    ended: bool,
    /// The last line ended in a carriage return, to which a line feed may still belong.
    after_return: bool,
    encoding: &'static Encoding,
    /// The number of lines taken.
    pub number: u64,
    /// The number of bytes read.
    read: u64,
    pub size: Option<u64>,
    pub typed: bool,
    pub every_line: bool,
    /// The most bytes of UTF-8 in a line.
    pub longest: usize,
}

impl Lines {
    pub fn new(reader: Box<dyn Read + Send>) -> Self {
        Self {
            reader,
            buffer: Vec::new(),
            start: 0,
            ended: false,
            after_return: false,
            encoding: UTF_8,
            number: 0,
            read: 0,
            size: None,
            typed: false,
            every_line: false,
            longest: MAX_INPUT,
        }
    }

    /// The number of bytes in the lines taken.
    pub fn taken(&self) -> u64 {
        self.read - self.waiting().len() as u64
    }

    /// A line beyond this is too long in every encoding, and is not kept.
    fn most_bytes(&self) -> usize {
        4 * self.longest
    }

    fn waiting(&self) -> &[u8] {
        &self.buffer[self.start..]
    }

    /// Reads whatever has come, waiting only if nothing has.
    fn fill(&mut self, idle: &mut dyn FnMut() -> io::Result<()>) -> io::Result<()> {
        idle()?;
        self.buffer.drain(..std::mem::take(&mut self.start));
        let mut chunk = [0; CHUNK_BYTES];
        let count = loop {
            match self.reader.read(&mut chunk) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                result => break result?,
            }
        };
        self.buffer.extend_from_slice(&chunk[..count]);
        self.read += count as u64;
        self.ended = count == 0;
        Ok(())
    }

    pub fn next(&mut self, idle: &mut dyn FnMut() -> io::Result<()>) -> io::Result<Option<Input>> {
        if self.number > 0 {
            return self.line(idle);
        }
        while !self.ended && matches!(self.waiting(), [] | [0 | 0xfe | 0xff]) {
            self.fill(idle)?;
        }
        let (encoding, mark) = Encoding::for_bom(self.waiting()).unwrap_or(match self.waiting() {
            [1..=0x7f, 0, 1..=0x7f, 0, ..] => (UTF_16LE, 0),
            [0, 1..=0x7f, 0, 1..=0x7f, ..] => (UTF_16BE, 0),
            _ => (UTF_8, 0),
        });
        self.encoding = encoding;
        self.start = mark;
        let first = self.line(idle)?;
        let Some(named) = first.as_ref().and_then(|input| named_encoding(&input.text)) else {
            return Ok(first);
        };
        // The bytes are better evidence than a comment that an editor left as it was.
        if mark == 0 && encoding == UTF_8 && named.is_ascii_compatible() {
            self.encoding = named;
        }
        if self.every_line { Ok(first) } else { self.line(idle) }
    }

    fn line(&mut self, idle: &mut dyn FnMut() -> io::Result<()>) -> io::Result<Option<Input>> {
        let [feed, carriage_return]: [&[u8]; 2] = match self.encoding {
            encoding if encoding == UTF_16LE => [b"\n\0", b"\r\0"],
            encoding if encoding == UTF_16BE => [b"\0\n", b"\0\r"],
            _ => [b"\n", b"\r"],
        };
        let width = feed.len();
        let mut searched = 0;
        if std::mem::take(&mut self.after_return) {
            while !self.ended && self.waiting().len() < width {
                self.fill(idle)?;
            }
            self.start += if self.waiting().starts_with(feed) { width } else { 0 };
        }
        let length = loop {
            let is_end = |unit: &[u8]| {
                unit[0] <= b'\r' && (unit == feed || unit == carriage_return && !self.every_line)
            };
            if let Some(at) = self.waiting()[searched..].chunks_exact(width).position(is_end) {
                let length = searched + at * width;
                self.after_return = self.waiting()[length..].starts_with(carriage_return);
                break length;
            }
            match self.waiting().len() {
                0 if self.ended => return Ok(None),
                rest if self.ended => break rest,
                rest => searched = rest - rest % width,
            }
            if searched > self.most_bytes() {
                let end = self.start + self.most_bytes();
                self.buffer.drain(end..self.start + searched);
                searched = self.most_bytes();
            }
            self.fill(idle)?;
        };
        self.number += 1;
        let input = self.decode(&self.waiting()[..length]);
        self.start = (self.start + length + width).min(self.buffer.len());
        Ok(Some(input))
    }

    fn decode(&self, line: &[u8]) -> Input {
        let (text, malformed) = self.encoding.decode_without_bom_handling(line);
        // Files that were joined end to end have marks in the middle.
        let text = text.trim_start_matches('\u{feff}').trim_end_matches('\r');
        let number = self.number;
        let encoding = self.encoding.name();
        if text.len() > self.longest || line.len() >= self.most_bytes() {
            let text = text.chars().take(QUOTED_CHARS).chain("...".chars()).collect();
            let what = if self.longest == MAX_INPUT { "an input" } else { "a line" };
            let limit = format!("the limit on the length of {what} ({} bytes)", self.longest);
            let fault = Some(format!("line {number} reached {limit}"));
            return Input { text, fault, ..Input::default() };
        }
        let fault = malformed.then(|| {
            format!(
                "line {number} is not valid {encoding}; save the file as UTF-8, or name its \
                 encoding in a first line such as `; coding: iso-8859-1`"
            )
        });
        Input { text: text.to_owned(), fault, ..Input::default() }
    }
}

/// The encoding that a comment such as `; -*- coding: euc-jp -*-` names.
fn named_encoding(line: &str) -> Option<&'static Encoding> {
    let (_, rest) = line.strip_prefix([';', '#'])?.split_once("coding:")?;
    let label = rest.split([' ', '\t', ';']).find(|word| !word.is_empty())?;
    // Emacs adds the kind of line end, and writes `latin-1` for `latin1`.
    let label = ["-unix", "-dos"].iter().fold(label, |label, end| label.trim_end_matches(end));
    let known = |label: &str| Encoding::for_label_no_replacement(label.as_bytes());
    known(label).or_else(|| known(&label.replace('-', "")))
}

//! One file's text, both as the readers see it and as it was saved.

use std::ops::Range;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use memchr::{memchr, memchr2_iter};

const BOM: char = '\u{feff}';

/// A place as the Language Server Protocol gives it. Both numbers count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct EditorPosition {
    /// The line.
    pub line: u32,
    /// The UTF-16 units before it in its line. A byte-order mark counts only in an editor's own text:
    /// most take it off when they read a file.
    pub column: u32,
}

#[derive(Debug)]
pub(super) struct SourceFile {
    pub path: PathBuf,
    /// It came from the file system, and is not text that the compiler was handed or made up.
    pub is_real: bool,
    /// If so, the one path by which it is known.
    pub real_path: Option<PathBuf>,
    /// The byte-order marks that an editor shows before the first line.
    shown_marks: u32,
    /// With no BOM, and `\n` at the end of each line. Spans count bytes of this.
    pub text: Arc<String>,
    /// The text as it was saved, if that differs. It has the same lines.
    saved: Option<String>,
    /// Built on demand: most files never appear in a message.
    line_starts: OnceLock<Vec<u32>>,
    saved_line_starts: OnceLock<Vec<u32>>,
}

impl SourceFile {
    /// Accents stay as written, as names are printed.
    pub fn new(path: PathBuf, is_real: bool, mut text: String) -> Self {
        let mut saved = None;
        if text.starts_with(BOM) || memchr(b'\r', text.as_bytes()).is_some() {
            let plain = text.trim_start_matches(BOM).replace("\r\n", "\n").replace('\r', "\n");
            saved = Some(std::mem::replace(&mut text, plain));
        }
        Self {
            path,
            is_real,
            real_path: None,
            shown_marks: 0,
            text: Arc::new(text),
            saved,
            line_starts: OnceLock::new(),
            saved_line_starts: OnceLock::new(),
        }
    }

    pub fn of_editor(path: PathBuf, text: String) -> Self {
        let shown_marks = text.chars().take_while(|&character| character == BOM).count() as u32;
        Self { shown_marks, ..Self::new(path, true, text) }
    }

    pub fn saved_text(&self) -> &str {
        self.saved.as_ref().unwrap_or(&self.text)
    }

    pub fn line_starts(&self) -> &[u32] {
        self.line_starts.get_or_init(|| line_starts(&self.text))
    }

    /// The line of an offset, counted from 0.
    pub fn line_of(&self, offset: u32) -> usize {
        self.line_starts().partition_point(|&start| start <= offset) - 1
    }

    /// A line, counted from 0, without its line end. One past the last is empty.
    pub fn line(&self, line: usize) -> Range<u32> {
        let starts = self.line_starts();
        let length = self.text.len() as u32;
        let start = starts.get(line).copied().unwrap_or(length);
        start..starts.get(line + 1).map_or(length, |next| next - 1)
    }

    pub fn saved_offset(&self, offset: u32) -> usize {
        let Some(saved) = &self.saved else { return offset as usize };
        let line = self.line_of(offset);
        let start = self.saved_line_starts.get_or_init(|| line_starts(saved))[line];
        (start + offset - self.line_starts()[line]) as usize
    }

    pub fn saved_offset_at(&self, position: EditorPosition) -> usize {
        if position.column < self.marks_before(position.line) {
            return position.column as usize * BOM.len_utf8();
        }
        self.saved_offset(self.offset(position))
    }

    fn marks_before(&self, line: u32) -> u32 {
        if line == 0 { self.shown_marks } else { 0 }
    }

    pub fn position(&self, offset: u32) -> EditorPosition {
        let line = self.line_of(offset);
        let before = &self.text[self.line_starts()[line] as usize..offset as usize];
        let line = line as u32;
        let column = self.marks_before(line) + before.encode_utf16().count() as u32;
        EditorPosition { line, column }
    }

    pub fn offset(&self, position: EditorPosition) -> u32 {
        let line = self.line(position.line as usize);
        let mut units = self.marks_before(position.line);
        for (at, character) in self.text[line.start as usize..line.end as usize].char_indices() {
            units += character.len_utf16() as u32;
            if units > position.column {
                return line.start + at as u32;
            }
        }
        line.end
    }
}

fn line_starts(text: &str) -> Vec<u32> {
    let bytes = text.as_bytes();
    let mut starts = vec![(text.len() - text.trim_start_matches(BOM).len()) as u32];
    let ends = memchr2_iter(b'\n', b'\r', bytes).filter(|&at| !bytes[at..].starts_with(b"\r\n"));
    starts.extend(ends.map(|at| at as u32 + 1));
    starts
}

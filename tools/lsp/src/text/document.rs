//! The files that the editor has open, and places in any file as the editor names them.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use grammarc_front::diagnostics::Span;
use grammarc_front::source::{Cancellation, EditorPosition, Sources};
use lsp_types::{Location, Position, Range, TextDocumentContentChangeEvent, Uri};

use super::uri::uri_of;

/// A clone is cheap, and does not see later edits.
#[derive(Clone)]
pub struct Document {
    pub uri: Uri,
    pub version: i32,
    /// Its real path.
    pub path: PathBuf,
    /// The config, script or other file from which its grammar is read.
    pub grammar: PathBuf,
    /// It has been changed since it was opened.
    pub is_edited: bool,
    /// Cancelled by the next edit.
    pub currency: Cancellation,
    /// Only file 0.
    sources: Sources,
}

/// By their real paths.
pub type Documents = BTreeMap<PathBuf, Document>;

impl Document {
    /// At first it is a grammar of its own.
    pub fn new(uri: Uri, version: i32, path: PathBuf, text: String) -> Self {
        Self {
            uri,
            version,
            grammar: path.clone(),
            path,
            is_edited: false,
            currency: Cancellation::default(),
            sources: Sources::of_editor(text),
        }
    }

    /// With no byte-order mark, and `\n` at the end of each line. Offsets count bytes of this.
    pub fn text(&self) -> &str {
        self.sources.text(0)
    }

    /// As the editor has it.
    pub fn saved_text(&self) -> &str {
        self.sources.saved_text(0)
    }

    pub fn offset(&self, position: Position) -> u32 {
        self.sources.offset_at(0, editor_position(position))
    }

    pub fn range(&self, start: u32, end: u32) -> Range {
        range_of(&self.sources, Span { file: 0, start, end })
    }

    pub fn has_tdl_extension(&self) -> bool {
        let extension = self.path.extension().unwrap_or_default();
        ["tdl", "mtr"].iter().any(|known| extension.eq_ignore_ascii_case(known))
    }

    pub fn apply(&mut self, change: TextDocumentContentChangeEvent) {
        let text = match change.range {
            Some(range) => {
                let offset = |position| self.sources.saved_offset_at(0, editor_position(position));
                let start = offset(range.start);
                let end = offset(range.end).max(start);
                [&self.saved_text()[..start], &change.text, &self.saved_text()[end..]].concat()
            }
            None => change.text,
        };
        self.sources = Sources::of_editor(text);
        self.is_edited = true;
        std::mem::take(&mut self.currency).cancel();
    }

    /// Whether some sources have this file with another text, or with other columns.
    pub fn differs_from(&self, sources: &Sources) -> bool {
        sources.find(&self.path).is_some_and(|file| {
            sources.text(file) != self.text()
                || range_of(sources, Span { file, start: 0, end: 0 }) != self.range(0, 0)
        })
    }
}

fn editor_position(position: Position) -> EditorPosition {
    EditorPosition { line: position.line, column: position.character }
}

pub fn range_of(sources: &Sources, span: Span) -> Range {
    let position = |place: EditorPosition| Position::new(place.line, place.column);
    let range = sources.editor_range(span);
    Range::new(position(range.start), position(range.end))
}

/// An open file is named as the editor names it, which may be through a link.
pub fn address(path: &Path, documents: &Documents) -> Option<Uri> {
    documents.get(path).map(|document| document.uri.clone()).or_else(|| uri_of(path))
}

/// Unless the span lies in no real file.
pub fn location(sources: &Sources, span: Span, documents: &Documents) -> Option<Location> {
    let path = sources.real_path(span.file).filter(|_| sources.contains(span))?;
    Some(Location::new(address(path, documents)?, range_of(sources, span)))
}

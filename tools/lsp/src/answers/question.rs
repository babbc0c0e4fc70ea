//! What an answer is made from.

use std::path::Path;

use grammarc_front::diagnostics::Span;
use grammarc_front::query::Mention;
use grammarc_front::syntax::tdl::TdlTokenKind;
use lsp_types::Location;

use crate::snapshot::{FileContents, Snapshot};
use crate::text::document::{Document, Documents, location};
use crate::text::walk::{WalkedToken, walk};

/// One about a grammar.
pub struct Question<'a> {
    /// The file from which that is read.
    pub grammar: &'a Path,
    /// It is mutable only for its unifier's side table.
    pub snapshot: &'a mut Snapshot,
    pub documents: &'a Documents,
}

#[derive(Clone, Copy)]
pub struct Cursor<'a> {
    pub document: &'a Document,
    pub offset: u32,
}

impl Question<'_> {
    pub fn location(&self, span: Span) -> Option<Location> {
        location(&self.snapshot.sources, span, self.documents)
    }

    /// The name at a cursor, unless the snapshot has another text for that file.
    pub fn mention(&self, cursor: Cursor<'_>) -> Option<&Mention> {
        let is_current = !cursor.document.differs_from(&self.snapshot.sources);
        self.snapshot.mention_at(&cursor.document.path, cursor.offset).filter(|_| is_current)
    }
}

/// One about a whole file of TDL, which its text alone can answer.
pub struct TextQuestion {
    pub document: Document,
    pub contents: FileContents,
    pub is_lkb: bool,
}

impl TextQuestion {
    /// Visits each token, with what a definition defines at that place.
    pub fn walk<'a>(&'a self, mut visit: impl FnMut(WalkedToken<'a, '_>, FileContents)) {
        let mut open = Vec::new();
        let mut last_keyword = String::new();
        walk(self.document.text(), self.is_lkb, |walked| {
            if walked.token.kind == TdlTokenKind::Keyword {
                let keyword = walked.token.text.to_ascii_lowercase();
                match (last_keyword == ":begin", keyword.as_str()) {
                    (true, ":config") => open.push(FileContents::Settings),
                    (true, ":type") => open.push(FileContents::Types),
                    (true, _) => open.push(FileContents::Instances),
                    (false, ":end") => _ = open.pop(),
                    (false, _) => {}
                }
                last_keyword = keyword;
            }
            visit(walked, open.last().copied().unwrap_or(self.contents));
        });
    }
}

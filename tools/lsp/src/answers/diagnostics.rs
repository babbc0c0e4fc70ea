//! Diagnostics in the protocol's terms, and their quick fixes.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use grammarc_front::diagnostics::{Diagnostic, Span};
use grammarc_front::source::Sources;
use lsp_types::{
    CodeAction, CodeActionKind, DiagnosticRelatedInformation, DiagnosticSeverity, NumberOrString,
    Range, TextEdit, WorkspaceEdit,
};

use crate::text::document::{Document, Documents, location, range_of};

/// The real path of the file that is to show a diagnostic, and what it shows. One with no place is
/// put at the start of the file from which the `grammar` is read.
pub fn describe(
    said: &Diagnostic,
    grammar: &Path,
    sources: &Sources,
    documents: &Documents,
) -> (PathBuf, lsp_types::Diagnostic) {
    let parts = &*said.0;
    let label = parts.primary.iter().map(|place| place.1.clone()).filter(|it| !it.is_empty());
    let notes = parts.notes.iter().map(|note| format!("note: {note}"));
    let hints = parts.hints.iter().map(|hint| format!("help: {hint}"));
    let lines: Vec<_> =
        [parts.message.clone()].into_iter().chain(label).chain(notes).chain(hints).collect();
    let related = parts.secondary.iter().filter_map(|(span, label)| {
        let location = location(sources, *span, documents)?;
        Some(DiagnosticRelatedInformation { location, message: label.clone() })
    });
    let mut described = lsp_types::Diagnostic {
        severity: Some(match parts.is_error {
            true => DiagnosticSeverity::ERROR,
            false => DiagnosticSeverity::WARNING,
        }),
        code: Some(NumberOrString::String(parts.code.name().to_owned())),
        source: Some("grammarc".to_owned()),
        message: lines.join("\n"),
        related_information: Some(related.collect::<Vec<_>>()).filter(|it| !it.is_empty()),
        ..lsp_types::Diagnostic::default()
    };
    let span = said.span().filter(|&span| sources.contains(span));
    match span.and_then(|span| Some((span, sources.real_path(span.file)?))) {
        Some((span, path)) => {
            described.range = range_of(sources, span);
            (path.to_owned(), described)
        }
        None => (sources.file_system().real_path(grammar), described),
    }
}

/// An action for each "did you mean" on some lines of a document.
pub fn fixes<'a>(
    diagnostics: impl Iterator<Item = &'a Diagnostic>,
    sources: &Sources,
    document: &Document,
    asked: Range,
) -> Vec<CodeAction> {
    let fix = |said: &Diagnostic| {
        let correction = said.0.correction.as_ref()?;
        let span =
            said.span().filter(|span| sources.real_path(span.file) == Some(&document.path))?;
        let range = range_of(sources, find_word(sources, span, &correction.written)?);
        if range.end.line < asked.start.line || asked.end.line < range.start.line {
            return None;
        }
        let edits = vec![TextEdit::new(range, correction.meant.clone())];
        Some(CodeAction {
            title: format!("Change `{}` to `{}`", correction.written, correction.meant),
            kind: Some(CodeActionKind::QUICKFIX),
            diagnostics: Some(vec![describe(said, &document.path, sources, &Documents::new()).1]),
            edit: Some(WorkspaceEdit::new(HashMap::from([(document.uri.clone(), edits)]))),
            is_preferred: Some(true),
            ..CodeAction::default()
        })
    };
    diagnostics.filter_map(fix).collect()
}

/// A place may hold more than the word: a path in quotes, or a file's name with its folder.
fn find_word(sources: &Sources, span: Span, word: &str) -> Option<Span> {
    let text = sources.text_at(span);
    let word = word.to_lowercase();
    if text.to_lowercase() == word {
        return Some(span);
    }
    let mut start = span.start;
    let mut found = None;
    for part in text.split(['"', ' ', '/', '.']) {
        let end = start + part.len() as u32;
        if part.to_lowercase() == word {
            found = Some(Span { start, end, ..span });
        }
        start = end + 1;
    }
    found.filter(|_| !text.starts_with(['<', '[']))
}

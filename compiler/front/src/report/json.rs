//! Diagnostics for programs.

use serde_json::{Value, json};

use crate::diagnostics::{Diagnostic, Span};
use crate::source::Sources;

/// One JSON object a line: `severity`, `code`, `message`, `hints`, `notes`, a place, and further
/// places in `related`. A place is `file`, `line`, `column`, `end_line`, `end_column` and `label`,
/// all null if there is none. Lines and columns count from 1, and columns count characters.
pub fn json(diagnostics: &[Diagnostic], sources: &Sources) -> String {
    let line = |Diagnostic(parts): &Diagnostic| {
        let mut object = place(parts.primary.as_ref(), sources);
        object["severity"] = json!(if parts.is_error { "error" } else { "warning" });
        object["code"] = json!(parts.code.name());
        object["message"] = json!(parts.message);
        object["related"] = parts.secondary.iter().map(|at| place(Some(at), sources)).collect();
        object["hints"] = json!(parts.hints);
        object["notes"] = json!(parts.notes);
        object.to_string() + "\n"
    };
    diagnostics.iter().map(line).collect()
}

fn place(at: Option<&(Span, String)>, sources: &Sources) -> Value {
    let span = at.map(|at| at.0).filter(|&span| sources.contains(span));
    let start = span.map(|span| line_and_column(span, sources));
    let end = span.map(|span| line_and_column(Span { start: span.end, ..span }, sources));
    json!({
        "file": span.map(|span| sources.path(span.file).to_string_lossy()),
        "line": start.map(|at| at.0),
        "column": start.map(|at| at.1),
        "end_line": end.map(|at| at.0),
        "end_column": end.map(|at| at.1),
        "label": at.map(|at| &at.1),
    })
}

pub(super) fn line_and_column(span: Span, sources: &Sources) -> (usize, usize) {
    let line = sources.line_of(span);
    let before = sources.line_span(span.file, line).start as usize..span.start as usize;
    (line, sources.text(span.file)[before].chars().count() + 1)
}

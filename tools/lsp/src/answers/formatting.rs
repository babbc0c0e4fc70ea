//! What `grammarc fmt` would change in a document.

use grammarc_front::format::{self, Unformatted};
use grammarc_front::source::TextChange;
use lsp_types::TextEdit;

use super::question::TextQuestion;

/// An edit for each line that changes, so that the editor's cursor and marks stay where they are.
pub fn edits(question: &TextQuestion) -> Result<Vec<TextEdit>, String> {
    let document = &question.document;
    let old = document.text();
    let name = document.path.file_name().unwrap_or_default().to_string_lossy();
    let new = match format::tdl(&name, old) {
        Ok(new) => new,
        Err(Unformatted::NotTdl(_)) => return Ok(Vec::new()),
        Err(fault) => return Err(format!("nothing is formatted, for an error at {fault}")),
    };
    // Lines keep their numbers, and come or go only at the end. There the last piece has them all.
    let pieces = old.split('\n').count().min(new.split('\n').count());
    let line_end = if document.saved_text().contains("\r\n") { "\r\n" } else { "\n" };
    let mut edits = Vec::new();
    let mut start = 0;
    for (old, new) in old.splitn(pieces, '\n').zip(new.splitn(pieces, '\n')) {
        if let Some(change) = TextChange::between(old, new) {
            let range = document.range(start + change.old.start, start + change.old.end);
            let text = &new[change.new.start as usize..change.new.end as usize];
            edits.push(TextEdit::new(range, text.replace('\n', line_end)));
        }
        start += old.len() as u32 + 1;
    }
    Ok(edits)
}

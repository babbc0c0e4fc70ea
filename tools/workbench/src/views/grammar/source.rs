//! The grammar's files, as they were when it was compiled. Nothing here reads the disk.

use grammarc_jobs::Error;
use maud::{Markup, html};

use crate::address::Address;
use crate::links;
use crate::view::Visit;

/// A lexicon has some hundred thousand lines.
const LINES_AROUND: usize = 200;

/// Text in which each name of a type is a link, and comments are quiet.
pub fn linked(visit: &Visit, text: &str) -> Markup {
    let grammar = visit.grammar();
    if grammar.is_nltk() {
        return html! { (text) };
    }
    let is_gap = |c: char| c.is_whitespace() || "[]<>!&,.:=#()\"".contains(c);
    html! {
        @for line in text.split_inclusive('\n') {
            @let (code, comment) = line.split_at(line.find(';').unwrap_or(line.len()));
            @for piece in code.split_inclusive(is_gap) {
                @let name = piece.trim_end_matches(is_gap);
                // A feature may have a type's name, but is written in capitals.
                @if !name.contains(char::is_uppercase) && grammar.type_named(name).is_some() {
                    a href=(links::definition(name)) { (name) } (piece[name.len()..])
                } @else {
                    (piece)
                }
            }
            @if !comment.is_empty() { span.quiet { (comment) } }
        }
    }
}

/// The lines of the address's `file` around its `line`.
pub fn file(visit: &Visit) -> Result<Markup, Error> {
    let sources = visit.revision.source().ok_or("an image holds no source")?.sources;
    let name = visit.query().get("file").unwrap_or_default();
    let number = sources.paths().position(|path| path.display().to_string() == name);
    let text =
        sources.text(number.ok_or_else(|| format!("`{name}` is no file of the grammar"))? as u32);
    let count = text.lines().count();
    let chosen = visit.query().ordinal("line")?.min(count);
    let first = chosen.saturating_sub(LINES_AROUND).max(1);
    let last = count.min(chosen + LINES_AROUND);
    let at = |line| Address::new(visit.address.path()).with("file", name).with("line", line);
    Ok(html! {
        section.card {
            header { h1 { (name) } span.quiet { (count) " lines" } }
            @if first > 1 { a href=(at(first - 1)) data-key="p" { "Earlier lines" } }
            table.lines {
                @for (number, line) in (1..=last).zip(text.lines()).skip(first - 1) {
                    tr.chosen[number == chosen] data-reveal[number == chosen] {
                        td.quiet { (number) }
                        td { (linked(visit, line)) }
                    }
                }
            }
            @if last < count { a href=(at(last + 1)) data-key="n" { "Later lines" } }
        }
    })
}

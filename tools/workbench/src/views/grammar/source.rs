//! The grammar's files, as they were when it was compiled. Nothing here reads the disk.

use std::ops::RangeInclusive;

use grammarc_front::syntax::tdl::{TdlTokenKind, tokens};
use grammarc_jobs::Error;
use maud::{Markup, html};

use crate::address::Address;
use crate::links;
use crate::view::Visit;

/// A lexicon has some hundred thousand lines.
const LINES_AROUND: usize = 200;

/// Some lines of a text from a file, counted from 1. In TDL, each name of a type is a link.
fn marked_lines(
    visit: &Visit,
    file: &str,
    text: &str,
    wanted: RangeInclusive<usize>,
) -> Vec<Markup> {
    let (first, last) = wanted.into_inner();
    if !file.ends_with(".tdl") && !file.ends_with(".mtr") {
        return text.lines().take(last).skip(first - 1).map(|line| html! { (line) }).collect();
    }
    let mut lines = Vec::new();
    let mut number = 1;
    for token in tokens(0, text, false) {
        for piece in token.text.split_inclusive('\n') {
            if number > last {
                return lines;
            }
            if number >= first {
                lines.resize_with(number - first + 1, Markup::default);
                let shown = piece.trim_end_matches(['\r', '\n']);
                lines[number - first].0 += &marked(visit, token.kind, shown).0;
            }
            number += usize::from(piece.ends_with('\n'));
        }
    }
    lines
}

fn marked(visit: &Visit, kind: TdlTokenKind, text: &str) -> Markup {
    // A feature may have a type's name, but is written in capitals.
    let is_type =
        || !text.contains(char::is_uppercase) && visit.grammar().type_named(text).is_some();
    html! {
        @match kind {
            TdlTokenKind::Name if is_type() => a href=(links::definition(text)) { (text) },
            TdlTokenKind::Comment | TdlTokenKind::Docstring => span.quiet { (text) },
            TdlTokenKind::String | TdlTokenKind::Regex => bdi.good { (text) },
            _ => (text),
        }
    }
}

/// The text of a definition in a file.
pub fn excerpt(visit: &Visit, file: &str, text: &str) -> Markup {
    html! {
        pre.source { @for line in marked_lines(visit, file, text, 1..=usize::MAX) { (line) "\n" } }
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
                @for (number, line) in (first..).zip(marked_lines(visit, name, text, first..=last)) {
                    tr.chosen[number == chosen] data-reveal[number == chosen] {
                        td.quiet { (number) }
                        td { (line) }
                    }
                }
            }
            @if last < count { a href=(at(last + 1)) data-key="n" { "Later lines" } }
        }
    })
}

//! Diagnostics for people, in rustc's style.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use super::json::line_and_column;
use crate::diagnostics::{Diagnostic, Span};
use crate::source::Sources;

/// Places further apart than this are quoted separately, so that the cost of a message does not
/// grow with the file.
const MAX_QUOTED_BYTES: u32 = 2000;
/// How much of a huge line is kept on each side of the place.
const CONTEXT_CHARS: usize = 40;
/// The longest message, label or hint. They quote names, which may be of any length.
const MAX_MESSAGE_CHARS: usize = 2000;

/// The diagnostics with the lines they point at, each followed by an empty line.
pub fn render(diagnostics: &[Diagnostic], sources: &Sources, colour: bool) -> String {
    let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
    // A trimmed line's true place is given apart from it, which leaves the quote an empty heading.
    let is_empty_heading =
        |line: &str| line.trim_end_matches("\x1b[0m").ends_with("::: ") && !line.contains('|');
    let mut output = String::new();
    for diagnostic in diagnostics {
        let rendered = renderer.render(&[group(diagnostic, sources)]);
        let lines = rendered.lines().filter(|line| !is_empty_heading(line));
        output.extend(lines.flat_map(|line| [line, "\n"]).chain(["\n"]));
    }
    output
}

struct QuotedMark {
    kind: AnnotationKind,
    span: Span,
    label: String,
}

/// Whole lines of one file, and the marks on them.
struct Quote {
    lines: Span,
    marks: Vec<QuotedMark>,
}

fn group<'a>(Diagnostic(parts): &'a Diagnostic, sources: &'a Sources) -> Group<'a> {
    let level = if parts.is_error { Level::ERROR } else { Level::WARNING };
    let mut group =
        Group::with_title(level.primary_title(tidy(&parts.message)).id(parts.code.name()));
    let primary = parts.primary.iter().map(|at| (AnnotationKind::Primary, at));
    let secondary = parts.secondary.iter().map(|at| (AnnotationKind::Context, at));
    let marks = primary.chain(secondary).filter(|(_, at)| sources.contains(at.0));
    let marks =
        marks.map(|(kind, (span, label))| QuotedMark { kind, span: *span, label: tidy(label) });
    for Quote { lines, marks } in quotes(marks, sources) {
        let path = sources.path(lines.file).to_string_lossy();
        let text = &sources.text(lines.file)[lines.start as usize..lines.end as usize];
        let range =
            |span: Span| (span.start - lines.start) as usize..(span.end - lines.start) as usize;
        let annotate = |mark: &QuotedMark, range| {
            mark.kind.span(range).label((!mark.label.is_empty()).then(|| mark.label.clone()))
        };
        let (line, column) = line_and_column(marks[0].span, sources);
        if lines.end - lines.start > MAX_QUOTED_BYTES {
            let (text, range) = trim(text, range(marks[0].span));
            let snippet =
                Snippet::source(text).line_start(line).annotation(annotate(&marks[0], range));
            group =
                group.element(Origin::path(path).line(line).char_column(column)).element(snippet);
        } else {
            let snippet = Snippet::source(text).path(path).line_start(sources.line_of(lines));
            let annotations = marks.iter().map(|mark| annotate(mark, range(mark.span)));
            group = group.element(snippet.annotations(annotations));
        }
    }
    let notes = parts.notes.iter().map(|note| Level::NOTE.message(tidy(note)));
    group.elements(notes).elements(parts.hints.iter().map(|hint| Level::HELP.message(tidy(hint))))
}

/// Gathers marks that are near each other. A mark is cut to its first line.
fn quotes(marks: impl Iterator<Item = QuotedMark>, sources: &Sources) -> Vec<Quote> {
    let mut quotes: Vec<Quote> = Vec::new();
    for mut mark in marks {
        let line = sources.line_span(mark.span.file, sources.line_of(mark.span));
        mark.span.end = mark.span.end.min(line.end);
        let with = |lines: Span| Span {
            start: lines.start.min(line.start),
            end: lines.end.max(line.end),
            ..lines
        };
        let fits =
            |lines: Span| lines.file == line.file && lines.end - lines.start <= MAX_QUOTED_BYTES;
        match quotes.iter_mut().find(|quote| fits(with(quote.lines))) {
            Some(quote) => {
                quote.lines = with(quote.lines);
                quote.marks.push(mark);
            }
            None => quotes.push(Quote { lines: line, marks: vec![mark] }),
        }
    }
    quotes
}

/// The part of a huge line around the start of `range`, and where the range lies in it.
fn trim(line: &str, range: Range<usize>) -> (String, Range<usize>) {
    let (before, after) = line.split_at(range.start);
    let from = before.char_indices().nth_back(CONTEXT_CHARS).map_or(0, |(at, _)| at);
    let to = after.char_indices().nth(CONTEXT_CHARS).map_or(after.len(), |(at, _)| at);
    let dots = |cut| if cut { "..." } else { "" };
    let head = [dots(from > 0), &before[from..]].concat();
    let marked = head.len()..head.len() + range.len().min(to);
    (head + &after[..to] + dots(to < after.len()), marked)
}

/// Keeps a grammar's text from flooding or steering the terminal.
fn tidy(text: &str) -> String {
    let visible = |c: char| if c.is_control() && c != '\n' { '\u{fffd}' } else { c };
    let mut characters = text.chars().map(visible);
    let kept: String = characters.by_ref().take(MAX_MESSAGE_CHARS).collect();
    if characters.next().is_some() { kept + "..." } else { kept }
}

//! What the grammar says, with links to where it says it.

use std::path::Path;

use grammarc_inspect::explain::{AttemptOutcome, RuleAttempt};
use grammarc_inspect::provenance::{Citation, CitedLink};
use grammarc_inspect::show::FoundName;
use grammarc_inspect::source::CitedPlace;
use grammarc_jobs::terminal::counted;
use maud::{Markup, html};

use crate::links;

/// A message, with what it has in backticks as code. What it quotes may run from right to left.
pub fn message(text: &str) -> Markup {
    html! {
        @for (index, piece) in text.split('`').enumerate() {
            @if index % 2 == 1 {
                code { bdi { (piece) } }
            } @else {
                @for (index, part) in piece.split('"').enumerate() {
                    @if index > 0 { "\"" }
                    @if index % 2 == 1 { bdi { (part) } } @else { (part) }
                }
            }
        }
    }
}

/// A link to a line of a file.
pub fn place(place: &CitedPlace) -> Markup {
    let name = Path::new(&place.file).file_name().unwrap_or_default().to_string_lossy();
    html! { a.place href=(links::source(place)) title=(place.file) { (name) ":" (place.line) } }
}

fn link(link: &CitedLink) -> Markup {
    html! { (message(&link.fact.to_string())) " " @if let Some(at) = &link.place { (place(at)) } }
}

/// Something that is said, its line, and how it came to bear.
pub fn citation(citation: &Citation) -> Markup {
    html! {
        div.citation {
            (link(&citation.evidence))
            @if let Some(at) = &citation.evidence.place { pre { (at.text) } }
            @if !citation.chain.is_empty() {
                details open[citation.chain.len() <= 3] {
                    summary.quiet { "through " (counted(citation.chain.len(), "step")) }
                    ol { @for step in &citation.chain { li { (link(step)) } } }
                }
            }
        }
    }
}

/// A rule that was tried on some constituents of a sentence, with every clash.
pub fn attempt(attempt: &RuleAttempt, sentence: &str) -> Markup {
    let applies = attempt.outcome == AttemptOutcome::Unifies;
    html! {
        div.attempt.applies[applies] {
            div {
                a href=(links::definition(&attempt.rule)) { b { (attempt.rule) } } " over "
                @for (index, daughter) in attempt.daughters.iter().enumerate() {
                    @if index > 0 { " and " }
                    a href=(links::cell(sentence, &daughter.span)) { "“" bdi { (daughter.words) } "”" }
                    " " span.quiet { (daughter.name) }
                }
            }
            ul {
                @for clash in &attempt.clashes {
                    li.clash {
                        (message(&attempt.sentence(clash)))
                        @for source in clash.found.sources.iter().chain(&clash.wanted.sources) {
                            div.quiet { (link(&source.evidence)) }
                        }
                    }
                }
            }
            @if let Some(remark) = attempt.remark() { div.good[applies] { (remark) } }
        }
    }
}

/// A table of the first of some definitions, of which there are `count` in all.
pub fn found_names(found: &[FoundName], count: usize) -> Markup {
    const MAX_ROWS: usize = 300;
    let address = |found: &FoundName| {
        let address = links::definition(&found.name);
        // Several can have one name.
        found.place.iter().fold(address, |address, place| address.with("at", place.line))
    };
    html! {
        table.list.names {
            @for one in found.iter().take(MAX_ROWS) {
                tr {
                    td { a href=(address(one)) { bdi { (one.name) } } }
                    td.quiet { (one.kind) }
                    td { @if let Some(note) = &one.note { code { (note) } } }
                    td.number { @if let Some(at) = &one.place { (place(at)) } }
                }
            }
        }
        @if let more @ 1.. = count - found.len().min(MAX_ROWS) { p.quiet { "and " (more) " more" } }
    }
}

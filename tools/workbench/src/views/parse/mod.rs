//! The Parse view: a sentence's readings, or why it has none.

mod failure;
mod offers;

use grammarc_inspect::explain::ChartInquiry;
use grammarc_jobs::Error;
use grammarc_jobs::format::drawing::{DrawnTree, dmrs_latex, draw_dmrs};
use grammarc_jobs::terminal::counted;
use grammarc_runtime::{Dmrs, OwnedMrs, Reading};
use maud::{Markup, html};

use crate::address::Address;
use crate::sentence::{Parsed, with_parse};
use crate::view::{Reply, SENTENCE, View, Visit};
use crate::widgets::Paging;
use crate::{links, widgets};

pub const VIEW: View =
    View { name: "parse", title: "Parse", takes_sentence: true, show, act: None };

const READINGS_ON_PAGE: usize = 5;
/// A browser takes long to lay out large trees, and a screen holds only one.
const LARGE_READINGS_ON_PAGE: usize = 2;
const MAX_SHORT_SENTENCE_TOKENS: usize = 16;

fn show(visit: &Visit) -> Result<Reply, Error> {
    let sentence = visit.query().get(SENTENCE).unwrap_or_default();
    match visit.address.path() {
        "parse/suggestions.json" => offers::suggestions(visit, sentence),
        "parse/tree.svg" | "parse/tree.tex" => with_reading(visit, sentence, |reading| {
            let tree = drawn(visit, reading);
            Ok(Reply::drawing(&visit.address, || tree.svg(), || tree.latex()))
        }),
        "parse/dmrs.svg" | "parse/dmrs.tex" => with_reading(visit, sentence, |reading| {
            let dmrs = Dmrs::from(&reading.mrs().map(OwnedMrs::from).ok_or("it has no MRS")?);
            Ok(Reply::drawing(&visit.address, || draw_dmrs(&dmrs), || dmrs_latex(&dmrs)))
        }),
        _ => page(visit, sentence),
    }
}

fn with_reading(
    visit: &Visit,
    sentence: &str,
    answer: impl FnOnce(&Reading<'_>) -> Result<Reply, Error>,
) -> Result<Reply, Error> {
    let number = visit.query().ordinal("reading")?;
    with_parse(visit, sentence, number, |parsed| answer(parsed.reading(number)?))
}

fn page(visit: &Visit, sentence: &str) -> Result<Reply, Error> {
    let form = widgets::sentence_box(VIEW.name, sentence, "Parse");
    if sentence.trim().is_empty() {
        let hint = html! { "Type a sentence. " kbd { "Tab" } " takes a suggestion, and " kbd { "?" } " lists the keys." };
        return Ok(Reply::page("", html! { (form) p.empty { (hint) } }));
    }
    // One more tells whether there is a next page.
    let wanted = visit.query().ordinal("page")?.saturating_mul(READINGS_ON_PAGE).saturating_add(1);
    let body = with_parse(visit, sentence, wanted, |parsed| match parsed.readings[..] {
        [] => failure::explanation(visit, sentence, parsed),
        _ => readings(visit, sentence, parsed),
    })?;
    Ok(Reply::page(sentence, html! { (form) (body) }))
}

fn readings(visit: &Visit, sentence: &str, parsed: &mut Parsed<'_>) -> Result<Markup, Error> {
    let is_short = parsed.parser.forest().last_vertex() <= MAX_SHORT_SENTENCE_TOKENS;
    let size = if is_short { READINGS_ON_PAGE } else { LARGE_READINGS_ON_PAGE };
    let paging = Paging { has_more: parsed.has_more, ..Paging::by(size) };
    let page = paging.page(&visit.address, &parsed.readings)?;
    let mut inquiry = ChartInquiry::new(&mut parsed.parser, None);
    let rules = match shows_rules(visit) {
        true => visit.address.with("rules", "no"),
        false => visit.address.without(&["rules"]),
    };
    Ok(html! {
        div.bar {
            b #verdict {
                @if parsed.has_more { "Over " }
                (counted(parsed.readings.len(), "reading"))
            }
            @if parsed.has_more { span.quiet { "The forest packs " (parsed.trees) " trees." } }
            @if let Some(error) = &parsed.error { span.fault { "There may be more: " (error) } }
            a href=(rules) data-key="r" title="Show or hide the rules' names" {
                @if shows_rules(visit) { "Labels only" } @else { "Show rules" }
            }
            (page.links)
        }
        @for (number, reading) in (page.skipped + 1..).zip(page.items) {
            (card(visit, sentence, number, reading, inquiry.linked_mrs(reading)))
        }
    })
}

fn shows_rules(visit: &Visit) -> bool {
    visit.query().get("rules") != Some("no")
}

fn drawn(visit: &Visit, reading: &Reading<'_>) -> DrawnTree {
    let mut tree = DrawnTree::from(reading.derivation().root());
    if !shows_rules(visit) {
        tree.0.iter_mut().for_each(|node| node.detail = None);
    }
    tree
}

fn card(
    visit: &Visit,
    sentence: &str,
    number: usize,
    reading: &Reading<'_>,
    mrs: Option<OwnedMrs>,
) -> Markup {
    let in_view = |view| links::sentence(view, sentence).with("reading", number);
    let file = |path| -> Address { visit.address.moved(path).with("reading", number) };
    let mut tree = drawn(visit, reading);
    for (index, node) in tree.0.iter_mut().enumerate() {
        node.link = Some(in_view("structure").with("node", index + 1).to_string());
    }
    html! {
        section.card.linked.reading {
            header {
                h2 { "Reading " (number) }
                (widgets::sentence_words(sentence))
                span.quiet {
                    (reading.root())
                    @if let Some(score) = reading.score() { ", score " (format!("{score:.3}")) }
                }
                span.end {
                    (widgets::saving("tree", &file("parse/tree")))
                    @if mrs.is_some() {
                        (widgets::saving("DMRS", &file("parse/dmrs")))
                        a.button href=(in_view("generate")) data-key="g"
                            title="Generate from this reading" { "Generate" }
                    }
                }
            }
            div.analysis {
                (widgets::tree(&tree))
                @if let Some(mrs) = &mrs {
                    div.meaning {
                        (widgets::dmrs(mrs))
                        details id={ "mrs-" (number) } open {
                            summary.quiet { "MRS" }
                            (widgets::mrs(mrs))
                        }
                    }
                } @else if visit.grammar().is_nltk() {
                    pre.meaning { (reading.derivation().root().label().unwrap_or_default()) }
                }
            }
        }
    }
}

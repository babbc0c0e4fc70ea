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
use crate::{links, widgets};

pub const VIEW: View = View {
    name: "parse",
    title: "Parse",
    takes_sentence: true,
    show,
    act: None,
    stylesheet: include_str!("../../../assets/parse.css"),
    script: Some(include_str!("../../../assets/parse.js")),
};

const READINGS_ON_PAGE: usize = 5;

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
    let page = visit.query().ordinal("page")?;
    let body =
        with_parse(visit, sentence, page.saturating_mul(READINGS_ON_PAGE), |parsed| match parsed
            .readings
            .is_empty()
        {
            true => failure::explanation(visit, sentence, parsed),
            false => Ok(readings(visit, sentence, parsed, page)),
        })?;
    Ok(Reply::page(sentence, html! { (form) (body) }))
}

fn readings(visit: &Visit, sentence: &str, parsed: &mut Parsed<'_>, page: usize) -> Markup {
    let count = parsed.readings.len();
    // An edit may have taken readings away.
    let page = page.min(count.div_ceil(READINGS_ON_PAGE));
    let shown = (page - 1) * READINGS_ON_PAGE..count.min(page * READINGS_ON_PAGE);
    let mut inquiry = ChartInquiry::new(&mut parsed.parser, None);
    let rules = match shows_rules(visit) {
        true => visit.address.with("rules", "no"),
        false => visit.address.without(&["rules"]),
    };
    html! {
        div.bar {
            b #verdict {
                @if parsed.has_more { "Over " }
                (counted(count, "reading"))
            }
            @if parsed.has_more { span.quiet { "The forest packs " (parsed.trees) " trees." } }
            @if let Some(error) = &parsed.error { span.fault { "There may be more: " (error) } }
            a href=(rules) data-key="r" title="Show or hide the rules' names" {
                @if shows_rules(visit) { "Labels only" } @else { "Show rules" }
            }
            (widgets::pager(&visit.address, page, parsed.has_more || shown.end < count))
        }
        @for index in shown {
            @let reading = &parsed.readings[index];
            (card(visit, sentence, index + 1, reading, inquiry.linked_mrs(reading)))
        }
    }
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
                div.drawing id={ "tree-" (number) } { (widgets::tree(&tree)) }
                @if let Some(mrs) = &mrs {
                    div.meaning {
                        (widgets::dmrs(mrs))
                        details id={ "mrs-" (number) } open {
                            summary.quiet { "MRS" }
                            (widgets::mrs(mrs))
                        }
                    }
                }
            }
        }
    }
}

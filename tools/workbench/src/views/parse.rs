//! The Parse view: a sentence's readings.

use std::num::NonZeroUsize;

use grammarc_jobs::Error;
use grammarc_jobs::terminal::counted;
use maud::html;

use crate::sentence::with_parse;
use crate::view::{Reply, SENTENCE, View, Visit};
use crate::widgets;

pub const VIEW: View = View {
    name: "parse",
    title: "Parse",
    takes_sentence: true,
    show,
    act: None,
    stylesheet: include_str!("../../assets/parse.css"),
    script: None,
};

const PAGE: usize = 5;

fn show(visit: &Visit) -> Result<Reply, Error> {
    let sentence = visit.query().get(SENTENCE).unwrap_or_default();
    let form = widgets::sentence_box(VIEW.name, sentence, "Parse");
    if sentence.is_empty() {
        return Ok(Reply::page("", form));
    }
    let page = visit.query().parsed("page")?.map_or(1, NonZeroUsize::get);
    let end = page.saturating_mul(PAGE);
    with_parse(visit, sentence, end, |parsed| {
        let body = html! {
            (form)
            div.bar {
                span #verdict { (counted(parsed.readings.len(), "reading")) }
                (widgets::pager(&visit.address, page, parsed.has_more || parsed.readings.len() > end))
            }
            @for (index, reading) in parsed.readings.iter().enumerate().take(end).skip(end - PAGE) {
                section.card.linked {
                    header { h2 { "Reading " (index + 1) } (widgets::sentence_words(sentence)) }
                    (widgets::tree(&reading.derivation().root().into()))
                    @if let Some(mrs) = reading.mrs() { (widgets::dmrs(&mrs.into())) }
                }
            }
        };
        Ok(Reply::page(sentence, body))
    })
}

//! The Chart view: tokens, lexemes and edges by span, and trials of rules on them.

// Each imports only from those above it.
mod filter;

mod grid;
mod rows;
mod trial;

use filter::ChartFilter;
use grammarc_jobs::Error;
use grammarc_jobs::terminal::counted;
use maud::{Markup, html};

use crate::edges::ChartIndex;
use crate::sentence::{Parsed, with_parse};
use crate::view::{Reply, SENTENCE, View, Visit};
use crate::widgets::{self, Paging};

pub const VIEW: View =
    View { name: "chart", title: "Chart", takes_sentence: true, show, act: None };

const ROWS: Paging = Paging::by(50);

fn show(visit: &Visit) -> Result<Reply, Error> {
    let sentence = visit.query().get(SENTENCE).unwrap_or_default();
    let form = widgets::sentence_box(VIEW.name, sentence, "Parse");
    if sentence.is_empty() {
        let hint = "Type a sentence to see all that the parser builds of it.";
        return Ok(Reply::page("", html! { (form) p.empty { (hint) } }));
    }
    let body = with_parse(visit, sentence, 1, |parsed| columns(visit, sentence, parsed))?;
    Ok(Reply::page(sentence, html! { (form) (body) }))
}

fn columns(visit: &Visit, sentence: &str, parsed: &mut Parsed<'_>) -> Result<Markup, Error> {
    let filter = ChartFilter::read(visit.query())?;
    let Parsed { parser, index, error, .. } = parsed;
    let index = index.get_or_init(|| ChartIndex::new(&parser.forest()));
    let mut items: Vec<_> = index.items.iter().filter(|item| filter.admits(item)).collect();
    let grid = grid::card(&visit.address, &parser.forest(), &items, &filter);
    items.retain(|item| filter.span.as_ref().is_none_or(|span| *span == item.span));
    let page = ROWS.page(&visit.address, &items)?;
    Ok(html! {
        @if let Some(error) = error { p.notice.fault { (widgets::message(&error.to_string())) } }
        div.columns {
            (grid)
            div {
                (trial::card(visit, sentence, parser, index))
                section.card #items {
                    (filter.form(&visit.address))
                    div.bar {
                        b #count { (counted(items.len(), filter.noun())) }
                        (page.links)
                    }
                    (rows::tokens(&mut parser.forest(), &filter))
                    (rows::table(&visit.address, sentence, parser, index, page.items))
                }
            }
        }
    })
}

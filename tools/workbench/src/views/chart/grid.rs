//! The chart's cells: a row for each first word, and a column for each last.

use std::collections::BTreeMap;

use grammarc_jobs::terminal::counted;
use grammarc_runtime::Forest;
use maud::{Markup, html};

use super::filter::ChartFilter;
use crate::address::Address;
use crate::edges::ChartItem;
use crate::links;

#[derive(Default)]
struct Cell {
    count: usize,
    is_used: bool,
}

pub fn card(
    address: &Address,
    forest: &Forest<'_, '_>,
    items: &[&ChartItem<'_>],
    filter: &ChartFilter,
) -> Markup {
    let mut cells: BTreeMap<_, Cell> = BTreeMap::new();
    for item in items.iter().filter(|item| !item.span.is_empty()) {
        let cell = cells.entry((item.span.start, item.span.end)).or_default();
        cell.count += 1;
        cell.is_used |= item.is_used;
    }
    let size = forest.last_vertex();
    let address = address.without(&["page"]);
    let word =
        |start| forest.tokens().filter(|it| it.span.start == start).min_by_key(|it| it.span.end);
    html! {
        section.card {
            div #grid.pane {
                div.grid.linked.dense[size > 12] style={ "--size:" (size) } {
                    @for start in 0..size {
                        @if let Some(token) = word(start) {
                            a.word href=(address.with("span", links::vertices(&token.span)).with("show", "words"))
                                data-span={ (start) ":" (start + 1) }
                                style={ "grid-area:" (start + 1) "/1/auto/" (start + 2) } {
                                bdi { (token.form) }
                            }
                        }
                    }
                    @for (&(start, end), cell) in &cells {
                        @let span = links::vertices(&(start..end));
                        a.cell.used[cell.is_used].chosen[filter.span == Some(start..end)]
                            href=(address.with("span", &span)) data-span={ (start) ":" (end) }
                            title={ (span) ": " (counted(cell.count, filter.noun())) }
                            style={ "grid-area:" (start + 1) "/" (end + 1) } {
                            @if cell.count < 1000 { (cell.count) } @else { (cell.count / 1000) "k" }
                        }
                    }
                }
            }
            p.quiet { "A cell covers the words from its row to its column. A green one lies under a root." }
        }
    }
}

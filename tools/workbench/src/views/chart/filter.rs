//! Which of a chart's items are shown.

use std::ops::Range;

use maud::{Markup, html};

use crate::address::{Address, Fields};
use crate::edges::ChartItem;
use crate::{links, widgets};

pub struct ChartFilter {
    /// The grid counts all spans, and the list has only this.
    pub span: Option<Range<usize>>,
    /// Lexemes, and not edges.
    pub shows_words: bool,
    /// In lower case.
    name: Option<String>,
    only_used: bool,
}

impl ChartFilter {
    pub fn read(fields: &Fields) -> Result<Self, String> {
        Ok(Self {
            span: fields.span("span")?,
            shows_words: fields.get("show") == Some("words"),
            name: fields.get("named").map(|name| name.trim().to_lowercase()),
            only_used: fields.get("used").is_some(),
        })
    }

    /// Whether an item passes, whatever its span.
    pub fn admits(&self, item: &ChartItem<'_>) -> bool {
        item.is_edge() != self.shows_words
            && (item.is_used || !self.only_used)
            && self.name.as_ref().is_none_or(|name| item.mentions(name))
    }

    pub fn noun(&self) -> &'static str {
        if self.shows_words { "lexical item" } else { "edge" }
    }

    pub fn form(&self, address: &Address) -> Markup {
        html! {
            form.bar action=(Address::new(address.path())) {
                (widgets::carried(&address.without(&["show", "named", "used", "page"])))
                select #show name="show" aria-label="What to show" data-submit {
                    option value="edges" { "Edges" }
                    option value="words" selected[self.shows_words] { "Tokens and words" }
                }
                input #named name="named" value=[address.fields().get("named")]
                    placeholder="Rule or entry" aria-label="Rule or entry" data-key="f"
                    title="Filter by a rule or an entry" autocomplete="off" spellcheck="false";
                label {
                    input #used type="checkbox" name="used" checked[self.only_used] data-submit
                        data-key="u" title="Only what lies under a root";
                    " Under a root"
                }
                @if let Some(span) = &self.span {
                    a.badge href=(address.without(&["span", "page"])) data-key="a" title="All spans" {
                        (links::vertices(span)) " ✕"
                    }
                }
            }
        }
    }
}

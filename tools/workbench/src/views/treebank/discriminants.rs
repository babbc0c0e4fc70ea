//! The parts of an item's page that choose among its trees: words, discriminants and decisions.

use std::ops::Range;

use grammarc_treebank::{Decision, Discriminant, DiscriminantList, Property, PropertyKind};
use maud::{Markup, html};

use super::profile::SAVED;
use crate::address::Address;
use crate::links;
use crate::widgets::Paging;

const ROWS: Paging = Paging::by(50);
/// The keys that choose the first discriminants.
const KEYS: [char; 5] = ['s', 'd', 'f', 'g', 'h'];
/// A longer phrase is shown by its two ends.
const MAX_WORDS_SHOWN: usize = 7;
/// From here on, a count is shown by its order of magnitude.
const LARGE: u128 = 100_000;

/// What is shown of a sentence's discriminants. Its `data-span`s count vertices.
pub struct Choices<'a> {
    list: &'a DiscriminantList,
    /// What the stored tree has.
    gold: Vec<Property>,
    address: Address,
    /// Only the discriminants within these vertices are shown.
    span: Option<Range<usize>>,
}

impl<'a> Choices<'a> {
    pub fn new(
        list: &'a DiscriminantList,
        gold: Vec<Property>,
        at: &Address,
    ) -> Result<Self, String> {
        let span = at.fields().span("span")?;
        Ok(Self { list, gold, address: at.without(&[SAVED]), span })
    }

    /// The sentence. One click chooses a word, and the next the phrase from there.
    pub fn words(&self) -> Markup {
        let link = |vertex: usize| match &self.span {
            Some(span) if *span == (vertex..vertex + 1) => self.everywhere(),
            Some(span) if span.len() == 1 => {
                self.within(span.start.min(vertex)..span.end.max(vertex + 1))
            }
            _ => self.within(vertex..vertex + 1),
        };
        html! {
            p.sentence #words dir="auto" {
                @for (vertex, word) in self.list.words.iter().enumerate() {
                    @let is_chosen = self.span.as_ref().is_some_and(|span| span.contains(&vertex));
                    a.word.chosen[is_chosen] href=(link(vertex)) data-span={ (vertex) ":" (vertex + 1) } { (word) }
                    " "
                }
            }
        }
    }

    fn within(&self, span: Range<usize>) -> Address {
        self.everywhere().with("span", links::vertices(&span))
    }

    fn everywhere(&self) -> Address {
        self.address.without(&["span", ROWS.field])
    }

    pub fn table(&self) -> Result<Markup, String> {
        let is_within = |it: &&Discriminant| {
            let Property { start, end, .. } = it.property;
            self.span.as_ref().is_none_or(|span| span.start <= start && end <= span.end)
        };
        let listed: Vec<_> = self.list.discriminants.iter().filter(is_within).collect();
        let page = ROWS.page(&self.address, &listed)?;
        Ok(html! {
            header {
                h2 { "Discriminants" }
                span.quiet { (listed.len()) }
                @if self.span.is_some() {
                    span.quiet { "in the chosen words" }
                    a href=(self.everywhere()) data-key="Escape"
                        title="Show all the discriminants" { "Show all " (self.list.discriminants.len()) }
                } @else {
                    span.quiet { "Click two words to narrow them." }
                }
                (page.links)
            }
            div.pane {
                table.list #discriminants {
                    @for (index, it) in page.items.iter().enumerate() { (self.row(it, KEYS.get(index))) }
                }
            }
        })
    }

    fn row(&self, discriminant: &Discriminant, key: Option<&char>) -> Markup {
        let Discriminant { property, trees, trees_without } = discriminant;
        html! {
            tr data-span={ (property.start) ":" (property.end) } {
                td.answers {
                    span.key { @if let Some(key) = key { (key) } }
                    button.yes name="yes" value=(property) data-key=[key] title={ "Choose " (property) } {
                        "yes " b { (count(*trees)) }
                    }
                    button.no name="no" value=(property) title={ "Refuse " (property) } {
                        "no " b { (count(*trees_without)) }
                    }
                }
                td {
                    (key_of(property))
                    @if self.gold.contains(property) { " " span.badge.good { "stored tree" } }
                }
                td { a href=(self.within(property.span())) { (self.phrase(property)) } }
            }
        }
    }

    /// A person's decisions, the latest first.
    pub fn decisions(&self, misfits: &[Decision]) -> Markup {
        let stated = self.list.decisions.iter().rev().filter(|decision| !decision.is_inferred);
        html! {
            table.list #decisions {
                @for decision in misfits { (self.decision(decision, false)) }
                @for decision in stated { (self.decision(decision, true)) }
            }
        }
    }

    fn decision(&self, decision: &Decision, fits: bool) -> Markup {
        let property = &decision.property;
        html! {
            tr.misfit[!fits] data-span={ (property.start) ":" (property.end) } {
                @if decision.is_yes { td.good { "yes" } } @else { td.fault { "no" } }
                td { (key_of(property)) }
                td { (self.phrase(property)) }
                td.number {
                    @if fits {
                        button.plain name="forget" value=(property) title="Take this decision back" { "×" }
                    }
                }
            }
        }
    }

    fn phrase(&self, property: &Property) -> Markup {
        let text = self.list.words_at(property.span());
        let words: Vec<_> = text.split(' ').collect();
        let half = MAX_WORDS_SHOWN / 2;
        html! {
            bdi {
                @if words.len() <= MAX_WORDS_SHOWN {
                    (text)
                } @else {
                    (words[..half].join(" ")) " … " (words[words.len() - half..].join(" "))
                }
            }
        }
    }
}

fn key_of(property: &Property) -> Markup {
    html! {
        @match property.kind {
            PropertyKind::Chain => {},
            PropertyKind::Entry => span.quiet { "entry " },
            PropertyKind::Rule => span.quiet { "rule " },
            PropertyKind::LexicalType => span.quiet { "type " },
        }
        @for (index, name) in property.key.split('@').enumerate() {
            @if index > 0 { span.quiet { " › " } }
            code { (name) }
        }
    }
}

pub fn count(trees: u128) -> String {
    if trees < LARGE { trees.to_string() } else { format!("{:.1e}", trees as f64) }
}

//! The lists of tokens, lexemes and edges.

use grammarc_inspect::explain::ChartInquiry;
use grammarc_jobs::format::drawing::DrawnNode;
use grammarc_runtime::{EdgeId, Forest, Parser, Part};
use maud::{Markup, html};

use super::filter::ChartFilter;
use crate::address::Address;
use crate::edges::{ChartIndex, ChartItem, way_name};
use crate::links;

/// A label needs a whole tree. In a larger chart, a page of those would keep the reader waiting.
const MAX_LABELLED_CHART: usize = 2000;
const MAX_WAYS: usize = 20;

/// The tokens of the chosen span, each with its structure if the grammar maps tokens.
pub fn tokens(forest: &mut Forest<'_, '_>, filter: &ChartFilter) -> Markup {
    let tokens = forest.tokens().enumerate().filter(|(_, token)| {
        filter.shows_words && filter.span.as_ref().is_none_or(|span| *span == token.span)
    });
    let heads: Vec<_> = tokens
        .map(|(index, token)| (index, format!("{} {}", links::vertices(&token.span), token.form)))
        .collect();
    html! {
        @if !heads.is_empty() {
            div #tokens {
                span.quiet { "Tokens" }
                @for (index, head) in heads {
                    @match filter.span.as_ref().and_then(|_| forest.token_structure(index)) {
                        Some(structure) => details { summary { (head) } pre { (structure) } },
                        None => { " " span.badge { (head) } },
                    }
                }
            }
        }
    }
}

pub fn table<'g>(
    address: &Address,
    sentence: &str,
    parser: &mut Parser<'g>,
    index: &ChartIndex<'g>,
    items: &[&ChartItem<'g>],
) -> Markup {
    let is_nltk = parser.grammar().is_nltk();
    let mut inquiry = ChartInquiry::new(parser, None);
    let label = |item: &&ChartItem<'g>| match item.part {
        Part::Edge(edge) if index.items.len() <= MAX_LABELLED_CHART => {
            let best = inquiry.best_tree(edge).ok()?;
            let top = best.derivation().root();
            let node = DrawnNode::new(0, top.name(), top.label());
            // An NLTK grammar's label is its name with its features.
            if node.label == top.name() { node.detail } else { Some(node.label) }
        }
        _ => None,
    };
    let labels: Vec<_> = items.iter().map(label).collect();
    let forest = parser.forest();
    html! {
        table.list.items {
            @for (item, label) in items.iter().zip(labels) {
                tr.used[item.is_used] {
                    td.number { a href=(address.without(&["page"]).with("span", links::vertices(&item.span))) {
                        (links::vertices(&item.span))
                    } }
                    @let (label, features) = if is_nltk { (None, label) } else { (label, None) };
                    td.label { @if let Some(label) = label { (label) } }
                    td {
                        (structure_link(sentence, item))
                        @if let Some(features) = features { span.features { (features) } }
                        @match item.part {
                            Part::Edge(edge) => (ways(&forest, index, sentence, edge)),
                            Part::Lexeme(id) => {
                                @let lexeme = forest.lexeme(id);
                                " " a.quiet href=(links::definition(lexeme.lexical_type())) { (lexeme.lexical_type()) }
                                @if !lexeme.is_live() { " " span.badge { "not in the chart" } }
                            }
                            Part::Made(_) => {}
                        }
                    }
                    td.number {
                        a.button.pick href=(address.clone().and("d", item.key()))
                            title="Try a rule with this as its next daughter" { "Pick" }
                    }
                }
            }
        }
    }
}

pub fn structure_link(sentence: &str, item: &ChartItem<'_>) -> Markup {
    let address = links::sentence("structure", sentence).with("part", item.key());
    html! { a.item href=(address) { bdi { (item.name) } } }
}

/// The daughters of an edge's first way, and then each of its ways.
fn ways(forest: &Forest<'_, '_>, index: &ChartIndex<'_>, sentence: &str, edge: EdgeId) -> Markup {
    let daughters = |edges: &[EdgeId]| {
        html! {
            span.daughters {
                @for item in edges.iter().filter_map(|&edge| index.edge(edge)) {
                    " " span.quiet { (links::vertices(&item.span)) } " " (structure_link(sentence, item))
                }
            }
        }
    };
    let ways = forest.ways(edge);
    html! {
        (daughters(ways[0].daughters()))
        @if ways.len() > 1 {
            details {
                summary.quiet { (ways.len()) " ways" }
                @for way in ways.iter().take(MAX_WAYS) {
                    div { (way_name(forest, way)) (daughters(way.daughters())) }
                }
                @if ways.len() > MAX_WAYS { div.quiet { "and " (ways.len() - MAX_WAYS) " more" } }
            }
        }
    }
}

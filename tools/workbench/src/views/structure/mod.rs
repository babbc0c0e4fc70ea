//! The Structure view: a feature structure, beside its tree and the origin of a value.

mod comparison;

use grammarc_jobs::Error;
use maud::{Markup, html};

use crate::signs::{self, ShownSign};
use crate::view::{Reply, SENTENCE, View, Visit};
use crate::{links, widgets};

pub const VIEW: View =
    View { name: "structure", title: "Structure", takes_sentence: true, show, act: None };

fn show(visit: &Visit) -> Result<Reply, Error> {
    match visit.address.path() {
        "structure/comparison" => comparison::page(visit),
        "structure/matrix.svg" | "structure/matrix.tex" => {
            let matrix = signs::find(visit, visit.query())?.matrix;
            let top = comparison::chosen_node(&matrix, visit.query())?;
            Ok(Reply::drawing(&visit.address, || matrix.svg(top), || matrix.latex(top)))
        }
        _ => page(visit),
    }
}

fn page(visit: &Visit) -> Result<Reply, Error> {
    let sentence = visit.query().get(SENTENCE).unwrap_or_default();
    let form = widgets::sentence_box(VIEW.name, sentence, "Parse");
    if sentence.is_empty() && visit.query().get("name").is_none() {
        let hint = "Type a sentence, or click a node of a tree or an edge of the chart.";
        return Ok(Reply::page("", html! { (form) p.empty { (hint) } }));
    }
    let body = match signs::find(visit, visit.query()) {
        Ok(sign) => columns(visit, sign)?,
        Err(why) => html! {
            div.notice.fault #failure {
                pre { (why) }
                a href=(links::sentence("parse", sentence)) { "See the sentence's parse" }
            }
        },
    };
    Ok(Reply::page(sentence, html! { (form) (body) }))
}

fn columns(visit: &Visit, mut sign: ShownSign) -> Result<Markup, Error> {
    let chosen = visit.query().ordinal("node")?;
    // The path stays, so that a value can be followed up and down the tree.
    let at_node = |number: usize| visit.address.without(&["same"]).with("node", number);
    for (number, node) in (1..).zip(&mut sign.tree.0) {
        node.link = Some(at_node(number).to_string());
        node.is_chosen = number == chosen;
    }
    let heading = html! {
        h2 { a href=(links::definition(&sign.name)) { bdi { (sign.name) } } }
        span.quiet.clipped { (sign.place) }
    };
    Ok(html! {
        div.columns {
            div #context.pane {
                @if !sign.tree.0.is_empty() {
                    section.card {
                        div #tree { (widgets::tree(&sign.tree)) }
                        @if chosen > 1 {
                            a hidden href=(at_node(chosen - 1)) data-key="k" { "Previous node" }
                        }
                        @if chosen < sign.tree.0.len() {
                            a hidden href=(at_node(chosen + 1)) data-key="j" { "Next node" }
                        }
                    }
                }
                (widgets::origin_card(visit, &sign.matrix, sign.subject.as_ref()))
            }
            (widgets::matrix_card(&visit.address, heading, &sign.matrix))
        }
    })
}

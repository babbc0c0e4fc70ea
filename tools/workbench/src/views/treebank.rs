//! The Treebank view.

use grammarc_jobs::Error;
use maud::html;

use crate::view::{Reply, View, Visit};

pub const VIEW: View = View {
    name: "treebank",
    title: "Treebank",
    takes_sentence: false,
    show,
    act: None,
    stylesheet: include_str!("../../assets/treebank.css"),
    script: None,
};

fn show(_: &Visit) -> Result<Reply, Error> {
    Ok(Reply::page("", html! { p.empty { "This view is not built yet." } }))
}

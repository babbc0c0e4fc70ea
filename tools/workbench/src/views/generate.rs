//! The Generate view.

use grammarc_jobs::Error;
use maud::html;

use crate::view::{Reply, View, Visit};

pub const VIEW: View = View {
    name: "generate",
    title: "Generate",
    takes_sentence: true,
    show,
    act: None,
    stylesheet: include_str!("../../assets/generate.css"),
    script: None,
};

fn show(_: &Visit) -> Result<Reply, Error> {
    Ok(Reply::page("", html! { p.empty { "This view is not built yet." } }))
}

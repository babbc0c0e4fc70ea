//! The Grammar view: its definitions and its files.

// Each imports only from those above it.
mod source;

mod definition;
mod search;

use grammarc_jobs::Error;
use maud::html;

use crate::address::Address;
use crate::view::{Reply, View, Visit};
use crate::widgets;

pub const VIEW: View =
    View { name: "grammar", title: "Grammar", takes_sentence: false, show, act: None };

fn show(visit: &Visit) -> Result<Reply, Error> {
    let query = visit.query();
    let subject = ["name", "file", "q"].into_iter().find_map(|field| query.get(field));
    let body = match (visit.address.path(), query.get("name"), query.get("q")) {
        ("grammar/hierarchy.svg" | "grammar/hierarchy.tex", Some(name), _) => {
            return definition::hierarchy_file(visit, name);
        }
        ("grammar/source", ..) => source::file(visit),
        (_, Some(name), _) => definition::page(visit, name),
        (_, _, Some(text)) => Ok(search::results(visit, text.trim())),
        _ => Ok(search::overview(visit)),
    };
    let body = html! {
        form.sentence-box action=(Address::new(VIEW.name)) {
            input #search name="q" value=[query.get("q")] dir="auto" autocomplete="off"
                spellcheck="false" placeholder="A type, rule, entry, word, predicate or feature"
                aria-label="Search" data-key="/" title="Search the grammar";
            button.primary { "Search" }
        }
        @match body {
            Ok(body) => (body),
            Err(why) => p.notice.fault #failure { (widgets::message(&why.to_string())) },
        }
    };
    Ok(Reply::page(subject.unwrap_or_default(), body))
}

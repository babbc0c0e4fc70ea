//! What every page has around its view.

use maud::{DOCTYPE, Markup, html};

use super::http::{Response, Status};
use crate::address::Address;
use crate::view::{SENTENCE, View};
use crate::views::VIEWS;
use crate::workbench::Standing;

/// The frame of one page.
pub struct Shell<'a> {
    /// The grammar's.
    pub name: &'a str,
    /// As it was when the view was asked, so that the page notices any later change.
    pub standing: &'a Standing,
    pub view: &'a View,
    pub address: &'a Address,
}

impl Shell<'_> {
    pub fn page(&self, status: Status, subject: &str, body: Markup) -> Response {
        self.document(status, subject, html! {}, body)
    }

    /// A page that says only why there is no other.
    pub fn failure(&self, status: Status, message: &str) -> Response {
        let body = html! {
            div.notice.fault #failure role="alert" {
                pre dir="auto" { (message) }
                a.button href=(self.address) { "Try again" }
                " "
                a.button href=(Address::new(self.view.name)) { "Start afresh" }
            }
        };
        self.page(status, "", body)
    }

    /// Stands in for a page that is still being made by the task with this id.
    pub fn pending(&self, task: u64, progress: Markup) -> Response {
        self.document(Status::Accepted, "", html! { div data-task=(task) { (progress) } }, html! {})
    }

    fn document(&self, status: Status, subject: &str, work: Markup, body: Markup) -> Response {
        let title = [subject, self.view.title, self.name].into_iter().filter(|it| !it.is_empty());
        let page = html! {
            (DOCTYPE)
            html lang="en" {
                head {
                    meta charset="utf-8";
                    meta name="viewport" content="width=device-width";
                    title { (title.collect::<Vec<_>>().join(" · ")) }
                    link rel="icon" href="/assets/icon.svg";
                    link rel="stylesheet" href="/assets/style.css";
                    script type="module" src="/assets/main.js" {}
                }
                body {
                    (self.header())
                    div #work { (work) }
                    div #page { (self.errors()) main class={ "view-" (self.view.name) } { (body) } }
                    dialog #keys aria-label="Keys" {}
                }
            }
        };
        Response::new(status, "text/html", page.into_string())
    }

    fn header(&self) -> Markup {
        let tab = |view: &View| match self.address.fields().get(SENTENCE) {
            Some(sentence) if view.takes_sentence => {
                Address::new(view.name).with(SENTENCE, sentence)
            }
            _ => Address::new(view.name),
        };
        html! {
            header #top data-compilations=(self.standing.compilations) {
                span.brand { (self.name) }
                nav {
                    @for (index, view) in VIEWS.iter().enumerate() {
                        a href=(tab(view)) data-key=(index + 1)
                            aria-current=[(view.name == self.view.name).then_some("page")] {
                            (view.title)
                        }
                    }
                }
                @if !self.standing.is_broken && !self.standing.remarks.is_empty() {
                    details #warnings { summary { "warnings" } pre { (self.standing.remarks) } }
                }
                span #standing role="status" data-state=(state(self.standing)) { (state(self.standing)) }
                button #theme.plain type="button" data-key="T" title="Light or dark" { "◐" }
                button #help.plain type="button" data-key="?" title="These keys" { "?" }
            }
        }
    }

    fn errors(&self) -> Markup {
        let Standing { revision, is_broken, remarks, .. } = self.standing;
        html! {
            @if *is_broken {
                details #errors.notice.fault open {
                    summary {
                        "The grammar has errors."
                        @if revision.is_some() { " What you see is from its last good version." }
                    }
                    pre { (remarks) }
                }
            }
        }
    }
}

/// In a word.
pub fn state(standing: &Standing) -> &'static str {
    match standing {
        Standing { is_compiling: true, .. } => "compiling",
        Standing { is_broken: true, .. } => "broken",
        _ => "compiled",
    }
}

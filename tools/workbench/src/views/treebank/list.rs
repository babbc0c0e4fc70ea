//! The page of a profile: its items, and how each stands.

use grammarc_jobs::Error;
use grammarc_treebank::{AnnotatedItem, Fate, ItemUpdate, Standing};
use maud::{Markup, html};

use super::profile::{OpenProfile, PROFILE, SAVED, VIEW_NAME};
use super::review::{self, Review};
use crate::address::Address;
use crate::view::{Reply, Visit};
use crate::widgets::{self, Paging};

const ITEMS: Paging = Paging::by(100);

pub fn page(visit: &Visit, profile: &OpenProfile) -> Result<Reply, Error> {
    let review = review::current(visit, profile)?;
    let items = profile.items()?;
    let open: Vec<_> = items.iter().filter(|item| review.needs_person(item)).collect();
    let shows_all = visit.query().get("all").is_some();
    let listed = if shows_all { items.iter().collect() } else { open.clone() };
    let page = ITEMS.page(&visit.address.without(&[SAVED]), &listed)?;
    let here = profile.address();
    let body = html! {
        div.bar {
            form action=(Address::new(VIEW_NAME)) {
                select name=(PROFILE) aria-label="Profile" data-submit {
                    @for name in OpenProfile::all(visit)?.iter().map(|it| it.name()) {
                        option value=(name) selected[name == profile.name()] { (name) }
                    }
                }
            }
            a.button.chosen[!shows_all] #open href=(here) { "Need a person: " (open.len()) }
            a.button.chosen[shows_all] #all href=(here.with("all", 1)) { "All: " (items.len()) }
            @if let Some(first) = open.first() {
                a.button.primary href=(profile.item_address(first.id)) data-key="j"
                    title="The first item that needs a person" { "Start" }
            }
            (page.links)
        }
        (just_saved(visit, profile, &items)?)
        @match &review {
            Review::Running(progress) => div.notice { (widgets::progress(progress)) },
            Review::Stopped(why) => form.notice method="post" action=(here) {
                "The accepted items have not been checked with this grammar. " (why) " "
                button { "Check them" }
            },
            Review::Done(_) => @if listed.is_empty() { p.empty { "No item needs a person." } },
        }
        @if !page.items.is_empty() {
            section.card {
                table.list #items {
                    tr { th.number { "Item" } th { "Standing" } th { "Sentence" } }
                    @for item in page.items {
                        tr {
                            td.number { (item.id) }
                            td { (standing(item, &review)) }
                            td {
                                a href=(profile.item_address(item.id)) { bdi { (item.input) } }
                                @if let Some(update) = review.upset(item) { (causes(update)) }
                            }
                        }
                    }
                }
            }
        }
    };
    Ok(Reply::page(&profile.name(), body))
}

/// How an item stands, or what the grammar has made of it since it was accepted.
pub fn standing(item: &AnnotatedItem, review: &Review) -> Markup {
    let (tone, name) = match (review.upset(item).map(|update| update.fate), item.standing) {
        (Some(Fate::Lost), _) => ("fault", "lost"),
        (Some(Fate::Changed), _) => ("doubt", "changed"),
        (Some(_), _) => ("doubt", "ambiguous"),
        (None, Standing::Unannotated) => ("quiet", "unannotated"),
        (None, Standing::Undecided) => ("doubt", "undecided"),
        (None, Standing::Doubtful) => ("doubt", "doubtful"),
        (None, Standing::Accepted) => ("good", "accepted"),
        (None, Standing::Rejected) => ("quiet", "rejected"),
    };
    html! { span class={ "badge standing " (tone) } { (name) } }
}

/// Why an accepted item needs a person again.
pub fn causes(update: &ItemUpdate) -> Markup {
    let blame =
        if update.fate == Fate::Lost { "No reading fits " } else { "Nothing is refused by " };
    html! {
        ul.causes {
            @if let Some(error) = &update.error { li { (error) } }
            @for decision in &update.blamed { li { (blame) code { (decision) } } }
            @for node in &update.removed { li { "− " code { (node.name) } " " bdi { (node.words) } } }
            @for node in &update.added { li { "+ " code { (node.name) } " " bdi { (node.words) } } }
            @if update.fate == Fate::Ambiguous {
                li { "The decisions leave " @if !update.is_exact { "at most " } (update.trees) " trees" }
            }
        }
    }
}

/// What the disk says of the item from which the treebanker has just come.
pub fn just_saved(
    visit: &Visit,
    profile: &OpenProfile,
    items: &[AnnotatedItem],
) -> Result<Markup, String> {
    let id = visit.query().parsed(SAVED)?;
    let item = items.iter().find(|item| Some(item.id) == id && !item.standing.needs_person());
    Ok(html! {
        @if let Some(item) = item {
            p.notice.good #saved role="status" {
                a href=(profile.item_address(item.id)) data-key="b" title="Back to the item just saved" {
                    "Item " (item.id)
                }
                " is saved as " @if item.standing == Standing::Accepted { "accepted." } @else { "rejected." }
            }
        }
    })
}

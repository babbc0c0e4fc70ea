//! The page of one item.

use grammarc_jobs::Error;
use grammarc_jobs::terminal::counted;
use grammarc_runtime::ParseError;
use grammarc_treebank::{AnnotatedItem, Annotator, DiscriminantList};
use maud::{Markup, html};

use super::action::{SEEN, reading_key};
use super::discriminants::{Choices, count};
use super::list::{causes, just_saved, standing};
use super::profile::OpenProfile;
use super::review::{self, Review};
use super::session::{Session, with_session};
use crate::view::{Reply, Visit};
use crate::{links, widgets};

/// `refusal` says why the last click was not saved.
pub fn page(
    visit: &Visit,
    profile: &OpenProfile,
    id: i64,
    refusal: Option<&str>,
) -> Result<Reply, Error> {
    let item = profile.item(id)?;
    let work = match with_session(visit, &item, |session| forest(visit, &item, session)) {
        Err(error) if error.is::<ParseError>() => html! {
            section.card {
                p.sentence dir="auto" { (item.input) }
                div.bar {
                    span.fault #left { (error) }
                    span.end { (reject_button("unparsed")) }
                }
            }
        },
        work => work?,
    };
    let review = review::current(visit, profile)?;
    let items = profile.items()?;
    let body = html! {
        form method="post" action=(profile.item_address(id)) {
            input type="hidden" name=(SEEN) value=(item.fingerprint());
            (bar(profile, &items, &item, &review))
            @if let Some(refusal) = refusal {
                p.notice.fault #refusal role="alert" { "Not saved: " (refusal) }
            }
            (just_saved(visit, profile, &items)?)
            @if let Some(update) = review.upset(&item) {
                div.notice #upset { "It was accepted, but the grammar has changed." (causes(update)) }
            }
            (work)
        }
    };
    Ok(Reply::page(&format!("Item {id}"), body))
}

fn bar(
    profile: &OpenProfile,
    items: &[AnnotatedItem],
    item: &AnnotatedItem,
    review: &Review,
) -> Markup {
    let position = items.iter().position(|other| other.id == item.id).unwrap_or_default();
    let neighbour = |position: Option<usize>| Some(profile.item_address(items.get(position?)?.id));
    let next = review.next_for_a_person(items, item.id);
    let open = items.iter().filter(|item| review.needs_person(item)).count();
    html! {
        div.bar {
            a href=(profile.address()) data-key="l" title="The list of items" { (profile.name()) }
            h1 { "Item " (item.id) }
            (standing(item, review))
            a href=(links::sentence("parse", &item.input)) { "Parse" }
            span.end {
                span.quiet {
                    "Need a person: " (open) " of " (items.len())
                    @if !matches!(review, Review::Done(_)) { ", so far" }
                }
                button name="undo" value="last" disabled[!profile.can_undo(item)] data-key="u"
                    title="Undo the last change to this item" { "Undo" }
                @if let Some(address) = neighbour(position.checked_sub(1)) {
                    a.button href=(address) data-key="[" title="The item before" { "‹" }
                }
                @if let Some(address) = neighbour(Some(position + 1)) {
                    a.button href=(address) data-key="]" title="The item after" { "›" }
                }
                @if let Some(next) = next {
                    a.button href=(profile.item_address(next)) data-key="j"
                        title="The next item that needs a person" { "Skip" }
                }
            }
        }
    }
}

fn reject_button(value: &str) -> Markup {
    html! {
        button name="reject" value=(value) data-key="r" title="Reject: no tree is right" { "Reject" }
    }
}

fn forest(visit: &Visit, item: &AnnotatedItem, session: &mut Session<'_>) -> Result<Markup, Error> {
    let Session { annotator, misfits } = session;
    let list = annotator.discriminants(None);
    let choices = Choices::new(&list, item.gold_properties(&annotator.forest()), &visit.address)?;
    let is_decided = list.discriminants.is_empty();
    let only = annotator.readings().next().filter(|_| is_decided && list.readings.len() == 1);
    let decisions = html! {
        @if !list.decisions.is_empty() || !misfits.is_empty() {
            section.card {
                header { h2 { "Decisions" } }
                @if !misfits.is_empty() {
                    p.doubt { "No reading fits those that are struck out. Your next change drops them." }
                }
                div.pane #decided { (choices.decisions(misfits)) }
            }
        }
    };
    Ok(html! {
        div.linked {
            section.card {
                (choices.words())
                div.bar {
                    span #left { (trees_left(&list)) }
                    span.end {
                        (reject_button("parsed"))
                        button.primary name="accept" value=[only.map(|it| reading_key(0, it))]
                            disabled[only.is_none()] data-key="a" title="Accept the one tree that is left" { "Accept" }
                    }
                }
            }
            @if is_decided {
                (trees(item, annotator, true))
                (decisions)
            } @else {
                div.columns {
                    section.card { (choices.table()?) }
                    div { (decisions) (trees(item, annotator, false)) }
                }
            }
        }
    })
}

fn trees_left(list: &DiscriminantList) -> String {
    if list.is_exact {
        return counted(list.trees as usize, "reading");
    }
    let caveat = match list.readings.len() {
        0 => "The grammar rejected all that were tried, so there may be no reading.",
        _ => "The counts are upper bounds, as the grammar may reject some.",
    };
    format!("At most {} trees. {caveat}", count(list.trees))
}

/// Once no discriminant is left, all the readings. Until then, one as an example.
fn trees(item: &AnnotatedItem, annotator: &Annotator<'_>, is_decided: bool) -> Markup {
    let shown = if is_decided { annotator.readings().len() } else { 1 };
    html! {
        @for (index, reading) in annotator.readings().enumerate().take(shown) {
            section.card.linked.reading {
                header {
                    h2 { @if is_decided { "Reading " (index + 1) } @else { "One of the readings" } }
                    @if item.is_gold(reading) { span.badge.good { "stored tree" } }
                    (widgets::sentence_words(&item.input))
                    @if shown > 1 {
                        button.end name="accept" value=(reading_key(index, reading)) { "Accept this one" }
                    }
                }
                (widgets::tree(&reading.derivation().root().into()))
                @if let Some(mrs) = reading.mrs() { (widgets::dmrs(&mrs.into())) }
            }
        }
    }
}

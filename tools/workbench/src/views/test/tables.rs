//! A run's items and its changes, each with a link to its parse.

use grammarc_inspect::suite::{Change, ChangeKind, GoldStanding, Outcome};
use maud::{Markup, html};

use super::runs::FinishedRun;
use crate::address::Address;
use crate::{links, widgets};

/// So many differences or flaws of one sentence are shown.
const MAX_SHOWN: usize = 8;

pub fn is_faulty(outcome: &Outcome) -> bool {
    !outcome.is_right()
        || outcome.ill_formed.is_some()
        || matches!(outcome.gold, Some(GoldStanding::Lost { .. }))
}

/// A kind of change, in the colour of what it means for this sentence or, with a `count`, in none.
pub fn change_badge(change: &Change, count: Option<usize>) -> Markup {
    let tone = match (change.kind, change.starred) {
        _ if count.is_some() => "",
        (ChangeKind::Gained, false) | (ChangeKind::Lost, true) | (ChangeKind::GoldRegained, _) => {
            "good"
        }
        (ChangeKind::Gained | ChangeKind::Lost | ChangeKind::GoldLost, _) => "fault",
        _ => "doubt",
    };
    html! {
        span class={ "badge " (tone) } { @if let Some(count) = count { (count) " " } (change.kind.name()) }
    }
}

pub fn changes(changes: &[Change], run: &FinishedRun) -> Markup {
    html! {
        table.list {
            @for change in changes {
                tr {
                    td { (change_badge(change, None)) }
                    td {
                        (sentence(&change.input, change.starred))
                        @let differences = change.differences.iter().map(ToString::to_string);
                        (details(change.note.iter().cloned().chain(differences).collect()))
                    }
                    td.number title="Readings" {
                        @if let Some((before, after)) = change.before.zip(change.after) { (before) " → " (after) }
                    }
                    td.number { (item_number(change.id, run)) }
                }
            }
        }
    }
}

pub fn outcomes(outcomes: &[&Outcome], run: &FinishedRun) -> Markup {
    html! {
        table.list {
            @for outcome in outcomes {
                tr {
                    td { (verdict(outcome)) }
                    td { (sentence(&outcome.input, outcome.starred)) (details(remarks(outcome))) }
                    td.number title="Readings" { (outcome.readings) }
                    td.number { (item_number(outcome.id, run)) }
                }
            }
        }
    }
}

fn verdict(outcome: &Outcome) -> Markup {
    html! {
        @if outcome.fault.is_some() {
            span.badge.doubt { "undecided" }
        } @else if !outcome.is_right() {
            span.badge.fault { @if outcome.starred { "parses" } @else { "no parse" } }
        } @else if let Some(GoldStanding::Lost { .. }) = outcome.gold {
            span.badge.fault { "no gold tree" }
        } @else if outcome.ill_formed.is_some() {
            span.badge.doubt { "ill-formed MRS" }
        } @else {
            span.badge.good { "right" }
        }
    }
}

fn remarks(outcome: &Outcome) -> Vec<String> {
    let mut remarks = Vec::from_iter(outcome.fault.iter().chain(&outcome.reason).cloned());
    match &outcome.gold {
        Some(GoldStanding::Lost { cause } | GoldStanding::Undecided { cause }) => {
            remarks.push(cause.clone())
        }
        Some(GoldStanding::Found { rank: Some(rank @ 2..) }) => {
            remarks.push(format!("the gold tree is reading {rank}"));
        }
        _ => {}
    }
    if let Some(ill_formed) = &outcome.ill_formed {
        let reading = ill_formed.reading;
        remarks.extend(
            ill_formed.flaws.iter().map(|flaw| format!("reading {reading}: {}", flaw.message)),
        );
    }
    remarks.dedup();
    remarks
}

fn sentence(input: &str, is_starred: bool) -> Markup {
    html! {
        a href=(links::sentence("parse", input)) { @if is_starred { "*" } bdi { (input) } }
    }
}

fn item_number(id: Option<i64>, run: &FinishedRun) -> Markup {
    html! {
        @match (id, &run.profile) {
            (Some(id), Some(profile)) => {
                @let address = Address::new("treebank").with("profile", profile.display());
                a href=(address.with("item", id)) title="Treebank this item" { "item " (id) }
            },
            (Some(id), None) => span.quiet { "item " (id) },
            (None, _) => {},
        }
    }
}

fn details(lines: Vec<String>) -> Markup {
    html! {
        @if !lines.is_empty() {
            ul.details {
                @for line in lines.iter().take(MAX_SHOWN) { li { (widgets::message(line)) } }
                @if lines.len() > MAX_SHOWN { li { "and " (lines.len() - MAX_SHOWN) " more" } }
            }
        }
    }
}

//! The Test view: a suite's run, and what the last edit has changed.

// Each imports only from those above it.
mod runs;

mod tables;

use std::path::PathBuf;

use grammarc_inspect::suite::{Change, TestReport};
use grammarc_jobs::Error;
use grammarc_jobs::terminal::counted;
use maud::{Markup, html};

use self::runs::{Comparison, FinishedRun};
use crate::address::Address;
use crate::task::TaskState;
use crate::view::{Reply, View, Visit};
use crate::widgets::{self, Paging};

pub const VIEW: View =
    View { name: "test", title: "Test", takes_sentence: false, show, act: Some(act) };

const CHANGES: Paging = Paging { field: "changes", ..Paging::by(100) };
const ITEMS: Paging = Paging { field: "items", ..Paging::by(100) };

/// The suite that the address names, or else the first. An address cannot lead to any other file.
fn chosen(visit: &Visit) -> Result<Option<&PathBuf>, String> {
    let mut suites = visit.workbench.settings.suites.iter();
    let Some(name) = visit.query().get("suite") else { return Ok(suites.next()) };
    let found = suites.find(|suite| suite.to_string_lossy() == name);
    found.map(Some).ok_or_else(|| format!("`--suite` has not named `{name}`"))
}

fn act(visit: &Visit) -> Result<Reply, Error> {
    runs::restart(visit, chosen(visit)?.ok_or("there is no suite")?);
    Ok(Reply::Redirect(visit.address.clone()))
}

fn show(visit: &Visit) -> Result<Reply, Error> {
    let Some(suite) = chosen(visit)? else {
        let body = html! {
            p.empty {
                "To test, start the workbench with " code { "--suite PATH" }
                ", naming a file of sentences or a profile."
            }
        };
        return Ok(Reply::page("", body));
    };
    let (state, last) = runs::current(visit, suite);
    let body = html! {
        div.bar {
            form action=(Address::new(VIEW.name)) {
                select name="suite" aria-label="Suite" data-submit {
                    @for other in &visit.workbench.settings.suites {
                        option value=(other.display()) selected[other == suite] { (other.display()) }
                    }
                }
            }
            @if let TaskState::Running(progress) = &state {
                (widgets::progress(progress))
            } @else {
                form method="post" action=(visit.address) {
                    button data-key="r" title="Read the suite and run it again" { "Run again" }
                }
            }
            @if let TaskState::Stopped(why) = &state { span.fault #stopped role="alert" { (why) } }
        }
        @if let Some(last) = &last {
            @let is_stale = !matches!(state, TaskState::Done(_));
            @if is_stale { p.quiet { "These are the results of the run before." } }
            div.stale[is_stale] { (results(visit, last)?) }
        }
    };
    Ok(Reply::page(&suite.to_string_lossy(), body))
}

fn results(visit: &Visit, run: &FinishedRun) -> Result<Markup, String> {
    Ok(html! {
        (totals(&run.report))
        @for warning in &run.warnings { p.notice.doubt { (warning) } }
        div.columns {
            section.card #changes { (changes(visit, run)?) }
            section.card #outcomes { (outcomes(visit, run)?) }
        }
    })
}

fn totals(report: &TestReport) -> Markup {
    html! {
        dl.totals {
            div #coverage { dt { "Coverage" } dd { (report.coverage) } }
            @if report.overgeneration.of > 0 {
                div #overgeneration { dt { "Overgeneration" } dd { (report.overgeneration) } }
            }
            @if let Some(share) = report.exact_match {
                div #exact-match { dt { "Exact match" } dd { (share) } }
            }
            @if let Some(edm) = &report.edm {
                div { dt { "EDM F-score" } dd { (format!("{:.2}%", 100.0 * edm.f_score)) } }
            }
        }
    }
}

fn changes(visit: &Visit, run: &FinishedRun) -> Result<Markup, String> {
    let Some(since_last) = &run.since_last else {
        return Ok(html! {
            header { h2 { "Changes" } }
            p.quiet { "Edit the grammar and save it, and this shows what the edit gains and loses." }
        });
    };
    let since_first = run.since_first.as_ref().filter(|_| visit.query().get("since").is_some());
    let Comparison { edits, changes } = since_first.unwrap_or(since_last);
    let page = CHANGES.page(&visit.address, changes)?;
    let here = visit.address.without(&["since", CHANGES.field]);
    let groups = changes.chunk_by(|one: &Change, other| one.kind == other.kind);
    Ok(html! {
        header {
            h2 { "Changes by the last " @if *edits == 1 { "edit" } @else { (counted(*edits, "edit")) } }
            @for group in groups { (tables::change_badge(&group[0], Some(group.len()))) }
            @if since_first.is_some() {
                a href=(here) { "Since the last run" }
            } @else if run.since_first.is_some() {
                a href=(here.with("since", "first")) { "Since the first run" }
            }
            (page.links)
        }
        @if changes.is_empty() { p.quiet { "Nothing has changed." } }
        div.pane #changes-pane { (tables::changes(page.items, run)) }
    })
}

fn outcomes(visit: &Visit, run: &FinishedRun) -> Result<Markup, String> {
    let all = &run.report.items;
    let faulty: Vec<_> = all.iter().filter(|outcome| tables::is_faulty(outcome)).collect();
    let shows_all = visit.query().get("all").is_some();
    let listed = if shows_all { all.iter().collect() } else { faulty.clone() };
    let page = ITEMS.page(&visit.address, &listed)?;
    let here = visit.address.without(&["all", ITEMS.field]);
    Ok(html! {
        header {
            h2 { "Items" }
            a.button.chosen[!shows_all] href=(here) { "With faults: " (faulty.len()) }
            a.button.chosen[shows_all] href=(here.with("all", 1)) { "All: " (all.len()) }
            (page.links)
        }
        @if listed.is_empty() { p.good { "Every item does as it must." } }
        div.pane #outcomes-pane { (tables::outcomes(page.items, run)) }
    })
}

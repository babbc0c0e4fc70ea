//! The Generate view: the strings of a reading or of an MRS, and why one is missing.

use grammarc_inspect::explain::{GenerationAccount, drawn_tree, explain_generation};
use grammarc_jobs::terminal::counted;
use grammarc_jobs::{Error, Input};
use grammarc_runtime::OwnedMrs;
use maud::{Markup, html};

use crate::address::Address;
use crate::sentence::with_parse;
use crate::view::{Reply, SENTENCE, View, Visit};
use crate::widgets::Paging;
use crate::{links, widgets};

pub const VIEW: View =
    View { name: "generate", title: "Generate", takes_sentence: true, show, act: None };

/// The fields of an address: the sentence's reading from 1, an MRS in its place, the string that
/// is asked about, and whether generic entries may be used.
const READING: &str = "reading";
const MRS: &str = "mrs";
const WANTED: &str = "wanted";
const UNKNOWN_WORDS: &str = "unknown-words";

/// What is generated from.
struct Meaning {
    mrs: OwnedMrs,
    /// Links to the sentence's other readings, if it is that of a reading.
    others: Markup,
}

fn show(visit: &Visit) -> Result<Reply, Error> {
    if visit.grammar().is_nltk() {
        let why = "Generation starts from an MRS, and NLTK's grammars have none.";
        return Ok(Reply::page("", html! { p.empty { (why) } }));
    }
    let sentence = visit.query().get(SENTENCE).unwrap_or_default();
    let pasted = visit.query().get(MRS).filter(|text| !text.trim().is_empty());
    // A fault is shown beside the forms, so that what was typed can be mended.
    let meaning = match pasted {
        Some(text) => Some(of_text(text)),
        None => (!sentence.is_empty()).then(|| of_reading(visit, sentence)),
    };
    let mrs = meaning.as_ref().and_then(|it| it.as_ref().ok()).map(|meaning| &meaning.mrs);
    let text =
        pasted.map(str::to_owned).or_else(|| mrs.map(|mrs| format!("{mrs:#}"))).unwrap_or_default();
    let answer = match &meaning {
        None => {
            html! { p.quiet { "Type a sentence to generate from its meaning, or paste an MRS." } }
        }
        Some(Ok(meaning)) => strings(visit, meaning).unwrap_or_else(|error| fault(&error)),
        Some(Err(error)) => fault(error),
    };
    let body = html! {
        (widgets::sentence_box(VIEW.name, sentence, "Generate"))
        div.columns {
            div { (answer) }
            form.card action=(Address::new(VIEW.name)) {
                header {
                    h2 { "MRS" }
                    label.quiet {
                        input type="checkbox" name=(UNKNOWN_WORDS) checked[visit.query().get(UNKNOWN_WORDS).is_some()];
                        " Unknown words"
                    }
                    button.end { "Generate from this" }
                }
                textarea #mrs name=(MRS) aria-label="MRS" spellcheck="false" data-key="m"
                    title="Edit the MRS" placeholder="SimpleMRS, DMRS or JSON" { (text) }
                @if let Some(mrs) = mrs { (widgets::dmrs(mrs)) }
            }
        }
    };
    Ok(Reply::page(sentence, body))
}

fn fault(error: &Error) -> Markup {
    html! { p.notice.fault #fault role="alert" { (widgets::message(&error.to_string())) } }
}

fn of_text(text: &str) -> Result<Meaning, Error> {
    Ok(Meaning { mrs: Input::new(text).mrs()?, others: Markup::default() })
}

fn of_reading(visit: &Visit, sentence: &str) -> Result<Meaning, Error> {
    let number = visit.query().ordinal(READING)?;
    with_parse(visit, sentence, number.saturating_add(1), |parsed| {
        let mrs = parsed.reading(number)?.mrs().ok_or("the grammar gives no MRSs")?.into();
        let paging = Paging { field: READING, size: 1, has_more: parsed.has_more };
        Ok(Meaning { mrs, others: paging.page(&visit.address, &parsed.readings)?.links })
    })
}

fn strings(visit: &Visit, meaning: &Meaning) -> Result<Markup, Error> {
    let wanted = visit.query().get(WANTED);
    let mut options = visit.options();
    options.unknown_words = visit.query().get(UNKNOWN_WORDS).is_some();
    visit.progress.begin("Generating", 0);
    let source = visit.revision.source();
    let account = explain_generation(visit.grammar(), source, &options, &meaning.mrs, wanted)?;
    Ok(html! {
        section.card {
            header {
                h2 #count {
                    (counted(account.strings.len(), "string")) @if account.has_more_strings { " or more" }
                }
                @if !meaning.others.0.is_empty() {
                    span.end #reading { span.quiet { "Reading " } (meaning.others) }
                }
            }
            @if let Some(error) = &account.error { p.fault { (error) } }
            ol.pane #strings {
                @for string in &account.strings {
                    li { a href=(links::sentence("parse", string)) { bdi { (string) } } }
                }
            }
            @if !account.triggered.is_empty() {
                details #triggered {
                    summary.quiet { (counted(account.triggered.len(), "trigger rule")) " matched" }
                    ul {
                        @for it in &account.triggered {
                            li { code { (it.rule) } " brings in " code { (it.entry) } }
                        }
                    }
                }
            }
        }
        section.card {
            form.ask action=(Address::new(VIEW.name)) {
                (widgets::carried(&visit.address.without(&[WANTED])))
                input #wanted name=(WANTED) value=[wanted] dir="auto" autocomplete="off" spellcheck="false"
                    placeholder="A string that is missing" aria-label="Missing string" data-key="w"
                    title="Ask why a string is missing";
                button { "Why not?" }
            }
            @if let Some(wanted) = wanted { (why_not(&account, wanted)) }
        }
    })
}

fn why_not(account: &GenerationAccount, wanted: &str) -> Markup {
    html! {
        div #why {
            @if let Some(string) = &account.generated_as {
                p.good { "It is generated, as “" bdi { (string) } "”." }
            }
            @for reason in &account.reasons {
                p.fault { (widgets::message(&reason.message)) }
                ul {
                    @for trigger in &reason.triggers {
                        li { code { (trigger.rule) } ": " (widgets::message(trigger.failure.as_deref().unwrap_or("matches"))) }
                    }
                }
            }
            @if account.parse.is_some() {
                p { a href=(links::sentence("parse", wanted)) { "See why it does not parse" } }
            }
            @if !account.tree.is_empty() {
                h3 { @if account.generated_as.is_some() { "Its tree" } @else { "Its nearest reading" } }
                (widgets::tree(&drawn_tree(&account.tree)))
            }
        }
    }
}

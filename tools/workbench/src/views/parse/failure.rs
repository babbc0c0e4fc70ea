//! Why a sentence has no reading.

use grammarc_inspect::explain::{Explanation, Question, RuleAttempt, drawn_tree, explain};
use grammarc_jobs::Error;
use grammarc_runtime::ParseError;
use maud::{Markup, html};

use crate::sentence::Parsed;
use crate::view::Visit;
use crate::{links, widgets};

pub fn explanation(
    visit: &Visit,
    sentence: &str,
    parsed: &mut Parsed<'_>,
) -> Result<Markup, Error> {
    let verdict = html! {
        div.bar {
            b.fault #verdict { "No readings" }
            @if let Some(error) = &parsed.error { span { (widgets::message(&error.to_string())) } }
        }
    };
    // Explaining would only run into the same limit.
    if matches!(parsed.error, Some(ParseError::Limit(_))) {
        return Ok(verdict);
    }
    if parsed.explanation.is_none() {
        visit.progress.begin("No readings. Looking for the cause", 0);
        let source = visit.revision.source();
        let found =
            explain(visit.grammar(), source, &visit.options(), sentence, &Question::default())?;
        parsed.explanation = Some(found).filter(|_| !visit.progress.is_cancelled());
    }
    Ok(html! { (verdict) @if let Some(explanation) = &parsed.explanation { (cards(explanation)) } })
}

fn cards(explanation: &Explanation) -> Markup {
    let sentence = &explanation.input;
    let attempts = |heading: &str, attempts: &[RuleAttempt]| {
        html! {
            @if !attempts.is_empty() {
                section.card {
                    header { h2 { (heading) } }
                    @for attempt in attempts { (widgets::attempt(attempt, sentence)) }
                }
            }
        }
    };
    html! {
        @for token in &explanation.tokens {
            @if let Some(failure) = &token.failure {
                section.card.unknown {
                    header {
                        h2 { "“" bdi { (token.form) } "” has no analysis" }
                        span.quiet { (token.summary()) }
                    }
                    @if let lines @ [_, ..] = &failure.lines()[..] { pre { (widgets::message(&lines.join("\n"))) } }
                }
            }
        }
        (attempts("Why nothing across the whole input is a reading", &explanation.refusals))
        (attempts("Near misses", &explanation.misses))
        @if let Some(why) = &explanation.cut_short { p.notice { "The search was cut short: " (why) } }
        @if !explanation.largest.is_empty() {
            section.card {
                header { h2 { "Largest constituents" } }
                div.pieces dir="auto" {
                    // The first letter says which way the pieces run.
                    span.unseen { (sentence) }
                    @for rows in &explanation.largest {
                        a href=(links::cell(sentence, &rows[0].phrase.span)) dir="ltr" {
                            (widgets::tree(&drawn_tree(rows)))
                        }
                    }
                }
            }
        }
        section.card {
            header { h2 { "Tokens and their analyses" } }
            table.list.analyses {
                @for token in &explanation.tokens {
                    tr {
                        td.number.quiet { (links::vertices(&token.span)) }
                        td { a href=(links::cell(sentence, &token.span).with("show", "words")) { bdi { (token.form) } } }
                        td.fault[token.failure.is_some()] { (token.summary()) }
                    }
                }
            }
        }
    }
}

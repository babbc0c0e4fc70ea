//! A rule, tried on the edges that have been picked. Those are the address's fields `d`.

use grammarc_inspect::explain::{ChartInquiry, ChartSign};
use grammarc_jobs::Error;
use grammarc_runtime::Parser;
use maud::{Markup, html};

use crate::address::Address;
use crate::edges::ChartIndex;
use crate::view::Visit;
use crate::{links, signs, widgets};

/// In the place of a rule's name. No rule has it.
const START_SYMBOLS: &str = "(start symbols)";

pub fn card<'g>(
    visit: &Visit,
    sentence: &str,
    parser: &mut Parser<'g>,
    index: &ChartIndex<'g>,
) -> Markup {
    let keys: Vec<_> = visit.query().all("d").collect();
    if keys.is_empty() {
        return html! {};
    }
    let without = |place: usize| {
        let others = keys.iter().enumerate().filter(|other| other.0 != place);
        others.fold(visit.address.without(&["d"]), |address, other| address.and("d", other.1))
    };
    let mut inquiry = ChartInquiry::new(parser, visit.revision.source());
    let outcome = signs::daughters(&mut inquiry, index, visit.query())
        .map_err(Error::from)
        .and_then(|daughters| outcome(visit, sentence, &mut inquiry, &daughters));
    html! {
        section.card #trial {
            header {
                h2 { "Try a rule on" }
                @for (place, key) in keys.iter().enumerate() {
                    a.badge href=(without(place)) title="Take this away" {
                        @match index.find(key) {
                            Ok(item) => { (links::vertices(&item.span)) " " bdi { (item.name) } },
                            Err(_) => (key),
                        }
                        " ✕"
                    }
                }
                a.end href=(visit.address.without(&["d", "rule"])) data-key="x" title="Pick anew" { "Clear" }
            }
            @match outcome {
                Ok(outcome) => (outcome),
                Err(why) => pre.fault { (why) },
            }
        }
    }
}

fn outcome<'g>(
    visit: &Visit,
    sentence: &str,
    inquiry: &mut ChartInquiry<'_, 'g>,
    daughters: &[ChartSign<'g>],
) -> Result<Markup, Error> {
    let rules = inquiry.rules_for(daughters)?;
    let chosen = visit.query().get("rule");
    let result = match (chosen, daughters) {
        (Some(START_SYMBOLS), [sign]) => {
            html! { @for attempt in inquiry.roots(sign)? { (widgets::attempt(&attempt, sentence)) } }
        }
        (Some(key), _) if rules.iter().any(|rule| rule.key == key) => {
            let (attempt, mother) = inquiry.apply(key, daughters)?;
            let made = links::sentence("structure", sentence).with("rule", key);
            let made = visit.query().all("d").fold(made, |address, key| address.and("d", key));
            html! {
                (widgets::attempt(&attempt, sentence))
                @if mother.is_some() { a.button #mother href=(made) { "See the result" } }
            }
        }
        _ => html! {},
    };
    let applying: Vec<_> = rules.iter().filter(|rule| rule.applies).collect();
    Ok(html! {
        form.bar action=(Address::new(visit.address.path())) {
            (widgets::carried(&visit.address.without(&["rule"])))
            select #rule name="rule" aria-label="Rule" data-submit data-key="r" title="Choose a rule" {
                option value="" { "Choose a rule" }
                @if daughters.len() == 1 {
                    option selected[chosen == Some(START_SYMBOLS)] { (START_SYMBOLS) }
                }
                @for rule in &rules {
                    option value=(rule.key) selected[chosen == Some(&rule.key)] { (rule.wording) }
                }
            }
            span #applying {
                span.quiet { @if applying.is_empty() { "No rule applies." } @else { "These apply:" } }
                @for rule in applying { " " a href=(visit.address.with("rule", &rule.key)) { (rule.wording) } }
            }
        }
        (result)
    })
}

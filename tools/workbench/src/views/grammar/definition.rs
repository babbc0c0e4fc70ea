//! One type, rule or entry.

use grammarc_inspect::show::{GrammarBrowser, Portrait, ShownDefinition};
use grammarc_jobs::Error;
use maud::{Markup, html};

use super::source;
use crate::view::{Reply, Visit};
use crate::{links, widgets};

const MAX_INSTANCES: usize = 100;

/// A portrait, and its number among those with its name.
struct Chosen {
    portrait: Portrait,
    number: usize,
}

/// Of several with one name, it takes the `nth`, or else the last that starts by the line `at`.
fn choose(visit: &Visit, name: &str) -> Result<Chosen, Error> {
    let mut browser = GrammarBrowser::new(visit.grammar(), visit.revision.source());
    let mut number = visit.query().ordinal("nth")?;
    let mut portrait = browser.portrait(name, number - 1, MAX_INSTANCES)?;
    if let (Some(line), 2..) = (visit.query().parsed::<usize>("at")?, portrait.namesakes.len()) {
        let lines = (1..).zip(&portrait.namesakes);
        let lines = lines.filter_map(|(number, it)| Some((number, it.place.as_ref()?.line)));
        number = lines.filter(|it| it.1 <= line).max_by_key(|it| it.1).map_or(number, |it| it.0);
        portrait = browser.portrait(name, number - 1, MAX_INSTANCES)?;
    }
    Ok(Chosen { portrait, number })
}

pub fn hierarchy_file(visit: &Visit, name: &str) -> Result<Reply, Error> {
    let hierarchy = choose(visit, name)?.portrait.hierarchy;
    Ok(Reply::drawing(&visit.address, || hierarchy.svg(), || hierarchy.latex()))
}

pub fn page(visit: &Visit, name: &str) -> Result<Markup, Error> {
    let Chosen { mut portrait, number } = choose(visit, name)?;
    let address = visit.address.without(&["at"]).with("nth", number);
    for ty in portrait.hierarchy.0.iter_mut().filter(|ty| !ty.is_subject) {
        ty.link = Some(links::definition(&ty.name).to_string());
    }
    let Portrait { definition, hierarchy, matrix, uses, instances, .. } = &portrait;
    Ok(html! {
        div.columns {
            div #context.pane {
                section.card #definition {
                    header {
                        h1 { bdi { (definition.name) } }
                        span.badge { (definition.kind) }
                        (namesakes(&portrait, number))
                    }
                    (facts(visit, definition))
                }
                @if let (Some(matrix), Some(_)) = (matrix, visit.query().get("path")) {
                    div data-reveal { (widgets::origin_card(visit, matrix, portrait.subject.as_ref())) }
                }
                @if hierarchy.0.len() > 1 {
                    section.card #hierarchy {
                        header {
                            h2 { "In the hierarchy" }
                            span.end { (widgets::saving("graph", &address.moved("grammar/hierarchy"))) }
                        }
                        (widgets::drawing(hierarchy.svg()))
                    }
                }
                @if !uses.is_empty() {
                    section.card #uses {
                        header { h2 { "Used as a value" } }
                        (widgets::found_names(uses, uses.len()))
                    }
                }
                @if !instances.is_empty() {
                    section.card #instances {
                        header { h2 { "Entries and rules of this type" } }
                        (widgets::found_names(instances, portrait.instance_count))
                    }
                }
            }
            @match matrix {
                Some(matrix) => (widgets::matrix_card(&address, html! { h2 { "Expanded" } }, matrix)),
                None => p.empty { "Its structure is too large to show." },
            }
        }
    })
}

/// Links to the others with the same name. An NLTK grammar can have thousands.
fn namesakes(portrait: &Portrait, own: usize) -> Markup {
    const MAX_NAMESAKES: usize = 30;
    let address = links::definition(&portrait.definition.name);
    let all = (1..).zip(&portrait.namesakes).skip(own.saturating_sub(MAX_NAMESAKES / 2));
    html! {
        @if portrait.namesakes.len() > 1 {
            span #namesakes.quiet {
                (portrait.namesakes.len()) " have this name:"
                @for (number, other) in all.take(MAX_NAMESAKES) {
                    " " a.badge.chosen[number == own] href=(address.with("nth", number)) {
                        (other.kind) " " (number)
                    }
                }
            }
        }
    }
}

fn facts(visit: &Visit, definition: &ShownDefinition) -> Markup {
    let rules = |heading: &str, names: &[String]| {
        html! {
            details.rules open[(1..=12).contains(&names.len())] {
                summary.quiet { (heading) " (" (names.len()) ")" }
                @for name in names { a href=(links::definition(name)) { (name) } " " }
            }
        }
    };
    html! {
        @for paragraph in definition.doc.iter().flat_map(|doc| doc.split("\n\n")) {
            p.doc dir="auto" { (paragraph) }
        }
        @for excerpt in definition.source.iter().flatten() {
            div { (widgets::place(&excerpt.place)) }
            (source::excerpt(visit, &excerpt.place.file, &excerpt.text))
        }
        @for (number, daughter) in (1..).zip(&definition.daughters) {
            (rules(&format!("Rules that may build daughter {number}"), &daughter.fed_by))
        }
        @if let Some(names) = &definition.can_feed { (rules("Rules that may take its mother", names)) }
    }
}

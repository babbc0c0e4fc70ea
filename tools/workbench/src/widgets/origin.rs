//! Where the chosen value of a structure came from.

use grammarc_inspect::provenance::{Citation, Provenance, TraceSubject};
use grammarc_inspect::show::Portrait;
use grammarc_jobs::format::drawing::Matrix;
use maud::{Markup, html};

use super::citations::{citation, message};
use crate::links;
use crate::view::Visit;

const MAX_SHARED: usize = 12;

/// A card about the value at the address's `path`; with `same`, about why that path leads there too.
pub fn origin_card(visit: &Visit, matrix: &Matrix, subject: Option<&TraceSubject>) -> Markup {
    let Some(path) = visit.query().get("path") else {
        return html! { p.quiet #origin { "Click a value to see where it came from." } };
    };
    let Some(node) = matrix.at(path) else {
        return html! { p.notice.fault #origin { "The structure has no path " code { (path) } "." } };
    };
    let value = &matrix.nodes[node].value;
    let mut others = matrix.paths();
    others.retain(|other| other.1 == node && other.0 != path);
    let same = visit.query().get("same");
    let here = visit.address.without(&["same"]);
    html! {
        section.card #origin {
            header {
                h2 { code { (path) } }
                @if visit.grammar().type_named(value).is_some() && !visit.grammar().is_nltk() {
                    a href=(links::definition(value)) data-key="d" title="The value's type" { i { (value) } }
                } @else {
                    i { bdi { (value) } }
                }
            }
            @if let Some(same) = same { h3 { "Why it is the same as " (same) } }
            @match citations(visit, subject, path, same) {
                Ok(found) if found.is_empty() => p.quiet { "No definition says anything of it." },
                Ok(found) => @for one in &found { (citation(one)) },
                Err(why) => p.quiet { (message(&why)) },
            }
            @if !others.is_empty() {
                h3 { "Shared with" }
                @for (other, _) in others.iter().take(MAX_SHARED) {
                    div.shared {
                        a href=(here.with("path", other)) { code { (other) } } " "
                        a.badge href=(here.with("same", other)) { "why" }
                    }
                }
                @if others.len() > MAX_SHARED { p.quiet { "and " (others.len() - MAX_SHARED) " more" } }
            }
        }
    }
}

fn citations(
    visit: &Visit,
    subject: Option<&TraceSubject>,
    path: &str,
    same: Option<&str>,
) -> Result<Vec<Citation>, String> {
    let source =
        visit.revision.source().ok_or("an image holds no source; serve the grammar's files")?;
    let unifier = visit.grammar().unifier();
    let subject = subject.ok_or("this structure cannot be traced")?;
    let mut trace = Provenance::new(&unifier.types, source).trace(subject)?;
    Ok(match same {
        Some(other) => trace.coreference(in_sign(path), in_sign(other))?.citations,
        None => trace.value(in_sign(path))?.citations,
    })
}

/// A trace's paths start in a rule's mother, unless they start with a daughter's number.
fn in_sign(path: &str) -> &str {
    let rest = path.strip_prefix(Portrait::MOTHER);
    rest.filter(|rest| rest.is_empty() || rest.starts_with('.')).unwrap_or(path)
}

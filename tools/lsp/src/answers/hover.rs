//! What a name stands for, the value at its path, and where that came from.

use grammarc_front::expand::spell_type;
use grammarc_front::query::Referent;
use grammarc_inspect::provenance::{CitedLink, GrammarSource, Provenance, TraceSubject};
use lsp_types::{Hover, HoverContents, MarkupContent, MarkupKind};

use super::question::{Cursor, Question};
use super::sketch::Sketch;
use super::structure;
use crate::snapshot::{Expanded, Snapshot};
use crate::text::walk::TokenRole;

/// The most places that are cited for a value, and the most steps on the way from each.
const MAX_CITATIONS: usize = 3;
const MAX_LINKS: usize = 4;

pub fn hover(question: &mut Question<'_>, cursor: Cursor<'_>) -> Option<Hover> {
    let (parts, place) = match Sketch::at(question.snapshot, cursor, "") {
        Some(sketch) => (
            in_definition(question.snapshot, &sketch)?,
            sketch.terms[sketch.at_cursor].place.clone(),
        ),
        None => {
            let mention = question.mention(cursor)?;
            let parts = about(question.snapshot.expanded.as_ref()?, &mention.referent);
            (parts, mention.span.start..mention.span.end)
        }
    };
    let value = Some(parts.join("\n\n")).filter(|value| !value.is_empty())?;
    Some(Hover {
        contents: HoverContents::Markup(MarkupContent { kind: MarkupKind::Markdown, value }),
        range: Some(cursor.document.range(place.start, place.end)),
    })
}

fn in_definition(snapshot: &mut Snapshot, sketch: &Sketch) -> Option<Vec<String>> {
    let term = &sketch.terms[sketch.at_cursor];
    let expanded = snapshot.expanded.as_mut()?;
    let mut parts = match term.role {
        TokenRole::Head => sketch.subject.iter().flat_map(|it| heading(expanded, it)).collect(),
        TokenRole::Type => about(expanded, &Referent::Type(term.text.clone())),
        TokenRole::Feature => about(expanded, &Referent::Feature(term.text.to_uppercase())),
        _ => Vec::new(),
    };
    let built = sketch.build(expanded, None);
    let Some(node) = built.and_then(|mut built| built.node(&mut expanded.unifier, &term.path))
    else {
        return Some(parts);
    };
    let path = term.path.join(".");
    let structure = structure::spell(&mut expanded.unifier, node);
    parts.push("Expanded:".to_owned());
    parts.push(fenced("tdl", format!("{path} {structure}").trim_start()));

    let types = &expanded.unifier.types;
    let source = GrammarSource { catalogue: &expanded.catalogue, sources: &snapshot.sources };
    let provenance = Provenance::new(types, source);
    let value = spell_type(types, expanded.unifier.type_of(node));
    // The snapshot may lack this text of the definition, and then its parents can still tell.
    let parents = sketch.terms.iter().filter(|it| it.role == TokenRole::Type && it.path.is_empty());
    let parents = parents.filter_map(|it| expanded.type_named(&it.text)).map(TraceSubject::Type);
    let subjects = sketch.subject.clone().into_iter().chain(parents).filter(|_| !path.is_empty());
    let origin = subjects
        .filter_map(|subject| provenance.trace(&subject).ok()?.value(&path).ok())
        .find(|origin| origin.value == value);
    let link = |link: &CitedLink| match &link.place {
        Some(place) => format!("{}: {}", snapshot.sources.file_and_line(place.span), link.fact),
        None => link.fact.to_string(),
    };
    let mut lines = Vec::new();
    for citation in origin.iter().flat_map(|origin| &origin.citations).take(MAX_CITATIONS) {
        lines.push(link(&citation.evidence));
        lines.extend(citation.chain.iter().take(MAX_LINKS).map(|it| format!("  {}", link(it))));
        if citation.chain.len() > MAX_LINKS {
            lines.push("  ...".to_owned());
        }
    }
    if !lines.is_empty() {
        parts.push("From:".to_owned());
        parts.push(fenced("text", &lines.join("\n")));
    }
    Some(parts)
}

/// What can be said of a name, wherever it stands.
fn about(expanded: &Expanded, referent: &Referent) -> Vec<String> {
    let types = &expanded.unifier.types;
    match referent {
        Referent::Type(name) => {
            let subject = expanded.type_named(name).map(TraceSubject::Type);
            subject.iter().flat_map(|subject| heading(expanded, subject)).collect()
        }
        Referent::Instance(name) => {
            let subjects = expanded.instances_named(name).map(TraceSubject::Instance);
            subjects.flat_map(|subject| heading(expanded, &subject)).collect()
        }
        Referent::Feature(name) => {
            let introduction = types.tables.feature(name).and_then(|feature| {
                let owner = types.tables.introducer(feature)?;
                let value = spell_type(types, expanded.unifier.type_below(owner, &[feature])?);
                let text = format!(
                    "; {name} is introduced by\n{} := [ {name} {value} ].",
                    types.text(owner)
                );
                Some(
                    [fenced("tdl", &text)]
                        .into_iter()
                        .chain(doc(expanded, &TraceSubject::Type(owner))),
                )
            });
            introduction.into_iter().flatten().collect()
        }
        _ => Vec::new(),
    }
}

/// A definition's name and parents, and its docstring.
fn heading(expanded: &Expanded, subject: &TraceSubject) -> Vec<String> {
    let types = &expanded.unifier.types;
    let name = match *subject {
        TraceSubject::Type(ty) => types.text(ty),
        TraceSubject::Instance(number) => &expanded.catalogue.instances[number].name,
        _ => return Vec::new(),
    };
    let parents: Vec<_> = expanded.parents(subject).into_iter().map(|ty| types.text(ty)).collect();
    let line = match parents.is_empty() {
        true => name.to_owned(),
        false => format!("{name} := {}.", parents.join(" & ")),
    };
    [fenced("tdl", &line)].into_iter().chain(doc(expanded, subject)).collect()
}

fn doc(expanded: &Expanded, subject: &TraceSubject) -> Option<String> {
    Some(fenced("text", &expanded.doc(subject)?))
}

/// A block of code, in which a grammar's text cannot turn into Markdown.
fn fenced(language: &str, text: &str) -> String {
    let longest = text.split(|character| character != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest.max(2) + 1);
    format!("{fence}{language}\n{text}\n{fence}")
}

//! The features that a path can go on with, and the types that unify there.

use grammarc_core::graph::Node;
use grammarc_core::id::{Feature, Type};
use grammarc_front::expand::spell_type;
use grammarc_inspect::provenance::TraceSubject;
use lsp_types::{
    CompletionItem, CompletionItemKind, CompletionList, CompletionTextEdit, Documentation, TextEdit,
};

use super::question::{Cursor, Question};
use super::sketch::Sketch;
use crate::snapshot::Expanded;
use crate::text::walk::TokenRole;

/// Stands for what has yet to be typed, so that there is a name at the cursor.
const PLACEHOLDER: &str = "x";
/// With more items, or after more unifications, the list is cut off. The editor then asks again
/// when the next letter is typed.
const MAX_ITEMS: usize = 200;
const MAX_TRIALS: usize = 400;

pub fn complete(question: &mut Question<'_>, cursor: Cursor<'_>) -> Option<CompletionList> {
    let sketch = Sketch::at(question.snapshot, cursor, PLACEHOLDER)?;
    let term = &sketch.terms[sketch.at_cursor];
    let typed = term.text[..(cursor.offset - term.place.start) as usize].to_lowercase();
    let expanded = question.snapshot.expanded.as_mut()?;
    let path = match term.role {
        TokenRole::Feature => term.path.split_last()?.1,
        _ => &term.path,
    };
    let mut built = sketch.build(expanded, Some(sketch.at_cursor))?;
    let node = built.node(&mut expanded.unifier, path);
    let mut list = match term.role {
        TokenRole::Tag => tags(&sketch),
        TokenRole::Feature => features(expanded, node?, path.is_empty(), &typed),
        TokenRole::Type if path.is_empty() && sketch.is_type => parents(expanded, &sketch, &typed),
        TokenRole::Type => types(expanded, node?, &typed),
        _ => return None,
    };
    let range = cursor.document.range(term.place.start, cursor.offset);
    for (rank, item) in list.items.iter_mut().enumerate() {
        item.sort_text = Some(format!("{rank:04}"));
        // An editor's idea of a word ends at a hyphen.
        item.text_edit = Some(CompletionTextEdit::Edit(TextEdit::new(range, item.label.clone())));
    }
    Some(list)
}

fn item(label: &str, kind: CompletionItemKind, detail: String) -> CompletionItem {
    let detail = Some(detail).filter(|detail| !detail.is_empty());
    CompletionItem { label: label.to_owned(), kind: Some(kind), detail, ..Default::default() }
}

/// The other tags of the definition.
fn tags(sketch: &Sketch) -> CompletionList {
    let mut items: Vec<CompletionItem> = Vec::new();
    for (index, term) in sketch.terms.iter().enumerate() {
        let is_new = items.iter().all(|item| item.label != term.text);
        if term.role == TokenRole::Tag && index != sketch.at_cursor && is_new {
            items.push(item(&term.text, CompletionItemKind::VARIABLE, term.path.join(".")));
        }
    }
    CompletionList { is_incomplete: false, items }
}

/// Those of the value's type. Below the top, a feature implies the type that introduces it, so
/// those of the subtypes that unify there come after them.
fn features(expanded: &mut Expanded, node: Node, is_top: bool, typed: &str) -> CompletionList {
    let unifier = &mut expanded.unifier;
    let own = unifier.type_of(node);
    let mut own_items = Vec::new();
    let mut implying_items = Vec::new();
    for feature in Feature::all().take(unifier.types.tables.feature_names.count() as usize) {
        let name = unifier.types.tables.feature_name(feature).to_owned();
        let Some(owner) = unifier.types.tables.introducer(feature) else { continue };
        if !name.to_lowercase().contains(typed) {
            continue;
        }
        if let Some(value) = unifier.type_at(node, &[feature]) {
            let detail = spell_type(&unifier.types, value);
            own_items.push(item(&name, CompletionItemKind::FIELD, detail));
        } else if (!is_top || own == Type::TOP)
            && unifier.types.meet(own, owner).is_some()
            && unifier.trial(|unifier| unifier.constrain(node, owner))
        {
            let detail = format!("implies {}", unifier.types.text(owner));
            implying_items.push(item(&name, CompletionItemKind::FIELD, detail));
        }
    }
    unifier.fault = None;
    CompletionList { is_incomplete: !typed.is_empty(), items: [own_items, implying_items].concat() }
}

/// The types that have been written, and hold what has been typed. Those that start with it come
/// first.
fn candidates(expanded: &Expanded, typed: &str) -> Vec<Type> {
    let types = &expanded.unifier.types;
    let is_written = |ty: Type| {
        [Type::TOP, types.tables.string].contains(&ty)
            || !expanded.texts(&TraceSubject::Type(ty)).is_empty()
    };
    let named = types.tables.all().filter(|&ty| is_written(ty)).map(|ty| (types.text(ty), ty));
    let matching = named.filter(|(name, _)| name.contains(typed));
    let mut found: Vec<_> =
        matching.map(|(name, ty)| (!name.starts_with(typed), name, ty)).collect();
    found.sort_unstable();
    found.into_iter().map(|(.., ty)| ty).collect()
}

/// A type may join any others, even if they have had no common subtype so far.
fn parents(expanded: &Expanded, sketch: &Sketch, typed: &str) -> CompletionList {
    let mut found = candidates(expanded, typed);
    if let Some(TraceSubject::Type(own)) = sketch.subject {
        found.retain(|&ty| !expanded.unifier.types.subsumes(own, ty));
    }
    let items = found.iter().take(MAX_ITEMS).map(|&ty| type_item(expanded, ty)).collect();
    CompletionList { is_incomplete: found.len() > MAX_ITEMS || !typed.is_empty(), items }
}

fn types(expanded: &mut Expanded, node: Node, typed: &str) -> CompletionList {
    let own = expanded.unifier.type_of(node);
    let types = &expanded.unifier.types;
    let mut found = candidates(expanded, typed);
    found.retain(|&ty| types.meet(own, ty).is_some());
    // The types below the value say the most, and those above it nothing.
    found.sort_by_cached_key(|&ty| {
        (!types.text(ty).starts_with(typed), !types.subsumes(own, ty), types.subsumes(ty, own))
    });
    let before = expanded.unifier.checkpoint();
    let mut items = Vec::new();
    let mut tried = 0;
    for &ty in found.iter().take(MAX_TRIALS) {
        tried += 1;
        if expanded.unifier.constrain(node, ty) {
            items.push(type_item(expanded, ty));
        }
        expanded.unifier.restore(&before);
        if items.len() == MAX_ITEMS {
            break;
        }
    }
    expanded.unifier.fault = None;
    CompletionList { is_incomplete: tried < found.len() || !typed.is_empty(), items }
}

fn type_item(expanded: &Expanded, ty: Type) -> CompletionItem {
    let types = &expanded.unifier.types;
    let subject = TraceSubject::Type(ty);
    let parents: Vec<_> = expanded.parents(&subject).into_iter().map(|it| types.text(it)).collect();
    CompletionItem {
        documentation: expanded.doc(&subject).map(Documentation::String),
        ..item(types.text(ty), CompletionItemKind::CLASS, parents.join(" & "))
    }
}

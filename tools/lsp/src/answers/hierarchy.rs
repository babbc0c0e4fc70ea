//! The type hierarchy as it is written, without the types that the compiler makes up.

use grammarc_core::id::Type;
use grammarc_front::query::Referent;
use grammarc_inspect::provenance::TraceSubject;
use lsp_types::{SymbolKind, TypeHierarchyItem};

use super::question::{Cursor, Question};

type Items = Option<Vec<TypeHierarchyItem>>;

/// The type at the cursor, or the types of the instance there.
pub fn prepare(question: &Question<'_>, cursor: Cursor<'_>) -> Items {
    let expanded = question.snapshot.expanded.as_ref()?;
    let types = match &question.mention(cursor)?.referent {
        Referent::Type(name) => vec![expanded.type_named(name)?],
        Referent::Instance(name) => {
            expanded.parents(&TraceSubject::Instance(expanded.instances_named(name).next()?))
        }
        _ => return None,
    };
    items(question, types.into_iter())
}

pub fn supertypes(question: &Question<'_>, item: &TypeHierarchyItem) -> Items {
    let expanded = question.snapshot.expanded.as_ref()?;
    let parents = expanded.parents(&TraceSubject::Type(expanded.type_named(&item.name)?));
    items(question, parents.into_iter())
}

pub fn subtypes(question: &Question<'_>, item: &TypeHierarchyItem) -> Items {
    let expanded = question.snapshot.expanded.as_ref()?;
    let ty = expanded.type_named(&item.name)?;
    let below = expanded.unifier.types.tables.subtypes(ty).iter().copied();
    items(question, below.filter(|&it| expanded.parents(&TraceSubject::Type(it)).contains(&ty)))
}

/// A type that is defined nowhere, as the top is, has no place to show.
fn items(question: &Question<'_>, types: impl Iterator<Item = Type>) -> Items {
    let expanded = question.snapshot.expanded.as_ref()?;
    let item = |ty: Type| {
        let text = expanded.texts(&TraceSubject::Type(ty)).iter().find(|it| !it.is_addendum)?;
        let whole = question.location(text.whole)?;
        Some(TypeHierarchyItem {
            name: expanded.unifier.types.text(ty).to_owned(),
            kind: SymbolKind::CLASS,
            tags: None,
            detail: None,
            uri: whole.uri,
            range: whole.range,
            selection_range: question.location(text.name)?.range,
            // Its file need not be open, so only this tells the grammar.
            data: Some(question.grammar.to_str()?.into()),
        })
    };
    let mut items: Vec<_> = types.filter_map(item).collect();
    items.sort_by(|one, other| one.name.cmp(&other.name));
    Some(items)
}

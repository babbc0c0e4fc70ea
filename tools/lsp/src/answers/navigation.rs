//! Definitions, references, and the search for a name.

use grammarc_front::diagnostics::Span;
use grammarc_front::query::{Mention, MentionRole, Referent};
use lsp_types::{Location, OneOf, SymbolKind, WorkspaceSymbol};

use super::question::{Cursor, Question};
use crate::snapshot::Snapshot;
use crate::text::document::{Documents, location};

/// The most names that a search gives.
const MAX_FOUND: usize = 256;

/// The definition of the name at the cursor, and then its addenda.
pub fn definitions(question: &Question<'_>, cursor: Cursor<'_>) -> Option<Vec<Location>> {
    let referent = &question.mention(cursor)?.referent;
    if let Referent::File(file) = *referent {
        return Some(vec![question.location(Span { file, start: 0, end: 0 })?]);
    }
    let all = question.snapshot.index.of(referent);
    let mut defining: Vec<_> = all.filter(|mention| mention.role != MentionRole::Use).collect();
    defining.sort_by_key(|mention| mention.role == MentionRole::Addendum);
    Some(locations(question, defining.into_iter()))
}

pub fn references(
    question: &Question<'_>,
    cursor: Cursor<'_>,
    with_definitions: bool,
) -> Option<Vec<Location>> {
    let all = question.snapshot.index.of(&question.mention(cursor)?.referent);
    let is_wanted = |it: &&Mention| with_definitions || it.role != MentionRole::Definition;
    Some(locations(question, all.filter(is_wanted)))
}

/// Each place once, though its file may have been read by two paths.
pub(super) fn distinct<'a>(
    snapshot: &Snapshot,
    mentions: impl Iterator<Item = &'a Mention>,
) -> impl Iterator<Item = &'a Mention> {
    let mut first_numbers = rustc_hash::FxHashMap::default();
    mentions.filter(move |mention| {
        let file = mention.span.file;
        *first_numbers.entry(snapshot.sources.real_path(file)).or_insert(file) == file
    })
}

fn locations<'a>(
    question: &Question<'_>,
    mentions: impl Iterator<Item = &'a Mention>,
) -> Vec<Location> {
    let mentions = distinct(question.snapshot, mentions);
    mentions.filter_map(|mention| question.location(mention.span)).collect()
}

/// The types, features and instances whose names hold a text, the shortest first.
pub fn search<'a>(
    query: &str,
    snapshots: impl Iterator<Item = &'a Snapshot>,
    documents: &Documents,
) -> Vec<WorkspaceSymbol> {
    let query = query.to_lowercase();
    let mut symbols = Vec::new();
    for snapshot in snapshots {
        let definitions =
            snapshot.index.all().iter().filter(|it| it.role == MentionRole::Definition);
        let named = distinct(snapshot, definitions).filter_map(|mention| {
            let (name, kind) = match &mention.referent {
                Referent::Type(name) => (name, SymbolKind::CLASS),
                Referent::Feature(name) => (name, SymbolKind::FIELD),
                Referent::Instance(name) => (name, SymbolKind::OBJECT),
                _ => return None,
            };
            name.to_lowercase().contains(&query).then_some((name, kind, mention.span))
        });
        let mut found: Vec<_> = named.collect();
        found.sort_by_key(|(name, ..)| (name.len(), *name));
        for (name, kind, span) in found.into_iter().take(MAX_FOUND) {
            let Some(location) = location(&snapshot.sources, span, documents) else { continue };
            let symbol = WorkspaceSymbol {
                name: name.clone(),
                kind,
                location: OneOf::Left(location),
                tags: None,
                container_name: None,
                data: None,
            };
            // Two grammars may share a file.
            if !symbols.contains(&symbol) {
                symbols.push(symbol);
            }
        }
    }
    symbols
}

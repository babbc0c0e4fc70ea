//! Entries with a regular expression among their words: `ORTH < #n & ^[0-9]+$ >`.
//!
//! Until here such an expression is a string like any other.

use grammarc_core::graph::Step;
use grammarc_core::id::{Feature, Type};
use grammarc_runtime::input::lexical::{LexiconSettings, PatternEntry};

use super::TdlContext;
use crate::diagnostics::{Code, Diagnostic};
use crate::grammar::checked::CheckedEntry;
use crate::grammar::word_pattern;
use crate::syntax::ast::{Definition, Name, Status, TdlTerm};

/// Finds the pattern entries. Each loses its words, and allows any string where a pattern stood.
pub(super) fn compile(
    cx: &mut TdlContext<'_>,
    entries: &mut [CheckedEntry],
    settings: &LexiconSettings,
) -> Vec<PatternEntry> {
    let definitions = cx.instances(Status::LexEntry);
    let mut patterns = Vec::new();
    for (number, entry) in entries.iter_mut().enumerate() {
        if !entry.words.iter().any(|word| word.starts_with('^') && word.ends_with('$')) {
            continue;
        }
        let own = regexes(definitions.iter().copied().filter(|it| it.name.span == entry.span));
        let strings = strings(cx, entry, settings).unwrap_or_default();
        let types = &cx.expander.unifier.types;
        let is_among = |regexes: &[&Name], ty| regexes.iter().any(|it| it.text == types.text(ty));
        if !strings.iter().any(|(ty, _)| is_among(&own, *ty)) {
            let inherited = regexes(cx.tdl.types.iter());
            if strings.iter().any(|(ty, _)| is_among(&inherited, *ty)) {
                cx.diagnostics.push(inherited_pattern(entry));
            }
            continue;
        }
        let mut words = Vec::new();
        for (ty, place) in &strings {
            match own.iter().find(|regex| regex.text == types.text(*ty)) {
                Some(regex) => match word_pattern::compile(regex, place.clone()) {
                    Ok(word) => words.push(word),
                    Err(error) => cx.diagnostics.push(error),
                },
                None => words.extend(word_pattern::literal(types.text(*ty))),
            }
        }
        for step in &mut entry.description {
            let is_pattern = |ty| types.is_string(ty) && is_among(&own, ty);
            if matches!(Step::decode(*step), Step::Type(ty) if is_pattern(ty)) {
                *step = Step::Type(types.tables.string).encode();
            }
        }
        entry.words.clear();
        if words.len() == strings.len() {
            patterns.push(PatternEntry { entry: number.into(), words, binds_atoms: false });
        }
    }
    patterns
}

/// The regular expressions that some definitions write.
fn regexes<'a>(definitions: impl Iterator<Item = &'a Definition>) -> Vec<&'a Name> {
    let mut found = Vec::new();
    for term in definitions.flat_map(|definition| &definition.body) {
        term.each_leaf(&mut |leaf| {
            if let TdlTerm::Regex(regex) = leaf {
                found.push(regex);
            }
        });
    }
    found
}

/// An entry's words as it writes them, each with its path.
fn strings(
    cx: &mut TdlContext<'_>,
    entry: &CheckedEntry,
    settings: &LexiconSettings,
) -> Option<Vec<(Type, Vec<Feature>)>> {
    let inner = cx.expander.feature("LIST");
    let unifier = &mut cx.expander.unifier;
    unifier.clear();
    let root = unifier.fresh(entry.ty)?;
    unifier.describe(root, &entry.description).ok()?;
    let mut list = settings.orth_path.clone();
    let orth = unifier.path(root, &list)?;
    if unifier.types.is_string(unifier.type_of(orth)) {
        return Some(vec![(unifier.type_of(orth), list)]);
    }
    list.extend(inner.filter(|&inner| unifier.arc(orth, inner).is_some()));
    let item = |index| {
        let path = [&list[..], &vec![settings.rest; index], &[settings.first]].concat();
        Some((unifier.type_at(root, &path)?, path))
    };
    (0..entry.words.len()).map(item).collect()
}

/// Everything of a type has the type's strings, so no other text could take the pattern's place.
fn inherited_pattern(entry: &CheckedEntry) -> Diagnostic {
    let message = format!("entry `{}` inherits its pattern", entry.name);
    Diagnostic::warning(Code::NoOrthography, message)
        .at(entry.span, "it matches only the pattern's own characters")
        .hint("write the pattern in the entry, and not in its type")
}

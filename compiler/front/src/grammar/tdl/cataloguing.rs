//! Turns what the expander has noted on its way into the catalogue.

use std::mem::take;

use grammarc_runtime::input::lexical::LexiconSettings;
use rustc_hash::FxHashMap;

use super::TdlContext;
use crate::diagnostics::Span;
use crate::grammar::catalogue::{Catalogue, CataloguedInstance, CataloguedType, SignLayout};
use crate::grammar::checked::{CheckedEntry, CheckedRule};
use crate::syntax::SettingKey;

/// Leaves the expander with nothing of use but its unifier.
pub(super) fn catalogue(
    cx: &mut TdlContext<'_>,
    rules: &[CheckedRule],
    entries: &[CheckedEntry],
    lexicon: &LexiconSettings,
) -> Catalogue {
    // Only a file that is read under two statuses has a description that is needed twice.
    let mut uses: FxHashMap<Span, usize> = FxHashMap::default();
    for instance in cx.instances {
        *uses.entry(instance.definition.name.span).or_default() += 1;
    }
    let mut instances = Vec::with_capacity(cx.instances.len());
    let mut numbers: FxHashMap<(bool, Span), usize> = FxHashMap::default();
    for instance in cx.instances {
        let written =
            std::iter::once(&*instance.definition).chain(instance.addenda.iter().copied());
        let definition = &instance.definition;
        let described = match uses[&definition.name.span] {
            1 => cx.expander.described.remove(&definition.name.span),
            _ => cx.expander.described.get(&definition.name.span).cloned(),
        };
        // One file may be read under two statuses, so a span alone does not tell an instance.
        if instance.status.is_sign() {
            numbers.insert((instance.status.is_rule(), definition.name.span), instances.len());
        }
        instances.push(CataloguedInstance {
            name: definition.name.text.clone(),
            status: instance.status,
            texts: written.map(|part| cx.expander.text_of(part)).collect(),
            is_expanded: described.is_some(),
            description: described.unwrap_or_else(|| cx.expander.types_alone(definition)),
        });
    }
    let tokens = [&lexicon.tokens_path, &lexicon.last_token_path].into_iter();
    let layout = SignLayout {
        mother: Vec::new(),
        daughters: cx.path_of(["ARGS"]).unwrap_or_default(),
        list: cx.expander.feature("FIRST").zip(cx.expander.feature("REST")),
        deleted: cx.features(SettingKey::DeletedDaughters),
        tokens: tokens.filter(|path| !path.is_empty()).cloned().collect(),
    };
    let expander = &mut *cx.expander;
    let types = expander.unifier.types.tables.all().map(|ty| CataloguedType {
        texts: take(&mut expander.texts[ty.index()]),
        parents: take(&mut expander.hierarchy.parents[ty]),
        descriptions: take(&mut expander.descriptions[ty.index()]),
        is_faulty: expander.is_faulty(ty),
    });
    Catalogue {
        types: types.collect(),
        features: take(&mut expander.feature_spans),
        instances,
        rules: rules.iter().map(|rule| numbers[&(true, rule.span)]).collect(),
        entries: entries.iter().map(|entry| numbers[&(false, entry.span)]).collect(),
        irregular_rules: take(&mut cx.irregular_rules),
        layout,
    }
}

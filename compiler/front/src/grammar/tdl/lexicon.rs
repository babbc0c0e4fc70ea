//! Lexical entries. Each is expanded once to check it and to read its words, and then kept only
//! as its description.

use grammarc_core::graph::{Node, Unifier};
use grammarc_core::id::Feature;
use grammarc_runtime::input::lexical::LexiconSettings;
use grammarc_runtime::input::text::nfc;

use super::TdlContext;
use crate::diagnostics::{Code, Diagnostic};
use crate::grammar::checked::CheckedEntry;
use crate::syntax::SettingKey;
use crate::syntax::ast::Status;

/// `observe` sees each entry in the side table.
pub(super) fn expand(
    cx: &mut TdlContext<'_>,
    mut observe: impl FnMut(&mut Unifier<'_>, Node),
) -> (Vec<CheckedEntry>, LexiconSettings) {
    let mut settings = settings(cx);
    let mut entries = Vec::new();
    for status in [Status::LexEntry, Status::GenericLexEntry] {
        for definition in cx.instances(status) {
            let Some((root, description)) = cx.expand_sign(definition) else { continue };
            let name = &definition.name;
            let mut words = Vec::new();
            if status == Status::GenericLexEntry {
                settings.generics.push(entries.len().into());
            } else {
                words = read_words(cx, &settings, root);
                if words.is_empty() && !settings.orth_path.is_empty() && !cx.rests_on_fault(root) {
                    cx.diagnostics.push(
                        Diagnostic::warning(
                            Code::NoOrthography,
                            format!("entry `{}` has no words", name.text),
                        )
                        .at(name.span, "it can never be looked up")
                        .hint("give it a list of strings at the path that `orth-path` names"),
                    );
                }
            }
            observe(&mut cx.expander.unifier, root);
            entries.push(CheckedEntry {
                name: definition.spelling.clone(),
                span: name.span,
                ty: cx.expander.unifier.type_of(root),
                words,
                description: description.steps,
            });
        }
    }
    (entries, settings)
}

fn settings(cx: &mut TdlContext<'_>) -> LexiconSettings {
    let orth_path = if cx.config.get(SettingKey::OrthPath).is_some() {
        cx.path(SettingKey::OrthPath)
    } else {
        let found = cx.path_of(["ORTH"]).or_else(|| cx.path_of(["STEM"]));
        if found.is_none() && !cx.config.flag(SettingKey::Transfer) {
            let message = "the grammar does not say where an entry has its words";
            let hint =
                "name the feature `ORTH` or `STEM`, or give its path in the `orth-path` setting";
            cx.diagnostics.push(Diagnostic::error(Code::MissingSetting, message).hint(hint));
        }
        found
    };
    let mapping = cx.config.flag(SettingKey::TokenMapping);
    let mut token_path = |setting| mapping.then(|| cx.path(setting)).flatten().unwrap_or_default();
    let tokens_path = token_path(SettingKey::LexiconTokensPath);
    let last_token_path = token_path(SettingKey::LexiconLastTokenPath);
    let pairs = cx.config.words(SettingKey::ChartDependencies).chunks_exact(2);
    let path = |name: &crate::syntax::ast::Name| cx.path_of(name.text.split_whitespace());
    LexiconSettings {
        fold_case: true,
        generics: Vec::new(),
        orth_path: orth_path.unwrap_or_default(),
        tokens_path,
        last_token_path,
        first: cx.expander.feature("FIRST").unwrap_or(Feature::NONE),
        rest: cx.expander.feature("REST").unwrap_or(Feature::NONE),
        null: cx.null_type().unwrap_or_default(),
        generics_take_form: cx.config.flag(SettingKey::GenericsOverwriteOrth),
        dependencies: pairs.filter_map(|pair| path(&pair[0]).zip(path(&pair[1]))).collect(),
    }
}

/// A word as it is looked up: composed, and in lower case.
pub(super) fn fold_word(word: &str) -> String {
    grammarc_runtime::input::lexical::fold_case(&nfc(word))
}

/// The strings at the orthography path: a list, a difference list, or one string.
fn read_words(cx: &mut TdlContext<'_>, settings: &LexiconSettings, entry: Node) -> Vec<String> {
    let inner = cx.expander.feature("LIST");
    let unifier = &mut cx.expander.unifier;
    let Some(orth) = unifier.path(entry, &settings.orth_path) else { return Vec::new() };
    let mut strings = vec![unifier.type_of(orth)];
    let mut list = inner.and_then(|inner| unifier.arc(orth, inner)).or(Some(orth));
    while let Some(word) = list.and_then(|list| unifier.type_at(list, &[settings.first])) {
        strings.push(word);
        list = list.and_then(|list| unifier.arc(list, settings.rest));
    }
    // As in ACE, an item that is no string matches no word.
    if !strings[1..].iter().all(|&ty| unifier.types.is_string(ty)) {
        return Vec::new();
    }
    strings.retain(|&ty| unifier.types.is_string(ty));
    strings.into_iter().map(|string| fold_word(unifier.types.text(string))).collect()
}

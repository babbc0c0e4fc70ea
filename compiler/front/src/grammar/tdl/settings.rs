//! Warnings about settings that do not do what they seem to.

use super::TdlContext;
use crate::diagnostics::{Code, Diagnostic, nearest};
use crate::syntax::ast::{Name, Status};
use crate::syntax::{SettingKey, SettingValues};

/// The features that stock configurations, such as the Grammar Matrix's, leave out whether or not
/// the grammar has them.
const STOCK: &str = "ARGS HEAD-DTR NON-HEAD-DTR DTR LCONJ-DTR RCONJ-DTR STEM ORTH RELS HCONS ICONS \
                     RNAME RULE-NAME IDIOMP LNK CFROM CTO --PSV WLINK PARAMS";

const OFF: [&str; 5] = ["disabled", "no", "false", "off", "nil"];

pub(super) fn check(cx: &mut TdlContext<'_>) {
    for setting in cx.config.settings() {
        let key = &setting.key;
        let values = &setting.values[..];
        let Some(known) = SettingKey::named(&key.text) else {
            let message = format!("unknown setting `{}`", key.text);
            let warning =
                Diagnostic::warning(Code::UnknownSetting, message).at(key.span, "it has no effect");
            cx.diagnostics.push(suggest(
                warning,
                &key.text,
                SettingKey::all().map(SettingKey::name),
            ));
            continue;
        };
        let warnings = match known.values() {
            SettingValues::Flag if cx.config.flag(known) => Vec::new(),
            SettingValues::Flag => Vec::from_iter(odd_flag(key, values)),
            SettingValues::Features => unknown_features(cx, values.iter().cloned()),
            SettingValues::Dropped => {
                let is_stock = |name: &Name| STOCK.split(' ').any(|stock| stock == name.text);
                unknown_features(cx, values.iter().filter(|name| !is_stock(name)).cloned())
            }
            SettingValues::SpelledPaths => {
                let names = values.iter().flat_map(|path| {
                    let name = |text: &str| Name { text: text.to_owned(), span: path.span };
                    path.text.split_whitespace().map(name)
                });
                unknown_features(cx, names)
            }
            SettingValues::Rules => unknown(cx, values, "rule", &[Status::Rule, Status::LexRule]),
            _ if known == SettingKey::QuickcheckInstance => {
                unknown(cx, values, "instance", &[Status::Plain])
            }
            // The others are checked where they are used.
            _ => Vec::new(),
        };
        cx.diagnostics.extend(warnings);
    }
    let early = SettingKey::ProcessChartDependenciesBeforeLexicalParsing;
    if let Some(setting) = cx.config.get(early).filter(|_| cx.config.flag(early))
        && !cx.config.words(SettingKey::ChartDependencies).is_empty()
    {
        let warning =
            Diagnostic::warning(Code::NotSupported, format!("`{early}` is not supported"));
        cx.diagnostics.push(warning.at(setting.key.span, "they are checked after lexical rules"));
    }
}

fn odd_flag(key: &Name, values: &[Name]) -> Option<Diagnostic> {
    let is_off = matches!(values, [word] if OFF.contains(&&*word.text.to_lowercase()));
    (!is_off).then(|| {
        Diagnostic::warning(Code::BadSetting, format!("`{}` is neither on nor off", key.text))
            .at(values.first().unwrap_or(key).span, "as in ACE, this turns it off")
            .hint("write `enabled` or `disabled`, with no quotes")
    })
}

fn unknown_features(cx: &TdlContext<'_>, names: impl Iterator<Item = Name>) -> Vec<Diagnostic> {
    let errors = names.filter_map(|name| cx.expander.require_feature(&name).err());
    errors.map(Diagnostic::into_warning).collect()
}

fn unknown(
    cx: &TdlContext<'_>,
    names: &[Name],
    noun: &str,
    statuses: &[Status],
) -> Vec<Diagnostic> {
    let instances = statuses.iter().flat_map(|&status| cx.instances(status));
    let known: Vec<_> = instances.map(|definition| &*definition.name.text).collect();
    let unknown = names.iter().filter(|name| !known.contains(&&*name.text.to_lowercase()));
    let warning = |name: &Name| {
        let message = format!("no {noun} is named `{}`", name.text);
        let warning = Diagnostic::warning(Code::UnknownName, message).at(name.span, "named here");
        suggest(warning, &name.text, known.iter().copied())
    };
    unknown.map(warning).collect()
}

fn suggest<'a>(fault: Diagnostic, word: &str, known: impl Iterator<Item = &'a str>) -> Diagnostic {
    match nearest(word, known) {
        Some(other) => fault.suggest(word, other),
        None => fault,
    }
}

//! Warnings about settings that do not do what they seem to. docs/write/settings.md lists them all.

use super::Context;
use crate::diagnostics::{Diagnostic, nearest};
use crate::syntax::ast::{Name, Status};

/// What a setting's values must be.
#[derive(Clone, Copy)]
enum Values {
    Flag,
    Features,
    /// Features to be left out of something.
    Dropped,
    /// Strings, each of which spells a path.
    Paths,
    Rules,
    Instances,
    /// Checked where they are used, or of no use to parsing.
    Other,
}

const SETTINGS: [(Values, &str); 7] = [
    (
        Values::Flag,
        "enable-icons english-pos-tagger extra-erg-dag-stash generalize-edge-top-types \
         generics-overwrite-orth index-accessibility-filtering invent-ltop ortho-warn-on-max-rules \
         process-chart-dependencies-before-lexical-parsing simplify-lexicon token-mapping transfer \
         transfer-qeq-bridge",
    ),
    (
        Values::Features,
        "hook-path icons-left icons-right label-path mrs-hcons-list mrs-icons-list mrs-rels-list",
    ),
    (Values::Dropped, "deleted-daughters mrs-deleted-roles parsing-packing-restrictor"),
    (Values::Paths, "chart-dependencies"),
    (Values::Rules, "fragment-only-rules hyper-active-rules spanning-only-rules"),
    (Values::Instances, "quickcheck-instance"),
    (
        Values::Other,
        "bidir-vpm calls-path cleanup-rules cons-type diff-list-type freezer-megabytes \
         generation-fixup-rules generation-ignore-lexemes generation-ignore-rules \
         generation-ignore-signs generation-packing-restrictor generation-roots \
         generation-trigger-rules generic-les-by-part-of-speech generic-les-for-semantic-index \
         grammar-top handle-type \
         idiom-rules input-relation-prefix input-vpm irregular-form-rule-suffix irregular-forms \
         lattice-mapping-context-path lattice-mapping-input-path lattice-mapping-output-path \
         lattice-mapping-position-path lex-carg-path lex-pred-path lex-rels-path \
         lexicon-last-token-path lexicon-tokens-path list-type maxent-model non-idiom-root \
         null-type orth-path ortho-max-rules output-vpm parse-node-labels parsing-roots \
         post-model-path prediction-paths preprocessor preprocessor-modules procedures \
         quickcheck-code recursive-label-path-in-label recursive-label-path-in-sign \
         relation-tables robustness-marker-path robustness-marker-type rule-rels-path \
         semantic-interface semantic-interface-2016 semantic-interface-top-type semantics-path \
         semarg-type skolem-feature taxonomies token-form-path token-from-path token-id-path \
         token-posprobs-path token-postags-path token-to-path token-type top-hcons-type top-type \
         ubertag-emission-path ubertag-generic-map-path ubertag-transition-path \
         ubertag-whitelist-path variable-property-mapping version",
    ),
];

/// The features that stock configurations, such as the Grammar Matrix's, leave out whether or not
/// the grammar has them.
const STOCK: &str = "ARGS HEAD-DTR NON-HEAD-DTR DTR LCONJ-DTR RCONJ-DTR STEM ORTH RELS HCONS ICONS \
                     RNAME RULE-NAME IDIOMP LNK CFROM CTO --PSV WLINK PARAMS";

const OFF: [&str; 5] = ["disabled", "no", "false", "off", "nil"];

fn known() -> impl Iterator<Item = (Values, &'static str)> {
    SETTINGS.into_iter().flat_map(|(values, keys)| keys.split(' ').map(move |key| (values, key)))
}

pub(super) fn check(cx: &mut Context<'_>) {
    for setting in cx.config.settings() {
        let (key, values) = (&setting.key, &setting.values[..]);
        // ACE takes the übertagger's settings in both spellings.
        let spelled = key.text.replace('ü', "u");
        let warnings = match known().find(|pair| pair.1 == spelled).map(|pair| pair.0) {
            None => {
                let message = format!("unknown setting `{}`", key.text);
                let warning = Diagnostic::warning("unknown-setting", message)
                    .at(key.span, "it has no effect");
                vec![suggest(warning, &key.text, known().map(|pair| pair.1))]
            }
            Some(Values::Flag) => Vec::from_iter(odd_flag(cx, key, values)),
            Some(Values::Features) => unknown_features(cx, values.iter().cloned()),
            Some(Values::Dropped) => {
                let is_stock = |name: &Name| STOCK.split(' ').any(|stock| stock == name.text);
                unknown_features(cx, values.iter().filter(|name| !is_stock(name)).cloned())
            }
            Some(Values::Paths) => {
                let names = values.iter().flat_map(|path| {
                    let name = |text: &str| Name { text: text.to_owned(), span: path.span };
                    path.text.split_whitespace().map(name)
                });
                unknown_features(cx, names)
            }
            Some(Values::Rules) => unknown(cx, values, "rule", &[Status::Rule, Status::LexRule]),
            Some(Values::Instances) => unknown(cx, values, "instance", &[Status::Plain]),
            Some(Values::Other) => Vec::new(),
        };
        cx.diagnostics.extend(warnings);
    }
    let early = "process-chart-dependencies-before-lexical-parsing";
    if let Some(setting) = cx.config.get(early).filter(|_| cx.config.flag(early))
        && !cx.config.words("chart-dependencies").is_empty()
    {
        let warning = Diagnostic::warning("not-supported", format!("`{early}` is not supported"));
        cx.diagnostics.push(warning.at(setting.key.span, "they are checked after lexical rules"));
    }
}

fn odd_flag(cx: &Context<'_>, key: &Name, values: &[Name]) -> Option<Diagnostic> {
    let is_off = matches!(values, [word] if OFF.contains(&&*word.text.to_lowercase()));
    (!is_off && !cx.config.flag(&key.text)).then(|| {
        Diagnostic::warning("bad-setting", format!("`{}` is neither on nor off", key.text))
            .at(values.first().unwrap_or(key).span, "as in ACE, this turns it off")
            .hint("write `enabled` or `disabled`, with no quotes")
    })
}

fn unknown_features(cx: &Context<'_>, names: impl Iterator<Item = Name>) -> Vec<Diagnostic> {
    let errors = names.filter_map(|name| cx.expander.require_feature(&name).err());
    errors.map(Diagnostic::into_warning).collect()
}

fn unknown(cx: &Context<'_>, names: &[Name], noun: &str, statuses: &[Status]) -> Vec<Diagnostic> {
    let instances = statuses.iter().flat_map(|&status| cx.instances(status));
    let known: Vec<_> = instances.map(|definition| &*definition.name.text).collect();
    let unknown = names.iter().filter(|name| !known.contains(&&*name.text.to_lowercase()));
    let warning = |name: &Name| {
        let message = format!("no {noun} is named `{}`", name.text);
        let warning = Diagnostic::warning("unknown-name", message).at(name.span, "named here");
        suggest(warning, &name.text, known.iter().copied())
    };
    unknown.map(warning).collect()
}

fn suggest<'a>(fault: Diagnostic, word: &str, known: impl Iterator<Item = &'a str>) -> Diagnostic {
    match nearest(word, known) {
        Some(other) => fault.hint(format!("did you mean `{other}`?")),
        None => fault,
    }
}

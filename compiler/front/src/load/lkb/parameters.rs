//! The LKB's parameters that results depend on.

use super::vocabulary::NameKind;
use crate::syntax::SettingKey;

/// The parameters that are settings as they stand.
pub(super) const PLAIN: [(&str, SettingKey); 4] = [
    ("*toptype*", SettingKey::TopType),
    ("*non-idiom-root*", SettingKey::NonIdiomRoot),
    ("*lex-rule-suffix*", SettingKey::IrregularFormRuleSuffix),
    ("*maximal-lex-rule-applications*", SettingKey::OrthoMaxRules),
];
/// Those that name a type. Grammars share their parameter files, so it may well be absent.
pub(super) const TYPES: [(&str, SettingKey); 5] = [
    ("*list-type*", SettingKey::ListType),
    ("*non-empty-list-type*", SettingKey::ConsType),
    ("*empty-list-type*", SettingKey::NullType),
    ("*diff-list-type*", SettingKey::DiffListType),
    ("*token-type*", SettingKey::TokenType),
];
/// Those that give a path, likewise.
pub(super) const PATHS: [(&str, SettingKey); 16] = [
    ("*instloc-path*", SettingKey::SkolemFeature),
    ("*psoa-icons-path*", SettingKey::MrsIconsList),
    ("*initial-semantics-path*", SettingKey::SemanticsPath),
    ("*psoa-liszt-path*", SettingKey::MrsRelsList),
    ("*psoa-rh-cons-path*", SettingKey::MrsHconsList),
    ("*label-path*", SettingKey::LabelPath),
    ("*recursive-path*", SettingKey::RecursiveLabelPathInSign),
    ("*local-path*", SettingKey::RecursiveLabelPathInLabel),
    ("*lexicon-tokens-path*", SettingKey::LexiconTokensPath),
    ("*lexicon-last-token-path*", SettingKey::LexiconLastTokenPath),
    ("*token-form-path*", SettingKey::TokenFormPath),
    ("*token-id-path*", SettingKey::TokenIdPath),
    ("*token-from-path*", SettingKey::TokenFromPath),
    ("*token-to-path*", SettingKey::TokenToPath),
    ("*token-postags-path*", SettingKey::TokenPostagsPath),
    ("*token-posprobs-path*", SettingKey::TokenPosprobsPath),
];
/// Those that list features.
pub(super) const FEATURES: [(&str, SettingKey); 3] = [
    ("*deleted-daughter-features*", SettingKey::DeletedDaughters),
    ("*packing-restrictor*", SettingKey::ParsingPackingRestrictor),
    ("*ignored-sem-features*", SettingKey::MrsDeletedRoles),
];
/// Those that choose a name that is fixed in ACE. The grammar's own is changed to that.
pub(super) const NAMES: [(&str, NameKind, &str); 11] = [
    ("*string-type*", NameKind::Type, "string"),
    ("*list-head*", NameKind::Feature, "FIRST"),
    ("*list-tail*", NameKind::Feature, "REST"),
    ("*diff-list-list*", NameKind::Feature, "LIST"),
    ("*diff-list-last*", NameKind::Feature, "LAST"),
    ("*args-path*", NameKind::Feature, "ARGS"),
    ("*rel-name-path*", NameKind::Feature, "PRED"),
    ("*rel-handel-path*", NameKind::Feature, "LBL"),
    ("*value-feats*", NameKind::Feature, "CARG"),
    ("*sc-arg-feature*", NameKind::Feature, "HARG"),
    ("*outscpd-feature*", NameKind::Feature, "LARG"),
];
/// Those that change the LKB's results unless they are `nil`, and have no setting.
pub(super) const UNSUPPORTED: [&str; 9] = [
    "*generic-lexical-entries*",
    "*null-semantics-hack-p*",
    "*mother-feature*",
    "*sense-unif-fn*",
    "*unknown-word-types*",
    "*additional-root-condition*",
    "*parse-ignore-rules*",
    "*foreign-morph-fn*",
    "*preprocessor*",
];
/// The functions that a grammar may replace to change results, each with a symbol that the usual
/// definition has, if that is what we do.
pub(super) const HOOKS: [(&str, Option<&str>); 4] = [
    ("establish-linear-precedence", Some("args")),
    ("alphanumeric-or-extended-p", Some("*punctuation-characters*")),
    ("preprocess-sentence-string", None),
    ("redundancy-rule-p", Some("nil")),
];
/// The LKB's own values of some parameters, each with the name that we would look for instead.
pub(super) const DEFAULTS: [(&str, NameKind, &str, &str); 5] = [
    ("*toptype*", NameKind::Type, "top", "*top*"),
    ("*start-symbol*", NameKind::Type, "sign", "root"),
    ("*list-head*", NameKind::Feature, "HD", "FIRST"),
    ("*list-tail*", NameKind::Feature, "TL", "REST"),
    ("*orth-path*", NameKind::Feature, "ORTH LST", "STEM"),
];
/// The parameters that name the type of each sort of variable, with their defaults. The first
/// that fits a variable gives its sort.
pub(super) const SORTS: [(&str, &str, &str); 7] = [
    ("*event-type*", "event", "e"),
    ("*ref-ind-type*", "ref-ind", "x"),
    ("*non_expl-ind-type*", "non_expl-ind", "i"),
    ("*handle-type*", "handle", "h"),
    ("*non_event-type*", "non_event", "p"),
    ("*event_or_index-type*", "event_or_index", "i"),
    ("*individual-type*", "individual", "i"),
];
/// Those that give the path to a list of predications, where ACE has that to the difference list.
pub(super) const LISTS: [(&str, SettingKey); 2] = [
    ("*main-semantics-path*", SettingKey::LexRelsPath),
    ("*construction-semantics-path*", SettingKey::RuleRelsPath),
];
/// Those that list what generation leaves out. ACE has such lists in files.
pub(super) const IGNORED: [(&str, SettingKey); 2] = [
    ("*duplicate-lex-ids*", SettingKey::GenerationIgnoreLexemes),
    ("*gen-ignore-rules*", SettingKey::GenerationIgnoreRules),
];

/// Whether results depend on a variable.
pub(super) fn is_parameter(name: &str) -> bool {
    let others = ["*orth-path*", "*start-symbol*", "*repp-interactive*", "*repp-calls*"];
    let pairs = PLAIN
        .iter()
        .chain(&TYPES)
        .chain(&PATHS)
        .chain(&FEATURES)
        .chain(&LISTS)
        .chain(&IGNORED)
        .map(|pair| pair.0);
    let all = pairs.chain(NAMES.map(|row| row.0)).chain(UNSUPPORTED).chain(others);
    all.chain(SORTS.map(|row| row.0)).any(|parameter| parameter == name)
}

//! The LKB's parameters, restated as ACE's settings.

use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};

use super::generation;
use super::script::Script;
use super::value::{is_nil, members, text};
use super::vocabulary::{self, Kind};
use crate::diagnostics::Diagnostic;
use crate::source::Sources;
use crate::span::Span;
use crate::syntax::ast::{Definition, Name, Status, Term};
use crate::syntax::lisp::{Datum, Form};
use crate::syntax::{Loaded, Setting};

/// The parameters that are settings as they stand.
const PLAIN: [(&str, &str); 4] = [
    ("*toptype*", "top-type"),
    ("*non-idiom-root*", "non-idiom-root"),
    ("*lex-rule-suffix*", "irregular-form-rule-suffix"),
    ("*maximal-lex-rule-applications*", "ortho-max-rules"),
];
/// Those that name a type. Grammars share their parameter files, so it may well be absent.
const TYPES: [(&str, &str); 5] = [
    ("*list-type*", "list-type"),
    ("*non-empty-list-type*", "cons-type"),
    ("*empty-list-type*", "null-type"),
    ("*diff-list-type*", "diff-list-type"),
    ("*token-type*", "token-type"),
];
/// Those that give a path, likewise.
const PATHS: [(&str, &str); 16] = [
    ("*instloc-path*", "skolem-feature"),
    ("*psoa-icons-path*", "mrs-icons-list"),
    ("*initial-semantics-path*", "semantics-path"),
    ("*psoa-liszt-path*", "mrs-rels-list"),
    ("*psoa-rh-cons-path*", "mrs-hcons-list"),
    ("*label-path*", "label-path"),
    ("*recursive-path*", "recursive-label-path-in-sign"),
    ("*local-path*", "recursive-label-path-in-label"),
    ("*lexicon-tokens-path*", "lexicon-tokens-path"),
    ("*lexicon-last-token-path*", "lexicon-last-token-path"),
    ("*token-form-path*", "token-form-path"),
    ("*token-id-path*", "token-id-path"),
    ("*token-from-path*", "token-from-path"),
    ("*token-to-path*", "token-to-path"),
    ("*token-postags-path*", "token-postags-path"),
    ("*token-posprobs-path*", "token-posprobs-path"),
];
/// Those that list features.
const FEATURES: [(&str, &str); 3] = [
    ("*deleted-daughter-features*", "deleted-daughters"),
    ("*packing-restrictor*", "parsing-packing-restrictor"),
    ("*ignored-sem-features*", "mrs-deleted-roles"),
];
/// Those that choose a name that is fixed in ACE. The grammar's own is changed to that.
const NAMES: [(&str, Kind, &str); 11] = [
    ("*string-type*", Kind::Type, "string"),
    ("*list-head*", Kind::Feature, "FIRST"),
    ("*list-tail*", Kind::Feature, "REST"),
    ("*diff-list-list*", Kind::Feature, "LIST"),
    ("*diff-list-last*", Kind::Feature, "LAST"),
    ("*args-path*", Kind::Feature, "ARGS"),
    ("*rel-name-path*", Kind::Feature, "PRED"),
    ("*rel-handel-path*", Kind::Feature, "LBL"),
    ("*value-feats*", Kind::Feature, "CARG"),
    ("*sc-arg-feature*", Kind::Feature, "HARG"),
    ("*outscpd-feature*", Kind::Feature, "LARG"),
];
/// Those that change the LKB's results unless they are `nil`, and have no setting.
const UNSUPPORTED: [&str; 9] = [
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
const HOOKS: [(&str, Option<&str>); 4] = [
    ("establish-linear-precedence", Some("args")),
    ("alphanumeric-or-extended-p", Some("*punctuation-characters*")),
    ("preprocess-sentence-string", None),
    ("redundancy-rule-p", Some("nil")),
];
/// The LKB's own values of some parameters, each with the name that we would look for instead.
const DEFAULTS: [(&str, Kind, &str, &str); 5] = [
    ("*toptype*", Kind::Type, "top", "*top*"),
    ("*start-symbol*", Kind::Type, "sign", "root"),
    ("*list-head*", Kind::Feature, "HD", "FIRST"),
    ("*list-tail*", Kind::Feature, "TL", "REST"),
    ("*orth-path*", Kind::Feature, "ORTH LST", "STEM"),
];
/// What separates words where a grammar has no REPP, and does not say.
const PUNCTUATION: &str = ".,;!?\"()";

/// Whether results depend on a variable.
pub(super) fn is_parameter(name: &str) -> bool {
    let others = ["*orth-path*", "*start-symbol*", "*repp-interactive*", "*repp-calls*"];
    let pairs = PLAIN.iter().chain(&TYPES).chain(&PATHS).chain(&FEATURES).map(|pair| pair.0);
    let all = pairs.chain(NAMES.map(|row| row.0)).chain(UNSUPPORTED).chain(others);
    all.chain(generation::parameters()).any(|parameter| parameter == name)
}

/// Gives a parameter that the script leaves unset the LKB's own value, if the grammar plainly
/// counts on that.
pub(super) fn add_defaults(script: &mut Script, loaded: &mut Loaded) {
    let mut known = vocabulary::collect(&mut loaded.tdl);
    let mut plain = loaded.tdl.instances.iter().filter(|pair| pair.0 == Status::Plain);
    if plain.any(|pair| pair.1.name.text.starts_with("root")) {
        known.insert((Kind::Type, "root".to_owned()));
    }
    let span = script.span;
    for (parameter, kind, value, ours) in DEFAULTS {
        let has = |name: &str| known.contains(&(kind, name.to_owned()));
        if value.split(' ').all(has) && !has(ours) {
            let symbol = |name: &str| Form { datum: Datum::Symbol(name.to_lowercase()), span };
            let value = Form { datum: Datum::List(value.split(' ').map(symbol).collect()), span };
            script.variables.entry(parameter.to_owned()).or_insert((Some(value), span));
        }
    }
}

pub(super) struct Restater<'a> {
    script: &'a Script,
    loaded: &'a mut Loaded,
    diagnostics: &'a mut Vec<Diagnostic>,
    known: FxHashSet<(Kind, String)>,
    /// The features that have been given ACE's names, or have made way for those.
    renamed: FxHashMap<String, String>,
}

pub(super) fn restate(
    script: &Script,
    loaded: &mut Loaded,
    sources: &mut Sources,
    diagnostics: &mut Vec<Diagnostic>,
) {
    let mut this = Restater::new(script, loaded, diagnostics);
    this.parameters();
    this.persistent_defaults();
    this.semantics();
    this.loaded.lkb_sorts = Some(this.sorts());
    this.generation(sources);
    this.tokens(sources);
    this.files();
    this.unsupported();
}

/// Only the parameters that name types, features and start symbols.
pub(super) fn restate_parameters(
    script: &Script,
    loaded: &mut Loaded,
    diagnostics: &mut Vec<Diagnostic>,
) {
    Restater::new(script, loaded, diagnostics).parameters();
}

impl<'a> Restater<'a> {
    fn new(
        script: &'a Script,
        loaded: &'a mut Loaded,
        diagnostics: &'a mut Vec<Diagnostic>,
    ) -> Self {
        let known = vocabulary::collect(&mut loaded.tdl);
        Self { script, loaded, diagnostics, known, renamed: FxHashMap::default() }
    }

    /// A parameter's value, with a warning if it takes Lisp to find that.
    pub(super) fn value(&mut self, parameter: &str) -> Option<&'a Form> {
        let (value, span) = self.script.variables.get(parameter)?;
        if value.is_none() {
            self.warn(format!("the value of `{parameter}` is not known"), *span);
        }
        value.as_ref()
    }

    fn warn(&mut self, what: String, span: Span) {
        let warning = Diagnostic::warning("lisp-not-run", what + ", since no Lisp is run");
        self.diagnostics.push(warning.at(span, "results may differ from the LKB's"));
    }

    pub(super) fn words(&mut self, parameter: &str) -> Vec<Name> {
        self.value(parameter).map_or(Vec::new(), names)
    }

    fn features(&self, mut names: Vec<Name>) -> Vec<Name> {
        for name in &mut names {
            let written = name.text.to_uppercase();
            name.text = self.renamed.get(&written).map_or(written, String::clone);
        }
        names
    }

    pub(super) fn has(&self, kind: Kind, name: &str) -> bool {
        self.known.contains(&(kind, name.to_owned()))
    }

    /// A path, if the grammar has all its features.
    pub(super) fn path(&self, names: Vec<Name>) -> Vec<Name> {
        let is_known = |name: &Name| self.has(Kind::Feature, &name.text);
        Some(self.features(names)).filter(|path| path.iter().all(is_known)).unwrap_or_default()
    }

    /// Makes a setting, unless it has no values. Paths are already taken from their folders.
    pub(super) fn set(&mut self, key: &str, values: Vec<Name>) {
        // A list may be put together from several files, and each must be known to have a folder.
        let mut spans: Vec<_> = values.iter().map(|value| value.span).collect();
        spans.dedup_by_key(|span| span.file);
        for span in spans.into_iter().rev() {
            self.set_at(key, values.clone(), span);
        }
    }

    /// Makes a setting, even with no values.
    pub(super) fn set_at(&mut self, key: &str, values: Vec<Name>, span: Span) {
        let key = Name { text: key.to_owned(), span };
        self.loaded.config.set(Setting { key, values }, Path::new(""));
    }

    /// Makes a setting that no parameter has made.
    pub(super) fn default(&mut self, key: &str, words: &str) {
        let name = |word: &str| Name { text: word.to_owned(), span: self.script.span };
        if self.loaded.config.get(key).is_none() {
            self.set(key, words.split(' ').map(name).collect());
        }
    }

    fn rename(&mut self) {
        for (parameter, kind, fixed) in NAMES {
            let words = self.words(parameter);
            let [Name { text, span }] = &words[..] else { continue };
            let own = if kind == Kind::Feature { text.to_uppercase() } else { text.clone() };
            if own == fixed || !self.has(kind, &own) {
                continue;
            }
            if kind == Kind::Feature && self.has(kind, fixed) {
                self.rename_one(kind, fixed, &format!("{fixed}*"));
            } else if self.has(kind, fixed) {
                let message =
                    format!("`{parameter}` is passed over, since the grammar has `{fixed}`");
                let warning = Diagnostic::warning("not-supported", message);
                self.diagnostics.push(warning.at(*span, format!("`{fixed}` is used instead")));
                continue;
            }
            self.rename_one(kind, &own, fixed);
        }
    }

    fn rename_one(&mut self, kind: Kind, from: &str, to: &str) {
        vocabulary::rename(&mut self.loaded.tdl, kind, from, to);
        self.known.insert((kind, to.to_owned()));
        self.renamed.insert(from.to_owned(), to.to_owned());
    }

    fn parameters(&mut self) {
        self.rename();
        self.roots();
        for (parameter, key) in PLAIN {
            let words = self.words(parameter);
            self.set(key, words);
        }
        for (parameter, key) in TYPES {
            let mut words = self.words(parameter);
            words.retain(|name| self.has(Kind::Type, &name.text));
            self.set(key, words);
        }
        for (parameter, key) in PATHS {
            let words = self.words(parameter);
            self.set(key, self.path(words));
        }
        for (parameter, key) in FEATURES {
            let words = self.words(parameter);
            let mut features = self.features(words);
            features.retain(|name| self.has(Kind::Feature, &name.text));
            self.set(key, features);
        }
        let orth = self.words("*orth-path*");
        self.set("orth-path", self.features(orth));

        self.infer_list_type("cons", "FIRST");
        self.infer_list_type("diff-list", "LAST");

        let written = self.value("*chart-dependencies*").map_or(&[][..], members);
        let spell = |path: &Form| {
            let features: Vec<_> = self.features(names(path)).into_iter().map(|f| f.text).collect();
            Name { text: features.join(" "), span: path.span }
        };
        self.set("chart-dependencies", written.iter().map(spell).collect());
    }

    /// The LKB infers the type of a list with an item, or of a difference list, from its features.
    fn infer_list_type(&mut self, usual: &str, feature: &str) {
        if self.has(Kind::Type, usual) || self.has(Kind::Type, &format!("*{usual}*")) {
            return;
        }
        let has_feature = |term: &Term| match term {
            Term::Avm(pairs) => pairs.iter().any(|pair| pair.0[0].text == feature),
            _ => false,
        };
        let types = self.loaded.tdl.types.iter();
        let carriers: Vec<_> = types.filter(|ty| ty.body.iter().any(has_feature)).collect();
        let top = self.loaded.config.words("top-type").first().map_or("*top*", |name| &name.text);
        let ty = if let [only] = carriers[..] { &only.name.text } else { top }.to_owned();
        self.default(&format!("{usual}-type"), &ty);
    }

    /// A start symbol may be a type, which then gets an instance of the same name.
    fn roots(&mut self) {
        let roots = self.words("*start-symbol*");
        for name in &roots {
            let is_it = |(status, other): &(Status, Definition)| {
                *status == Status::Plain && other.name.text == name.text
            };
            if self.has(Kind::Type, &name.text) && !self.loaded.tdl.instances.iter().any(is_it) {
                let instance = Definition {
                    name: name.clone(),
                    spelling: name.text.clone(),
                    addendum: false,
                    affix: None,
                    body: vec![Term::Type(name.clone())],
                    doc: None,
                };
                self.loaded.tdl.instances.push((Status::Plain, instance));
            }
        }
        self.set("parsing-roots", roots);
    }

    /// Drops the defaults that outlast the making of an instance. The LKB's parser carries those
    /// along, and never looks at them.
    fn persistent_defaults(&mut self) {
        let named = self.words("*description-persistence*");
        let lexical = named.first().map_or("l", |name| &name.text);
        let mut first = None;
        vocabulary::each_term(&mut self.loaded.tdl, &mut |term| {
            if let Term::Default(persistence, _) = term
                && !["", lexical].contains(&&*persistence.text)
            {
                first.get_or_insert(persistence.span);
                *term = Term::Avm(Vec::new());
            }
        });
        if let Some(span) = first {
            let message = format!("only the defaults that are marked `/{lexical}` have an effect");
            let warning = Diagnostic::warning("persistent-default", message);
            self.diagnostics.push(warning.at(span, "as in the LKB, this one changes no parse"));
        }
    }

    fn named(&self, key: &str) -> Vec<Name> {
        let name = |(_, path, span): &(_, PathBuf, Span)| Name {
            text: path.to_string_lossy().into_owned(),
            span: *span,
        };
        self.script.files.iter().filter(|file| file.0 == key).map(name).collect()
    }

    fn tokens(&mut self, sources: &mut Sources) {
        if self.loaded.tdl.instances.iter().any(|pair| pair.0 == Status::TokenMapping) {
            self.default("token-mapping", "enabled");
            self.default("token-type", "token");
            self.default("token-form-path", "+FORM");
        }
        // The main module is the first that is named as active, or else the last that was read.
        let mut modules = self.named("preprocessor");
        let active = [self.words("*repp-interactive*"), self.words("*repp-calls*")].concat();
        let is = |module: &Name, name: &Name| {
            Path::new(&module.text).file_stem().is_some_and(|s| s.eq_ignore_ascii_case(&name.text))
        };
        let first =
            active.first().filter(|_| self.script.variables.contains_key("*repp-interactive*"));
        let main = first.and_then(|name| modules.iter().position(|module| is(module, name)));
        let main = match main.or(modules.len().checked_sub(1)) {
            Some(main) => modules.remove(main),
            None => self.punctuation(sources),
        };
        self.set("preprocessor", vec![main]);
        modules.retain(|module| active.iter().any(|name| is(module, name)));
        self.set("preprocessor-modules", modules);
    }

    /// A REPP that splits at white space and punctuation, as the LKB does without one.
    fn punctuation(&mut self, sources: &mut Sources) -> Name {
        let character = |form: &Form| if let Datum::Char(c) = form.datum { Some(c) } else { None };
        let marks: Vec<_> = match self.value("*punctuation-characters*") {
            Some(list) => members(list).iter().filter_map(character).collect(),
            None => PUNCTUATION.chars().collect(),
        };
        let mut repp = String::from(r":[ \t");
        for mark in marks.into_iter().filter(|mark| !mark.is_ascii_whitespace()) {
            repp.extend(r"\[]^-&~".contains(mark).then_some('\\').into_iter().chain([mark]));
        }
        let name = "*punctuation-characters*";
        sources.provide(name, repp + "]\n");
        Name { text: name.to_owned(), span: self.script.span }
    }

    fn files(&mut self) {
        for key in ["variable-property-mapping", "maxent-model"] {
            self.set(key, self.named(key).pop().into_iter().collect());
        }
        for key in ["irregular-forms", "semantic-interface-2016"] {
            self.set(key, self.named(key));
        }
        if let Some(table) = self.named("irregular-forms").first()
            && self.value("*irregular-forms-only-p*").is_none_or(is_nil)
        {
            let message = "an irregular form always replaces the regular one";
            let label = "the LKB takes both, unless `*irregular-forms-only-p*` is set";
            self.diagnostics
                .push(Diagnostic::warning("not-supported", message).at(table.span, label));
        }
    }

    fn unsupported(&mut self) {
        for parameter in UNSUPPORTED {
            if let Some((value, span)) = self.script.variables.get(parameter)
                && !value.as_ref().is_some_and(is_nil)
            {
                self.warn(format!("`{parameter}` is passed over"), *span);
            }
        }
        for function in &self.script.functions {
            let [_, name, _, body @ ..] = function.items() else { continue };
            let hook = HOOKS.iter().find(|hook| Some(hook.0) == name.symbol());
            let Some(&(hook, usual)) = hook else { continue };
            if !body.iter().any(|form| form.mentions(&|symbol| Some(symbol) == usual)) {
                self.warn(format!("this definition of `{hook}` is passed over"), name.span);
            }
        }
    }
}

fn names(value: &Form) -> Vec<Name> {
    let name = |form: &Form| Some(Name { text: text(form)?.to_owned(), span: form.span });
    members(value).iter().filter_map(name).collect()
}

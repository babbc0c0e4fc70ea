//! The LKB's parameters, restated as ACE's settings.

use std::path::{Path, PathBuf};

use super::parameters::{DEFAULTS, FEATURES, HOOKS, NAMES, PATHS, PLAIN, TYPES, UNSUPPORTED};
use super::restater::{Restater, names};
use super::script::Script;
use super::value::{is_nil, members};
use super::vocabulary::{self, NameKind};
use crate::diagnostics::{Code, Diagnostic, Span};
use crate::load::written::WrittenGrammar;
use crate::source::Sources;
use crate::syntax::SettingKey;
use crate::syntax::ast::{Definition, Name, Status, TdlTerm};
use crate::syntax::lisp::{Datum, LispForm};

/// What separates words where a grammar has no REPP, and does not say.
const PUNCTUATION: &str = ".,;!?\"()";

/// Gives a parameter that the script leaves unset the LKB's own value, if the grammar plainly
/// counts on that.
pub(super) fn add_defaults(script: &mut Script, loaded: &mut WrittenGrammar) {
    let mut known = vocabulary::collect(&mut loaded.tdl);
    let mut plain = loaded.tdl.instances.iter().filter(|pair| pair.0 == Status::Plain);
    if plain.any(|pair| pair.1.name.text.starts_with("root")) {
        known.insert((NameKind::Type, "root".to_owned()));
    }
    let span = script.span;
    for (parameter, kind, value, ours) in DEFAULTS {
        let has = |name: &str| known.contains(&(kind, name.to_owned()));
        if value.split(' ').all(has) && !has(ours) {
            let symbol = |name: &str| LispForm { datum: Datum::Symbol(name.to_lowercase()), span };
            let value =
                LispForm { datum: Datum::List(value.split(' ').map(symbol).collect()), span };
            script.variables.entry(parameter.to_owned()).or_insert((Some(value), span));
        }
    }
}

pub(super) fn restate(
    script: &Script,
    loaded: &mut WrittenGrammar,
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
    loaded: &mut WrittenGrammar,
    diagnostics: &mut Vec<Diagnostic>,
) {
    Restater::new(script, loaded, diagnostics).parameters();
}

impl Restater<'_> {
    fn rename(&mut self) {
        for (parameter, kind, fixed) in NAMES {
            let words = self.words(parameter);
            let [Name { text, span }] = &words[..] else { continue };
            let own = if kind == NameKind::Feature { text.to_uppercase() } else { text.clone() };
            if own == fixed || !self.has(kind, &own) {
                continue;
            }
            if kind == NameKind::Feature && self.has(kind, fixed) {
                self.rename_one(kind, fixed, &format!("{fixed}*"));
            } else if self.has(kind, fixed) {
                let message =
                    format!("`{parameter}` is passed over, since the grammar has `{fixed}`");
                let warning = Diagnostic::warning(Code::NotSupported, message);
                self.diagnostics.push(warning.at(*span, format!("`{fixed}` is used instead")));
                continue;
            }
            self.rename_one(kind, &own, fixed);
        }
    }

    fn rename_one(&mut self, kind: NameKind, from: &str, to: &str) {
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
            words.retain(|name| self.has(NameKind::Type, &name.text));
            self.set(key, words);
        }
        for (parameter, key) in PATHS {
            let words = self.words(parameter);
            self.set(key, self.path(words));
        }
        for (parameter, key) in FEATURES {
            let words = self.words(parameter);
            let mut features = self.features(words);
            features.retain(|name| self.has(NameKind::Feature, &name.text));
            self.set(key, features);
        }
        let orth = self.words("*orth-path*");
        self.set(SettingKey::OrthPath, self.features(orth));

        self.infer_list_type(SettingKey::ConsType, "FIRST");
        self.infer_list_type(SettingKey::DiffListType, "LAST");

        let written = self.value("*chart-dependencies*").map_or(&[][..], members);
        let spell = |path: &LispForm| {
            let features: Vec<_> = self.features(names(path)).into_iter().map(|f| f.text).collect();
            Name { text: features.join(" "), span: path.span }
        };
        self.set(SettingKey::ChartDependencies, written.iter().map(spell).collect());
    }

    /// The LKB infers the type of a list with an item, or of a difference list, from its features.
    fn infer_list_type(&mut self, key: SettingKey, feature: &str) {
        let usual = key.name().trim_end_matches("-type");
        if self.has(NameKind::Type, usual) || self.has(NameKind::Type, &format!("*{usual}*")) {
            return;
        }
        let has_feature = |term: &TdlTerm| match term {
            TdlTerm::Avm(pairs, _) => pairs.iter().any(|pair| pair.0[0].text == feature),
            _ => false,
        };
        let types = self.loaded.tdl.types.iter();
        let carriers: Vec<_> = types.filter(|ty| ty.body.iter().any(has_feature)).collect();
        let top = self
            .loaded
            .config
            .words(SettingKey::TopType)
            .first()
            .map_or("*top*", |name| &name.text);
        let ty = if let [only] = carriers[..] { &only.name.text } else { top }.to_owned();
        self.default(key, &ty);
    }

    /// A start symbol may be a type, which then gets an instance of the same name.
    fn roots(&mut self) {
        let roots = self.words("*start-symbol*");
        for name in &roots {
            let is_it = |(status, other): &(Status, Definition)| {
                *status == Status::Plain && other.name.text == name.text
            };
            if self.has(NameKind::Type, &name.text) && !self.loaded.tdl.instances.iter().any(is_it)
            {
                let instance = Definition {
                    name: name.clone(),
                    spelling: name.text.clone(),
                    span: name.span,
                    addendum: false,
                    affix: None,
                    body: vec![TdlTerm::Type(name.clone())],
                    doc: None,
                    damage: None,
                };
                self.loaded.tdl.instances.push((Status::Plain, instance));
            }
        }
        self.set(SettingKey::ParsingRoots, roots);
    }

    /// Drops the defaults that outlast the making of an instance. The LKB's parser carries those
    /// along, and never looks at them.
    fn persistent_defaults(&mut self) {
        let named = self.words("*description-persistence*");
        let lexical = named.first().map_or("l", |name| &name.text);
        let mut first = None;
        vocabulary::each_term(&mut self.loaded.tdl, &mut |term| {
            if let TdlTerm::Default(persistence, _) = term
                && !["", lexical].contains(&&*persistence.text)
            {
                first.get_or_insert(persistence.span);
                *term = TdlTerm::Avm(Vec::new(), persistence.span);
            }
        });
        if let Some(span) = first {
            let message = format!("only the defaults that are marked `/{lexical}` have an effect");
            let warning = Diagnostic::warning(Code::PersistentDefault, message);
            self.diagnostics.push(warning.at(span, "as in the LKB, this one changes no parse"));
        }
    }

    fn named(&self, key: SettingKey) -> Vec<Name> {
        let name = |(_, path, span): &(_, PathBuf, Span)| Name {
            text: path.to_string_lossy().into_owned(),
            span: *span,
        };
        self.script.files.iter().filter(|file| file.0 == key).map(name).collect()
    }

    fn tokens(&mut self, sources: &mut Sources) {
        if self.loaded.tdl.instances.iter().any(|pair| pair.0 == Status::TokenMapping) {
            self.default(SettingKey::TokenMapping, "enabled");
            self.default(SettingKey::TokenType, "token");
            self.default(SettingKey::TokenFormPath, "+FORM");
        }
        // The main module is the first that is named as active, or else the last that was read.
        let mut modules = self.named(SettingKey::Preprocessor);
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
        self.set(SettingKey::Preprocessor, vec![main]);
        modules.retain(|module| active.iter().any(|name| is(module, name)));
        self.set(SettingKey::PreprocessorModules, modules);
    }

    /// A REPP that splits at white space and punctuation, as the LKB does without one.
    fn punctuation(&mut self, sources: &mut Sources) -> Name {
        let character =
            |form: &LispForm| if let Datum::Char(c) = form.datum { Some(c) } else { None };
        let marks: Vec<_> = match self.value("*punctuation-characters*") {
            Some(list) => members(list).iter().filter_map(character).collect(),
            None => PUNCTUATION.chars().collect(),
        };
        let mut repp = String::from(r":[ \t");
        for mark in marks.into_iter().filter(|mark| !mark.is_ascii_whitespace()) {
            if r"\[]^-&~".contains(mark) {
                repp.push('\\');
            }
            repp.push(mark);
        }
        let name = "*punctuation-characters*";
        sources.provide(name, repp + "]\n");
        Name { text: name.to_owned(), span: self.script.span }
    }

    fn files(&mut self) {
        for key in [SettingKey::VariablePropertyMapping, SettingKey::MaxentModel] {
            self.set(key, self.named(key).pop().into_iter().collect());
        }
        for key in [SettingKey::IrregularForms, SettingKey::SemanticInterface2016] {
            self.set(key, self.named(key));
        }
        if let Some(table) = self.named(SettingKey::IrregularForms).first()
            && self.value("*irregular-forms-only-p*").is_none_or(is_nil)
        {
            let message = "an irregular form always replaces the regular one";
            let label = "the LKB takes both, unless `*irregular-forms-only-p*` is set";
            self.diagnostics
                .push(Diagnostic::warning(Code::NotSupported, message).at(table.span, label));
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

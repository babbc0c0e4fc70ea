//! Reading a script's parameters, and making settings of them.

use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};

use super::script::Script;
use super::value::{members, text};
use super::vocabulary::{self, NameKind};
use crate::diagnostics::{Code, Diagnostic, Span};
use crate::load::written::WrittenGrammar;
use crate::syntax::ast::Name;
use crate::syntax::lisp::LispForm;
use crate::syntax::{SettingKey, WrittenSetting};

pub(super) struct Restater<'a> {
    pub script: &'a Script,
    pub loaded: &'a mut WrittenGrammar,
    pub diagnostics: &'a mut Vec<Diagnostic>,
    pub known: FxHashSet<(NameKind, String)>,
    /// The features that have been given ACE's names, or have made way for those.
    pub renamed: FxHashMap<String, String>,
}

impl<'a> Restater<'a> {
    pub fn new(
        script: &'a Script,
        loaded: &'a mut WrittenGrammar,
        diagnostics: &'a mut Vec<Diagnostic>,
    ) -> Self {
        let known = vocabulary::collect(&mut loaded.tdl);
        Self { script, loaded, diagnostics, known, renamed: FxHashMap::default() }
    }

    /// A parameter's value, with a warning if it takes Lisp to find that.
    pub fn value(&mut self, parameter: &str) -> Option<&'a LispForm> {
        let (value, span) = self.script.variables.get(parameter)?;
        if value.is_none() {
            self.warn(format!("the value of `{parameter}` is not known"), *span);
        }
        value.as_ref()
    }

    pub fn warn(&mut self, what: String, span: Span) {
        let warning = Diagnostic::warning(Code::LispNotRun, what + ", since no Lisp is run");
        self.diagnostics.push(warning.at(span, "results may differ from the LKB's"));
    }

    pub fn words(&mut self, parameter: &str) -> Vec<Name> {
        self.value(parameter).map_or(Vec::new(), names)
    }

    pub fn features(&self, mut names: Vec<Name>) -> Vec<Name> {
        for name in &mut names {
            let written = name.text.to_uppercase();
            name.text = self.renamed.get(&written).map_or(written, String::clone);
        }
        names
    }

    pub fn has(&self, kind: NameKind, name: &str) -> bool {
        self.known.contains(&(kind, name.to_owned()))
    }

    /// A path, if the grammar has all its features.
    pub fn path(&self, names: Vec<Name>) -> Vec<Name> {
        let is_known = |name: &Name| self.has(NameKind::Feature, &name.text);
        Some(self.features(names)).filter(|path| path.iter().all(is_known)).unwrap_or_default()
    }

    /// Makes a setting, unless it has no values. Paths are already taken from their folders.
    pub fn set(&mut self, key: SettingKey, values: Vec<Name>) {
        // A list may be put together from several files, and each must be known to have a folder.
        let mut spans: Vec<_> = values.iter().map(|value| value.span).collect();
        spans.dedup_by_key(|span| span.file);
        for span in spans.into_iter().rev() {
            self.set_at(key, values.clone(), span);
        }
    }

    /// Makes a setting, even with no values.
    pub fn set_at(&mut self, key: SettingKey, values: Vec<Name>, span: Span) {
        let key = Name { text: key.name().to_owned(), span };
        self.loaded.config.set(WrittenSetting { key, values }, Path::new(""));
    }

    /// Makes a setting that no parameter has made.
    pub fn default(&mut self, key: SettingKey, words: &str) {
        let name = |word: &str| Name { text: word.to_owned(), span: self.script.span };
        if self.loaded.config.get(key).is_none() {
            self.set(key, words.split(' ').map(name).collect());
        }
    }
}

pub(super) fn names(value: &LispForm) -> Vec<Name> {
    let name = |form: &LispForm| Some(Name { text: text(form)?.to_owned(), span: form.span });
    members(value).iter().filter_map(name).collect()
}

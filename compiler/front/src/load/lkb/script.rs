//! Following a script: which files it loads, as what, and which parameters it sets.

use std::path::{Path, PathBuf};

use super::parameters::is_parameter;
use super::value::{LispScope, LispVariables, is_nil, members, text};
use crate::diagnostics::{Code, Diagnostic, Span};
use crate::source::Sources;
use crate::syntax::SettingKey;
use crate::syntax::ast::Status;
use crate::syntax::lisp::{LispForm, LispForms};

/// The most Lisp files in a grammar. Files that load each other would never finish.
const MAX_FILES: usize = 64;

/// What a script comes to.
#[derive(Default)]
pub(super) struct Script {
    /// The script's start.
    pub span: Span,
    /// The TDL files, each with the status of its instances, or none if it has types.
    pub tdl: Vec<(PathBuf, Span, Option<Status>)>,
    /// The other files, each with the key of ACE's setting for it.
    pub files: Vec<(SettingKey, PathBuf, Span)>,
    pub variables: LispVariables,
    /// The functions that it defines.
    pub functions: Vec<LispForm>,
}

/// What a form loads.
#[derive(Clone, Copy)]
enum LoadedKind {
    Tdl(Option<Status>),
    File(SettingKey),
}

fn content(operator: &str) -> Option<LoadedKind> {
    let name = operator.strip_prefix("read-")?.trim_end_matches("-aux");
    let name = name.trim_start_matches("tdl-").trim_end_matches('s');
    let instances = |status| LoadedKind::Tdl(Some(status));
    Some(match name.trim_end_matches("-file") {
        "type" | "leaf-type" | "cached-leaf-types-if-available" => LoadedKind::Tdl(None),
        "lex" | "cached-lex-if-available" => instances(Status::LexEntry),
        "grammar" => instances(Status::Rule),
        "lex-rule" | "morph" => instances(Status::LexRule),
        "psort" | "start" => instances(Status::Plain),
        "parse-node" => instances(Status::Label),
        "token-mapping" => instances(Status::TokenMapping),
        "lexical-filtering" => instances(Status::LexicalFiltering),
        "post-generation-mapping" => instances(Status::PostGeneration),
        "repp" => LoadedKind::File(SettingKey::Preprocessor),
        "semi" => LoadedKind::File(SettingKey::SemanticInterface2016),
        "model" => LoadedKind::File(SettingKey::MaxentModel),
        _ => return None,
    })
}

/// Whether an operator bears only on the LKB's windows, caches and indices, or on Lisp.
fn is_harmless(operator: &str) -> bool {
    let starts = ["def", "index-", "clear-", "batch-check", "set-temporary", "read-mrs-rule"];
    let names = "in-package use-package export import require provide declaim proclaim format \
        print princ pprint terpri warn force-output grammar-encoding set-coding-system gc \
        lui-initialize show-type-tree expand-lkb-menu set-up-lkb-interaction mk-lkb-symbol \
        initialize-transfer";
    starts.iter().any(|start| operator.starts_with(start))
        || names.split_whitespace().any(|name| name == operator)
}

/// Whether a form that has this symbol in it may change what is parsed.
fn matters(symbol: &str) -> bool {
    let loads = "load lkb-load-lisp load-irregular-spellings read-vpm read-transfer-rules \
        read-cached-sublex-if-available";
    content(symbol).is_some() || loads.split(' ').any(|it| it == symbol) || is_parameter(symbol)
}

struct Follower<'a> {
    script: Script,
    sources: &'a mut Sources,
    diagnostics: &'a mut Vec<Diagnostic>,
    features: Vec<String>,
    /// The file being followed.
    path: PathBuf,
    lisp_files: usize,
}

pub(super) fn follow(
    path: &Path,
    sources: &mut Sources,
    diagnostics: &mut Vec<Diagnostic>,
) -> Script {
    let file = sources.read(path).map_err(|error| diagnostics.push(error));
    let Ok(file) = file else { return Script::default() };
    let mut follower = Follower {
        script: Script { span: Span { file, start: 0, end: 0 }, ..Script::default() },
        sources,
        diagnostics,
        features: ["lkb", "mrs", "mt"].map(str::to_owned).into(),
        path: PathBuf::new(),
        lisp_files: 0,
    };
    follower.file(file);
    let Follower { script, diagnostics, .. } = follower;
    if script.tdl.iter().all(|file| file.2.is_some()) && !diagnostics.iter().any(|d| d.is_error()) {
        diagnostics.push(
            Diagnostic::error(Code::MissingSetting, "the script loads no types")
                .at(script.span, "")
                .hint("list their files in `(read-tdl-type-files-aux (list ...))`"),
        );
    }
    script
}

impl Follower<'_> {
    fn file(&mut self, file: u32) {
        let outer = std::mem::replace(&mut self.path, self.sources.path(file).to_owned());
        let text = self.sources.shared_text(file);
        let mut forms = LispForms::new(file, &text);
        while let Some(form) = forms.next(&self.features) {
            match form {
                Ok(form) => self.form(&form),
                Err(error) => self.diagnostics.push(error),
            }
        }
        self.path = outer;
    }

    fn value(&self, form: &LispForm) -> Option<LispForm> {
        LispScope {
            variables: &self.script.variables,
            file: &self.path,
            files: self.sources.file_system(),
        }
        .value(form)
    }

    fn form(&mut self, form: &LispForm) {
        if let Some((operator, arguments)) = form.call()
            && self.call(form, operator, arguments).is_none()
        {
            let message = format!("this `{operator}` form is passed over, since no Lisp is run");
            let warning = Diagnostic::warning(Code::LispNotRun, message);
            self.diagnostics
                .push(warning.at(form.items()[0].span, "results may differ from the LKB's"));
        }
    }

    fn forms(&mut self, forms: &[LispForm]) {
        forms.iter().for_each(|form| self.form(form));
    }

    fn set(&mut self, variable: &LispForm, value: &LispForm) {
        if let Some(name) = variable.symbol() {
            self.script.variables.insert(name.to_owned(), (self.value(value), value.span));
        }
    }

    /// Follows a form. Fails if it cannot, and results may depend on that.
    fn call(&mut self, form: &LispForm, operator: &str, arguments: &[LispForm]) -> Option<()> {
        match (operator, arguments) {
            ("defvar", [name, ..]) if self.script.variables.contains_key(name.symbol()?) => {}
            (
                "defparameter" | "defvar" | "defconstant" | "def-lkb-parameter",
                [name, value, ..],
            ) => {
                self.set(name, value);
            }
            ("setf" | "setq", _) => {
                arguments.chunks_exact(2).for_each(|pair| self.set(&pair[0], &pair[1]));
            }
            ("push" | "pushnew", [feature, list, ..]) if list.symbol() == Some("*features*") => {
                self.features.push(self.value(feature)?.symbol()?.to_owned());
            }
            ("defun", _) => self.script.functions.push(form.clone()),
            ("progn" | "time", body) | ("eval-when", [_, body @ ..]) => self.forms(body),
            ("let" | "let*", [bindings, body @ ..]) => self.bind(bindings.items(), body),
            ("if" | "when" | "unless", [test, body @ ..]) if self.value(test).is_some() => {
                let holds = !is_nil(&self.value(test)?);
                match operator {
                    "if" => {
                        self.forms(body.get(usize::from(!holds)).map_or(&[], std::slice::from_ref))
                    }
                    _ if holds == (operator == "when") => self.forms(body),
                    _ => {}
                }
            }
            ("if" | "when" | "unless" | "cond" | "push" | "pushnew" | "loop" | "dolist", _) => {
                if form.mentions(&matters) {
                    return None;
                }
            }
            ("lkb-load-lisp" | "load-lkb-preferences", [folder, name, optional @ ..]) => {
                let path = Path::new(text(&self.value(folder)?)?).join(text(&self.value(name)?)?);
                let is_optional =
                    operator != "lkb-load-lisp" || optional.first().is_some_and(|o| !is_nil(o));
                if !is_optional || self.sources.is_file(&path) {
                    self.lisp(&path, name.span);
                }
            }
            ("load", [path, ..]) => self.lisp(Path::new(text(&self.value(path)?)?), path.span),
            ("load-irregular-spellings", [files, ..]) => {
                self.load(LoadedKind::File(SettingKey::IrregularForms), files)?;
            }
            ("read-vpm", [file, name, ..]) if name.symbol() == Some("semi") => {
                self.load(LoadedKind::File(SettingKey::VariablePropertyMapping), file)?;
            }
            ("read-cached-sublex-if-available", [_, files]) => {
                self.load(LoadedKind::Tdl(Some(Status::LexEntry)), files)?;
            }
            ("read-transfer-rules", [files, options @ ..]) => {
                // Rules with no task are for transfer.
                let task = options.iter().find_map(|option| match option.symbol()? {
                    "idiom" => Some(Status::Idiom),
                    "trigger" => Some(Status::Trigger),
                    "fixup" => Some(Status::Fixup),
                    _ => None,
                });
                if task.is_some() {
                    self.load(LoadedKind::Tdl(task), files)?;
                }
            }
            // Any other mapping is one for transfer.
            ("read-vpm", _) => {}
            _ if is_harmless(operator) => {}
            _ => self.load(content(operator)?, arguments.first()?)?,
        }
        Some(())
    }

    fn bind(&mut self, bindings: &[LispForm], body: &[LispForm]) {
        let mut outer = Vec::new();
        for binding in bindings {
            if let Some((name, [value])) = binding.call() {
                outer.push((name, self.script.variables.get(name).cloned()));
                self.set(&binding.items()[0], value);
            }
        }
        self.forms(body);
        for (name, value) in outer.into_iter().rev() {
            self.script.variables.remove(name);
            self.script.variables.extend(value.map(|value| (name.to_owned(), value)));
        }
    }

    fn lisp(&mut self, path: &Path, span: Span) {
        self.lisp_files += 1;
        if self.lisp_files == MAX_FILES {
            let message = format!("the script loads more Lisp files than the limit of {MAX_FILES}");
            self.diagnostics.push(Diagnostic::error(Code::TooManyIncludes, message).at(span, ""));
        } else if self.lisp_files < MAX_FILES {
            let candidates = ["lsp", "lisp"].map(|extension| path.with_extension(extension));
            let found = candidates
                .iter()
                .find(|other| !self.sources.is_file(path) && self.sources.is_file(other));
            match self.sources.read_named(found.map_or(path, |other| other), span) {
                Ok(file) => self.file(file),
                Err(error) => self.diagnostics.push(error),
            }
        }
    }

    fn load(&mut self, content: LoadedKind, files: &LispForm) -> Option<()> {
        for file in members(&self.value(files)?) {
            let path = PathBuf::from(text(file)?);
            match content {
                LoadedKind::Tdl(status) => self.script.tdl.push((path, file.span, status)),
                LoadedKind::File(key) => self.script.files.push((key, path, file.span)),
            }
        }
        Some(())
    }
}

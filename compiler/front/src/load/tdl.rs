//! Reads a grammar's configuration and TDL, following includes and environments.

use std::path::{Path, PathBuf};

use super::settled::Settled;
use super::written::WrittenGrammar;
use crate::syntax::ast::{Loss, Status};

use crate::diagnostics::{Code, Diagnostic, Span};
use crate::source::{MAX_INCLUDE_DEPTH, MAX_INCLUDES, Sources};
use crate::syntax::SettingKey;
use crate::syntax::scan::{FileText, blank};
use crate::syntax::tdl::{Environment, Statements, TdlStatement, is_path_notation};

/// Reads an ACE configuration, a folder with `config.tdl` or `ace/config.tdl`, or plain TDL.
pub fn load(
    path: &Path,
    settled: &Settled,
    sources: &mut Sources,
    diagnostics: &mut Vec<Diagnostic>,
) -> WrittenGrammar {
    let read = entry_file(path, sources).and_then(|path| Ok((sources.read(&path)?, path)));
    match read {
        Ok((file, path)) => load_from(file, folder_of(&path), Some(settled), sources, diagnostics),
        Err(error) => {
            diagnostics.push(error);
            WrittenGrammar { losses: vec![Loss::Definitions], ..WrittenGrammar::default() }
        }
    }
}

/// Reads text that is in no file. The files that it names are found from `base_dir`.
pub fn load_inline(
    name: &str,
    text: &str,
    base_dir: &Path,
    sources: &mut Sources,
    diagnostics: &mut Vec<Diagnostic>,
) -> WrittenGrammar {
    let file = sources.add(name, text.to_owned());
    load_from(file, base_dir, None, sources, diagnostics)
}

/// Reads the TDL files of a script for the LKB, each with the status of its instances, or none if
/// it has types.
pub fn load_listed(
    files: &[(PathBuf, Span, Option<Status>)],
    sources: &mut Sources,
    diagnostics: &mut Vec<Diagnostic>,
) -> WrittenGrammar {
    let mut loader = TdlLoader { is_lkb: true, ..TdlLoader::new(sources, diagnostics) };
    for (path, span, status) in files {
        match *status {
            None => loader.include(path, *span, Environment::Type, true),
            // The LKB does without a file of rules over MRSs.
            Some(status @ (Status::Idiom | Status::Trigger | Status::Fixup)) => {
                loader.include_instances(path, *span, status, false);
            }
            Some(status) => loader.include_instances(path, *span, status, true),
        }
        // The other files are in it too, even where they are harder to tell from faulty TDL.
        if loader.has_met_path_notation() {
            break;
        }
    }
    loader.loaded
}

fn entry_file(path: &Path, sources: &mut Sources) -> Result<PathBuf, Diagnostic> {
    if !sources.file_system().is_folder(path) {
        return Ok(path.to_owned());
    }
    let candidates = [path.join("config.tdl"), path.join("ace").join("config.tdl")];
    candidates.into_iter().find(|candidate| sources.is_file(candidate)).ok_or_else(|| {
        let message = format!("`{}` holds no `config.tdl` or `ace/config.tdl`", path.display());
        Diagnostic::error(Code::MissingFile, message).hint("name the grammar's own file")
    })
}

fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(Path::new(""))
}

fn load_from(
    file: u32,
    folder: &Path,
    settled: Option<&Settled>,
    sources: &mut Sources,
    out: &mut Vec<Diagnostic>,
) -> WrittenGrammar {
    let has_config = is_config(file, folder, sources);
    let errors_before = out.len();
    let mut loader = TdlLoader { settled, ..TdlLoader::new(sources, out) };
    loader.loaded.has_config = has_config;
    loader.file(file, folder, if has_config { Environment::Config } else { Environment::Type });
    if has_config
        && loader.loaded.config.words(SettingKey::GrammarTop).is_empty()
        && loader.loaded.tdl.types.is_empty()
        && !loader.diagnostics[errors_before..].iter().any(Diagnostic::is_error)
    {
        loader.loaded.losses.push(Loss::Definitions);
        let key = loader.loaded.config.get(SettingKey::GrammarTop).map(|setting| setting.key.span);
        loader.diagnostics.push(
            Diagnostic::error(Code::MissingSetting, "the configuration names no `grammar-top`")
                .at(key.unwrap_or(Span { file, start: 0, end: 0 }), "")
                .hint("name the file that includes the rest: `grammar-top := \"grammar.tdl\".`"),
        );
    }
    for (key, environment) in [
        (SettingKey::GrammarTop, Environment::Type),
        (SettingKey::IdiomRules, Environment::Instance(Status::Idiom)),
        (SettingKey::CleanupRules, Environment::Instance(Status::Cleanup)),
        (SettingKey::ParseNodeLabels, Environment::Instance(Status::Label)),
    ] {
        for (path, span) in loader.loaded.config.files(key) {
            loader.include(&path, span, environment, key == SettingKey::GrammarTop);
        }
    }
    for (key, status) in [
        (SettingKey::GenerationTriggerRules, Status::Trigger),
        (SettingKey::GenerationFixupRules, Status::Fixup),
    ] {
        for (path, span) in loader.loaded.config.files(key) {
            loader.include_instances(&path, span, status, false);
        }
    }
    if loader.loaded.config.flag(SettingKey::Transfer) {
        let rules = loader.loaded.tdl.instances.iter_mut().filter(|pair| pair.0 == Status::Rule);
        rules.for_each(|pair| pair.0 = Status::Transfer);
    }
    loader.loaded
}

/// Settings and type definitions look alike, so this is decided by a trial reading as settings.
fn is_config(file: u32, folder: &Path, sources: &mut Sources) -> bool {
    let text = sources.text(file);
    // The key alone counts, so that a slip in that very setting is reported as what it is.
    let named = sources.path(file).file_name().is_some_and(|name| name == "config.tdl");
    if named || blank(text).starts_with("grammar-top") {
        return true;
    }
    if !text.contains("grammar-top") && !text.contains(":include") {
        return false;
    }
    let mut ignored = Vec::new();
    let mut trial = TdlLoader { settings_only: true, ..TdlLoader::new(sources, &mut ignored) };
    trial.file(file, folder, Environment::Config);
    trial.loaded.config.get(SettingKey::GrammarTop).is_some()
}

struct TdlLoader<'a> {
    sources: &'a mut Sources,
    diagnostics: &'a mut Vec<Diagnostic>,
    loaded: WrittenGrammar,
    /// The definitions that are left out.
    settled: Option<&'a Settled>,
    /// The real paths of the files being read, outermost first.
    open_files: Vec<PathBuf>,
    includes: usize,
    settings_only: bool,
    is_lkb: bool,
}

impl<'a> TdlLoader<'a> {
    fn new(sources: &'a mut Sources, diagnostics: &'a mut Vec<Diagnostic>) -> Self {
        Self {
            sources,
            diagnostics,
            loaded: WrittenGrammar::default(),
            settled: None,
            open_files: Vec::new(),
            includes: 0,
            settings_only: false,
            is_lkb: false,
        }
    }

    fn file(&mut self, file: u32, folder: &Path, outer: Environment) {
        let text = self.sources.shared_text(file);
        if is_path_notation(&text) {
            return self.refuse_path_notation(FileText { file, all: &text });
        }
        self.open_files.push(self.sources.file_system().real_path(self.sources.path(file)));
        let mut statements = Statements::new(FileText { file, all: &text }, self.is_lkb);
        let mut open: Vec<(Environment, Span)> = Vec::new();
        while !self.sources.cancellation().is_cancelled() {
            let environment = open.last().map_or(outer, |&(environment, _)| environment);
            let settled = self.settled;
            if let Some(end) =
                settled.and_then(|settled| settled.end_of(file, statements.offset(), environment))
            {
                statements.skip_definition(end);
                continue;
            }
            let Some(statement) = statements.next(environment, self.diagnostics) else { break };
            match statement {
                TdlStatement::Definition(definition) => match environment {
                    Environment::Instance(status) => {
                        self.loaded.tdl.instances.push((status, definition));
                    }
                    _ => self.loaded.tdl.types.push(definition),
                },
                TdlStatement::LetterSet(set) => self.loaded.tdl.letter_sets.push(set),
                TdlStatement::Setting(setting) => self.loaded.config.set(setting, folder),
                TdlStatement::Nothing => {}
                TdlStatement::Include(name) => {
                    self.include(&folder.join(&name.text), name.span, environment, false);
                }
                TdlStatement::Begin(environment, span) => open.push((environment, span)),
                TdlStatement::End(environment, span) => {
                    let closed = open.pop();
                    self.diagnostics
                        .extend(environment.and_then(|end| mismatch(closed, end, span)));
                }
            }
        }
        // The end of the file closes them, as in ACE.
        for (environment, span) in open.into_iter().filter(|_| statements.all_read()) {
            self.diagnostics.push(
                Diagnostic::warning(Code::UnclosedEnvironment, "this environment is never closed")
                    .at(span, "it runs to the end of the file")
                    .hint(format!("close it with `:end {}.`", environment.keyword())),
            );
        }
        self.loaded.losses.append(&mut statements.losses);
        self.open_files.pop();
    }

    fn has_met_path_notation(&self) -> bool {
        self.diagnostics.iter().any(|said| said.code() == Code::PathNotation)
    }

    /// One message is enough for all the files of such a grammar.
    fn refuse_path_notation(&mut self, text: FileText<'_>) {
        self.loaded.losses.push(Loss::Definitions);
        if !self.has_met_path_notation() {
            let message = "this is the LKB's path notation, which is not read";
            let error = Diagnostic::error(Code::PathNotation, message)
                .at(text.span(&blank(text.all)[..0]), "")
                .hint("write it in TDL: `a (b) < F > = c.` becomes `a := b & [ F c ].`");
            self.diagnostics.push(error);
        }
    }

    /// A grammar parses without its rules for generation, so their faults are only warnings.
    fn include_instances(&mut self, path: &Path, span: Span, status: Status, is_needed: bool) {
        let said = self.diagnostics.len();
        let lost = self.loaded.losses.len();
        let types = self.loaded.tdl.types.len();
        let instances = self.loaded.tdl.instances.len();
        self.include(path, span, Environment::Instance(status), is_needed);
        if matches!(status, Status::Trigger | Status::Fixup | Status::PostGeneration) {
            let faults = self.diagnostics.split_off(said);
            self.diagnostics.extend(faults.into_iter().map(Diagnostic::into_warning));
            // With no error left, nothing may excuse another.
            self.loaded.losses.truncate(lost);
            let tdl = &mut self.loaded.tdl;
            tdl.types.extract_if(types.., |ty| ty.damage.is_some()).for_each(drop);
            tdl.instances.extract_if(instances.., |pair| pair.1.damage.is_some()).for_each(drop);
        }
    }

    /// As in ACE, a file that is absent is passed over, unless it `is_needed`.
    fn include(&mut self, path: &Path, span: Span, environment: Environment, is_needed: bool) {
        if self.settings_only && environment != Environment::Config {
            return;
        }
        self.includes += 1;
        if self.includes > MAX_INCLUDES + 1 {
            return;
        }
        let path = with_default_extension(path, self.sources);
        let read = match self.refusal(&path) {
            Some(error) => Err(error.at(span, "included here")),
            None => self.sources.read_named(&path, span),
        };
        match read {
            Ok(file) => {
                self.loaded.includes.push((span, file));
                self.file(file, folder_of(&path), environment);
            }
            Err(error) if error.code() == Code::MissingFile && !is_needed => {
                let warning = error.into_warning();
                self.diagnostics.push(warning.at(span, "the grammar is loaded without it"));
            }
            Err(error) => {
                // The file that a cycle would read again has been read.
                if error.code() != Code::IncludeCycle {
                    self.loaded.losses.push(Loss::Definitions);
                }
                self.diagnostics.push(error);
            }
        }
    }

    fn refusal(&self, path: &Path) -> Option<Diagnostic> {
        let real = self.sources.file_system().real_path(path);
        if let Some(first) = self.open_files.iter().position(|open| *open == real) {
            let cycle = self.open_files[first..].iter().chain([&real]);
            let names: Vec<_> =
                cycle.map(|path| path.file_name().unwrap_or_default().to_string_lossy()).collect();
            let error =
                Diagnostic::error(Code::IncludeCycle, format!("`{}` includes itself", names[0]));
            return Some(error.note(format!("the cycle is {}", names.join(" -> "))));
        }
        let message = if self.open_files.len() > MAX_INCLUDE_DEPTH {
            format!("includes nest deeper than the limit of {MAX_INCLUDE_DEPTH}")
        } else if self.includes > MAX_INCLUDES {
            format!("the grammar has more includes than the limit of {MAX_INCLUDES}")
        } else {
            return None;
        };
        Some(Diagnostic::error(Code::TooManyIncludes, message))
    }
}

/// `"lexicon"` means `lexicon.tdl`, and `"config.common"` means `config.common.tdl`.
fn with_default_extension(path: &Path, sources: &mut Sources) -> PathBuf {
    let with = |extension: &str| {
        let mut name = path.as_os_str().to_owned();
        name.push(extension);
        PathBuf::from(name)
    };
    let found =
        [".tdl", "", ".tdl.gz", ".gz"].into_iter().map(with).find(|path| sources.is_file(path));
    found.unwrap_or_else(|| with(if path.extension().is_some() { "" } else { ".tdl" }))
}

fn mismatch(open: Option<(Environment, Span)>, end: Environment, span: Span) -> Option<Diagnostic> {
    // ACE reads on, so a grammar that works may have these.
    let warning = |message| Diagnostic::warning(Code::MismatchedEnvironment, message);
    let end = end.keyword();
    match open {
        Some((begun, _)) if begun.keyword() == end => None,
        Some((begun, begin)) => Some(
            warning(format!("`:end {end}` closes `:begin {}`", begun.keyword()))
                .at(span, "")
                .also(begin, "opened here")
                .hint(format!("write `:end {}.`", begun.keyword())),
        ),
        None => Some(
            warning(format!("`:end {end}` has no `:begin` in this file"))
                .at(span, "nothing is open here"),
        ),
    }
}

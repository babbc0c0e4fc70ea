//! What the binaries share: loading a grammar in any of its forms, and reporting on it.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::{Arg, ArgAction, ArgMatches, value_parser};
use grammarc_back::emit::files::{is_same_file, spare_sources};
use grammarc_back::{Compiled, Compiler, compile};
use grammarc_front::diagnostics::Diagnostic;
use grammarc_front::report::{self, Report};
use grammarc_inspect::source::GrammarSource;
use grammarc_jobs::Error;
use grammarc_jobs::terminal::{counted, with_spinner};
use grammarc_runtime::{Grammar, Pass};

use crate::cache::{CachedGrammar, ImageCache};
use crate::images::{self, Holding};
use crate::remarks::{Detail, MessageStyle};

/// How to load a grammar.
#[derive(Clone, Debug, Default)]
pub struct Loader {
    /// Its source, or its image.
    pub path: PathBuf,
    /// The passes to force on or off, if it is compiled.
    pub passes: Vec<(Pass, bool)>,
    /// The tuning profile, if it is compiled.
    pub profile: Option<PathBuf>,
    /// A ranking model, in place of the grammar's own.
    pub model: Option<PathBuf>,
    /// Diagnostics are written as JSON.
    pub json: bool,
    /// Lints are run, and warnings are shown, not only counted.
    pub warnings: bool,
    /// Warnings are errors.
    pub denies_warnings: bool,
    /// What the command will write. Loading fails if the grammar is read from one of these.
    pub outputs: Vec<PathBuf>,
}

impl Loader {
    /// GRAMMAR, `--message-format` and `--deny-warnings`.
    pub fn arguments() -> [Arg; 3] {
        [
            Arg::new("grammar")
                .value_name("GRAMMAR")
                .required(true)
                .value_parser(value_parser!(PathBuf))
                .help("A config.tdl, an LKB script or their folder, one .tdl, .fcfg or .cfg file, or an image"),
            Arg::new("message-format")
                .long("message-format")
                .value_name("FORMAT")
                .value_parser(["text", "json"])
                .default_value("text")
                .help("How errors and warnings about the grammar are written"),
            Arg::new("deny-warnings")
                .long("deny-warnings")
                .action(ArgAction::SetTrue)
                .help("Refuse a grammar that has warnings"),
        ]
    }

    /// `--profile`.
    pub fn profile_argument() -> Arg {
        let argument = Arg::new("profile").long("profile").value_name("FILE");
        argument.value_parser(value_parser!(PathBuf)).help("Use what `grammarc tune` has learnt")
    }

    /// `--model`.
    pub fn model_argument() -> Arg {
        let argument = Arg::new("model").long("model").value_name("FILE");
        argument.value_parser(value_parser!(PathBuf)).help("Rank with this .mem file")
    }

    /// As [`arguments`](Self::arguments) say.
    pub fn new(matches: &ArgMatches, passes: Vec<(Pass, bool)>) -> Self {
        Self {
            path: matches.get_one("grammar").cloned().unwrap_or_default(),
            json: matches.get_one::<String>("message-format").is_some_and(|name| name == "json"),
            profile: matches.try_get_one("profile").ok().flatten().cloned(),
            model: matches.try_get_one("model").ok().flatten().cloned(),
            passes,
            warnings: false,
            denies_warnings: matches.get_flag("deny-warnings"),
            outputs: Vec::new(),
        }
    }

    /// Whether the grammar is already compiled.
    pub fn is_image(&self) -> bool {
        images::is_ours(&self.path)
    }

    /// Adds to the [`outputs`](Self::outputs), unless it is plain already that this cannot be one.
    pub fn add_output(&mut self, output: &Path) -> Result<(), Error> {
        let name = output.display();
        if output.is_dir() {
            return Err(format!("`{name}` is a folder; name the file to write").into());
        } else if is_same_file(&self.path, output) {
            return Err(format!("`{name}` is the grammar itself").into());
        } else if self.model.as_ref().is_some_and(|model| is_same_file(model, output)) {
            return Err(format!("`{name}` is the model itself").into());
        }
        self.outputs.push(output.to_owned());
        Ok(())
    }

    fn check_outputs(&self, report: &Report) -> io::Result<()> {
        self.outputs.iter().try_for_each(|output| spare_sources(report.files(), output))
    }

    /// Maps the grammar, compiles it or finds it in the cache, and writes its diagnostics to
    /// standard error.
    pub fn load(&self) -> Result<Grammar, Error> {
        if self.is_image() && self.profile.is_none() {
            let grammar = images::open(&self.path, Holding::Mapped)?;
            if let Some(mut warning) = grammar.pass_warning(&self.passes).map(Diagnostic::idle_pass)
            {
                if self.denies_warnings {
                    warning.deny();
                    return Err(self.fail(&report::of(warning)));
                }
                self.report(&report::of(warning), false);
            }
            let Some(model) = &self.model else { return Ok(grammar) };
            return self.with_model(&grammar, model);
        }
        let cache = self.cache()?;
        let grammar = match cache.find() {
            Some(found) => self.repeat(found)?,
            None => self.compile(&cache)?.into_grammar(),
        };
        match &self.model {
            Some(model) => self.with_model(&grammar, model),
            None => Ok(grammar),
        }
    }

    /// `check` does not read this model, so its warnings are shown in full.
    fn with_model(&self, grammar: &Grammar, model: &Path) -> Result<Grammar, Error> {
        let loader = Self { path: model.to_owned(), warnings: true, ..self.clone() };
        let (ranked, report) =
            grammarc_back::with_model(grammar, model).map_err(|report| loader.fail(&report))?;
        loader.report(&report, false);
        if self.denies_warnings && !report.is_empty() {
            return Err(format!("`{}` has warnings", model.display()).into());
        }
        Ok(ranked)
    }

    /// As [`load`](Self::load), and keeps what the files say, unless the grammar is an image.
    pub fn load_with_source(&self) -> Result<LoadedGrammar, Error> {
        if self.is_image() {
            return Ok(LoadedGrammar::Image(self.load()?.into()));
        }
        let cache = self.cache()?;
        let compiled = match cache.find_with_source() {
            Some(found) => self.repeat(found)?,
            None => self.compile(&cache)?,
        };
        Ok(LoadedGrammar::Compiled(compiled.into()))
    }

    /// Has `answer` ask about the grammar, even if it has errors. The command then fails afterwards.
    pub fn inspect(
        &self,
        answer: impl FnOnce(&LoadedGrammar) -> Result<(), Error>,
    ) -> Result<(), Error> {
        if self.is_image() {
            return answer(&self.load_with_source()?);
        }
        let cache = self.cache()?;
        if let Some(found) = cache.find_with_source() {
            return answer(&LoadedGrammar::Compiled(self.repeat(found)?.into()));
        }
        let compiled = self.compile_with(&cache, &compile::tolerating_errors(self.compiler()?))?;
        if compiled.report().errors().is_empty() {
            self.report(compiled.report(), false);
            return answer(&LoadedGrammar::Compiled(compiled.into()));
        }
        let failure = self.fail(compiled.report());
        answer(&LoadedGrammar::Compiled(compiled.into()))?;
        Err(failure)
    }

    /// The text of a tuning profile for some sentences.
    pub fn tune(&self, sentences: &[String]) -> Result<String, Error> {
        let compiler = self.compiler()?;
        let learn = || {
            compile::with_draft(&compiler, |draft, _, _| {
                Some(grammarc_back::tuning::tune(draft, sentences))
            })
        };
        let ((profile, grammar), report) =
            with_spinner("tuning".to_owned(), learn).map_err(|report| self.fail(&report))?;
        self.report(&report, false);
        self.check_outputs(&report)?;
        Ok(profile.write(&grammar))
    }

    /// A compiler with these settings, unless the file is an image: ours or ACE's.
    pub fn compiler(&self) -> Result<Compiler, Error> {
        let path = self.path.display();
        if self.is_image() {
            return Err(format!(
                "`{path}` is an image, which is already planned; tuning needs the source"
            )
            .into());
        }
        if images::is_aces(&self.path) {
            let advice = "compile its config.tdl with `grammarc compile` or `grammarc-ace -G`";
            return Err(format!("`{path}` was compiled by ACE; {advice}").into());
        }
        let with = |compiler: Compiler, &(pass, on): &(Pass, bool)| compiler.pass(pass, on);
        let compiler = Compiler::new(&self.path).deny_warnings(self.denies_warnings);
        let compiler = compile::with_lints(self.passes.iter().fold(compiler, with), self.warnings);
        Ok(self.profile.iter().fold(compiler, Compiler::profile))
    }

    fn cache(&self) -> Result<ImageCache, Error> {
        Ok(ImageCache::open(&self.compiler()?, self.warnings))
    }

    /// Says and checks all that compiling a cached grammar would.
    fn repeat<G>(&self, found: CachedGrammar<G>) -> Result<G, Error> {
        let _ = io::stderr().write_all(found.remarks.text(MessageStyle::new(self.json)).as_bytes());
        for output in &self.outputs {
            spare_sources(found.files.iter().map(PathBuf::as_path), output)?;
        }
        Ok(found.grammar)
    }

    fn compile(&self, cache: &ImageCache) -> Result<Compiled, Error> {
        let compiled = self.compile_with(cache, &self.compiler()?)?;
        self.report(compiled.report(), false);
        self.check_outputs(compiled.report())?;
        Ok(compiled)
    }

    /// Compiles the grammar with Rust types, which the cache does not hold.
    pub fn compile_typed(&self, types: &[&str], open: &[&str]) -> Result<Compiled, Error> {
        let compiler =
            self.model.iter().fold(self.compiler()?.ast(types).open(open), Compiler::model);
        let message = format!("compiling {}", self.path.display());
        let compiled =
            with_spinner(message, || compiler.compile()).map_err(|report| self.fail(&report))?;
        self.report(compiled.report(), false);
        self.check_outputs(compiled.report())?;
        Ok(compiled)
    }

    fn compile_with(&self, cache: &ImageCache, compiler: &Compiler) -> Result<Compiled, Error> {
        let message = format!("compiling {}", self.path.display());
        with_spinner(message, || cache.compile(compiler)).map_err(|report| self.fail(&report))
    }

    fn fail(&self, report: &Report) -> Error {
        self.report(report, true);
        let errors = counted(report.errors().len(), "error");
        if self.json {
            Reported.into()
        } else {
            format!("`{}` has {errors}", self.path.display()).into()
        }
    }

    fn report(&self, report: &Report, failed: bool) {
        let detail = match (self.warnings, failed) {
            (true, _) => Detail::All,
            (false, true) => Detail::Grave,
            (false, false) => Detail::Count,
        };
        let text = MessageStyle::new(self.json).word(report, detail);
        let _ = io::stderr().write_all(text.as_bytes());
    }
}

/// A grammar, with its source if it has been compiled.
pub enum LoadedGrammar {
    /// It was an image.
    Image(Box<Grammar>),
    /// It was read from its files.
    Compiled(Box<Compiled>),
}

impl LoadedGrammar {
    /// The grammar.
    pub fn grammar(&self) -> &Grammar {
        match self {
            Self::Image(grammar) => grammar,
            Self::Compiled(compiled) => compile::grammar(compiled),
        }
    }

    /// Its definitions and its files, unless it was an image.
    pub fn source(&self) -> Option<GrammarSource<'_>> {
        let Self::Compiled(compiled) = self else { return None };
        Some(GrammarSource {
            catalogue: compile::catalogue(compiled),
            sources: report::sources(compiled.report()),
        })
    }

    /// Whether it has errors, and so can be asked about, but should parse nothing.
    pub fn is_faulty(&self) -> bool {
        matches!(self, Self::Compiled(compiled) if !compiled.report().errors().is_empty())
    }
}

/// A failure about which all has been said.
#[derive(Debug)]
pub struct Reported;

impl std::fmt::Display for Reported {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("the command failed")
    }
}

impl std::error::Error for Reported {}

/// Writes a text file, whole or not at all.
pub fn write_text(path: &Path, text: &str) -> io::Result<()> {
    grammarc_back::emit::files::replace(path, text.as_bytes(), None)
}

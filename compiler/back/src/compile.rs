//! The driver, which build scripts, the macro and the binaries all go through.

use std::io;
use std::path::{Path, PathBuf};

use grammarc_core::graph::MAX_DEPTH;
use grammarc_front::diagnostics::{Code, Diagnostic};
use grammarc_front::grammar::CheckedGrammar;
use grammarc_front::grammar::catalogue::Catalogue;
use grammarc_front::query::{Analysis, GrammarInput, analyse};
use grammarc_front::report::{self, Report};
use grammarc_front::source::{Disk, FileSystem, Sources};
use grammarc_front::syntax::fcfg::Notation;
use grammarc_runtime::base::container::{Wire, WireReader};
use grammarc_runtime::{Grammar, Pass};

use crate::emit::rust::{Ast, AstRequest};
use crate::plan::{Draft, Profile};
use crate::{emit, lints, model, tuning};

/// Compiles one grammar.
///
/// ```
/// let compiled = grammarc::Compiler::inline("g.cfg", "S -> 'a' | S S").compile()?;
/// assert!(compiled.report().is_empty());
/// assert_eq!(compiled.into_grammar().parser().parse("a a a").count(), 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Compiler {
    input: GrammarInput,
    passes: Vec<(Pass, bool)>,
    profile: Option<PathBuf>,
    model: Option<PathBuf>,
    ast: Option<AstRequest>,
    denies_warnings: bool,
    lints: bool,
    tolerates_errors: bool,
}

/// A compiled grammar.
#[derive(Debug)]
pub struct Compiled {
    grammar: Grammar,
    catalogue: Catalogue,
    ast: Option<Ast>,
    report: Report,
}

impl Compiler {
    /// For a `config.tdl` or an LKB script, their folder, or one `.tdl`, `.fcfg` or `.cfg` file.
    pub fn new(grammar: impl Into<PathBuf>) -> Self {
        Self {
            input: GrammarInput::at(grammar),
            passes: Vec::new(),
            profile: None,
            model: None,
            ast: None,
            denies_warnings: false,
            lints: false,
            tolerates_errors: false,
        }
    }

    /// For a grammar's text, as if it were in the file at `path`.
    pub fn inline(path: impl Into<PathBuf>, text: impl Into<String>) -> Self {
        let mut compiler = Self::new(path);
        compiler.input.inline = Some(text.into());
        compiler
    }

    /// Forces a pass on or off.
    #[must_use]
    pub fn pass(mut self, pass: Pass, on: bool) -> Self {
        self.passes.push((pass, on));
        self
    }

    /// Uses what `grammarc tune` has learnt, from the file that it wrote.
    #[must_use]
    pub fn profile(mut self, path: impl Into<PathBuf>) -> Self {
        self.profile = Some(path.into());
        self
    }

    /// Ranks with the model in a `.mem` file, in place of any that the grammar names.
    #[must_use]
    pub fn model(mut self, path: impl Into<PathBuf>) -> Self {
        self.model = Some(path.into());
        self.input.skips_model = true;
        self
    }

    /// Makes every warning an error. Otherwise a fault that ACE would read past is a warning.
    ///
    /// ```
    /// let slip = "root := *top*.\n.\n";
    /// let report = grammarc::Compiler::inline("g.tdl", slip).deny_warnings(true).compile();
    /// assert!(report.unwrap_err().to_string().contains("error[not-a-statement]"));
    /// ```
    #[must_use]
    pub fn deny_warnings(mut self, deny: bool) -> Self {
        self.denies_warnings = deny;
        self
    }

    /// Gives the generated module a module `ast`, with Rust types for these types of the grammar
    /// and for all that their features lead to. It also adds the enum `rules::Rule`, which is all
    /// that an empty list asks for.
    ///
    /// A type with no subtypes becomes a struct, and any other an enum of its most specific
    /// subtypes. A list becomes a `Vec`. Read a value with `try_from`, from a `Structure`; or, for a
    /// type that is named here and that the start symbols have in one place, from a `&Reading`.
    ///
    /// ```no_run
    /// grammarc::Compiler::new("home.tdl").ast(&["command"]).open(&["ROOM"]).generate("home")?;
    /// # Ok::<(), grammarc::Report>(())
    /// ```
    #[must_use]
    pub fn ast(mut self, types: &[&str]) -> Self {
        self.ast.get_or_insert_default().types.extend(types.iter().map(ToString::to_string));
        self
    }

    /// Says what may stay underspecified in the values of [`ast`](Self::ast). Reading any other
    /// underspecified value is an error.
    ///
    /// A feature, named in capitals, becomes an `Option`, which is `None` if nothing was said of its
    /// value. A type that has subtypes gets a variant beside theirs.
    #[must_use]
    pub fn open(mut self, names: &[&str]) -> Self {
        self.ast.get_or_insert_default().open.extend(names.iter().map(ToString::to_string));
        self
    }

    /// Compiles the grammar, or reports all its independent errors.
    pub fn compile(&self) -> Result<Compiled, Report> {
        self.compile_from(Disk)
    }

    fn compile_from(&self, files: impl FileSystem + 'static) -> Result<Compiled, Report> {
        let (parts, report) = draft(self, files, |draft, sources, diagnostics| {
            let profile = match &self.profile {
                Some(path) => {
                    let file = sources.read(path).map_err(|error| diagnostics.push(error)).ok()?;
                    let saved = Profile::read(file, sources, draft.grammar, diagnostics);
                    tuning::complete(draft, saved)
                }
                // Neither checking nor a faulty grammar parses anything, so filters are of no use.
                None if self.lints || !is_sound(diagnostics) => Profile::default(),
                None => tuning::learn_alone(draft, Profile::default()),
            };
            let planned = draft.finish(&profile);
            let grammar = &mut *draft.grammar;
            let mut loaded = if is_sound(diagnostics) {
                emit::tables::load(grammar, &planned)
            } else {
                emit::tables::try_load(grammar, &planned).ok()?
            };
            if let Some(path) = &self.model {
                let ranked = (sources.read(path))
                    .and_then(|file| model::install(&loaded, file, sources, diagnostics));
                loaded = ranked.map_err(|error| diagnostics.push(error)).ok()?;
            }
            diagnostics.extend(loaded.pass_warning(&self.passes).map(Diagnostic::idle_pass));
            if self.lints {
                lints::run(grammar, &planned, sources, diagnostics);
            }
            let ast = self.ast.as_ref().map(|request| Ast::new(&loaded, grammar, request));
            let ast = ast.transpose().map_err(|error| diagnostics.push(error)).ok()?;
            Some((loaded, std::mem::take(&mut grammar.catalogue), ast))
        })?;
        let (grammar, catalogue, ast) = parts;
        Ok(Compiled { grammar, catalogue, ast, report })
    }
}

impl Compiled {
    /// The image, as [`Grammar::from_bytes`] takes it.
    pub fn image(&self) -> &[u8] {
        self.grammar.image().bytes()
    }

    /// Writes the Rust module, and beside it the image that it embeds, with the extension `image`.
    pub fn write_module(&self, path: impl AsRef<Path>) -> io::Result<()> {
        let path = path.as_ref();
        for output in [path, &path.with_extension("image")] {
            emit::files::spare_sources(self.report.files(), output)?;
        }
        emit::files::write_module(&self.grammar, self.ast.as_ref(), path)
    }

    /// The warnings, and the files that were read.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// The grammar, ready to parse from its tables.
    pub fn into_grammar(self) -> Grammar {
        self.grammar
    }
}

// What follows is for grammarc's own crates. Methods would be part of the public types.

/// The same compiler, which runs the lints if `on`, and then spends no time on tuning.
pub fn with_lints(compiler: Compiler, on: bool) -> Compiler {
    Compiler { lints: on, ..compiler }
}

/// The same compiler, which leaves out faulty definitions and goes on. If the report has errors, the
/// grammar serves only to be asked about.
pub fn tolerating_errors(compiler: Compiler) -> Compiler {
    Compiler { tolerates_errors: true, ..compiler }
}

/// The same compiler, which names each of NLTK's productions by its line. Python's `grammarc.nltk`
/// finds a tree's productions by this.
pub fn naming_by_line(mut compiler: Compiler) -> Compiler {
    compiler.input.names_by_line = true;
    compiler
}

/// The same compiler, which reads the grammar as if its path ended in `.` and this. The macro's
/// text is in a Rust file.
pub fn with_extension(mut compiler: Compiler, extension: &str) -> Compiler {
    compiler.input.notation = Notation::of(&Path::new("grammar").with_extension(extension));
    compiler
}

/// As [`Compiler::compile`], with every file read through `files`.
pub fn compile_from(
    compiler: &Compiler,
    files: impl FileSystem + 'static,
) -> Result<Compiled, Report> {
    compiler.compile_from(files)
}

/// The grammar, without giving up the rest.
pub fn grammar(compiled: &Compiled) -> &Grammar {
    &compiled.grammar
}

/// Where its parts were written. The files are those of its report.
pub fn catalogue(compiled: &Compiled) -> &Catalogue {
    &compiled.catalogue
}

/// Its catalogue and its files' texts, for [`restore`].
pub fn pack_source(compiled: &Compiled) -> Vec<u32> {
    let mut words = Vec::new();
    compiled.catalogue.put(&mut words);
    report::sources(&compiled.report).put(&mut words);
    words
}

/// A compiled grammar again, with no warnings in its report. Only this very build must have packed
/// the words, as nothing in them is checked against the grammar.
pub fn restore(grammar: Grammar, source: &[u32]) -> Option<Compiled> {
    let (catalogue, sources) = WireReader::new(source).next()?;
    Some(Compiled { grammar, catalogue, ast: None, report: report::new(sources, Vec::new()) })
}

/// The items of the Rust module, with the image in a literal.
pub fn tokens(compiled: &Compiled) -> proc_macro2::TokenStream {
    emit::rust::module(&compiled.grammar, compiled.ast.as_ref(), None)
}

/// What `check` adds to the front end's diagnostics, for a grammar that has no errors.
pub fn lint(mut grammar: CheckedGrammar, sources: &Sources) -> Vec<Diagnostic> {
    let mut diagnostics = Vec::new();
    let mut draft = Draft::new(&mut grammar, &[]);
    if draft.grammar.unifier.fault.is_none() {
        let planned = draft.finish(&Profile::default());
        lints::run(draft.grammar, &planned, sources, &mut diagnostics);
    }
    diagnostics.extend(planning_fault(&grammar));
    diagnostics
}

/// Takes a grammar as far as the draft of its plan, and has `finish` go on from there.
pub fn with_draft<T>(
    compiler: &Compiler,
    finish: impl FnOnce(&mut Draft<'_>, &mut Sources, &mut Vec<Diagnostic>) -> Option<T>,
) -> Result<(T, Report), Report> {
    draft(compiler, Disk, finish)
}

fn draft<T>(
    compiler: &Compiler,
    files: impl FileSystem + 'static,
    finish: impl FnOnce(&mut Draft<'_>, &mut Sources, &mut Vec<Diagnostic>) -> Option<T>,
) -> Result<(T, Report), Report> {
    let Analysis { mut sources, mut diagnostics, written, grammar } =
        analyse(&compiler.input, files);
    // A large lexicon's syntax takes more room than all that is made from it.
    drop(written);
    let mut result = None;
    if let Some(mut grammar) =
        grammar.filter(|_| compiler.tolerates_errors || is_sound(&diagnostics))
    {
        cite_rules(&mut grammar, &sources);
        let mut draft = Draft::new(&mut grammar, &compiler.passes);
        if draft.grammar.unifier.fault.is_none() {
            result = finish(&mut draft, &mut sources, &mut diagnostics);
        }
        diagnostics.extend(planning_fault(&grammar));
    }
    diagnostics.splice(..0, sources.take_warnings());
    if compiler.denies_warnings {
        diagnostics.iter_mut().for_each(Diagnostic::deny);
    }
    let result = result.filter(|_| compiler.tolerates_errors || is_sound(&diagnostics));
    let report = report::new(sources, diagnostics);
    match result {
        Some(result) => Ok((result, report)),
        None => Err(report),
    }
}

fn planning_fault(grammar: &CheckedGrammar) -> Option<Diagnostic> {
    grammar.unifier.fault?;
    let error = Diagnostic::error(Code::StructureTooLarge, "a rule's structure is too large");
    Some(error.note(format!("a structure may be at most {MAX_DEPTH} features deep")))
}

fn cite_rules(grammar: &mut CheckedGrammar, sources: &Sources) {
    grammar.rule_places =
        grammar.rules.iter().map(|rule| sources.file_and_line(rule.span)).collect();
}

fn is_sound(diagnostics: &[Diagnostic]) -> bool {
    !diagnostics.iter().any(Diagnostic::is_error)
}

//! The driver, which build scripts, the macro and the binaries all go through.

use std::io;
use std::path::{Path, PathBuf};

use grammarc_core::graph::MAX_DEPTH;
use grammarc_front::catalogue::Catalogue;
use grammarc_front::diagnostics::Diagnostic;
use grammarc_front::grammar::{Grammar, Rule};
use grammarc_front::report::Report;
use grammarc_front::source::Sources;
use grammarc_front::syntax::fcfg::Notation;
use grammarc_front::{lkb, model, nltk, syntax, tdl};
use grammarc_runtime::Pass;

use crate::plan::{Draft, Profile};
use crate::{emit, lints, tuning};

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
    path: PathBuf,
    /// The text, if it is not to be read from `path`.
    inline: Option<String>,
    /// NLTK's notation, if the path does not tell.
    notation: Option<Notation>,
    passes: Vec<(Pass, bool)>,
    profile: Option<PathBuf>,
    model: Option<PathBuf>,
    denies_warnings: bool,
    names_by_line: bool,
    #[doc(hidden)]
    pub lints: bool,
}

/// A compiled grammar.
#[derive(Debug)]
pub struct Compiled {
    #[doc(hidden)]
    pub grammar: grammarc_runtime::Grammar,
    #[doc(hidden)]
    pub catalogue: Catalogue,
    report: Report,
}

impl Compiler {
    /// For a `config.tdl` or an LKB script, their folder, or one `.tdl`, `.fcfg` or `.cfg` file.
    pub fn new(grammar: impl Into<PathBuf>) -> Self {
        Self {
            path: grammar.into(),
            inline: None,
            notation: None,
            passes: Vec::new(),
            profile: None,
            model: None,
            denies_warnings: false,
            names_by_line: false,
            lints: false,
        }
    }

    /// For a grammar's text, as if it were in the file at `path`.
    pub fn inline(path: impl Into<PathBuf>, text: impl Into<String>) -> Self {
        Self { inline: Some(text.into()), ..Self::new(path) }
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

    /// Names each of NLTK's productions by its line, and keeps apart those that come to the same.
    /// Python's `grammarc.nltk` finds a tree's productions by this.
    #[doc(hidden)]
    #[must_use]
    pub fn name_by_line(mut self) -> Self {
        self.names_by_line = true;
        self
    }

    /// Reads the grammar as if its path ended in `.` and this. The macro's text is in a Rust file.
    #[doc(hidden)]
    #[must_use]
    pub fn extension(mut self, extension: &str) -> Self {
        self.notation = Notation::of(&Path::new("grammar").with_extension(extension));
        self
    }

    /// Compiles the grammar, or reports all its independent errors.
    pub fn compile(&self) -> Result<Compiled, Report> {
        let ((grammar, catalogue), report) = self.with_draft(|draft, sources, diagnostics| {
            let profile = match &self.profile {
                Some(path) => {
                    let file = sources.read(path).map_err(|error| diagnostics.push(error)).ok()?;
                    let saved = Profile::read(file, sources, draft.grammar, diagnostics);
                    tuning::complete(draft, saved)
                }
                // Checking parses nothing, so it has no use for better filters.
                None if self.lints => Profile::default(),
                None => tuning::learn_alone(draft, Profile::default()),
            };
            let planned = draft.finish(&profile);
            let grammar = &mut *draft.grammar;
            let mut loaded = emit::tables::load(grammar, &planned);
            if let Some(path) = &self.model {
                let ranked = (sources.read(path))
                    .and_then(|file| model::install(&loaded, file, sources, diagnostics));
                loaded = ranked.map_err(|error| diagnostics.push(error)).ok()?;
            }
            diagnostics.extend(loaded.pass_warning(&self.passes).map(Diagnostic::idle_pass));
            if self.lints {
                lints::run(grammar, &planned, diagnostics);
            }
            let catalogue = Catalogue {
                rules: grammar.rules.iter().map(|rule| rule.span).collect(),
                entries: grammar.entries.iter().map(|entry| entry.span).collect(),
                ..std::mem::take(&mut grammar.catalogue)
            };
            Some((loaded, catalogue))
        })?;
        Ok(Compiled { grammar, catalogue, report })
    }

    /// Takes the grammar as far as the draft of its plan, and has `finish` go on from there.
    #[doc(hidden)]
    pub fn with_draft<T>(
        &self,
        finish: impl FnOnce(&mut Draft<'_>, &mut Sources, &mut Vec<Diagnostic>) -> Option<T>,
    ) -> Result<(T, Report), Report> {
        let (mut sources, mut diagnostics) = (Sources::default(), Vec::new());
        let result = self.expand(&mut sources, &mut diagnostics).and_then(|mut grammar| {
            let place = |rule: &Rule| sources.file_and_line(rule.span);
            grammar.rule_places = grammar.rules.iter().map(place).collect();
            let mut draft = Draft::new(&mut grammar, &self.passes);
            let is_whole = draft.grammar.unifier.fault.is_none();
            let result =
                is_whole.then(|| finish(&mut draft, &mut sources, &mut diagnostics)).flatten();
            if grammar.unifier.fault.is_some() {
                let error =
                    Diagnostic::error("structure-too-large", "a rule's structure is too large");
                diagnostics.push(
                    error.note(format!("a structure may be at most {MAX_DEPTH} features deep")),
                );
            }
            result
        });
        diagnostics.splice(..0, sources.take_warnings());
        if self.denies_warnings {
            diagnostics.iter_mut().for_each(Diagnostic::deny);
        }
        let result = result.filter(|_| is_sound(&diagnostics));
        let report = Report::new(sources, diagnostics);
        match result {
            Some(result) => Ok((result, report)),
            None => Err(report),
        }
    }

    fn expand(&self, sources: &mut Sources, diagnostics: &mut Vec<Diagnostic>) -> Option<Grammar> {
        if let Some(notation) = self.notation.or_else(|| Notation::of(&self.path)) {
            let file = match &self.inline {
                Some(text) => sources.add(&self.path.to_string_lossy(), text.clone()),
                None => sources.read(&self.path).map_err(|error| diagnostics.push(error)).ok()?,
            };
            let grammar = syntax::fcfg::read(file, notation, sources, diagnostics);
            is_sound(diagnostics).then_some(())?;
            let lines = self.names_by_line.then_some(&*sources);
            return nltk::expand(grammar, lines, diagnostics).filter(|_| is_sound(diagnostics));
        }
        let mut loaded = match &self.inline {
            Some(text) => {
                let folder = self.path.parent().unwrap_or(Path::new(""));
                syntax::load_inline(
                    &self.path.to_string_lossy(),
                    text,
                    folder,
                    sources,
                    diagnostics,
                )
            }
            None => match lkb::find_script(&self.path, sources) {
                Some(script) => lkb::load(&script, sources, diagnostics),
                None => syntax::load(&self.path, sources, diagnostics),
            },
        };
        lkb::adopt_settings(&mut loaded, diagnostics);
        if self.model.is_some() {
            loaded.config.remove("maxent-model");
        }
        // What a syntax error lost would only show up again as unknown names.
        is_sound(diagnostics).then_some(())?;
        tdl::expand(&loaded, sources, diagnostics).filter(|_| is_sound(diagnostics))
    }
}

fn is_sound(diagnostics: &[Diagnostic]) -> bool {
    !diagnostics.iter().any(Diagnostic::is_error)
}

impl Compiled {
    /// The image, as [`Grammar::from_bytes`](grammarc_runtime::Grammar::from_bytes) takes it.
    pub fn image(&self) -> &[u8] {
        self.grammar.image().bytes()
    }

    /// Writes the Rust module, and beside it the image that it embeds, with the extension `image`.
    pub fn write_module(&self, path: impl AsRef<Path>) -> io::Result<()> {
        let path = path.as_ref();
        for output in [path, &path.with_extension("image")] {
            emit::files::spare_sources(self.report.files(), output)?;
        }
        emit::files::write_module(&self.grammar, path)
    }

    /// The items of the Rust module, with the image in a literal.
    #[doc(hidden)]
    pub fn tokens(&self) -> proc_macro2::TokenStream {
        emit::rust::module(&self.grammar, None)
    }

    /// The warnings, and the files that were read.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// The grammar, ready to parse from its tables.
    pub fn into_grammar(self) -> grammarc_runtime::Grammar {
        self.grammar
    }
}

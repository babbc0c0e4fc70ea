//! The driver, which build scripts, the macro and the binaries all go through.

use std::io;
use std::path::{Path, PathBuf};

use grammarc_runtime::Pass;
use grammarc_runtime::graph::MAX_DEPTH;

use crate::catalogue::Catalogue;
use crate::diagnostics::Diagnostic;
use crate::grammar::Grammar;
use crate::report::Report;
use crate::source::Sources;
use crate::{emit, lints, nltk, plan, syntax, tdl};

/// Compiles one grammar.
#[derive(Clone, Debug)]
pub struct Compiler {
    path: PathBuf,
    /// The text, if it is not to be read from `path`.
    inline: Option<String>,
    passes: Vec<(Pass, bool)>,
    pub(crate) lints: bool,
}

/// A compiled grammar.
#[derive(Debug)]
pub struct Compiled {
    pub(crate) grammar: grammarc_runtime::Grammar,
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    pub(crate) catalogue: Catalogue,
    report: Report,
}

impl Compiler {
    /// For a `config.tdl`, the folder that holds it, or one `.tdl`, `.fcfg` or `.cfg` file.
    pub fn new(grammar: impl Into<PathBuf>) -> Self {
        Self { path: grammar.into(), inline: None, passes: Vec::new(), lints: false }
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

    /// Compiles the grammar, or reports all its independent errors.
    pub fn compile(&self) -> Result<Compiled, Report> {
        let (mut sources, mut diagnostics) = (Sources::default(), Vec::new());
        let image = self.expand(&mut sources, &mut diagnostics).and_then(|mut grammar| {
            let planned = plan::plan(&mut grammar, &self.passes);
            if grammar.unifier.fault.is_some() {
                let error =
                    Diagnostic::error("structure-too-large", "a rule's structure is too large");
                diagnostics.push(
                    error.note(format!("a structure may be at most {MAX_DEPTH} features deep")),
                );
                return None;
            }
            if self.lints {
                lints::run(&mut grammar, &planned, &mut diagnostics);
            }
            let catalogue = Catalogue {
                rules: grammar.rules.iter().map(|rule| rule.span).collect(),
                entries: grammar.entries.iter().map(|entry| entry.span).collect(),
                ..std::mem::take(&mut grammar.catalogue)
            };
            Some((emit::tables::image(grammar, &planned), catalogue))
        });
        let report = Report::new(sources, diagnostics);
        let Some((image, catalogue)) = image else { return Err(report) };
        let grammar = grammarc_runtime::Grammar::from_words(image);
        Ok(Compiled {
            grammar: grammar.expect("the runtime reads what the compiler writes"),
            catalogue,
            report,
        })
    }

    fn expand(&self, sources: &mut Sources, diagnostics: &mut Vec<Diagnostic>) -> Option<Grammar> {
        if nltk::is_nltk(&self.path) {
            let file = match &self.inline {
                Some(text) => sources.add(&self.path.to_string_lossy(), text.clone()),
                None => sources.read(&self.path).map_err(|error| diagnostics.push(error)).ok()?,
            };
            let grammar = syntax::fcfg::read(file, sources, diagnostics);
            is_sound(diagnostics).then_some(())?;
            return nltk::expand(&grammar, diagnostics).filter(|_| is_sound(diagnostics));
        }
        let loaded = match &self.inline {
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
            None => syntax::load(&self.path, sources, diagnostics),
        };
        if let Some(setting) =
            loaded.config.get("transfer").filter(|_| loaded.config.flag("transfer"))
        {
            let error = Diagnostic::error("not-supported", "transfer is not supported");
            diagnostics.push(error.at(setting.key.span, "this makes it a transfer grammar"));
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
        emit::files::write_module(&self.grammar, path.as_ref())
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

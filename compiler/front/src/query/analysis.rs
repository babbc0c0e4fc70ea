//! The whole front end, as one function of the files.

use std::path::PathBuf;

use rustc_hash::FxHashSet;

use crate::diagnostics::Diagnostic;
use crate::grammar::{CheckedGrammar, nltk, tdl};
use crate::load::{self, WrittenGrammar};
use crate::source::{FileSystem, Sources};
use crate::syntax::SettingKey;
use crate::syntax::ast::Loss;
use crate::syntax::fcfg::{self, Fcfg, Notation};

/// Which grammar to read, and how.
#[derive(Clone, Debug, Default)]
pub struct GrammarInput {
    /// A `config.tdl` or an LKB script, their folder, or one `.tdl`, `.fcfg` or `.cfg` file.
    pub path: PathBuf,
    /// The text, if it is not to be read from `path`.
    pub inline: Option<String>,
    /// NLTK's notation, if the path does not tell.
    pub notation: Option<Notation>,
    /// The grammar's own ranking model is not read.
    pub skips_model: bool,
    /// Each of NLTK's productions is named by its line, and those that come to the same are kept
    /// apart.
    pub names_by_line: bool,
}

impl GrammarInput {
    /// The grammar at a path.
    pub fn at(path: impl Into<PathBuf>) -> Self {
        Self { path: path.into(), ..Self::default() }
    }
}

/// A grammar as written, in its notation.
#[derive(Debug)]
pub enum WrittenSyntax {
    /// TDL, with its settings.
    Tdl(WrittenGrammar),
    /// One of NLTK's files.
    Nltk(Fcfg),
}

/// All that the front end has made of a grammar, with errors or without.
pub struct Analysis {
    /// The files that were read.
    pub sources: Sources,
    /// The errors and warnings.
    pub diagnostics: Vec<Diagnostic>,
    /// What the files say.
    pub written: WrittenSyntax,
    /// The grammar, less its faulty definitions. It is absent only if not even its types could be
    /// made. If there are errors, it can be asked about, but should parse nothing.
    pub grammar: Option<CheckedGrammar>,
}

/// Reads and checks a grammar.
pub fn analyse(input: &GrammarInput, files: impl FileSystem + 'static) -> Analysis {
    let mut sources = Sources::new(files);
    let mut diagnostics = Vec::new();
    let written = read(input, &mut sources, &mut diagnostics);
    let losses = match &written {
        WrittenSyntax::Tdl(written) => &written.losses[..],
        WrittenSyntax::Nltk(_) if diagnostics.iter().any(Diagnostic::is_error) => {
            &[Loss::Definitions]
        }
        WrittenSyntax::Nltk(_) => &[],
    };
    let read = diagnostics.len();
    let grammar = match &written {
        WrittenSyntax::Tdl(written) => tdl::expand(written, &mut sources, &mut diagnostics),
        WrittenSyntax::Nltk(written) => {
            nltk::expand(written.clone(), input.names_by_line.then_some(&sources), &mut diagnostics)
        }
    };
    let is_echo = |said: &mut Diagnostic| losses.iter().any(|loss| loss.explains(said.code()));
    diagnostics.extract_if(read.., is_echo).for_each(drop);
    // A file may be read under two statuses, as labels often are.
    let mut seen = FxHashSet::default();
    diagnostics.retain(|said| seen.insert((said.span(), said.code(), said.message().to_owned())));
    diagnostics.splice(..0, sources.take_warnings());
    Analysis { sources, diagnostics, written, grammar }
}

fn read(
    input: &GrammarInput,
    sources: &mut Sources,
    diagnostics: &mut Vec<Diagnostic>,
) -> WrittenSyntax {
    let Some(notation) = input.notation.or_else(|| Notation::of(&input.path)) else {
        let mut written = load::load(&input.path, input.inline.as_deref(), sources, diagnostics);
        if input.skips_model {
            written.config.remove(SettingKey::MaxentModel.name());
        }
        return WrittenSyntax::Tdl(written);
    };
    let file = match &input.inline {
        Some(text) => Ok(sources.add(&input.path.to_string_lossy(), text.clone())),
        None => sources.read(&input.path),
    };
    WrittenSyntax::Nltk(match file {
        Ok(file) => fcfg::read(file, notation, sources, diagnostics),
        Err(error) => {
            diagnostics.push(error);
            Fcfg::default()
        }
    })
}

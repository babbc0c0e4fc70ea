//! The whole front end, as one function of the files.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use crate::diagnostics::Diagnostic;
use crate::grammar::{CheckedGrammar, nltk, tdl};
use crate::load::{self, Settled, WrittenGrammar};
use crate::source::{FileSystem, Sources};
use crate::syntax::ast::Loss;
use crate::syntax::fcfg::{self, Fcfg, Notation};
use crate::syntax::{SettingKey, SettingValues};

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
    run(input, Sources::new(files), None).finish()
}

/// An analysis with all that each stage has said, echoes and repeats too.
pub(super) struct RawAnalysis {
    pub analysis: Analysis,
    /// So many of the diagnostics came from reading.
    pub read: usize,
}

pub(super) fn run(
    input: &GrammarInput,
    mut sources: Sources,
    groundwork: Option<&mut Option<tdl::Groundwork>>,
) -> RawAnalysis {
    let mut diagnostics = Vec::new();
    let written = read(input, &mut sources, &mut diagnostics);
    let read = diagnostics.len();
    let grammar = match &written {
        WrittenSyntax::Tdl(written) => {
            tdl::expand(written, &mut sources, &mut diagnostics, groundwork)
        }
        WrittenSyntax::Nltk(written) => {
            nltk::expand(written.clone(), input.names_by_line.then_some(&sources), &mut diagnostics)
        }
    };
    RawAnalysis { analysis: Analysis { sources, diagnostics, written, grammar }, read }
}

impl RawAnalysis {
    pub fn finish(mut self) -> Analysis {
        let Analysis { sources, diagnostics, written, .. } = &mut self.analysis;
        let losses = match written {
            WrittenSyntax::Tdl(written) => &written.losses[..],
            WrittenSyntax::Nltk(_) if diagnostics[..self.read].iter().any(Diagnostic::is_error) => {
                &[Loss::Definitions]
            }
            WrittenSyntax::Nltk(_) => &[],
        };
        let is_echo = |said: &mut Diagnostic| losses.iter().any(|loss| loss.explains(said.code()));
        diagnostics.extract_if(self.read.., is_echo).for_each(drop);
        // A file may be read under two statuses, as labels often are.
        let mut seen = FxHashSet::default();
        diagnostics
            .retain(|said| seen.insert((said.span(), said.code(), said.message().to_owned())));
        diagnostics.splice(..0, sources.take_warnings());
        self.analysis
    }
}

/// The files of TDL and of settings that a grammar reads, and those that its settings name. This
/// costs far less than an analysis.
pub fn files_of(path: &Path, files: impl FileSystem + 'static) -> Vec<PathBuf> {
    let mut sources = Sources::new(files);
    let written = read(&GrammarInput::at(path), &mut sources, &mut Vec::new());
    let mut paths: Vec<_> = sources.paths().map(Path::to_owned).collect();
    if let WrittenSyntax::Tdl(written) = written {
        let keys = SettingKey::all().filter(|key| matches!(key.values(), SettingValues::Files));
        paths.extend(keys.flat_map(|key| written.config.files(key)).map(|named| named.0));
    }
    paths.iter().map(|path| sources.file_system().real_path(path)).collect()
}

fn read(
    input: &GrammarInput,
    sources: &mut Sources,
    diagnostics: &mut Vec<Diagnostic>,
) -> WrittenSyntax {
    let Some(notation) = input.notation.or_else(|| Notation::of(&input.path)) else {
        let inline = input.inline.as_deref();
        let mut written =
            load::load(&input.path, inline, &Settled::default(), sources, diagnostics);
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

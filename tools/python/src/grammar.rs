//! Loading and saving a grammar, with its ranking model and its pruner.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use grammarc_back::compile::naming_by_line;
use grammarc_back::emit::files::{spare_sources, write_image};
use grammarc_back::{Compiled, Compiler};
use grammarc_commands::Loader;
use grammarc_commands::cache::ImageCache;
use grammarc_commands::images::{self, Holding};
use grammarc_runtime::results::reading::nltk;
use grammarc_runtime::{Grammar, NewWord, Pruner};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::exception::Exception;
use crate::interrupt::{awaited, released};

/// A compiled grammar, and perhaps a pruner that was trained for it.
#[pyclass(frozen, name = "Image", module = "grammarc._native")]
pub struct LoadedGrammar {
    pub grammar: Arc<Grammar>,
    pub pruner: Option<Pruner>,
    /// The files that it was made from, but for an image. Saving spares them.
    sources: Vec<PathBuf>,
}

impl From<Grammar> for LoadedGrammar {
    fn from(grammar: Grammar) -> Self {
        Self { grammar: grammar.into(), pruner: None, sources: Vec::new() }
    }
}

impl LoadedGrammar {
    fn made_from<'a>(mut self, files: impl IntoIterator<Item = &'a Path>) -> Self {
        // The program may change its folder before it saves.
        self.sources.extend(files.into_iter().filter_map(|file| file.canonicalize().ok()));
        self
    }
}

/// _words.py's `NewWord`.
#[derive(FromPyObject)]
struct WordRecord(String, String, Vec<(String, String)>);

/// A grammar, and its warnings as lines of JSON.
type WithWarnings = (LoadedGrammar, String);

fn with_warnings(compiled: Compiled) -> WithWarnings {
    let warnings = compiled.report().json();
    let files: Vec<_> = compiled.report().files().map(Path::to_owned).collect();
    let image =
        LoadedGrammar::from(compiled.into_grammar()).made_from(files.iter().map(PathBuf::as_path));
    (image, warnings)
}

fn open(loader: &Loader) -> Result<WithWarnings, Exception> {
    if !loader.is_image() || loader.profile.is_some() {
        let compiler = loader.compiler().map_err(Exception::grammar)?;
        let compiler = loader.model.iter().fold(compiler, Compiler::model);
        let cache = ImageCache::open(&compiler, false);
        let Some(found) = cache.find() else { return Ok(with_warnings(cache.compile(&compiler)?)) };
        let files = found.files.iter().map(PathBuf::as_path);
        return Ok((LoadedGrammar::from(found.grammar).made_from(files), found.warnings));
    }
    // It is read, since a mapped file that somebody overwrote would crash the interpreter.
    let grammar = images::open(&loader.path, Holding::Copied).map_err(Exception::grammar)?;
    let Some(model) = &loader.model else { return Ok((grammar.into(), String::new())) };
    let (ranked, warnings) = grammarc_back::with_model(&grammar, model)?;
    Ok((LoadedGrammar::from(ranked).made_from(warnings.files()), warnings.json()))
}

#[pymethods]
impl LoadedGrammar {
    /// From what `to_bytes` gave.
    #[new]
    fn new(py: Python<'_>, image: &[u8], pruner: Option<&[u8]>) -> PyResult<Self> {
        released(py, None, || {
            let grammar = Grammar::from_bytes(image.to_vec()).map_err(Exception::grammar)?.into();
            let pruner = pruner.map(Pruner::from_bytes).transpose().map_err(Exception::grammar)?;
            Ok(Self { grammar, pruner, sources: Vec::new() })
        })
    }

    /// From whatever the command line takes as a grammar.
    #[staticmethod]
    fn load(
        py: Python<'_>,
        path: PathBuf,
        profile: Option<PathBuf>,
        model: Option<PathBuf>,
        pruner: Option<PathBuf>,
    ) -> PyResult<WithWarnings> {
        let loader = Loader { path, profile, model, ..Loader::default() };
        awaited(py, move || {
            let (mut image, warnings) = open(&loader)?;
            if let Some(path) = pruner {
                let refuse =
                    |why| Exception::grammar(format!("cannot use `{}`: {why}", path.display()));
                let pruner = Pruner::open(&path).map_err(refuse)?;
                image.grammar.check_pruner(&pruner).map_err(refuse)?;
                image = Self { pruner: Some(pruner), ..image.made_from([&*path]) };
            } else {
                image.pruner = image.grammar.pruner().map_err(Exception::grammar)?;
            }
            Ok((image, warnings))
        })
    }

    /// From a grammar's text, as if it were in the file at `path`.
    #[staticmethod]
    fn compile(
        py: Python<'_>,
        path: PathBuf,
        text: String,
        by_line: bool,
    ) -> PyResult<WithWarnings> {
        let compiler = Compiler::inline(path, text);
        let compiler = if by_line { naming_by_line(compiler) } else { compiler };
        awaited(py, move || Ok(with_warnings(compiler.compile()?)))
    }

    /// A copy with more words. Each comes with what it is like, and with its own values.
    fn with_words(&self, py: Python<'_>, words: Vec<WordRecord>) -> PyResult<Self> {
        let words = words.into_iter().map(|WordRecord(text, like, values)| {
            let values = values.into_iter();
            values.fold(NewWord::new(text, like), |word, (path, value)| word.with(path, value))
        });
        released(py, None, || {
            let grammar = self.grammar.with_words(words).map_err(Exception::grammar)?.into();
            Ok(Self { grammar, pruner: self.pruner.clone(), sources: self.sources.clone() })
        })
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        spare_sources(self.sources.iter().map(PathBuf::as_path), &path)?;
        Ok(released(py, None, || Ok(write_image(&self.grammar, &path)))??)
    }

    /// The image, and the pruner's file.
    fn to_bytes<'py>(&self, py: Python<'py>) -> (Bound<'py, PyBytes>, Option<Bound<'py, PyBytes>>) {
        let pruner = self.pruner.as_ref().map(|pruner| PyBytes::new(py, pruner.as_bytes()));
        (PyBytes::new(py, self.grammar.image().bytes()), pruner)
    }

    #[getter]
    fn roots(&self) -> Vec<&str> {
        self.grammar.root_names().collect()
    }

    #[getter]
    fn has_pruner(&self) -> bool {
        self.pruner.is_some()
    }

    #[getter]
    fn is_nltk(&self) -> bool {
        self.grammar.is_nltk()
    }

    #[getter]
    fn has_nltk_features(&self) -> bool {
        nltk::has_features(self.grammar.names())
    }
}

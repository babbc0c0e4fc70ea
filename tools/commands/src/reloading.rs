//! Loading a grammar for the workbench, which shows its faults on a page and goes on.

use std::path::PathBuf;

use grammarc_back::Compiler;
use grammarc_inspect::source::GrammarSource;
use grammarc_jobs::Error;
use grammarc_runtime::Grammar;
use grammarc_workbench::{Compilation, CompiledGrammar};
use serde::Deserialize;

use crate::cache::ImageCache;
use crate::images::{self, Holding};
use crate::loader::{LoadedGrammar, Loader};
use crate::remarks::{Detail, MessageStyle};

/// The grammar as it is on the disk now.
pub fn load(loader: &Loader) -> Compilation {
    let loaded = if loader.is_image() { open_image(loader) } else { compile(loader) };
    let mut compilation = loaded.unwrap_or_else(|error| Compilation {
        grammar: None,
        remarks: error.to_string(),
        files: Vec::new(),
    });
    compilation.files.extend(loader.model.iter().chain([&loader.path]).cloned());
    compilation
}

fn open_image(loader: &Loader) -> Result<Compilation, Error> {
    // A mapped image would crash us if it were overwritten in place.
    let mut grammar = images::open(&loader.path, Holding::Copied)?;
    if let Some(model) = &loader.model {
        grammar = grammarc_back::with_model(&grammar, model).map_err(|it| it.to_string())?.0;
    }
    Ok(succeeded(LoadedGrammar::Image(grammar.into()), "", Vec::new()))
}

fn compile(loader: &Loader) -> Result<Compilation, Error> {
    let compiler = loader.model.iter().fold(loader.compiler()?, Compiler::model);
    let cache = ImageCache::open(&compiler, false);
    if let Some(found) = cache.find_with_source() {
        let grammar = LoadedGrammar::Compiled(found.grammar.into());
        return Ok(succeeded(grammar, &found.warnings, found.files));
    }
    Ok(match cache.compile(&compiler) {
        Ok(compiled) => {
            let warnings = compiled.report().json();
            let files = compiled.report().files().map(PathBuf::from).collect();
            succeeded(LoadedGrammar::Compiled(compiled.into()), &warnings, files)
        }
        Err(report) => Compilation {
            grammar: None,
            remarks: MessageStyle::Plain.word(&report, Detail::Grave),
            files: report.files().map(PathBuf::from).collect(),
        },
    })
}

/// The cache keeps warnings only as lines of JSON.
fn succeeded(grammar: LoadedGrammar, warnings: &str, files: Vec<PathBuf>) -> Compilation {
    #[derive(Deserialize)]
    struct Warning {
        file: Option<String>,
        line: Option<usize>,
        message: String,
    }
    let headline = |Warning { file, line, message }| match file.zip(line) {
        Some((file, line)) => format!("{file}:{line}: {message}\n"),
        None => format!("{message}\n"),
    };
    let warnings = warnings.lines().filter_map(|line| serde_json::from_str(line).ok());
    Compilation {
        grammar: Some(Box::new(grammar)),
        remarks: warnings.map(headline).collect(),
        files,
    }
}

impl CompiledGrammar for LoadedGrammar {
    fn grammar(&self) -> &Grammar {
        self.grammar()
    }

    fn source(&self) -> Option<GrammarSource<'_>> {
        self.source()
    }
}

//! Compiling a grammar only if it has changed.

use std::path::PathBuf;

use grammarc_back::Compiler;
use grammarc_back::compile::compile_from;
use grammarc_front::Report;
use grammarc_runtime::Grammar;
use serde::{Deserialize, Serialize};

use super::hash;
use super::store::ImageStore;
use super::witness::{Observation, Present, Witness};
use crate::remarks::{Detail, Remarks};

/// Stands for the code that makes an image, and that words its warnings.
const BUILD: [&str; 2] = [env!("GRAMMARC_COMPILER"), grammarc_runtime::generated::VERSION];

/// A compiled grammar, and what its compilation had to say, whether just now or in an earlier run.
pub struct Compilation {
    /// The grammar.
    pub grammar: Grammar,
    /// Every file that was read.
    pub files: Vec<PathBuf>,
    /// All its warnings, as lines of JSON.
    pub warnings: String,
    /// What a command says of those.
    pub(crate) remarks: Remarks,
}

/// What an entry holds besides its image. No other build reads it, so it has no version.
#[derive(Serialize, Deserialize)]
struct EntryHeader {
    observations: Vec<Observation>,
    files: Vec<PathBuf>,
    warnings: String,
    remarks: Remarks,
}

impl EntryHeader {
    fn with(self, grammar: Grammar) -> Compilation {
        Compilation { grammar, files: self.files, warnings: self.warnings, remarks: self.remarks }
    }
}

/// Compiles a grammar, or takes it from the cache. `shows_warnings` says whether a command will
/// show them, or only count them.
pub fn compile(compiler: &Compiler, shows_warnings: bool) -> Result<Compilation, Report> {
    // `Debug` has every option, also those that are yet to be added. The folder keeps grammars
    // apart that are named by the same relative path.
    let key = (BUILD, format!("{compiler:?}"), shows_warnings, std::env::current_dir().ok());
    let store = ImageStore::open(hash(key));
    if let Some(found) = store.as_ref().and_then(find) {
        return Ok(found);
    }
    let witness = Witness::default();
    let compiled = compile_from(compiler, witness.clone())?;
    let report = compiled.report();
    let mut header = EntryHeader {
        observations: Vec::new(),
        files: report.files().map(PathBuf::from).collect(),
        warnings: report.json(),
        remarks: Remarks::new(report, if shows_warnings { Detail::All } else { Detail::Count }),
    };
    if let Some((store, observations)) = store.zip(witness.observations()) {
        header.observations = observations;
        // A path that is not Unicode has no JSON. That, or a full disk, costs only the next run's time.
        if let Ok(bytes) = serde_json::to_vec(&header) {
            let _ = store.add(&bytes, compiled.image());
        }
    }
    Ok(header.with(compiled.into_grammar()))
}

fn find(store: &ImageStore) -> Option<Compilation> {
    let mut present = Present::default();
    store.entries().find_map(|entry| {
        let header: EntryHeader = serde_json::from_slice(&entry.header).ok()?;
        if !header.observations.iter().all(|observation| present.confirms(observation)) {
            return None;
        }
        Some(header.with(Grammar::from_bytes(entry.image()?).ok()?))
    })
}

//! Compiling a grammar only if it has changed.

use std::path::PathBuf;

use grammarc_back::compile::{compile_from, pack_source, restore};
use grammarc_back::{Compiled, Compiler};
use grammarc_front::Report;
use grammarc_runtime::Grammar;
use serde::{Deserialize, Serialize};

use super::hash;
use super::store::{ImageStore, StoredImage};
use super::witness::{Observation, Present, Witness};
use crate::remarks::{Detail, Remarks};

/// Stands for the code that makes an image, and that words its warnings.
const BUILD: [&str; 2] = [env!("GRAMMARC_COMPILER"), grammarc_runtime::generated::VERSION];

/// The cache, as far as it is about one grammar with one set of options.
pub struct ImageCache {
    store: Option<ImageStore>,
    detail: Detail,
}

/// A grammar from the cache, and what its compilation had to say.
pub struct CachedGrammar<G> {
    /// The grammar.
    pub grammar: G,
    /// Every file that was read.
    pub files: Vec<PathBuf>,
    /// All its warnings, as lines of JSON.
    pub warnings: String,
    /// What a command says of those.
    pub(crate) remarks: Remarks,
}

/// An entry's body is the image, which has a checksum of its own, and then the source, which most
/// commands do not read. No other build reads an entry, so it has no version.
#[derive(Serialize, Deserialize)]
struct EntryHeader {
    observations: Vec<Observation>,
    image_bytes: usize,
    source_bytes: usize,
    source_hash: u64,
    files: Vec<PathBuf>,
    warnings: String,
    remarks: Remarks,
}

impl ImageCache {
    /// `shows_warnings` says whether a command will show them, or only count them.
    pub fn open(compiler: &Compiler, shows_warnings: bool) -> Self {
        // `Debug` has every option, also those that are yet to be added. The folder keeps grammars
        // apart that are named by the same relative path.
        let key = (BUILD, format!("{compiler:?}"), shows_warnings, std::env::current_dir().ok());
        let detail = if shows_warnings { Detail::All } else { Detail::Count };
        Self { store: ImageStore::open(hash(key)), detail }
    }

    /// The grammar, if it has been compiled as it is now.
    pub fn find(&self) -> Option<CachedGrammar<Grammar>> {
        self.find_and(|grammar, _, _| Some(grammar))
    }

    /// The same, with where everything was written.
    pub fn find_with_source(&self) -> Option<CachedGrammar<Compiled>> {
        self.find_and(|grammar, header, entry| {
            let bytes = entry.read(header.source_bytes)?;
            if hash(&bytes) != header.source_hash {
                return None;
            }
            restore(grammar, bytemuck::try_cast_slice(&bytes).ok()?)
        })
    }

    fn find_and<G>(
        &self,
        finish: impl Fn(Grammar, &EntryHeader, &mut StoredImage) -> Option<G>,
    ) -> Option<CachedGrammar<G>> {
        let mut present = Present::default();
        self.store.as_ref()?.entries().find_map(|mut entry| {
            let header: EntryHeader = serde_json::from_slice(&entry.header).ok()?;
            if !header.observations.iter().all(|observation| present.confirms(observation)) {
                return None;
            }
            let grammar = Grammar::from_bytes(entry.read(header.image_bytes)?).ok()?;
            let grammar = finish(grammar, &header, &mut entry)?;
            entry.mark_used();
            let EntryHeader { files, warnings, remarks, .. } = header;
            Some(CachedGrammar { grammar, files, warnings, remarks })
        })
    }

    /// Compiles the grammar, and keeps it if it has no errors. The compiler is the one that the
    /// cache was opened with, or that one made to tolerate errors.
    pub fn compile(&self, compiler: &Compiler) -> Result<Compiled, Report> {
        let Some(store) = &self.store else { return compiler.compile() };
        let witness = Witness::default();
        let compiled = compile_from(compiler, witness.clone())?;
        let report = compiled.report();
        let observations = witness.observations().filter(|_| report.errors().is_empty());
        let Some(observations) = observations else { return Ok(compiled) };
        let source = pack_source(&compiled);
        let source: &[u8] = bytemuck::cast_slice(&source);
        let header = EntryHeader {
            observations,
            image_bytes: compiled.image().len(),
            source_bytes: source.len(),
            source_hash: hash(source),
            files: report.files().map(PathBuf::from).collect(),
            warnings: report.json(),
            remarks: Remarks::new(report, self.detail),
        };
        // A path that is not Unicode has no JSON. That, or a full disk, costs only the next run's time.
        if let Ok(header) = serde_json::to_vec(&header) {
            let _ = store.add(&header, &[compiled.image(), source]);
        }
        Ok(compiled)
    }
}

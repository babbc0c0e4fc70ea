//! All that the server knows.

use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use grammarc_runtime::Options;

use crate::revision::{Compilation, Revision};
use crate::shelf::{Shelf, lock};
use crate::task::Tasks;

/// What the user has asked for.
pub struct Settings {
    /// What the pages call the grammar.
    pub name: String,
    /// Files of sentences, profiles and folders of profiles. No other is read or written.
    pub suites: Vec<PathBuf>,
    /// The start symbols and the limits.
    pub options: Options,
}

/// How the grammar stands.
#[derive(Clone, Default)]
pub struct Standing {
    /// The last good version, if there has been one.
    pub revision: Option<Arc<Revision>>,
    /// How many compilations have ended.
    pub compilations: u64,
    pub is_compiling: bool,
    /// The last one failed.
    pub is_broken: bool,
    /// Its errors, or else its warnings.
    pub remarks: Arc<str>,
}

pub struct Workbench {
    pub settings: Settings,
    /// For what outlasts a recompile.
    pub shelf: Shelf,
    pub tasks: Tasks,
    standing: Mutex<Standing>,
}

impl Workbench {
    pub fn new(settings: Settings) -> Self {
        Self {
            settings,
            shelf: Shelf::default(),
            tasks: Tasks::default(),
            standing: Mutex::default(),
        }
    }

    pub fn standing(&self) -> Standing {
        lock(&self.standing).clone()
    }

    pub fn start_compiling(&self) {
        lock(&self.standing).is_compiling = true;
    }

    /// Takes the new grammar, or keeps the last if there is none.
    pub fn finish_compiling(&self, compilation: Compilation) {
        // This also keeps the old grammar from being freed under the lock.
        let old = self.standing();
        let number = old.revision.as_ref().map_or(1, |last| last.number + 1);
        let new = compilation.grammar.map(|grammar| Arc::new(Revision::new(number, grammar)));
        *lock(&self.standing) = Standing {
            is_broken: new.is_none(),
            revision: new.or_else(|| old.revision.clone()),
            compilations: old.compilations + 1,
            is_compiling: false,
            remarks: compilation.remarks.into(),
        };
    }
}

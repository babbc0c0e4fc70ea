//! The work on a grammar, which is done on threads of its own.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, JoinHandle};

use crossbeam_channel::Sender;
use grammarc_front::diagnostics::Diagnostic;
use grammarc_front::query::{Analysis, Rechecker};
use grammarc_front::source::{Cancellation, Overlay, Sources};

use crate::snapshot::Snapshot;

/// The deepest structure that a grammar may have must fit, also in a debug build.
const STACK_BYTES: usize = 16 << 20;

/// What a worker has found, in the text that a grammar had at some revision.
pub struct WorkReport {
    pub grammar: PathBuf,
    pub revision: u64,
    pub finding: Finding,
}

pub enum Finding {
    /// The front end's diagnostics.
    Checked(Sources, Vec<Diagnostic>),
    /// A recheck is over, and gives back what it used, unless it has panicked.
    Rechecked(Option<Box<Rechecker>>),
    /// An analysis has got so far that rechecks can start from it.
    Analysed(Box<Rechecker>),
    Indexed(Box<Snapshot>),
    Linted(Vec<Diagnostic>),
    /// An analysis is over, whether it ran to its end, was cancelled or has panicked.
    Ended {
        has_panicked: bool,
    },
}

/// One piece of work on the files as they are at one revision.
pub struct Assignment {
    pub grammar: PathBuf,
    pub revision: u64,
    pub files: Overlay,
    pub reports: Sender<WorkReport>,
}

pub fn spawn<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> JoinHandle<T> {
    let builder = thread::Builder::new().stack_size(STACK_BYTES);
    builder.spawn(work).expect("the system has a thread to spare")
}

/// Freeing what was made of a large grammar takes as long as several answers.
pub fn discard(value: Option<impl Send + 'static>) {
    if let Some(value) = value {
        spawn(move || drop(value));
    }
}

impl Assignment {
    fn report(&self, finding: Finding) {
        let report = WorkReport { grammar: self.grammar.clone(), revision: self.revision, finding };
        // The server may have ended.
        _ = self.reports.send(report);
    }

    pub fn recheck(self, mut rechecker: Box<Rechecker>, open_files: Vec<PathBuf>) {
        spawn(move || {
            let work = || {
                if let Some((sources, said)) = rechecker.recheck(self.files.clone(), &open_files) {
                    self.report(Finding::Checked(sources, said));
                }
            };
            let is_sound = catch_unwind(AssertUnwindSafe(work)).is_ok();
            self.report(Finding::Rechecked(is_sound.then_some(rechecker)));
        });
    }

    /// The lints cannot be stopped once they have begun, so only the holder of `turn` runs them.
    pub fn analyse(self, cancellation: Cancellation, turn: Arc<Mutex<()>>) {
        spawn(move || {
            let work = || self.analyse_and_lint(&cancellation, &turn);
            let has_panicked = catch_unwind(AssertUnwindSafe(work)).is_err();
            self.report(Finding::Ended { has_panicked });
        });
    }

    fn analyse_and_lint(&self, cancellation: &Cancellation, turn: &Mutex<()>) -> Option<()> {
        let (analysis, rechecker) =
            Rechecker::analyse(self.grammar.clone(), self.files.clone(), cancellation)?;
        if let Some(rechecker) = rechecker {
            self.report(Finding::Analysed(Box::new(rechecker)));
        }
        self.report(Finding::Checked(analysis.sources.clone(), analysis.diagnostics.clone()));
        self.report(Finding::Indexed(Box::new(Snapshot::new(&analysis))));

        let Analysis { sources, diagnostics, grammar, written } = analysis;
        drop(written);
        let grammar = grammar.filter(|_| !diagnostics.iter().any(Diagnostic::is_error))?;
        let _turn = turn.lock().unwrap_or_else(PoisonError::into_inner);
        if !cancellation.is_cancelled() {
            self.report(Finding::Linted(grammarc_back::compile::lint(grammar, &sources)));
        }
        Some(())
    }
}

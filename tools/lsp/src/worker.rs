//! The work on a grammar, which is done on other threads than the one that answers.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::thread::{self, JoinHandle};

use crossbeam_channel::{Sender, unbounded};
use grammarc_front::diagnostics::Diagnostic;
use grammarc_front::grammar::CheckedGrammar;
use grammarc_front::query::{Analysis, Rechecker};
use grammarc_front::source::{Cancellation, Overlay, Sources};

use crate::snapshot::Snapshot;

/// The deepest structure that a grammar may have must fit, also in a debug build.
const STACK_BYTES: usize = 16 << 20;

pub fn spawn<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> JoinHandle<T> {
    let builder = thread::Builder::new().stack_size(STACK_BYTES);
    builder.spawn(work).expect("the system has a thread to spare")
}

/// A thread that does its jobs in turn.
#[derive(Clone)]
pub struct Lane(Sender<Box<dyn FnOnce() + Send>>);

impl Lane {
    pub fn start() -> Self {
        let (jobs, queue) = unbounded::<Box<dyn FnOnce() + Send>>();
        spawn(move || queue.iter().for_each(|job| job()));
        Self(jobs)
    }

    /// The job must catch its own panics.
    pub fn run(&self, job: impl FnOnce() + Send + 'static) {
        _ = self.0.send(Box::new(job));
    }
}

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

/// One thread for each kind of work. The allocator keeps what a thread has freed for that thread,
/// so a new one for each analysis would hold on to several grammars' worth of memory.
#[derive(Clone)]
pub struct Workers {
    rechecks: Lane,
    analyses: Lane,
    /// For what cannot be cancelled, and must hold up no edit.
    chores: Lane,
    reports: Sender<WorkReport>,
}

impl Workers {
    pub fn start(reports: Sender<WorkReport>) -> Self {
        Self { rechecks: Lane::start(), analyses: Lane::start(), chores: Lane::start(), reports }
    }

    /// Freeing what was made of a large grammar takes as long as several answers.
    pub fn discard(&self, value: impl Send + 'static) {
        self.chores.run(move || drop(value));
    }
}

/// One piece of work on the files as they are at one revision.
pub struct Assignment {
    pub grammar: PathBuf,
    pub revision: u64,
    pub files: Overlay,
    pub workers: Workers,
}

impl Assignment {
    fn report(&self, finding: Finding) {
        let report = WorkReport { grammar: self.grammar.clone(), revision: self.revision, finding };
        // The server may have ended.
        _ = self.workers.reports.send(report);
    }

    pub fn recheck(self, mut rechecker: Box<Rechecker>, open_files: Vec<PathBuf>) {
        self.workers.rechecks.clone().run(move || {
            let work = || {
                if let Some((sources, said)) = rechecker.recheck(self.files.clone(), &open_files) {
                    self.report(Finding::Checked(sources, said));
                }
            };
            let is_sound = catch_unwind(AssertUnwindSafe(work)).is_ok();
            self.report(Finding::Rechecked(is_sound.then_some(rechecker)));
        });
    }

    pub fn analyse(self, cancellation: Cancellation) {
        self.workers.analyses.clone().run(move || {
            match catch_unwind(AssertUnwindSafe(|| self.check_and_index(&cancellation))) {
                Ok(Some((grammar, sources))) => self.lint(grammar, sources, cancellation),
                result => self.report(Finding::Ended { has_panicked: result.is_err() }),
            }
        });
    }

    /// Gives the grammar if it has no errors.
    fn check_and_index(&self, cancellation: &Cancellation) -> Option<(CheckedGrammar, Sources)> {
        let (analysis, rechecker) =
            Rechecker::analyse(self.grammar.clone(), self.files.clone(), cancellation)?;
        if let Some(rechecker) = rechecker {
            self.report(Finding::Analysed(Box::new(rechecker)));
        }
        self.report(Finding::Checked(analysis.sources.clone(), analysis.diagnostics.clone()));
        self.report(Finding::Indexed(Box::new(Snapshot::new(&analysis))));
        let Analysis { sources, diagnostics, grammar, .. } = analysis;
        grammar.filter(|_| !diagnostics.iter().any(Diagnostic::is_error)).zip(Some(sources))
    }

    fn lint(self, grammar: CheckedGrammar, sources: Sources, cancellation: Cancellation) {
        self.workers.chores.clone().run(move || {
            let work = || {
                if !cancellation.is_cancelled() {
                    self.report(Finding::Linted(grammarc_back::compile::lint(grammar, &sources)));
                }
            };
            let has_panicked = catch_unwind(AssertUnwindSafe(work)).is_err();
            self.report(Finding::Ended { has_panicked });
        });
    }
}

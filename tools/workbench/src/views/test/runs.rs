//! Each suite's runs: one for every version of the grammar that the view has been shown with.

use std::collections::HashMap;
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use grammarc_inspect::suite::{Change, Retention, Run, Suite, TestReport, TestSettings, changes};
use grammarc_jobs::Error;
use grammarc_runtime::Options;
use grammarc_treebank::Treebank;

use crate::revision::Revision;
use crate::shelf::lock;
use crate::task::{Progress, Task, TaskState};
use crate::view::Visit;

/// Only so many readings of a sentence are looked at, since three runs are held in memory.
const MOST_READINGS: usize = 100;
/// A small suite is done within this time, and so never shows its progress.
const PATIENCE: Duration = Duration::from_millis(150);

pub struct FinishedRun {
    revision: u64,
    run: Run,
    pub report: TestReport,
    /// The gold trees that cannot be read.
    pub warnings: Vec<String>,
    /// The profile that it is of, if it is of just one.
    pub profile: Option<PathBuf>,
    /// Against the last run with an earlier grammar.
    pub since_last: Option<Comparison>,
    /// Against the first run, if that is another.
    pub since_first: Option<Comparison>,
}

pub struct Comparison {
    /// How often the grammar was compiled between the two runs.
    pub edits: usize,
    pub changes: Vec<Change>,
}

#[derive(Default)]
struct Histories(Mutex<HashMap<PathBuf, History>>);

#[derive(Default)]
struct History {
    first: Option<Arc<FinishedRun>>,
    /// The last with an earlier grammar than the attempt's.
    earlier: Option<Arc<FinishedRun>>,
    last: Option<Arc<FinishedRun>>,
    attempt: Option<Attempt>,
}

struct Attempt {
    revision: u64,
    task: Task<FinishedRun>,
}

/// How a suite's run stands, which is started if need be, and the last one that has finished.
pub fn current(visit: &Visit, suite: &Path) -> (TaskState<FinishedRun>, Option<Arc<FinishedRun>>) {
    let histories = visit.workbench.shelf.get::<Histories>();
    let mut histories = lock(&histories.0);
    let history = histories.entry(suite.to_owned()).or_default();
    let mut patience = Duration::ZERO;
    if history.attempt.as_ref().is_none_or(|attempt| attempt.revision < visit.revision.number) {
        history.start(visit, suite);
        patience = PATIENCE;
    }
    (history.collect(patience).expect("it has been started"), history.last.clone())
}

pub fn restart(visit: &Visit, suite: &Path) {
    let histories = visit.workbench.shelf.get::<Histories>();
    lock(&histories.0).entry(suite.to_owned()).or_default().start(visit, suite);
}

impl History {
    /// Takes the attempt's run, if that has finished.
    fn collect(&mut self, patience: Duration) -> Option<TaskState<FinishedRun>> {
        let state = self.attempt.as_ref()?.task.state(patience);
        if let TaskState::Done(run) = &state {
            self.first.get_or_insert_with(|| run.clone());
            self.last = Some(run.clone());
        }
        Some(state)
    }

    fn start(&mut self, visit: &Visit, suite: &Path) {
        // A run may have finished while another view was shown.
        self.collect(Duration::ZERO);
        let revision = visit.revision.number;
        if self.last.as_ref().is_some_and(|last| last.revision < revision) {
            self.earlier.clone_from(&self.last);
        }
        let order = RunOrder {
            suite: suite.to_owned(),
            revision: visit.revision.clone(),
            options: visit.options(),
            first: self.first.clone(),
            earlier: self.earlier.clone(),
        };
        let task = visit.workbench.tasks.start("Reading the suite", |it| order.carry_out(it));
        self.attempt = Some(Attempt { revision, task });
    }
}

/// All that a run needs.
struct RunOrder {
    suite: PathBuf,
    revision: Arc<Revision>,
    options: Options,
    first: Option<Arc<FinishedRun>>,
    earlier: Option<Arc<FinishedRun>>,
}

impl RunOrder {
    fn carry_out(mut self, progress: &Arc<Progress>) -> Result<FinishedRun, Error> {
        let treebank = self.suite.is_dir().then(|| Treebank::find(&self.suite)).transpose()?;
        let suite = match &treebank {
            Some(treebank) => Suite::of_treebank(treebank, false)?,
            None => Suite::of_file(&self.suite)?,
        };
        if suite.items.is_empty() {
            return Err(format!("`{}` has no sentences", self.suite.display()).into());
        }
        let grammar = self.revision.grammar();
        self.options.labels = false;
        self.options.structures = grammar.is_nltk();
        let settings = TestSettings {
            options: self.options.clone(),
            threads: std::thread::available_parallelism().map_or(1, NonZero::get),
            most: Some(MOST_READINGS),
            retention: Retention::Comparable,
        };
        progress.begin("Testing", suite.items.len());
        let run = suite.run(grammar, &settings, || {
            progress.adopt_thread();
            progress.advance();
        })?;
        progress.begin("Comparing", 0);
        let compare = |then: &Arc<FinishedRun>| Comparison {
            edits: (self.revision.number - then.revision) as usize,
            changes: changes(&then.run, &run, grammar, &self.options),
        };
        let is_older = |first: &&Arc<FinishedRun>| {
            self.earlier.as_ref().is_some_and(|earlier| first.revision < earlier.revision)
        };
        let since_last = self.earlier.as_ref().map(compare);
        let since_first = self.first.as_ref().filter(is_older).map(compare);
        // Sentences that were cut short would pass for lost.
        progress.check()?;
        let profile = match treebank.as_ref().map(Treebank::profiles) {
            Some([only]) => Some(only.clone()),
            _ => None,
        };
        let report = TestReport::new(&run, None);
        let revision = self.revision.number;
        Ok(FinishedRun {
            revision,
            run,
            report,
            warnings: suite.warnings,
            profile,
            since_last,
            since_first,
        })
    }
}

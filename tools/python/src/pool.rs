//! A job's pool lends a worker to each input, and takes it back when the results are done with.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use grammarc_front::syntax::udf;
use grammarc_jobs::{Input, Job, Verb, Wanted, Worker};
use grammarc_runtime::{Grammar, Options};
use grammarc_treebank::gold::Inventory;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use self_cell::self_cell;

use crate::answer::{Raised, Records, raised};
use crate::exception::Exception;
use crate::grammar::LoadedGrammar;
use crate::interrupt::{Stop, released, should_stop};
use crate::keywords::Keywords;
use crate::record::{Record, RecordMaker};

/// A worker takes megabytes, so only the latest so many pools keep theirs.
const MAX_POOLS: usize = 32;

self_cell! {
    pub struct Idle {
        owner: Arc<Grammar>,
        #[not_covariant]
        dependent: Worker,
    }
}

type IdleWorkers = Mutex<Vec<Idle>>;

/// An input's first results, its fragments and its error, as _batch.py takes them.
type BatchAnswer = (Vec<Record>, Vec<Record>, Raised);

/// An input as Python gives it.
#[derive(FromPyObject)]
pub enum GivenInput {
    Text(String),
    Tokens(Vec<String>),
}

impl From<GivenInput> for Input {
    fn from(given: GivenInput) -> Self {
        match given {
            GivenInput::Text(text) => Self::new(text),
            GivenInput::Tokens(tokens) => Self::of_tokens(tokens),
        }
    }
}

/// A grammar and a job, with the workers that are not in use.
#[pyclass(frozen, module = "grammarc._native")]
pub struct Pool {
    pub grammar: Arc<Grammar>,
    pub job: Job,
    /// A reading gives only the lines of its productions.
    pub as_lines: bool,
    idle: Arc<IdleWorkers>,
}

/// Only a thread that has the GIL locks, so a process that forks never copies a held lock.
pub fn lock<'a, T>(_: Python<'_>, mutex: &'a Mutex<T>) -> MutexGuard<'a, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Pool {
    pub fn take_back(&self, py: Python<'_>, worker: Idle) {
        static LATEST: Mutex<VecDeque<Weak<IdleWorkers>>> = Mutex::new(VecDeque::new());
        lock(py, &self.idle).push(worker);
        let own = Arc::downgrade(&self.idle);
        let mut latest = lock(py, &LATEST);
        latest.retain(|pool| pool.strong_count() > 0 && !pool.ptr_eq(&own));
        latest.push_back(own);
        if latest.len() > MAX_POOLS
            && let Some(oldest) = latest.pop_front().and_then(|pool| pool.upgrade())
        {
            lock(py, &oldest).clear();
        }
    }

    pub fn borrow(&self, py: Python<'_>) -> PyResult<Idle> {
        let new = || Ok(Idle::try_new(self.grammar.clone(), |it| Worker::new(it, &self.job))?);
        let known = lock(py, &self.idle).pop();
        known.map_or_else(|| released(py, None, new), Ok)
    }

    /// Lends a worker to some work. One that was interrupted, or that panicked, is dropped.
    pub fn lend<T: Send>(
        &self,
        py: Python<'_>,
        stop: Option<&Stop>,
        work: impl FnOnce(&mut Worker<'_>) -> T + Send,
    ) -> PyResult<T> {
        let mut idle = self.borrow(py)?;
        let result = released(py, stop, || Ok(idle.with_dependent_mut(|_, worker| work(worker))))?;
        self.take_back(py, idle);
        Ok(result)
    }
}

#[pymethods]
impl Pool {
    /// The verb `lines` parses, and gives only the lines of each tree's productions.
    #[new]
    fn new(
        py: Python<'_>,
        image: &LoadedGrammar,
        verb: &str,
        settings: Keywords,
    ) -> PyResult<Self> {
        let as_lines = verb == "lines";
        let verb = match verb {
            "parse" | "lines" => Verb::Parse,
            "generate" => Verb::Generate,
            "transfer" => Verb::Transfer,
            _ => return Err(PyValueError::new_err(format!("no job is named `{verb}`"))),
        };
        let mut options = Options::from(settings);
        options.pruner.clone_from(&image.pruner);
        let job = Job::new(verb, options);
        let pool = Self { grammar: image.grammar.clone(), job, as_lines, idle: Arc::default() };
        // The first worker finds what is wrong with the options.
        pool.lend(py, None, |_| ())?;
        Ok(pool)
    }

    /// Answers each input.
    fn answer(
        &self,
        py: Python<'_>,
        inputs: Vec<GivenInput>,
        most: usize,
        stop: &Stop,
    ) -> PyResult<Vec<BatchAnswer>> {
        let answers: Vec<_> = self.lend(py, Some(stop), |worker| {
            let answer = |given: GivenInput| {
                worker.answer(&given.into(), Wanted::Best(most), |answer| {
                    let records = answer.records(most, self.as_lines);
                    (records, answer.fragment_records(), answer.failure())
                })
            };
            inputs.into_iter().take_while(|_| !should_stop()).map(answer).collect()
        })?;
        let answer = |(records, fragments, failure)| (records, fragments, raised(py, failure));
        Ok(answers.into_iter().map(answer).collect())
    }

    /// The reading that a derivation is of a sentence.
    fn rebuild(&self, py: Python<'_>, derivation: &str, sentence: &str) -> PyResult<Record> {
        let tree = udf::read(derivation)
            .map_err(|why| Exception::Input(format!("malformed derivation: {why}")))?;
        let rebuilt = self.lend(py, None, |worker| {
            let parser = worker.parser().ok_or("this pool does not parse".to_owned())?;
            let reading = Inventory::new(parser.grammar()).rebuild(parser, sentence, &tree);
            let reading = reading.map_err(|cause| cause.to_string())?;
            Ok(RecordMaker::new(false).reading(&reading, None))
        })?;
        Ok(rebuilt.map_err(Exception::Input)?)
    }

    /// The number of an input's results, and why there are no more.
    fn count(&self, py: Python<'_>, input: GivenInput) -> PyResult<(u128, Raised)> {
        let (total, failure) = self.lend(py, None, |worker| {
            worker.answer(&input.into(), Wanted::Count, |it| (it.total(), it.failure()))
        })?;
        Ok((total, raised(py, failure)))
    }
}

//! A job's pool lends a worker to each input, and takes it back when the results are done with.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use grammarc_jobs::{Input, Job, Verb, Wanted, Worker};
use grammarc_runtime::{Grammar, Options};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use self_cell::self_cell;

use crate::answer::{Raised, Records, raised};
use crate::grammar::LoadedGrammar;
use crate::interrupt::{Stop, released, should_stop};
use crate::keywords::Keywords;
use crate::record::Record;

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
        inputs: Vec<String>,
        most: usize,
        stop: &Stop,
    ) -> PyResult<Vec<BatchAnswer>> {
        let answers: Vec<_> = self.lend(py, Some(stop), |worker| {
            let answer = |text| {
                worker.answer(&Input::new(text), Wanted::Best(most), |answer| {
                    let records = answer.records(most, self.as_lines);
                    (records, answer.fragment_records(), answer.failure())
                })
            };
            inputs.into_iter().take_while(|_| !should_stop()).map(answer).collect()
        })?;
        let answer = |(records, fragments, failure)| (records, fragments, raised(py, failure));
        Ok(answers.into_iter().map(answer).collect())
    }

    /// The number of an input's results, and why there are no more.
    fn count(&self, py: Python<'_>, input: String) -> PyResult<(u128, Raised)> {
        let (total, failure) = self.lend(py, None, |worker| {
            worker.answer(&Input::new(input), Wanted::Count, |it| (it.total(), it.failure()))
        })?;
        Ok((total, raised(py, failure)))
    }
}

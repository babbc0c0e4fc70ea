//! A task lends a worker to each input, and takes it back when the input's results are done with.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::time::Duration;

use grammarc_runtime::{Grammar, Options};
use pyo3::exceptions::{PyBaseException, PyValueError};
use pyo3::prelude::*;
use self_cell::{MutBorrow, self_cell};

use crate::fault::Fault;
use crate::grammar::Image;
use crate::interrupt::{Stop, released, should_stop};
use crate::record::{Record, Recorder};
use crate::worker::{Source, Verb, Worker};

self_cell! {
    struct Idle {
        owner: Arc<Grammar>,
        #[not_covariant]
        dependent: Worker,
    }
}

type Results<'w> = Box<dyn Source + 'w>;

self_cell! {
    struct Busy {
        owner: MutBorrow<Idle>,
        #[covariant]
        dependent: Results,
    }
}

/// _options.py's `Settings`.
#[derive(FromPyObject)]
struct Settings {
    roots: Vec<String>,
    yy: bool,
    labels: bool,
    structures: bool,
    unknown_words: bool,
    final_test: bool,
    robust: bool,
    boldness: Option<f64>,
    timeout: Option<f64>,
    max_words: Option<usize>,
    max_chart_megabytes: Option<usize>,
    max_unpack_megabytes: Option<usize>,
}

impl From<Settings> for Options {
    fn from(settings: Settings) -> Self {
        let mut options = Self::default();
        (options.roots, options.yy) = (settings.roots, settings.yy);
        (options.labels, options.structures) = (settings.labels, settings.structures);
        options.unknown_words = settings.unknown_words;
        options.subsumption_test = settings.final_test;
        options.robust = settings.robust;
        options.boldness = settings.boldness.unwrap_or(options.boldness);
        let limits = &mut options.limits;
        limits.should_stop = Some(should_stop);
        limits.time = settings.timeout.and_then(|time| Duration::try_from_secs_f64(time).ok());
        limits.words = settings.max_words.unwrap_or(limits.words);
        limits.chart_megabytes = settings.max_chart_megabytes.unwrap_or(limits.chart_megabytes);
        limits.unpack_megabytes = settings.max_unpack_megabytes.unwrap_or(limits.unpack_megabytes);
        options
    }
}

/// A grammar, a verb and options, with the workers that are not in use.
#[pyclass(frozen, module = "grammarc._native")]
pub struct Task {
    grammar: Arc<Grammar>,
    verb: Verb,
    options: Options,
    idle: Arc<Pool>,
}

type Pool = Mutex<Vec<Idle>>;

/// A worker takes megabytes, so only the latest so many tasks keep theirs.
const MAX_POOLS: usize = 32;

/// Only a thread that has the GIL locks, so a process that forks never copies a held lock.
fn lock<'a, T>(_: Python<'_>, mutex: &'a Mutex<T>) -> MutexGuard<'a, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// An exception as a value.
type Raised = Option<Py<PyBaseException>>;

/// An input's first results, its fragments and its fault.
type Answer = (Vec<Record>, Vec<Record>, Raised);

fn raised(py: Python<'_>, fault: Option<Fault>) -> Raised {
    fault.map(|fault| PyErr::from(fault).into_value(py))
}

fn take(source: &mut dyn Source, most: usize) -> Vec<Record> {
    let mut recorder = Recorder::default();
    std::iter::from_fn(|| source.next(&mut recorder)).take(most).collect()
}

impl Task {
    fn take_back(&self, py: Python<'_>, worker: Idle) {
        static LATEST: Mutex<VecDeque<Weak<Pool>>> = Mutex::new(VecDeque::new());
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

    fn borrow(&self, py: Python<'_>) -> PyResult<Idle> {
        let new = |grammar| Idle::try_new(grammar, |it| Worker::new(it, self.verb, &self.options));
        let known = lock(py, &self.idle).pop();
        known.map_or_else(|| released(py, None, || new(self.grammar.clone())), Ok)
    }

    /// Lends a worker to some work. One that was interrupted, or that panicked, is dropped.
    fn lend<T: Send>(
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
impl Task {
    #[new]
    fn new(py: Python<'_>, image: &Image, verb: &str, settings: Settings) -> PyResult<Self> {
        let verb = match verb {
            "parse" => Verb::Parse,
            "lines" => Verb::Lines,
            "generate" => Verb::Generate,
            "transfer" => Verb::Transfer,
            _ => return Err(PyValueError::new_err(format!("no task is named `{verb}`"))),
        };
        let (grammar, mut options) = (image.grammar.clone(), Options::from(settings));
        options.pruner.clone_from(&image.pruner);
        let task = Self { grammar, verb, options, idle: Arc::default() };
        // The first worker finds what is wrong with the options.
        task.lend(py, None, |_| ())?;
        Ok(task)
    }

    /// Starts on one input.
    fn start(task: &Bound<'_, Self>, input: String) -> PyResult<Stream> {
        static STREAMS: AtomicU64 = AtomicU64::new(0);
        let number = STREAMS.fetch_add(1, Ordering::Relaxed);
        let stream = Stream { task: task.clone().unbind(), input, number, taken: Some(0).into() };
        stream.read(task.py(), 0, |_| ())?;
        Ok(stream)
    }

    /// Answers each input.
    fn answer(
        &self,
        py: Python<'_>,
        inputs: Vec<String>,
        most: usize,
        stop: &Stop,
    ) -> PyResult<Vec<Answer>> {
        let answers: Vec<_> = self.lend(py, Some(stop), |worker| {
            let answer = |input: &String| {
                let mut source = worker.start(input);
                (take(&mut *source, most), source.fragments(), source.fault())
            };
            inputs.iter().take_while(|_| !should_stop()).map(answer).collect()
        })?;
        let answer = |(records, fragments, fault)| (records, fragments, raised(py, fault));
        Ok(answers.into_iter().map(answer).collect())
    }

    /// The number of an input's results.
    fn count(&self, py: Python<'_>, input: &str) -> PyResult<u128> {
        let counted = self.lend(py, None, |worker| {
            let mut source = worker.start(input);
            let count = source.count();
            source.fault().map_or(Ok(count), Err)
        });
        Ok(counted??)
    }
}

/// The most workers that wait for their streams to be read on.
const MAX_WAITING: usize = 16;

/// A worker in the middle of a stream's input.
struct Waiting {
    stream: u64,
    task: Py<Task>,
    busy: Busy,
}

impl Waiting {
    fn release(self, py: Python<'_>) {
        self.task.get().take_back(py, self.busy.into_owner().into_inner());
    }
}

/// Those of all tasks, the longest unused first.
fn waiting(py: Python<'_>) -> MutexGuard<'static, VecDeque<Waiting>> {
    static WAITING: Mutex<VecDeque<Waiting>> = Mutex::new(VecDeque::new());
    lock(py, &WAITING)
}

/// The results of one input that have not been taken yet. If its worker has been needed elsewhere,
/// it starts again, and passes over the results that it has given.
#[pyclass(frozen, module = "grammarc._native")]
pub struct Stream {
    task: Py<Task>,
    input: String,
    number: u64,
    /// How many results it has given. It is absent while it works, and for good once that is
    /// interrupted.
    taken: Mutex<Option<usize>>,
}

impl Stream {
    fn claim(&self, py: Python<'_>) -> Option<Waiting> {
        let mut waiting = waiting(py);
        let place = waiting.iter().position(|one| one.stream == self.number)?;
        waiting.remove(place)
    }

    fn start_after(&self, py: Python<'_>, taken: usize) -> PyResult<Busy> {
        let idle = MutBorrow::new(self.task.get().borrow(py)?);
        let input = &self.input;
        released(py, None, || {
            let mut busy = Busy::new(idle, |idle| {
                idle.borrow_mut().with_dependent_mut(|_, worker| worker.start(input))
            });
            busy.with_dependent_mut(|_, source| {
                let mut recorder = Recorder::default();
                std::iter::from_fn(|| source.next(&mut recorder)).take(taken).for_each(drop);
            });
            Ok(busy)
        })
    }

    fn wait(&self, py: Python<'_>, busy: Busy) {
        let mut waiting = waiting(py);
        waiting.push_back(Waiting { stream: self.number, task: self.task.clone_ref(py), busy });
        // Another task may never want its worker again, so that one is dropped.
        if waiting.len() > MAX_WAITING
            && let Some(oldest) = waiting.pop_front().filter(|it| it.task.is(&self.task))
        {
            oldest.release(py);
        }
    }

    /// Takes up to so many results, and then asks something more of the source.
    fn read<T: Send>(
        &self,
        py: Python<'_>,
        most: usize,
        ask: impl FnOnce(&dyn Source) -> T + Send,
    ) -> PyResult<(Vec<Record>, T)> {
        let lost = || Fault::Limit("the work on this input was interrupted".to_owned());
        let taken = lock(py, &self.taken).take().ok_or_else(lost)?;
        let mut busy = match self.claim(py) {
            Some(waiting) => waiting.busy,
            None => self.start_after(py, taken)?,
        };
        let (records, answer) = released(py, None, || {
            Ok(busy.with_dependent_mut(|_, source| (take(&mut **source, most), ask(&**source))))
        })?;
        *lock(py, &self.taken) = Some(taken + records.len());
        self.wait(py, busy);
        Ok((records, answer))
    }
}

#[pymethods]
impl Stream {
    /// The next results, which are fewer than `most` only at the end, and the fault so far.
    fn take(&self, py: Python<'_>, most: usize) -> PyResult<(Vec<Record>, Raised)> {
        let (records, fault) = self.read(py, most, |source| source.fault())?;
        Ok((records, raised(py, fault)))
    }

    fn fragments(&self, py: Python<'_>) -> PyResult<Vec<Record>> {
        Ok(self.read(py, 0, |source| source.fragments())?.1)
    }
}

impl Drop for Stream {
    fn drop(&mut self) {
        Python::try_attach(|py| self.claim(py).map(|waiting| waiting.release(py)));
    }
}

//! The results of one input, made as Python asks for them.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard};

use grammarc_jobs::{Input, Wanted};
use pyo3::prelude::*;
use self_cell::{MutBorrow, self_cell};

use crate::answer::{Raised, Records, raised};
use crate::exception::Exception;
use crate::interrupt::released;
use crate::pool::{GivenInput, Idle, Pool, lock};
use crate::record::Record;

type HeldRecords<'w> = Box<dyn Records + 'w>;

self_cell! {
    struct Busy {
        owner: MutBorrow<Idle>,
        #[covariant]
        dependent: HeldRecords,
    }
}

/// The most workers that wait for their streams to be read on.
const MAX_WAITING: usize = 16;

/// A worker in the middle of a stream's input.
struct Waiting {
    stream: u64,
    pool: Py<Pool>,
    busy: Busy,
}

impl Waiting {
    fn release(self, py: Python<'_>) {
        self.pool.get().take_back(py, self.busy.into_owner().into_inner());
    }
}

/// Those of all pools, the longest unused first.
fn waiting(py: Python<'_>) -> MutexGuard<'static, VecDeque<Waiting>> {
    static WAITING: Mutex<VecDeque<Waiting>> = Mutex::new(VecDeque::new());
    lock(py, &WAITING)
}

/// The results of one input that have not been taken yet. If its worker has been needed elsewhere,
/// it starts again, and passes over the results that it has given.
#[pyclass(frozen, module = "grammarc._native")]
pub struct Stream {
    pool: Py<Pool>,
    input: Input,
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

    /// Gives its worker back, if it has one.
    fn release(&self, py: Python<'_>) {
        if let Some(waiting) = self.claim(py) {
            waiting.release(py);
        }
    }

    fn start_after(&self, py: Python<'_>, taken: usize) -> PyResult<Busy> {
        let idle = MutBorrow::new(self.pool.get().borrow(py)?);
        let input = &self.input;
        released(py, None, || {
            let mut busy = Busy::new(idle, |idle| {
                idle.borrow_mut().with_dependent_mut(|_, worker| {
                    Box::new(worker.start(input, Wanted::All)) as HeldRecords<'_>
                })
            });
            busy.with_dependent_mut(|_, answer| answer.pass_over(taken));
            Ok(busy)
        })
    }

    fn wait(&self, py: Python<'_>, busy: Busy) {
        let mut waiting = waiting(py);
        waiting.push_back(Waiting { stream: self.number, pool: self.pool.clone_ref(py), busy });
        // Another pool may never want its worker again, so that one is dropped.
        if waiting.len() > MAX_WAITING
            && let Some(oldest) = waiting.pop_front().filter(|it| it.pool.is(&self.pool))
        {
            oldest.release(py);
        }
    }

    /// Takes up to so many results, and then asks something more of the answer.
    fn read<T: Send>(
        &self,
        py: Python<'_>,
        most: usize,
        ask: impl FnOnce(&dyn Records) -> T + Send,
    ) -> PyResult<(Vec<Record>, T)> {
        let lost = || Exception::Limit("the work on this input was interrupted".to_owned());
        let taken = lock(py, &self.taken).take().ok_or_else(lost)?;
        let mut busy = match self.claim(py) {
            Some(waiting) => waiting.busy,
            None => self.start_after(py, taken)?,
        };
        let as_lines = self.pool.get().as_lines;
        let (records, asked) = released(py, None, || {
            Ok(busy.with_dependent_mut(|_, it| (it.records(most, as_lines), ask(&**it))))
        })?;
        *lock(py, &self.taken) = Some(taken + records.len());
        self.wait(py, busy);
        Ok((records, asked))
    }
}

#[pymethods]
impl Stream {
    /// Starts on one input.
    #[new]
    fn new(py: Python<'_>, pool: Py<Pool>, input: GivenInput) -> PyResult<Self> {
        static STREAMS: AtomicU64 = AtomicU64::new(0);
        let number = STREAMS.fetch_add(1, Ordering::Relaxed);
        let stream = Self { pool, input: input.into(), number, taken: Some(0).into() };
        stream.read(py, 0, |_| ())?;
        Ok(stream)
    }

    /// The next results, which are fewer than `most` only at the end, and the error so far.
    fn take(&self, py: Python<'_>, most: usize) -> PyResult<(Vec<Record>, Raised)> {
        let (records, mut failure) = self.read(py, most, |answer| answer.failure())?;
        if most > 0
            && let Some(shallow) = failure.take_if(|failure| failure.is_shallow())
        {
            self.release(py);
            let pool = self.pool.get();
            failure = Some(pool.lend(py, None, |worker| worker.diagnose(&self.input, shallow))?);
        }
        Ok((records, raised(py, failure)))
    }

    fn fragments(&self, py: Python<'_>) -> PyResult<Vec<Record>> {
        Ok(self.read(py, 0, |answer| answer.fragment_records())?.1)
    }
}

impl Drop for Stream {
    fn drop(&mut self) {
        Python::try_attach(|py| self.release(py));
    }
}

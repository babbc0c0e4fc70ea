//! Work on a thread of its own, which shows progress and can be cancelled.

use std::cell::RefCell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Condvar, Mutex, PoisonError, Weak};
use std::thread;
use std::time::{Duration, Instant};

use grammarc_jobs::Error;

use crate::shelf::lock;

/// Compiling and unpacking recurse as deep as a structure or a tree is.
pub const STACK_BYTES: usize = 1 << 26;

/// What a page says after a panic.
pub const PANICKED: &str = "grammarc has a bug; the terminal says more";

thread_local! {
    /// That of the task which this thread works for.
    static CURRENT: RefCell<Option<Arc<Progress>>> = const { RefCell::new(None) };
}

/// Whether the task that this thread works for has been cancelled. The runtime's limits call it.
pub fn should_stop() -> bool {
    CURRENT.with_borrow(|current| current.as_ref().is_some_and(|it| it.is_cancelled()))
}

/// How far a task has got.
pub struct Progress {
    pub id: u64,
    pub started: Instant,
    stage: Mutex<Stage>,
    is_cancelled: AtomicBool,
}

/// What a task is doing.
#[derive(Clone)]
pub struct Stage {
    /// Such as "Parsing".
    pub label: String,
    pub done: usize,
    /// How many steps there are, or 0 if that is not known.
    pub total: usize,
}

impl Progress {
    /// Starts a stage of so many steps, or of an unknown number if that is 0.
    pub fn begin(&self, label: &str, total: usize) {
        *lock(&self.stage) = Stage { label: label.to_owned(), done: 0, total };
    }

    /// Counts a step.
    pub fn advance(&self) {
        lock(&self.stage).done += 1;
    }

    pub fn stage(&self) -> Stage {
        lock(&self.stage).clone()
    }

    pub fn cancel(&self) {
        self.is_cancelled.store(true, Ordering::Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.is_cancelled.load(Ordering::Relaxed)
    }

    /// Fails if the task is cancelled. What was cut short must not pass for a result.
    pub fn check(&self) -> Result<(), &'static str> {
        if self.is_cancelled() { Err("cancelled") } else { Ok(()) }
    }

    /// Makes [`should_stop`] follow this task on the calling thread. Its own thread does already.
    pub fn adopt_thread(self: &Arc<Self>) {
        CURRENT.set(Some(self.clone()));
    }
}

/// What some work gave, or why it gave nothing.
pub type TaskResult<T> = Result<Arc<T>, String>;

/// How a task stands.
pub enum TaskState<T> {
    Running(Arc<Progress>),
    /// It was cancelled, or it failed.
    Stopped(String),
    Done(Arc<T>),
}

/// Work that has been started. Dropping it cancels the work.
pub struct Task<T> {
    progress: Arc<Progress>,
    ending: Arc<Ending<T>>,
}

struct Ending<T> {
    result: Mutex<Option<TaskResult<T>>>,
    has_come: Condvar,
}

impl<T> Ending<T> {
    fn set(&self, result: TaskResult<T>) {
        *lock(&self.result) = Some(result);
        self.has_come.notify_all();
    }
}

impl<T> Task<T> {
    pub fn progress(&self) -> &Arc<Progress> {
        &self.progress
    }

    /// The result, if the work has ended or does so within this time.
    pub fn wait(&self, time: Duration) -> Option<TaskResult<T>> {
        let result = lock(&self.ending.result);
        let waited = self.ending.has_come.wait_timeout_while(result, time, |it| it.is_none());
        waited.unwrap_or_else(PoisonError::into_inner).0.clone()
    }

    /// How it stands, once it has ended or this time has passed.
    pub fn state(&self, patience: Duration) -> TaskState<T> {
        match self.wait(patience) {
            Some(Ok(value)) => TaskState::Done(value),
            _ if self.progress.is_cancelled() => TaskState::Stopped("Cancelled.".to_owned()),
            Some(Err(why)) => TaskState::Stopped(why),
            None => TaskState::Running(self.progress.clone()),
        }
    }
}

impl<T> Drop for Task<T> {
    fn drop(&mut self) {
        self.progress.cancel();
    }
}

/// Starts tasks, and finds them again when a page asks to cancel one.
#[derive(Default)]
pub struct Tasks {
    last_id: AtomicU64,
    started: Mutex<Vec<Weak<Progress>>>,
}

impl Tasks {
    /// Starts some work. It should end soon after [`Progress::is_cancelled`].
    pub fn start<T: Send + Sync + 'static>(
        &self,
        label: &str,
        work: impl FnOnce(&Arc<Progress>) -> Result<T, Error> + Send + 'static,
    ) -> Task<T> {
        let progress = Arc::new(Progress {
            id: self.last_id.fetch_add(1, Ordering::Relaxed) + 1,
            started: Instant::now(),
            stage: Mutex::new(Stage { label: label.to_owned(), done: 0, total: 0 }),
            is_cancelled: AtomicBool::new(false),
        });
        let mut started = lock(&self.started);
        started.retain(|progress| progress.strong_count() > 0);
        started.push(Arc::downgrade(&progress));
        drop(started);

        let ending = Arc::new(Ending { result: Mutex::new(None), has_come: Condvar::new() });
        let task = Task { progress: progress.clone(), ending: ending.clone() };
        let spawned = thread::Builder::new().stack_size(STACK_BYTES).spawn(move || {
            progress.adopt_thread();
            let result = panic::catch_unwind(AssertUnwindSafe(|| work(&progress)));
            let result = result.unwrap_or_else(|_| Err(PANICKED.into()));
            ending.set(result.map(Arc::new).map_err(|error| error.to_string()));
        });
        if let Err(error) = spawned {
            task.ending.set(Err(format!("cannot start a thread: {error}")));
        }
        task
    }

    /// Cancels the task with an id, if it is still there.
    pub fn cancel(&self, id: u64) {
        let started = lock(&self.started);
        started
            .iter()
            .filter_map(Weak::upgrade)
            .filter(|it| it.id == id)
            .for_each(|it| it.cancel());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const LONG: Duration = Duration::from_secs(60);

    #[test]
    fn only_the_cancelled_task_is_told_to_stop() {
        let tasks = Tasks::default();
        let [first, second] = [1, 2].map(|number| {
            tasks.start("Waiting", move |_| {
                while !should_stop() {
                    thread::sleep(Duration::from_millis(1));
                }
                Ok(number)
            })
        });
        tasks.cancel(second.progress().id);
        assert_eq!(second.wait(LONG), Some(Ok(Arc::new(2))));
        assert_eq!(first.wait(Duration::from_millis(20)), None);
    }

    #[test]
    fn a_panic_is_a_result() {
        let task: Task<()> = Tasks::default().start("Failing", |_| panic!("on purpose"));
        assert!(task.wait(LONG).unwrap().unwrap_err().contains("bug"));
    }
}

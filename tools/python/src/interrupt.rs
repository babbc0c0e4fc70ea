//! Working without the GIL, and still hearing Ctrl-C.
//!
//! Python runs a signal's handler only when its main thread asks. The engine calls [`should_stop`]
//! as it works, and that asks a few times a second. A batch's threads watch a [`Stop`] instead.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::thread;
use std::time::{Duration, Instant};

use pyo3::prelude::*;

use crate::exception::{Exception, guarded};

/// Asking takes the GIL, so it must be rare.
const PERIOD: Duration = Duration::from_millis(100);
/// The compiler recurses as deep as a structure is.
const STACK_BYTES: usize = 1 << 24;

/// A flag by which one thread ends the work of others.
#[pyclass(frozen, module = "grammarc._native")]
#[derive(Default)]
pub struct Stop(Arc<AtomicBool>);

#[pymethods]
impl Stop {
    #[new]
    fn new() -> Self {
        Self::default()
    }

    fn set(&self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

/// What ends the work that this thread is doing.
enum Watch {
    Flag(Arc<AtomicBool>),
    /// Signals, which are next due to be looked at then.
    Signals(Instant),
    /// A handler has raised this.
    Raised(PyErr),
}

thread_local! {
    static WATCH: RefCell<Option<Watch>> = const { RefCell::new(None) };
}

/// Whether the work under [`released`] should end.
pub fn should_stop() -> bool {
    let known = WATCH.with_borrow(|watch| match watch {
        Some(Watch::Flag(flag)) => Some(flag.load(Ordering::Relaxed)),
        Some(Watch::Signals(due)) if Instant::now() >= *due => None,
        _ => Some(matches!(watch, Some(Watch::Raised(_)))),
    });
    // A handler may itself call us, so nothing is borrowed while it runs.
    known.unwrap_or_else(|| {
        let raised = Python::try_attach(|py| py.check_signals().err()).flatten();
        let stops = raised.is_some();
        WATCH.set(Some(raised.map_or(Watch::Signals(Instant::now() + PERIOD), Watch::Raised)));
        stops
    })
}

/// Does some work without the GIL. It ends early once `stop` is set, or without one, on a signal.
pub fn released<T: Send>(
    py: Python<'_>,
    stop: Option<&Stop>,
    work: impl FnOnce() -> Result<T, Exception> + Send,
) -> PyResult<T> {
    let signals = || Watch::Signals(Instant::now() + PERIOD);
    let outer = WATCH.replace(Some(stop.map_or_else(signals, |stop| Watch::Flag(stop.0.clone()))));
    let result = py.detach(|| guarded(work));
    match WATCH.replace(outer) {
        Some(Watch::Raised(error)) => Err(error),
        _ => Ok(result?),
    }
}

/// Waits for work that cannot be ended early. After a signal it goes on unseen until it is done.
pub fn awaited<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce() -> Result<T, Exception> + Send + 'static,
) -> PyResult<T> {
    let (sender, receiver) = channel();
    thread::Builder::new().stack_size(STACK_BYTES).spawn(move || _ = sender.send(guarded(work)))?;
    released(py, None, move || {
        loop {
            match receiver.recv_timeout(PERIOD) {
                Err(RecvTimeoutError::Timeout) if !should_stop() => {}
                result => return result.map_err(|error| Exception::Internal(error.to_string()))?,
            }
        }
    })
}

//! Answers on their way out: in input order, in large writes, and in bounded memory.

use std::collections::BTreeMap;
use std::fmt::{self, Write as _};
use std::io::{self, BufWriter, Write};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

/// A long answer is passed on in pieces of about this size.
const PIECE_BYTES: usize = 1 << 16;
/// Threads that are ahead of the oldest unanswered input wait once they hold this much.
const MAX_HELD_BYTES: usize = 1 << 25;
/// What an answer costs to hold, besides its text.
const OVERHEAD_BYTES: usize = 128;

/// Where a format writes the answer to one input.
pub struct Output<'a, 'w> {
    /// What has been written and not yet passed on.
    pub text: String,
    /// The input's place in the batch, from 0.
    pub number: u64,
    queue: &'a Queue<'w>,
}

impl<'a, 'w> Output<'a, 'w> {
    pub(super) fn new(queue: &'a Queue<'w>) -> Self {
        Self { text: String::new(), number: 0, queue }
    }

    /// Makes `write!` work, with no result to handle.
    pub fn write_fmt(&mut self, arguments: fmt::Arguments<'_>) {
        let _ = self.text.write_fmt(arguments);
    }

    /// Adds text.
    #[inline]
    pub fn push(&mut self, text: &str) {
        self.text.push_str(text);
    }

    /// Passes the text on if there is much of it. Call it after each reading.
    pub fn spill(&mut self) -> io::Result<()> {
        if self.text.len() < PIECE_BYTES { Ok(()) } else { self.pass_on(false) }
    }

    pub(super) fn pass_on(&mut self, is_last: bool) -> io::Result<()> {
        self.queue.deliver(self.number, &self.text, is_last)?;
        self.text.clear();
        Ok(())
    }
}

/// Puts the threads' answers in order. The thread whose turn it is does the writing.
pub(super) struct Queue<'w> {
    state: Mutex<QueueState<'w>>,
    changed: Condvar,
}

/// What an input whose turn has not come has so far.
#[derive(Default)]
struct HeldAnswer {
    text: String,
    is_whole: bool,
}

struct QueueState<'w> {
    writer: BufWriter<&'w mut (dyn Write + Send)>,
    /// The oldest input that is not wholly written.
    turn: u64,
    held: BTreeMap<u64, HeldAnswer>,
    held_bytes: usize,
    /// The next input may be waiting for these answers, so none may stay in the buffer.
    eager: bool,
    stopped: bool,
}

impl<'w> Queue<'w> {
    pub(super) fn new(writer: &'w mut (dyn Write + Send)) -> Self {
        let state = QueueState {
            writer: BufWriter::with_capacity(PIECE_BYTES, writer),
            turn: 0,
            held: BTreeMap::new(),
            held_bytes: 0,
            eager: false,
            stopped: false,
        };
        Self { state: Mutex::new(state), changed: Condvar::new() }
    }

    fn lock(&self) -> MutexGuard<'_, QueueState<'w>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Starts or stops flushing after every answer.
    pub(super) fn set_eager(&self, eager: bool) -> io::Result<()> {
        let mut state = self.lock();
        state.eager = eager;
        if eager { state.writer.flush() } else { Ok(()) }
    }

    /// Makes every thread give up, with the error that needs no report.
    pub(super) fn stop(&self) {
        self.lock().stopped = true;
        self.changed.notify_all();
    }

    fn deliver(&self, number: u64, text: &str, is_last: bool) -> io::Result<()> {
        let is_blocked = |state: &mut QueueState<'_>| {
            number != state.turn && state.held_bytes > MAX_HELD_BYTES && !state.stopped
        };
        let waited = self.changed.wait_while(self.lock(), is_blocked);
        let state = &mut *waited.unwrap_or_else(PoisonError::into_inner);
        if state.stopped {
            return Err(io::ErrorKind::BrokenPipe.into());
        }
        if number != state.turn {
            let held = state.held.entry(number).or_insert_with(|| {
                state.held_bytes += OVERHEAD_BYTES;
                Default::default()
            });
            held.text.push_str(text);
            held.is_whole = is_last;
            state.held_bytes += text.len();
            return Ok(());
        }
        state.writer.write_all(text.as_bytes())?;
        if !is_last {
            return Ok(());
        }
        if state.held_bytes > MAX_HELD_BYTES {
            self.changed.notify_all();
        }
        state.turn += 1;
        while let Some(HeldAnswer { text, is_whole }) = state.held.remove(&state.turn) {
            state.held_bytes -= text.len() + OVERHEAD_BYTES;
            state.writer.write_all(text.as_bytes())?;
            state.turn += u64::from(is_whole);
        }
        if state.eager { state.writer.flush() } else { Ok(()) }
    }
}

//! The loop over inputs, on one thread or several.

use std::io::{self, IsTerminal, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;

use grammarc_runtime::{Grammar, Options, Stats};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};

use super::output::Queue;
use super::{Format, Input, Inputs, Output};

/// The stack of each further thread. Only the part that is used is ever touched.
const STACK_BYTES: usize = 1 << 24;

/// How to answer a run of sentences.
pub struct Batch<'a> {
    /// The grammar, which all threads share.
    pub grammar: &'a Grammar,
    /// The options of each thread's parser.
    pub options: &'a Options,
    /// What to write.
    pub format: &'a dyn Format,
    /// The number of threads, the caller's included.
    pub threads: usize,
}

/// What a batch came to.
#[derive(Default)]
pub struct Totals {
    /// The sentences answered.
    pub sentences: u64,
    /// Those with a reading.
    pub parsed: u64,
    /// The readings given or counted.
    pub readings: u128,
    /// The parsers' counters.
    pub stats: Stats,
}

/// The sentences that no thread has taken yet.
struct Feed {
    inputs: Inputs,
    taken: u64,
    bar: Option<ProgressBar>,
    /// Somebody is reading the answers as they come.
    watched: bool,
}

impl Batch<'_> {
    /// Answers every input, in order. All answers are flushed before more input is waited for.
    pub fn run(&self, inputs: Inputs, writer: &mut (dyn Write + Send)) -> io::Result<Totals> {
        let (header, footer) = (self.format.header(self.grammar), self.format.footer());
        answer_all(inputs, self.threads, [&header, &footer], writer, |turns| {
            let mut parser = self.grammar.parser_with(self.options);
            turns.answer(|input, out| self.format.answer(&mut parser, input, out))?;
            turns.totals().stats += parser.stats();
            Ok(())
        })
    }
}

/// Does any task in a batch. Each thread runs `worker`, which makes what the task needs and then
/// calls [`Turns::answer`]. The answers stand between a header and a footer.
pub fn answer_all(
    inputs: Inputs,
    threads: usize,
    [header, footer]: [&str; 2],
    writer: &mut (dyn Write + Send),
    worker: impl Fn(&Turns<'_, '_>) -> io::Result<()> + Sync,
) -> io::Result<Totals> {
    writer.write_all(header.as_bytes())?;
    let watched = io::stdout().is_terminal();
    // A bar would be drawn over answers on the same terminal.
    let shown = inputs.progress().filter(|_| !watched && io::stderr().is_terminal());
    let bar = shown.map(|(_, size)| progress_bar(size));
    let feed = Mutex::new(Feed { inputs, taken: 0, bar, watched });
    let (queue, totals) = (Queue::new(writer), Mutex::default());
    let work = || {
        let on_failure = StopOthers(&queue);
        worker(&Turns { feed: &feed, queue: &queue, totals: &totals })?;
        std::mem::forget(on_failure);
        Ok::<(), io::Error>(())
    };
    thread::scope(|scope| {
        let spawn = |_| thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work);
        // If the system will not give so many threads, fewer give the same answers.
        let others: Vec<_> = (1..threads).map(spawn).map_while(Result::ok).collect();
        let mut results = vec![work()];
        for thread in others {
            results.push(thread.join().unwrap_or_else(|why| std::panic::resume_unwind(why)));
        }
        let errors = results.into_iter().filter_map(Result::err);
        errors.min_by_key(|error| error.kind() == io::ErrorKind::BrokenPipe).map_or(Ok(()), Err)
    })?;
    queue.set_eager(true)?;
    drop(queue);
    writer.write_all(footer.as_bytes())?;
    writer.flush()?;
    Ok(totals.into_inner().unwrap_or_else(PoisonError::into_inner))
}

/// A thread that fails or panics must not leave the others waiting for its turn.
struct StopOthers<'a, 'w>(&'a Queue<'w>);

impl Drop for StopOthers<'_, '_> {
    fn drop(&mut self) {
        self.0.stop();
    }
}

/// One thread's share of a batch.
pub struct Turns<'a, 'w> {
    feed: &'a Mutex<Feed>,
    queue: &'a Queue<'w>,
    totals: &'a Mutex<Totals>,
}

impl Turns<'_, '_> {
    /// Takes inputs until there are none. `write` answers one, and returns its number of results.
    pub fn answer(
        &self,
        mut write: impl FnMut(&Input, &mut Output<'_, '_>) -> io::Result<u128>,
    ) -> io::Result<()> {
        let take = || self.feed.lock().unwrap_or_else(PoisonError::into_inner).take(self.queue);
        let mut output = Output::new(self.queue);
        while let Some((number, input)) = take()? {
            output.number = number;
            let readings = write(&input, &mut output)?;
            output.pass_on(true)?;
            let mut totals = self.totals();
            totals.sentences += 1;
            totals.parsed += u64::from(readings > 0);
            totals.readings = totals.readings.saturating_add(readings);
        }
        Ok(())
    }

    /// What all threads have come to so far.
    pub fn totals(&self) -> MutexGuard<'_, Totals> {
        self.totals.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Feed {
    fn take(&mut self, queue: &Queue<'_>) -> io::Result<Option<(u64, Input)>> {
        let Some(input) = self.inputs.next(&mut || queue.set_eager(true))? else { return Ok(None) };
        queue.set_eager(self.watched)?;
        self.taken += 1;
        if let (Some(bar), Some((bytes, _))) = (&self.bar, self.inputs.progress()) {
            bar.set_position(bytes);
            bar.set_message(self.taken.to_string());
        }
        Ok(Some((self.taken - 1, input)))
    }
}

fn progress_bar(bytes: Option<u64>) -> ProgressBar {
    let template = match bytes {
        Some(_) => "{wide_bar} input {msg}, {eta} left",
        None => "{spinner} input {msg}, {elapsed}",
    };
    ProgressBar::with_draw_target(bytes, ProgressDrawTarget::stderr())
        .with_style(ProgressStyle::with_template(template).expect("the template is well-formed"))
        .with_finish(ProgressFinish::AndClear)
}

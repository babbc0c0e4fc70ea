//! The loop over inputs, on one thread or several.

use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, Once, PoisonError};
use std::thread;

use grammarc_runtime::{Grammar, Stats};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};

use crate::driver::{Failure, Job, Wanted, Worker};
use crate::format::Format;
use crate::input::{Input, Inputs};
use crate::output::{Output, Queue};
use crate::terminal::note;

/// The stack of each further thread. Only the part that is used is ever touched.
const STACK_BYTES: usize = 1 << 24;

const UNRANKED: &str = "note: the grammar has no ranking model, so `-n` gives any readings, not the \
    best; `grammarc train --image` makes one";

/// A job that is ready for a run of inputs.
pub struct Batch<'a> {
    grammar: &'a Grammar,
    job: &'a Job,
    threads: usize,
    /// The worker of the caller's own thread.
    first: Worker<'a>,
}

/// What a batch came to.
#[derive(Default)]
pub struct Totals {
    /// The inputs answered.
    pub inputs: u64,
    /// Those with a result.
    pub successes: u64,
    /// The results given or counted.
    pub results: u128,
    /// The workers' counters.
    pub stats: Stats,
}

impl Totals {
    fn add(&mut self, other: &Self) {
        self.inputs += other.inputs;
        self.successes += other.successes;
        self.results = self.results.saturating_add(other.results);
        self.stats += &other.stats;
    }
}

impl<'a> Batch<'a> {
    /// For so many threads, the caller's included. Fails if the grammar cannot do the job.
    pub fn new(grammar: &'a Grammar, job: &'a Job, threads: usize) -> Result<Self, Failure> {
        Ok(Self { grammar, job, threads, first: Worker::new(grammar, job)? })
    }

    /// Writes the answer to every input in a format.
    pub fn write(
        self,
        inputs: Inputs,
        wanted: Wanted,
        format: &dyn Format,
        writer: &mut (dyn Write + Send),
    ) -> io::Result<Totals> {
        let is_ranked = self.grammar.model().is_some();
        let first_choice = Once::new();
        self.framed(inputs, format, writer, |worker, input, out| {
            worker.answer(input, wanted, |answer| {
                format.write(input, answer, out)?;
                if !is_ranked && !first_choice.is_completed() && answer.leaves_trees_out() {
                    first_choice.call_once(|| note(format_args!("{UNRANKED}")));
                }
                Ok(answer.total())
            })
        })
    }

    /// As [`stream`](Self::stream), between a format's header and its footer.
    pub fn framed(
        self,
        inputs: Inputs,
        format: &dyn Format,
        writer: &mut (dyn Write + Send),
        respond: impl Fn(&mut Worker<'a>, &Input, &mut Output<'_, '_>) -> io::Result<u128> + Sync,
    ) -> io::Result<Totals> {
        writer.write_all(format.header().as_bytes())?;
        let totals = self.stream(inputs, writer, respond)?;
        writer.write_all(format.footer().as_bytes())?;
        writer.flush()?;
        Ok(totals)
    }

    /// Has `respond` write something for every input, and return its number of results. The texts
    /// come out in order, and all are flushed before more input is waited for.
    pub fn stream(
        self,
        inputs: Inputs,
        writer: &mut (dyn Write + Send),
        respond: impl Fn(&mut Worker<'a>, &Input, &mut Output<'_, '_>) -> io::Result<u128> + Sync,
    ) -> io::Result<Totals> {
        let feed = Mutex::new(Feed::new(inputs));
        let queue = Queue::new(writer);
        let take = || feed.lock().unwrap_or_else(PoisonError::into_inner).take(&queue);
        let shares = self.on_each_thread(|worker| {
            let on_failure = StopOthers(&queue);
            let mut output = Output::new(&queue);
            let mut totals = Totals::default();
            while let Some((number, input)) = take()? {
                output.number = number;
                let results = respond(worker, &input, &mut output)?;
                output.pass_on(true)?;
                totals.inputs += 1;
                totals.successes += u64::from(results > 0);
                totals.results = totals.results.saturating_add(results);
            }
            std::mem::forget(on_failure);
            Ok::<_, io::Error>(Totals { stats: worker.stats(), ..totals })
        });
        let mut totals = Totals::default();
        let mut errors = Vec::new();
        for share in shares {
            match share {
                Ok(share) => totals.add(&share),
                Err(error) => errors.push(error),
            }
        }
        // The threads that were only stopped report a broken pipe.
        match errors.into_iter().min_by_key(|error| error.kind() == io::ErrorKind::BrokenPipe) {
            Some(error) => Err(error),
            None => queue.set_eager(true).map(|()| totals),
        }
    }

    /// Has `work` make a value of every item. The values come in the items' order.
    pub fn map<I: Sync, T: Send>(
        self,
        items: &[I],
        work: impl Fn(&mut Worker<'a>, &I) -> T + Sync,
    ) -> Vec<T> {
        let taken = AtomicUsize::new(0);
        let shares = self.on_each_thread(|worker| {
            let next = || {
                let position = taken.fetch_add(1, Ordering::Relaxed);
                Some((position, work(worker, items.get(position)?)))
            };
            std::iter::from_fn(next).collect::<Vec<_>>()
        });
        let mut values: Vec<_> = shares.into_iter().flatten().collect();
        values.sort_by_key(|(position, _)| *position);
        values.into_iter().map(|(_, value)| value).collect()
    }

    /// Runs `work` once on each thread, with a worker of that thread's own.
    fn on_each_thread<T: Send>(self, work: impl Fn(&mut Worker<'a>) -> T + Sync) -> Vec<T> {
        let Self { grammar, job, threads, mut first } = self;
        let help = || Worker::new(grammar, job).ok().map(|mut worker| work(&mut worker));
        thread::scope(|scope| {
            let spawn =
                |_| thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, help);
            // If the system will not give so many threads, fewer give the same answers.
            let others: Vec<_> = (1..threads).map(spawn).map_while(Result::ok).collect();
            let mut shares = vec![work(&mut first)];
            for thread in others {
                shares.extend(thread.join().unwrap_or_else(|why| std::panic::resume_unwind(why)));
            }
            shares
        })
    }
}

/// A thread that fails or panics must not leave the others waiting for its turn.
struct StopOthers<'a, 'w>(&'a Queue<'w>);

impl Drop for StopOthers<'_, '_> {
    fn drop(&mut self) {
        self.0.stop();
    }
}

/// The inputs that no thread has taken yet.
struct Feed {
    inputs: Inputs,
    taken: u64,
    bar: Option<ProgressBar>,
    /// Somebody is reading the answers as they come.
    is_watched: bool,
}

impl Feed {
    fn new(inputs: Inputs) -> Self {
        let is_watched = io::stdout().is_terminal();
        // A bar would be drawn over answers on the same terminal.
        let shown = inputs.progress().filter(|_| !is_watched && io::stderr().is_terminal());
        let bar = shown.map(|(_, size)| progress_bar(size));
        Self { inputs, taken: 0, bar, is_watched }
    }

    fn take(&mut self, queue: &Queue<'_>) -> io::Result<Option<(u64, Input)>> {
        let Some(input) = self.inputs.next(&mut || queue.set_eager(true))? else { return Ok(None) };
        queue.set_eager(self.is_watched)?;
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

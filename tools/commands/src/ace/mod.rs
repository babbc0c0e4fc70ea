//! The `grammarc-ace` binary: ACE's command line and output, so that PyDelphin and other tools can
//! run it in ACE's place.

mod answers;
mod arguments;
mod forest;
mod notes;
mod tsdb;

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::{Duration, Instant};

use clap::ArgMatches;
use grammarc_back::emit::files::write_image;
use grammarc_jobs::{Batch, Error, Format, Inputs, Totals, Verb, exit, note};
use grammarc_runtime::Grammar;

use crate::loader::Loader;

/// The release whose command line and output these are. PyDelphin chooses its protocol by it.
const ACE_VERSION: &str = "0.9.30";
/// ACE's exit status if no input has a realisation.
const NOTHING_GENERATED: i32 = 255;

/// The whole command.
pub fn run_with(arguments: Vec<OsString>) -> ExitCode {
    exit(run(&arguments::command().get_matches_from(arguments)))
}

fn run(matches: &ArgMatches) -> Result<(), Error> {
    if matches.get_flag("version") {
        let ours = env!("CARGO_PKG_VERSION");
        let text = format!("ACE version {ACE_VERSION}\nas stood in for by grammarc-ace {ours}");
        return Ok(writeln!(io::stdout(), "{text}")?);
    }
    arguments::refuse_unsupported(matches)?;
    let path = |name| matches.get_one::<PathBuf>(name).map(PathBuf::as_path);
    let source = path("grammar").ok_or("no grammar is named; use -g")?;
    let model = path("model").map(PathBuf::from);
    let mut loader = Loader { path: source.to_owned(), model, ..Loader::default() };
    if let Some(image) = path("image") {
        loader.add_output(image)?;
        return Ok(write_image(&loader.load()?, image)?);
    }
    answer_all(&loader.load()?, path("sentences").filter(|path| path.as_os_str() != "-"), matches)
}

/// Answers each input in a file, or else on standard input.
fn answer_all(grammar: &Grammar, file: Option<&Path>, matches: &ArgMatches) -> Result<(), Error> {
    let mut job = arguments::job(matches, grammar)?;
    let protocol = arguments::protocol(matches, job.verb);
    protocol.plain.prepare(grammar, &mut job.options);
    let started = Instant::now();
    let batch = Batch::new(grammar, &job, 1)?;
    let lines = Inputs::open(file)?.with_every_line();
    let inputs = if job.verb == Verb::Parse { lines } else { lines.mrss(true) };
    let mut stdout = io::stdout();
    if protocol.notes || protocol.fields {
        stdout.write_all(tsdb::run_note(grammar).as_bytes())?;
    }
    let totals = batch
        .stream(inputs, &mut stdout, |worker, input, out| protocol.respond(worker, input, out))?;
    note_totals(job.verb, &totals, protocol.bytes.into_inner(), started.elapsed());
    if job.verb == Verb::Generate && totals.successes == 0 && totals.inputs > 0 {
        std::process::exit(NOTHING_GENERATED);
    }
    Ok(())
}

fn note_totals(verb: Verb, totals: &Totals, bytes: u64, time: Duration) {
    let average = format!("avg {}k, ", bytes / 1024 / totals.inputs.max(1));
    let (done, memory) = match verb {
        Verb::Parse => ("parsed", &*average),
        Verb::Generate => ("generated", &*average),
        // The spelling is ACE's.
        Verb::Transfer => ("transfered", ""),
    };
    let Totals { successes, inputs, .. } = totals;
    let time = time.as_secs_f64();
    note(format_args!("NOTE: {done} {successes} / {inputs} sentences, {memory}time {time:.5}s"));
}

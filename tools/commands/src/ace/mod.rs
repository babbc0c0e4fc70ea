//! The `grammarc-ace` binary: ACE's command line and output, so that PyDelphin and other tools can
//! run it in ACE's place.

mod answers;
mod arguments;
mod forest;
mod generation;
mod notes;
mod transfer;
mod tsdb;

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;

use clap::ArgMatches;
use grammarc_back::emit::files::write_image;
use grammarc_jobs::{Batch, Error, Format, Inputs, exit, note};

use crate::loader::Loader;

/// The release whose command line and output these are. PyDelphin chooses its protocol by it.
const ACE_VERSION: &str = "0.9.30";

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
    let grammar = loader.load()?;
    if grammar.is_transfer() {
        return transfer::run(&grammar, matches);
    }
    if matches.get_flag("-e") {
        return generation::run(&grammar, matches);
    }
    let format = arguments::answers(matches);
    let mut options = arguments::options(matches, &grammar)?;
    format.prepare(&grammar, &mut options);
    let batch = Batch { grammar: &grammar, options: &options, format: &format, threads: 1 };
    let started = Instant::now();
    let inputs = Inputs::open(path("sentences").filter(|path| path.as_os_str() != "-"))?;
    let totals = batch.run(inputs.with_every_line(), &mut io::stdout())?;
    let (parsed, all, time) = (totals.parsed, totals.sentences, started.elapsed().as_secs_f64());
    let average = format.bytes.into_inner() / 1024 / all.max(1);
    note(format_args!("NOTE: parsed {parsed} / {all} sentences, avg {average}k, time {time:.5}s"));
    Ok(())
}

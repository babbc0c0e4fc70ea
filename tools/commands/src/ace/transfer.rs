//! ACE's answers with a transfer grammar: an MRS to a line, and an empty line after each input.

use std::io;
use std::path::PathBuf;
use std::time::Instant;

use clap::ArgMatches;
use grammarc_jobs::format::{Wanted, transfers};
use grammarc_jobs::{Error, Inputs, answer_all, limits, note};
use grammarc_runtime::{Grammar, TransferOptions};

use super::tsdb;

pub fn run(grammar: &Grammar, matches: &ArgMatches) -> Result<(), Error> {
    let path = |name| matches.get_one::<PathBuf>(name).map(PathBuf::as_path);
    let mut options = TransferOptions::default();
    options.limits = limits(matches);
    // To ACE, no time at all means no limit.
    options.limits.time.take_if(|time| time.is_zero());
    if let Some(file) = path("transfer-config") {
        let text = std::fs::read_to_string(file)
            .map_err(|error| format!("cannot read `{}`: {error}", file.display()))?;
        let names =
            text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with(';'));
        options.rules = Some(names.map(str::to_owned).collect());
    }
    let has_notes = matches.get_flag("--tsdb-notes") || matches.get_flag("--tsdb-stdout");
    let header = if has_notes { tsdb::run_note(grammar) } else { String::new() };
    let inputs = Inputs::open(path("sentences").filter(|path| path.as_os_str() != "-"))?;
    let (inputs, started) = (inputs.with_every_line().mrss(true), Instant::now());
    let totals = answer_all(inputs, 1, [&header, ""], &mut io::stdout(), |turns| {
        let mut transferer = grammar.transferer_with(&options).map_err(io::Error::other)?;
        turns.answer(|input, out| transfers::write("ace", Wanted::All, &mut transferer, input, out))
    })?;
    let (done, all, time) = (totals.parsed, totals.sentences, started.elapsed().as_secs_f64());
    note(format_args!("NOTE: transfered {done} / {all} sentences, time {time:.5}s"));
    Ok(())
}

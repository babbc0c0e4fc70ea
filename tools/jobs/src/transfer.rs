//! The command that transfers.

use std::io;
use std::time::Instant;

use grammarc_runtime::{Grammar, TransferOptions};

use super::format::{NAMES, Wanted, transfers};
use super::{Error, answer_all, limits, mrs_inputs, note, threads};

/// Transfers as [`mrs_arguments`](super::mrs_arguments) say.
pub fn transfer(grammar: &Grammar, matches: &clap::ArgMatches) -> Result<(), Error> {
    let mut options = TransferOptions::default();
    options.limits = limits(matches);
    if !grammar.is_transfer() {
        return Err(grammarc_runtime::TransferError::NoRules.into());
    }
    let name = matches.get_one::<String>("format").map_or(NAMES[0], String::as_str);
    let (wanted, started) = (Wanted::chosen(matches), Instant::now());
    let (inputs, frame) = (mrs_inputs(matches)?, transfers::frame(name));
    let totals = answer_all(inputs, threads(matches), frame, &mut io::stdout(), |turns| {
        let mut transferer = grammar.transferer_with(&options).map_err(io::Error::other)?;
        turns.answer(|input, out| transfers::write(name, wanted, &mut transferer, input, out))
    })?;
    if matches.get_flag("stats") {
        note(format_args!("seconds: {:.3}", started.elapsed().as_secs_f64()));
        note(format_args!("transferred: {}\nresults: {}", totals.parsed, totals.readings));
    }
    Ok(())
}

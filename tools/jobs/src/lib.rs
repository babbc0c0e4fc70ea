//! The command line that `grammarc parse`, a built parser and `grammarc-ace` share.
//!
//! [`Inputs`] are read line by line, a [`Batch`] hands them to parsers, and a [`Format`] writes
//! each answer. Options use clap's builder, since its derive would bring syn into every
//! built parser.
//!
//! This crate serves grammarc alone. Its items may change in any release.

mod batch;
pub mod format;
mod generate;
mod input;
mod map;
mod options;
mod output;
pub mod terminal;
mod transfer;

use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;

pub use batch::{Batch, Totals, Turns, answer_all};
pub use format::Format;
pub use generate::{generate, generate_arguments};
use grammarc_runtime::{Grammar, Pass};
pub use input::{Input, Inputs, sole_mrs};
pub use map::map_image;
pub use options::{
    add_pruner, check_roots, limit_arguments, limits, mrs_arguments, mrs_inputs, parse_arguments,
    parse_options, pass_arguments, passes, pruner_arguments, threads,
};
pub use output::Output;
pub use transfer::transfer;

/// Why a command failed.
pub type Error = Box<dyn std::error::Error + Send + Sync>;

/// The whole of a built parser, which was compiled with these passes forced on or off.
pub fn main(grammar: &Grammar, built_with: &[(Pass, bool)]) -> ExitCode {
    let command = clap::Command::new("parser")
        .about("Parses sentences with the grammar that grammarc built into this program")
        .version(grammarc_runtime::generated::VERSION)
        .args(parse_arguments())
        .arg(
            clap::Arg::new("transfer")
                .long("transfer")
                .action(clap::ArgAction::SetTrue)
                .help("Rewrite MRSs with a transfer grammar, instead of parsing"),
        )
        .arg(
            clap::Arg::new("generate")
                .long("generate")
                .action(clap::ArgAction::SetTrue)
                .conflicts_with_all(["transfer", "yy", "fragments"])
                .help("Generate sentences from MRSs, instead of parsing"),
        )
        .args(generate_arguments().map(|argument| argument.requires("generate")))
        .args(pass_arguments());
    let matches = command.get_matches();
    if let Some(warning) = grammar.pass_warning(&passes(&matches)) {
        note(format_args!("warning: {warning}"));
    }
    if matches.get_flag("generate") {
        return exit(generate(grammar, built_with, &matches));
    }
    if matches.get_flag("transfer") {
        return exit(transfer(grammar, &matches));
    }
    exit(parse(grammar, built_with, &matches))
}

/// Parses as [`parse_arguments`] and [`pass_arguments`] say, which override `built_with`.
pub fn parse(
    grammar: &Grammar,
    built_with: &[(Pass, bool)],
    matches: &clap::ArgMatches,
) -> Result<(), Error> {
    if grammar.is_transfer() {
        return Err("this is a transfer grammar, which rewrites MRSs; use `transfer`".into());
    }
    let mut options = parse_options(matches);
    options.passes.splice(..0, built_with.iter().copied());
    check_roots(grammar, &options.roots)?;
    options::add_pruner(matches, grammar, &mut options)?;
    options.robust = format::is_robust(matches);
    let format = format::chosen(matches);
    format.prepare(grammar, &mut options);
    let inputs = match matches.get_many::<std::ffi::OsString>("sentences") {
        Some(sentences) => Inputs::given(sentences),
        None => Inputs::open(matches.get_one::<std::path::PathBuf>("input").map(|path| &**path))?,
    };
    let threads = threads(matches);
    let batch = Batch { grammar, options: &options, format: &*format, threads };
    let started = std::time::Instant::now();
    let totals = batch.run(inputs, &mut io::stdout())?;
    if matches.get_flag("stats") {
        note(format_args!("seconds: {:.3}", started.elapsed().as_secs_f64()));
        note(format_args!("parsed: {}\nreadings: {}", totals.parsed, totals.readings));
        totals.stats.counters().for_each(|(name, value)| note(format_args!("{name}: {value}")));
    }
    Ok(())
}

/// Reports how a command ended. A reader that has gone away has all that it wanted.
pub fn exit(result: Result<(), Error>) -> ExitCode {
    let Err(error) = result else { return ExitCode::SUCCESS };
    if error.downcast_ref().is_some_and(|io: &io::Error| io.kind() == io::ErrorKind::BrokenPipe) {
        return ExitCode::SUCCESS;
    }
    note(format_args!("error: {error}"));
    ExitCode::FAILURE
}

/// Writes a line to standard error in one piece. Unlike `eprintln!`, it survives a closed pipe.
pub fn note(line: impl Display) {
    let _ = io::stderr().write_all(format!("{line}\n").as_bytes());
}

/// This crate's manifest and sources, for `grammarc build` to compile where there is no checkout.
#[cfg(feature = "sources")]
pub static SOURCES: (&str, include_dir::Dir<'_>) =
    (include_str!("../Cargo.toml"), include_dir::include_dir!("$CARGO_MANIFEST_DIR/src"));

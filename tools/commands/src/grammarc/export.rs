//! `grammarc export`.

use std::io;
use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};
use grammarc_jobs::{self as jobs, Answer, Batch, Error, Failure, Input, Inputs, Job, Verb, note};
use grammarc_runtime::{Options, Parser, Reading};
use grammarc_treebank::gold::Inventory;
use grammarc_treebank::{Item, Treebank};

use crate::loader::Loader;

const EXAMPLES: &str = "\
Examples:
  grammarc export grammars/english gold --format dmrs-penman
  grammarc export erg.image tsdb/gold/redwoods --format jsonl --include eds,tree --threads 4";

pub fn command() -> Command {
    let treebanks = Arg::new("treebanks")
        .value_name("TREEBANK")
        .required(true)
        .action(ArgAction::Append)
        .value_parser(value_parser!(PathBuf))
        .help("An [incr tsdb()] profile, or a folder of them");
    let yy = Arg::new("yy").long("yy").action(ArgAction::SetTrue);
    Command::new("export")
        .about("Rebuild a treebank's trees, and write them in any format of `parse`")
        .after_help(EXAMPLES)
        .args(Loader::arguments())
        .arg(treebanks)
        .args(jobs::format_arguments())
        .arg(yy.help("Items are token lattices in the YY format"))
        .arg(jobs::threads_argument().default_value("1").help("Rebuild N trees at a time"))
        .args(jobs::limit_arguments())
}

pub fn run(matches: &ArgMatches) -> Result<(), Error> {
    let format = jobs::chosen_format(matches)?;
    let mut options = Options::default();
    options.limits = jobs::limits(matches);
    options.yy = matches.get_flag("yy");
    let mut items = Vec::new();
    for folder in matches.get_many::<PathBuf>("treebanks").unwrap_or_default() {
        items.extend(Treebank::find(folder)?.read(options.yy)?);
    }
    items.retain(Item::is_treebanked);
    if items.is_empty() {
        return Err("no item has a tree that a treebanker has chosen".into());
    }
    let grammar = Loader::new(matches, Vec::new()).load()?;
    format.prepare(&grammar, &mut options);
    let job = Job::new(Verb::Parse, options);
    let threads = matches.get_one::<u16>("threads").map_or(1, |&threads| threads.into());
    let batch = Batch::new(&grammar, &job, threads)?;
    let inventory = Inventory::new(&grammar);
    let input = |item: &Item| {
        let mut input = Input::new(&item.text);
        input.id = item.id;
        input
    };
    let inputs = Inputs::listed(items.iter().map(input).collect());
    let totals = batch.framed(inputs, &*format, &mut io::stdout(), |worker, input, out| {
        let parser = worker.parser().expect("its job is to parse");
        let mut answer =
            Answer::of_rebuilt(rebuild(&inventory, parser, &items[out.number as usize]));
        format.write(input, &mut answer, out)?;
        Ok(answer.total())
    })?;
    if totals.successes < totals.inputs {
        let lost = totals.inputs - totals.successes;
        note(format_args!("warning: {lost} of {} trees could not be rebuilt", totals.inputs));
    }
    Ok(())
}

/// The reading of an item's first tree.
fn rebuild<'g>(
    inventory: &Inventory<'g>,
    parser: &mut Parser<'g>,
    item: &Item,
) -> Result<Reading<'g>, Failure> {
    let unread = || Failure::Input(item.fault.clone().unwrap_or_default());
    let rebuilt = inventory.rebuild(parser, &item.text, item.gold.first().ok_or_else(unread)?);
    rebuilt.map_err(|cause| Failure::Input(format!("{}: {cause}", item.place)))
}

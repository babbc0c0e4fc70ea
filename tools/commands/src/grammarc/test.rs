//! `grammarc test`.

use std::io::{self, Write};
use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};
use grammarc_back::emit::files::is_same_file;
use grammarc_inspect::round_trip::RoundTrip;
use grammarc_inspect::suite::Run;
use grammarc_jobs::terminal::{counted, with_spinner};
use grammarc_jobs::{Error, Inputs, add_pruner, limit_arguments, limits, note, pruner_arguments};
use grammarc_runtime::Options;
use grammarc_treebank::Treebank;

use crate::loader::{Loader, Reported, write_text};

const EXAMPLES: &str = "\
SENTENCES has one to a line. One that starts with * must not parse; ; starts a comment.
It may also be an [incr tsdb()] profile, or a folder of them; gold trees add the exact match.
The exit status is 1 if any does not do as it must.
With --round-trip, a sentence that parses must also be generated from one of its readings.

Examples:
  grammarc test grammars/english grammars/english/sentences.txt --save before.jsonl
  grammarc test grammars/english grammars/english/sentences.txt --against before.jsonl
  grammarc test grammars/english grammars/english/sentences.txt --round-trip
  grammarc test grammars/english grammars/english/treebank --model english.mem";

pub fn command() -> Command {
    let file =
        |id: &'static str, name| Arg::new(id).value_name(name).value_parser(value_parser!(PathBuf));
    Command::new("test")
        .about("Test a grammar on sentences that must and must not parse")
        .after_help(EXAMPLES)
        .args(Loader::arguments())
        .arg(
            file("sentences", "SENTENCES")
                .required(true)
                .help("The file of sentences, or a profile"),
        )
        .arg(file("save", "RUN").long("save").help("Save this run"))
        .arg(file("against", "RUN").long("against").help("Say what has changed since a saved run"))
        .arg(
            Arg::new("round-trip")
                .long("round-trip")
                .action(ArgAction::SetTrue)
                .help("Generate from each reading, and report what comes back"),
        )
        .arg(
            Arg::new("yy")
                .long("yy")
                .action(ArgAction::SetTrue)
                .conflicts_with("round-trip")
                .help("Inputs are token lattices in the YY format"),
        )
        .arg(Loader::model_argument())
        .args(pruner_arguments())
        .args(limit_arguments())
}

pub fn run(matches: &ArgMatches) -> Result<(), Error> {
    let path = |id| matches.get_one::<PathBuf>(id).map(PathBuf::as_path);
    let read = |path: &std::path::Path| {
        let text = std::fs::read_to_string(path)
            .map_err(|why| format!("cannot read `{}`: {why}", path.display()))?;
        Run::load(&text).map_err(|why| format!("{}:{why}", path.display()))
    };
    let earlier = path("against").map(read).transpose()?;
    // Only a run is replaced, so that a slip cannot cost the sentences or the grammar.
    if let Some(existing) =
        path("save").filter(|path| path.metadata().is_ok_and(|file| file.len() > 0))
    {
        read(existing).map_err(|why| format!("{why}; it is left as it is"))?;
    }
    let sentences = path("sentences").expect("it is required");
    let treebank = sentences.is_dir().then(|| Treebank::find(sentences)).transpose()?;
    let mut loader = Loader::new(matches, Vec::new());
    if let Some(output) = path("save") {
        loader.add_output(output)?;
        if let Some(treebank) = treebank.as_ref().filter(|_| read(output).is_err()) {
            treebank.check_output(output)?;
        } else if is_same_file(output, sentences) {
            return Err("the run would replace the sentences".into());
        }
    }
    let grammar = loader.load()?;
    let mut options = Options::default();
    options.yy = matches.get_flag("yy");
    (options.limits, options.structures) = (limits(matches), grammar.is_nltk());
    add_pruner(matches, &grammar, &mut options)?;
    let (mut parser, mut run) = (grammar.parser_with(&options), Run::default());
    let generator = matches.get_flag("round-trip").then(|| grammar.generator_with(&options));
    let mut round_trip = generator.transpose()?.map(RoundTrip::new);
    with_spinner("testing".to_owned(), || -> Result<(), Error> {
        if let Some(treebank) = &treebank {
            let is_compared = earlier.is_some() || path("save").is_some();
            for item in treebank.read(options.yy)? {
                item.fault.iter().for_each(|fault| note(format_args!("warning: {fault}")));
                if let Some(round_trip) = round_trip.as_mut().filter(|_| !item.is_starred) {
                    round_trip.add(&mut parser, &item.text);
                }
                run.add_item(&mut parser, &item, is_compared);
            }
            return Ok(());
        }
        let mut inputs = Inputs::open(Some(sentences))?;
        while let Some(input) = inputs.next(&mut || Ok(()))? {
            if let Some(round_trip) = round_trip.as_mut().filter(|_| input.fault.is_none()) {
                round_trip.add(&mut parser, &input.text);
            }
            run.add(&mut parser, &input.text, input.fault);
        }
        Ok(())
    })?;
    if run.is_empty() {
        let name = sentences.display();
        return Err(format!("`{name}` has no sentences, so nothing was tested").into());
    }
    if let Some(path) = path("save") {
        write_text(path, &run.save())?;
    }
    let mut text = run.summary();
    text.extend(round_trip.as_ref().map(RoundTrip::summary));
    if let Some(changes) = earlier.map(|earlier| run.changes(&earlier)) {
        text += &format!("{} since the saved run\n", counted(changes.len(), "change"));
        text.extend(changes.iter().map(|change| format!("  {change}\n")));
    }
    io::stdout().write_all(text.as_bytes())?;
    if run.passes() && round_trip.as_ref().is_none_or(RoundTrip::passes) {
        Ok(())
    } else {
        Err(Reported.into())
    }
}

//! `grammarc test`.

use std::io::{self, IsTerminal, Write};
use std::num::NonZero;
use std::path::{Path, PathBuf};

use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};
use grammarc_back::emit::files::is_same_file;
use grammarc_inspect::round_trip::RoundTrip;
use grammarc_inspect::suite::{MAX_KEPT, Retention, Run, Suite, TestReport, TestSettings, changes};
use grammarc_jobs::terminal::{counted, progress, with_spinner};
use grammarc_jobs::{
    Error, add_pruner, limit_arguments, limits, note, pruner_arguments, threads_argument,
};
use grammarc_runtime::{Grammar, Options};
use grammarc_treebank::{ProfileWriter, Treebank};

use crate::loader::{Loader, Reported, write_text};

const EXAMPLES: &str = "\
SENTENCES has one to a line. One that starts with * must not parse; ; starts a comment.
It may also be an [incr tsdb()] profile, or a folder of them; gold trees add exact match and EDM.
The exit status is 1 if any does not do as it must, or with --against if a gold tree is lost.
With --round-trip, a sentence that parses must also be generated from one of its readings.

Examples:
  grammarc test grammars/english grammars/english/sentences.txt --save before.jsonl
  grammarc test grammars/english grammars/english/sentences.txt --against before.jsonl
  grammarc test grammars/english grammars/english/treebank --save-profile today
  grammarc test grammars/english grammars/english/sentences.txt --round-trip
  grammarc test grammars/english grammars/english/treebank --model english.mem";

pub fn command() -> Command {
    let file =
        |id: &'static str, name| Arg::new(id).value_name(name).value_parser(value_parser!(PathBuf));
    let flag = |id: &'static str| Arg::new(id).long(id).action(ArgAction::SetTrue);
    Command::new("test")
        .about("Test a grammar on sentences that must and must not parse")
        .after_help(EXAMPLES)
        .args(Loader::arguments())
        .args([
            file("sentences", "SENTENCES")
                .required(true)
                .help("The file of sentences, or a profile"),
            file("save", "RUN").long("save").help("Save this run"),
            file("save-profile", "FOLDER")
                .long("save-profile")
                .help("Write this run as a new [incr tsdb()] profile"),
            file("against", "RUN")
                .long("against")
                .help("Say what has changed since a saved run, or a profile with results"),
            Arg::new("most")
                .short('n')
                .value_name("N")
                .value_parser(value_parser!(NonZero<usize>))
                .help("Look only at the best N readings of each sentence"),
            Arg::new("format")
                .long("format")
                .value_name("FORMAT")
                .value_parser(["text", "json"])
                .default_value("text")
                .help("How the answer is written"),
            threads_argument().help("Parse N sentences at a time [default: one for each core]"),
            flag("round-trip").help("Generate from each reading, and report what comes back"),
            flag("yy")
                .conflicts_with("round-trip")
                .help("Inputs are token lattices in the YY format"),
            Loader::model_argument(),
        ])
        .args(pruner_arguments())
        .args(limit_arguments())
}

/// What `--against` names. A profile's results are read once the grammar is known.
enum Earlier {
    Saved(Run),
    Profiles(Suite),
}

pub fn run(matches: &ArgMatches) -> Result<(), Error> {
    let yy = matches.get_flag("yy");
    let mut loader = Loader::new(matches, Vec::new());
    let earlier = path(matches, "against").map(|path| open_earlier(path, yy)).transpose()?;
    let mut suite = open_suite(matches, &mut loader)?;
    if let Some(Earlier::Profiles(profiles)) = &earlier {
        suite.adopt_gold(profiles);
    }
    let grammar = loader.load()?;
    let earlier = earlier.map(|earlier| earlier_run(earlier, &grammar, matches)).transpose()?;
    let settings = settings(matches, &grammar)?;
    let round_trip = matches.get_flag("round-trip");
    let round_trip =
        round_trip.then(|| go_round(&suite, &grammar, &settings.options)).transpose()?;

    let bar = io::stderr().is_terminal().then(|| progress("testing", suite.items.len()));
    let run = suite.run(&grammar, &settings, || bar.iter().for_each(|bar| bar.inc(1)))?;
    drop(bar);
    if let Some(path) = path(matches, "save") {
        write_text(path, &run.save())?;
    }
    if let Some(folder) = path(matches, "save-profile") {
        run.write_profile(folder, &suite, &loader.path.to_string_lossy())?;
        if let (None, abridged @ 1..) = (settings.most, run.count_abridged()) {
            let sentences = counted(abridged, "sentence");
            note(format_args!(
                "note: for {sentences}, only {MAX_KEPT} readings are written; -n sets that number"
            ));
        }
    }

    let changes = earlier.map(|earlier| changes(&earlier, &run, &grammar, &settings.options));
    let mut report = TestReport::new(&run, changes);
    report.passed &= round_trip.as_ref().is_none_or(RoundTrip::passes);
    let text = if super::answers::is_json(matches) {
        let mut object = serde_json::to_value(&report)?;
        if let Some(round_trip) = &round_trip {
            object["round_trip"] = serde_json::to_value(round_trip.report())?;
        }
        format!("{object}\n")
    } else {
        let trips = round_trip.as_ref().map(RoundTrip::summary).unwrap_or_default();
        report.summary() + &trips + &report.comparison()
    };
    io::stdout().write_all(text.as_bytes())?;
    if report.passed { Ok(()) } else { Err(Reported.into()) }
}

fn path<'a>(matches: &'a ArgMatches, id: &str) -> Option<&'a Path> {
    matches.get_one::<PathBuf>(id).map(PathBuf::as_path)
}

fn read_run(path: &Path) -> Result<Run, String> {
    let text = std::fs::read_to_string(path)
        .map_err(|why| format!("cannot read `{}`: {why}", path.display()))?;
    Run::load(&text).map_err(|why| format!("{}:{why}", path.display()))
}

fn open_earlier(path: &Path, yy: bool) -> Result<Earlier, Error> {
    Ok(if path.is_dir() {
        Earlier::Profiles(Suite::of_treebank(&Treebank::find(path)?, yy)?)
    } else {
        Earlier::Saved(read_run(path)?)
    })
}

fn earlier_run(earlier: Earlier, grammar: &Grammar, matches: &ArgMatches) -> Result<Run, Error> {
    let run = match earlier {
        Earlier::Saved(run) => return Ok(run),
        Earlier::Profiles(profiles) => Run::of_profiles(&profiles, grammar)?,
    };
    if run.outcomes().next().is_none() {
        let name = path(matches, "against").expect("it has been opened").display();
        return Err(format!("`{name}` has no parses, so there is nothing to compare with").into());
    }
    Ok(run)
}

/// Reads the sentences, and sees that no output would replace what must be kept.
fn open_suite(matches: &ArgMatches, loader: &mut Loader) -> Result<Suite, Error> {
    let sentences = path(matches, "sentences").expect("it is required");
    let treebank = sentences.is_dir().then(|| Treebank::find(sentences)).transpose()?;
    if let Some(output) = path(matches, "save") {
        // Only a run is replaced, so that a slip cannot cost the sentences or the grammar.
        if output.metadata().is_ok_and(|file| file.len() > 0) {
            read_run(output).map_err(|why| format!("{why}; it is left as it is"))?;
        } else if is_same_file(output, sentences) {
            return Err("the run would replace the sentences".into());
        } else {
            let against = path(matches, "against").filter(|path| path.is_dir());
            let against = against.map(Treebank::find).transpose()?;
            treebank.iter().chain(&against).try_for_each(|it| it.check_output(output))?;
        }
        loader.add_output(output)?;
    }
    path(matches, "save-profile").map(ProfileWriter::check_vacant).transpose()?;
    let suite = match &treebank {
        Some(treebank) => Suite::of_treebank(treebank, matches.get_flag("yy"))?,
        None => Suite::of_file(sentences)?,
    };
    suite.warnings.iter().for_each(|fault| note(format_args!("warning: {fault}")));
    if suite.items.is_empty() {
        let name = sentences.display();
        return Err(format!("`{name}` has no sentences, so nothing was tested").into());
    }
    Ok(suite)
}

fn settings(matches: &ArgMatches, grammar: &Grammar) -> Result<TestSettings, Error> {
    let mut options = Options::default();
    options.yy = matches.get_flag("yy");
    options.limits = limits(matches);
    options.structures = grammar.is_nltk();
    add_pruner(matches, grammar, &mut options)?;
    let cores = || std::thread::available_parallelism().map_or(1, NonZero::get);
    let retention = if matches.contains_id("save-profile") {
        Retention::Derivations
    } else if matches.contains_id("save") || matches.contains_id("against") {
        Retention::Comparable
    } else {
        Retention::Nothing
    };
    Ok(TestSettings {
        options,
        threads: matches.get_one::<u16>("threads").map_or_else(cores, |&threads| threads.into()),
        most: matches.get_one("most").copied().map(NonZero::get),
        retention,
    })
}

fn go_round<'g>(
    suite: &Suite,
    grammar: &'g Grammar,
    options: &Options,
) -> Result<RoundTrip<'g>, Error> {
    let mut round_trip = RoundTrip::new(grammar.generator_with(options)?);
    let mut parser = grammar.parser_with(options);
    with_spinner("generating".to_owned(), || {
        for sentence in suite.items.iter().filter(|sentence| sentence.input.fault.is_none()) {
            let star = if sentence.item.is_starred { "*" } else { "" };
            round_trip.add(&mut parser, &format!("{star}{}", sentence.item.text));
        }
    });
    Ok(round_trip)
}

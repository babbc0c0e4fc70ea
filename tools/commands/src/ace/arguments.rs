//! ACE's options.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::builder::RangedU64ValueParser;
use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};
use grammarc_jobs::format::Ace;
use grammarc_jobs::{
    Error, Job, Verb, Wanted, add_pruner, limit_arguments, limits, pruner_arguments,
};
use grammarc_runtime::base::names::EntryId;
use grammarc_runtime::results::reading::Typed;
use grammarc_runtime::{Grammar, Options, Pass};

use super::answers::Protocol;

const EXAMPLES: &str = "\
Examples:
  grammarc-ace -g ace/config.tdl -G erg.dat
  echo 'It rains.' | grammarc-ace -g erg.dat -1 -T -f
  delphin process -g erg.dat --executable grammarc-ace profile/";

/// ACE's options that are refused, each with what it is for.
const UNSUPPORTED: &[(&str, &str)] = &[
    ("--generation-server", "serving generation"),
    ("-O", "output of the forest"),
    ("--show-gen-chart", "showing the generator's chart"),
    ("-s", "showing the generator's chart"),
    ("-l", "LUI"),
    ("--lui-fd", "LUI"),
    ("--input-from-lui", "LUI"),
    ("-m", "joining an arbiter's grid"),
    ("-F", "listing the predicates of tokens"),
    ("-t", "running as a client of [incr tsdb()]"),
    ("--ubertagging", "ubertagging"),
    ("--uebertagging", "ubertagging"),
    ("--pcfg", "parsing with a PCFG"),
    ("--tnt-model", "tagging with TnT"),
];

/// An option by the name that is typed.
fn named(name: &'static str) -> Arg {
    match name.strip_prefix("--") {
        Some(long) => Arg::new(name).long(long),
        None => Arg::new(name).short(name.chars().nth(1)),
    }
}

pub fn command() -> Command {
    let flag = |name, help| named(name).action(ArgAction::SetTrue).help(help);
    let file = |id, name| Arg::new(id).value_name(name).value_parser(value_parser!(PathBuf));
    let refused = |&(name, _): &(&'static str, _)| match name.starts_with("--") {
        true => named(name).num_args(0..=1).default_missing_value("").hide(true),
        false => flag(name, "").hide(true),
    };
    Command::new("grammarc-ace")
        .about("Compiles grammars, and parses and generates with them, with ACE's command line")
        .after_help(EXAMPLES)
        .arg_required_else_help(true)
        .args_override_self(true)
        .infer_long_args(true)
        .args([
            file("sentences", "FILE")
                .help("A sentence to a line; without it, or for -, standard input"),
            file("grammar", "GRAMMAR").short('g').help("An image, or a config.tdl"),
            file("image", "IMAGE").short('G').help("Write the grammar's image, and do not parse"),
            file("model", "FILE").long("maxent").help("Rank with this .mem file"),
            flag("-V", "Show the version").id("version"),
            (named("-n").value_name("N").value_parser(value_parser!(NonZeroUsize)))
                .help("Give only the best N readings"),
            flag("-1", "The same as -n 1").short_alias('X').overrides_with("-n"),
            named("-r").value_name("ROOTS").help("The start symbols, with spaces between"),
            (named("-L").value_name("ENTRIES").allow_hyphen_values(true))
                .help("Lexical entries to leave out, with spaces between"),
            flag("-e", "Generate sentences from MRSs"),
            flag("--show-realization-trees", "With -e, give each sentence's derivation"),
            flag("--show-realization-mrses", "With -e, give each sentence's MRS"),
            flag("--disable-subsumption-test", "With -e, give sentences whose MRSs differ too"),
            flag("--unknown-words", "With -e, use generic entries for unknown words; not ACE's"),
            flag("-p", "Turn packing off"),
            flag("-y", "Inputs are token lattices in the YY format"),
            flag("--yy-rules", "YY tokens are stems, and name the spelling rules to apply"),
            flag("-f", "Put each predication on a line of its own"),
            flag("-q", "Do not repeat a sentence that parses"),
            flag("-R", "Do not write readings"),
            flag("-T", "Do not write trees"),
            flag("-E", "Only tokenise"),
            flag("-v", "With -E, give each token's span of characters"),
            flag("--rooted-derivations", "Put the start symbol above each derivation"),
            (named("--udx").value_name("all"))
                .num_args(0..=1)
                .require_equals(true)
                .default_missing_value("entries")
                .help("Give the type of each entry in a derivation, or of every node"),
            flag("--show-probability", "Give each reading's probability"),
            flag("--report-labels", "Give trees of node labels"),
            flag("--tsdb-notes", "Write notes on the run and on each parse"),
            flag("--tsdb-stdout", "Write each answer as [incr tsdb()] fields"),
            flag("--itsdb-forest", "With --tsdb-stdout, add the packed forest for treebanking"),
            flag("--robust", "Where there is no reading, give the best fragments")
                .conflicts_with("--tsdb-stdout"),
            file("transfer-config", "FILE")
                .long("transfer-config")
                .help("Use only the transfer rules that this file names, one to a line"),
            // These change no result, so they can be passed over.
            flag("-i", "").hide(true),
            flag("--packed-edge-ids", "").hide(true),
            // It has an effect only with `--tnt-model`.
            named("--tnt-max-tags").value_parser(value_parser!(NonZeroUsize)).hide(true),
            flag("--disable-generalization", "").hide(true),
            flag("--equivalence-packing", "").hide(true),
        ])
        .args(pruner_arguments())
        .args(limit_arguments())
        // Scripts give ACE a vast number to mean no limit. The parser has a ceiling of its own.
        .mut_arg("max-words", |limit| {
            limit.value_parser(RangedU64ValueParser::<usize>::new().range(1..))
        })
        .args(UNSUPPORTED.iter().map(refused))
}

pub fn refuse_unsupported(matches: &ArgMatches) -> Result<(), Error> {
    let given = Some(clap::parser::ValueSource::CommandLine);
    match UNSUPPORTED.iter().find(|(name, _)| matches.value_source(name) == given) {
        Some((name, what)) => Err(format!("{what} ({name}) is not supported").into()),
        None => Ok(()),
    }
}

pub fn job(matches: &ArgMatches, grammar: &Grammar) -> Result<Job, Error> {
    let names = |id| matches.get_one::<String>(id).into_iter().flat_map(|s| s.split_whitespace());
    let mut options = Options::default();
    options.limits = limits(matches);
    // To ACE, no time at all means no limit.
    options.limits.time.take_if(|time| time.is_zero());
    if grammar.is_transfer() {
        let file = matches.get_one::<PathBuf>("transfer-config");
        let transfer_rules = file.map(|file| rule_names(file)).transpose()?;
        return Ok(Job { transfer_rules, ..Job::new(Verb::Transfer, options) });
    }
    options.subsumption_test = !matches.get_flag("--disable-subsumption-test");
    options.unknown_words = matches.get_flag("--unknown-words");
    options.robust = matches.get_flag("--robust");
    options.yy = matches.get_flag("-y");
    options.yy_rules = matches.get_flag("--yy-rules");
    if matches.get_flag("-p") {
        options.passes.push((Pass::Packing, false));
    }
    options.roots = names("-r").map(str::to_lowercase).collect();
    add_pruner(matches, grammar, &mut options)?;
    let entries = grammar.lexicon().names;
    options.disabled_entries =
        names("-L").filter_map(|name| entries.find(name).map(EntryId)).collect();
    Ok(Job::new(if matches.get_flag("-e") { Verb::Generate } else { Verb::Parse }, options))
}

/// The lines of a file, but for comments.
fn rule_names(file: &Path) -> Result<Vec<String>, Error> {
    let text = std::fs::read_to_string(file)
        .map_err(|error| format!("cannot read `{}`: {error}", file.display()))?;
    let names =
        text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with(';'));
    Ok(names.map(str::to_owned).collect())
}

pub fn protocol(matches: &ArgMatches, verb: Verb) -> Protocol {
    let flag = |name| matches.get_flag(name);
    let forest = flag("--itsdb-forest") && flag("--tsdb-stdout");
    let wanted = match matches.get_one::<NonZeroUsize>("-n") {
        Some(most) => Wanted::Best(most.get()),
        None if flag("-1") => Wanted::Best(1),
        None if forest => Wanted::Best(0),
        None => Wanted::All,
    };
    let udx = matches.get_one::<String>("--udx");
    let plain = Ace {
        quiet: flag("-q"),
        no_trees: flag("-T"),
        indented: flag("-f"),
        rooted: flag("--rooted-derivations"),
        typed: match udx.map(String::as_str) {
            Some("all") => Typed::Everything,
            Some(_) => Typed::Entries,
            None => Typed::Nothing,
        },
        labels: flag("--report-labels"),
        probabilities: flag("--show-probability"),
        realisation_trees: flag("--show-realization-trees"),
        realisation_mrss: flag("--show-realization-mrses"),
    };
    Protocol {
        verb,
        wanted,
        plain,
        tokens_only: flag("-E"),
        verbose: flag("-v"),
        no_results: flag("-R"),
        notes: flag("--tsdb-notes"),
        fields: flag("--tsdb-stdout"),
        forest,
        max_words: limits(matches).words,
        bytes: Default::default(),
    }
}

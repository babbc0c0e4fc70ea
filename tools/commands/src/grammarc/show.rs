//! `grammarc show`.

use std::io::{self, Write};

use clap::{Arg, ArgAction, ArgGroup, ArgMatches, Command};
use grammarc_inspect::show::{GrammarBrowser, WantedParts};
use grammarc_jobs::Error;

use super::answers;
use crate::loader::{LoadedGrammar, Loader};

const EXAMPLES: &str = "\
Examples:
  grammarc show grammars/english subject-head
  grammarc show grammars/english count-noun --path SYN.HEAD
  grammarc show grammars/english count-noun --source --ancestors --entries
  grammarc show grammars/english --word barked";

const SEARCHES: [&str; 5] = ["word", "predicate", "feature", "trigger", "glb"];

pub fn command() -> Command {
    let part = |name: &'static str| {
        Arg::new(name).long(name).conflicts_with_all(SEARCHES).help_heading("Parts of a definition")
    };
    let flag = |name, help: &'static str| part(name).action(ArgAction::SetTrue).help(help);
    let search = |name: &'static str, value, help: &'static str| {
        Arg::new(name)
            .long(name)
            .value_name(value)
            .help(help)
            .help_heading("Searches, in place of NAME")
    };
    Command::new("show")
        .about("Find types, rules and entries, and show them expanded")
        .override_usage("grammarc show [OPTIONS] <GRAMMAR> <NAME>\n       grammarc show [OPTIONS] <GRAMMAR> <SEARCH>")
        .after_help(EXAMPLES)
        .args(Loader::arguments())
        .args([
            Arg::new("name").value_name("NAME").allow_hyphen_values(true).help("What to show"),
            answers::format_argument(),
            part("path").value_name("PATH").allow_hyphen_values(true).help("The value at a path, such as SYN.HEAD; 2.SYN.HEAD is in a rule's second daughter"),
            flag("source", "The definition and its addenda, as they are written"),
            flag("doc", "The docstring alone"),
            flag("ancestors", "All the types above it"),
            flag("descendants", "All the types below it"),
            flag("entries", "The entries and rules of this type, or of one below it"),
            search("word", "WORD", "The entries that have a word, or that it is a form of").allow_hyphen_values(true),
            search("predicate", "PREDICATE", "The entries and rules that add a predicate"),
            search("feature", "FEATURE", "The type that introduces a feature, and all who use it").allow_hyphen_values(true),
            search("trigger", "NAME", "The entry that a trigger rule calls for, or the rules that call for an entry"),
            search("glb", "TYPE", "The most general type below all of these").num_args(2..),
        ])
        .group(ArgGroup::new("subject").arg("name").args(SEARCHES).required(true))
}

pub fn run(matches: &ArgMatches) -> Result<(), Error> {
    Loader::new(matches, Vec::new()).inspect(|loaded| answer(matches, loaded))
}

fn answer(matches: &ArgMatches, loaded: &LoadedGrammar) -> Result<(), Error> {
    let mut browser = GrammarBrowser::new(loaded.grammar(), loaded.source());
    let given = |name| matches.get_one::<String>(name);
    if let Some(name) = given("name") {
        let wanted = WantedParts {
            path: given("path").cloned(),
            source: matches.get_flag("source"),
            doc: matches.get_flag("doc"),
            ancestors: matches.get_flag("ancestors"),
            descendants: matches.get_flag("descendants"),
            entries: matches.get_flag("entries"),
        };
        return answers::write(matches, &browser.definitions(name, &wanted)?);
    }
    let found = if let Some(word) = given("word") {
        browser.by_word(word, !loaded.is_faulty())?
    } else if let Some(predicate) = given("predicate") {
        browser.by_predicate(predicate)?
    } else if let Some(feature) = given("feature") {
        browser.by_feature(feature)?
    } else if let Some(name) = given("trigger") {
        browser.by_trigger(name)?
    } else {
        let names = matches.get_many::<String>("glb").unwrap_or_default();
        let found = browser.glb(&names.map(String::as_str).collect::<Vec<_>>())?;
        if found.is_empty() && !answers::is_json(matches) {
            writeln!(io::stdout(), "they have no common subtype")?;
        }
        found
    };
    answers::write(matches, &found)
}

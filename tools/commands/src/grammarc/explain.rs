//! `grammarc explain`.

use std::io::{self, Write};
use std::ops::Range;

use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};
use grammarc_inspect::explain::{Question, explain};
use grammarc_jobs::format::html;
use grammarc_jobs::{Error, check_roots, limit_arguments, limits};
use grammarc_runtime::Options;

use crate::loader::Loader;

const EXAMPLES: &str = "\
Examples:
  grammarc explain grammars/english 'the dogs barks'
  grammarc explain grammars/english 'the dogs barks' --rule subject-head --spans 0-2,2-3
  grammarc explain grammars/english 'the dogs barks' --format html > why.html";

pub fn command() -> Command {
    let option = |name: &'static str, value| Arg::new(name).long(name).value_name(value);
    Command::new("explain")
        .about("Say why a sentence does not parse")
        .after_help(EXAMPLES)
        .args(Loader::arguments())
        .args([
            Arg::new("sentence").value_name("SENTENCE").required(true).help("What to explain"),
            option("rule", "NAME").help("Ask only about this rule"),
            option("spans", "FROM-TO,...")
                .value_delimiter(',')
                .value_parser(span)
                .help("Ask only about daughters between these vertices; one span is the mother's"),
            Arg::new("most")
                .short('n')
                .value_name("N")
                .value_parser(value_parser!(usize))
                .default_value("5")
                .help("Show N misses"),
            option("root", "NAME")
                .action(ArgAction::Append)
                .help("A start symbol to use in place of the grammar's own (repeatable)"),
            option("format", "FORMAT")
                .value_parser(["text", "html"])
                .default_value("text")
                .help("How it is written"),
        ])
        .args(limit_arguments())
}

fn span(text: &str) -> Result<Range<u32>, Error> {
    let (start, end) = text.split_once('-').ok_or("a span is two vertices, as in 0-2")?;
    Ok(start.parse()?..end.parse()?)
}

pub fn run(matches: &ArgMatches) -> Result<(), Error> {
    let grammar = Loader::new(matches, Vec::new()).load()?;
    let mut options = Options::default();
    options.limits = limits(matches);
    options.roots = matches.get_many("root").unwrap_or_default().cloned().collect();
    check_roots(&grammar, &options.roots)?;
    let question = Question {
        rule: matches.get_one("rule").cloned(),
        spans: matches.get_many("spans").unwrap_or_default().cloned().collect(),
        most: matches.get_one("most").copied().unwrap_or_default(),
    };
    if let Some(name) = &question.rule
        && grammar.rule(name).or(grammar.rule(&name.to_lowercase())).is_none()
    {
        return Err(format!("no rule is named `{name}`").into());
    }
    let sentence = matches.get_one::<String>("sentence").map_or("", String::as_str);
    let explanation = explain(&grammar, &options, sentence, &question);
    let text = match matches.get_one::<String>("format").map(String::as_str) {
        Some("html") => [html::HEADER, &explanation.html(), html::FOOTER].concat(),
        _ => explanation.text(),
    };
    Ok(io::stdout().write_all(text.as_bytes())?)
}

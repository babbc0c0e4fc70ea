//! `grammarc explain`.

use std::io::{self, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};

use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};
use grammarc_inspect::explain::{Paradigm, Question, explain, explain_generation, forms};
use grammarc_jobs::format::html;
use grammarc_jobs::{Error, Inputs, check_roots, limit_arguments, limits};
use grammarc_runtime::{Grammar, Options, OwnedMrs};
use serde::Serialize;

use crate::loader::Loader;

const EXAMPLES: &str = "\
Examples:
  grammarc explain grammars/english 'the dogs barks'
  grammarc explain grammars/english 'the dogs barks' --rule subject-head --spans 0-2,2-3
  grammarc explain grammars/english 'the dog barks' --node 2-3 --path SYN.SUBJ
  grammarc explain grammars/english --forms bark
  grammarc explain grammars/english 'Kim will sleep' --from 'Kim sleeps'
  grammarc explain grammars/english 'the dogs barks' --format html > why.html";

const PARSING_ONLY: [&str; 5] = ["rule", "spans", "node", "path", "forms"];

pub fn command() -> Command {
    let option = |name: &'static str, value| Arg::new(name).long(name).value_name(value);
    Command::new("explain")
        .about("Say why a sentence does not parse, or is not generated")
        .after_help(EXAMPLES)
        .args(Loader::arguments())
        .args([
            Arg::new("sentence")
                .value_name("SENTENCE")
                .required_unless_present_any(["forms", "mrs", "from"])
                .help("What to explain"),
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
            option("reading", "N")
                .value_parser(value_parser!(u32).range(1..))
                .help("Take this reading or MRS, and not the first"),
            option("node", "NODE")
                .help("Show the structure of a node of the reading: its number, span or name"),
            option("path", "PATH").help("Show only this part of the structure, such as SYN.HEAD"),
            option("forms", "STEM")
                .conflicts_with_all(["sentence", "rule", "spans", "reading", "node", "path"])
                .help("List the words that the lexical rules make of a stem"),
            option("mrs", "FILE")
                .value_parser(value_parser!(PathBuf))
                .conflicts_with_all(PARSING_ONLY)
                .help("Say why the sentence is not generated from the MRS in this file, or in -"),
            option("from", "SENTENCE")
                .conflicts_with("mrs")
                .conflicts_with_all(PARSING_ONLY)
                .help("Likewise for the meaning of another sentence"),
            Arg::new("unknown-words")
                .long("unknown-words")
                .action(ArgAction::SetTrue)
                .help("Generate unknown predicates, names and numbers from generic entries"),
            option("root", "NAME")
                .action(ArgAction::Append)
                .help("A start symbol to use in place of the grammar's own (repeatable)"),
            option("format", "FORMAT")
                .value_parser(["text", "json", "html"])
                .default_value("text")
                .help("How it is written"),
        ])
        .args(limit_arguments())
}

pub(super) fn span(text: &str) -> Result<Range<usize>, Error> {
    let (start, end) = text.split_once('-').ok_or("a span is two vertices, as in 0-2")?;
    Ok(start.parse()?..end.parse()?)
}

pub fn run(matches: &ArgMatches) -> Result<(), Error> {
    let loaded = Loader::new(matches, Vec::new()).load_with_source()?;
    let grammar = loaded.grammar();
    let source = loaded.source();
    let mut options = Options::default();
    options.limits = limits(matches);
    options.roots = matches.get_many("root").unwrap_or_default().cloned().collect();
    options.unknown_words = matches.get_flag("unknown-words");
    check_roots(grammar, &options.roots)?;
    let text = |id| matches.get_one::<String>(id).map(String::as_str);
    let format = text("format").unwrap_or_default();
    let reading = matches.get_one::<u32>("reading").map(|&number| number as usize);
    let output = if let Some(stem) = text("forms") {
        let paradigms = forms(grammar, &options, stem)?;
        let texts: Vec<_> = paradigms.iter().map(Paradigm::text).collect();
        written(format, &paradigms, texts.join("\n"))?
    } else if let Some(mrs) = meaning(matches, grammar, &options, reading.unwrap_or(1))? {
        let account = explain_generation(grammar, source, &options, &mrs, text("sentence"))?;
        written(format, &account, account.text())?
    } else {
        let question = Question {
            rule: text("rule").map(str::to_owned),
            spans: matches.get_many("spans").unwrap_or_default().cloned().collect(),
            most: matches.get_one("most").copied().unwrap_or_default(),
            reading,
            node: text("node").map(str::to_owned),
            path: text("path").map(str::to_owned),
        };
        let sentence = text("sentence").unwrap_or_default();
        let explanation = explain(grammar, source, &options, sentence, &question)?;
        match format {
            "html" => [html::HEADER, &explanation.html(), html::FOOTER].concat(),
            _ => written(format, &explanation, explanation.text())?,
        }
    };
    Ok(io::stdout().write_all(output.as_bytes())?)
}

fn written(format: &str, answer: &impl Serialize, text: String) -> Result<String, Error> {
    match format {
        "json" => Ok(serde_json::to_string(answer)? + "\n"),
        "html" => Err("only the explanation of a parse can be written as html".into()),
        _ => Ok(text),
    }
}

/// The MRS to generate from, if one is asked about: that of a reading, or of a file, by its number.
fn meaning(
    matches: &ArgMatches,
    grammar: &Grammar,
    options: &Options,
    number: usize,
) -> Result<Option<OwnedMrs>, Error> {
    if let Some(sentence) = matches.get_one::<String>("from") {
        let mut parser = grammar.parser_with(options);
        let mut parse = parser.parse(sentence);
        let Some(reading) = parse.nth(number - 1) else {
            let cause = parse.error().map(|error| format!(": {error}")).unwrap_or_default();
            return Err(format!("`{sentence}` has no reading {number}{cause}").into());
        };
        return Ok(Some(reading.mrs().ok_or("the grammar gives no MRSs")?.into()));
    }
    let Some(path) = matches.get_one::<PathBuf>("mrs") else { return Ok(None) };
    let file = Some(&**path).filter(|&path| path != Path::new("-"));
    let mut inputs = Inputs::open(file)?.mrss(false);
    let mut input = None;
    for _ in 0..number {
        input = inputs.next(&mut || Ok(()))?;
        if input.is_none() {
            break;
        }
    }
    let name = path.display();
    let input = input.ok_or_else(|| format!("`{name}` has no MRS {number}"))?;
    let mrs = input.fault.clone().map_or_else(|| input.mrs(), Err);
    Ok(Some(mrs.map_err(|why| format!("`{name}`: {why}"))?))
}

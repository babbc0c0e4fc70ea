//! `grammarc train`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};
use grammarc_back::emit::files::is_same_file;
use grammarc_jobs::{Error, Inputs, check_roots, note, parse_arguments, roots, threads_argument};
use grammarc_runtime::Options;
use grammarc_train::{ModelShape, Training};
use grammarc_treebank::{Item, Treebank};

use crate::loader::Loader;

const EXAMPLES: &str = "\
Examples:
  grammarc train --image grammars/english grammars/english/treebank -o english.image
  grammarc parse english.image -n 1
  grammarc train grammars/english grammars/english/treebank -o english.mem
  grammarc train --pruner grammars/english grammars/english/treebank -o english.pruner
  grammarc train --pruner grammars/english --model english.mem text.txt -o english.pruner
  grammarc parse grammars/english --model english.mem --pruner english.pruner -n 1";

/// The options of `parse` that training has too. A time limit would make its output vary.
const SHARED: [&str; 5] =
    ["root", "yy", "max-words", "max-chart-megabytes", "max-unpack-megabytes"];

pub fn command() -> Command {
    let option = |id: &'static str, name| Arg::new(id).long(id).value_name(name);
    let profiles = Arg::new("profiles").value_name("PROFILE").num_args(1..).required(true);
    let pruner = Arg::new("pruner").long("pruner").action(ArgAction::SetTrue);
    let ranking = |argument: Arg| argument.conflicts_with("pruner");
    Command::new("train")
        .about("Learn from a treebank which readings are best, or which to skip")
        .after_help(EXAMPLES)
        .args(Loader::arguments())
        .args([
            profiles.value_parser(value_parser!(PathBuf)).help(
                "An [incr tsdb()] profile, or a folder of them; for a pruner or an image, also a file of sentences",
            ),
            super::output_argument("FILE").help("The image, the ranking model or the pruner"),
            (Arg::new("image").long("image").action(ArgAction::SetTrue).conflicts_with("pruner"))
                .help("Train a ranking model and a pruner, and write an image with both"),
            pruner.help("Train a pruner, and not a ranking model"),
            Loader::model_argument(),
            (option("hold-out", "N").value_parser(value_parser!(usize)))
                .help("Keep N trees for a test [default: a tenth, and at most 300]"),
            (ranking(option("ancestors", "N")).value_parser(value_parser!(u8).range(0..=3)))
                .default_value("3")
                .help("How many rules above a local tree the model sees"),
            (ranking(option("variance", "V")).value_parser(variance).default_value("1"))
                .help("The variance of the weights' prior; less keeps them smaller"),
            threads_argument().help("Use N threads [default: one to a core]"),
        ])
        .args(parse_arguments().into_iter().filter(|it| SHARED.contains(&it.get_id().as_str())))
}

fn variance(text: &str) -> Result<f64, Error> {
    let number = Some(text.parse()?).filter(|number| (1e-6..=1e6).contains(number));
    Ok(number.ok_or("a variance is from 0.000001 to 1000000")?)
}

pub fn run(matches: &ArgMatches) -> Result<(), Error> {
    let mut loader = Loader::new(matches, Vec::new());
    let output = super::output(matches, &mut loader)?;
    let is_pruner = matches.get_flag("pruner");
    let is_image = matches.get_flag("image");
    // Training is long, so this is not left until the end.
    let folder = output.parent().filter(|it| *it != Path::new("")).unwrap_or(Path::new("."));
    if !folder.is_dir() {
        return Err(format!("cannot write `{}`: there is no such folder", output.display()).into());
    }
    let mut trees = Vec::new();
    let mut plain = Vec::new();
    for path in matches.get_many::<PathBuf>("profiles").into_iter().flatten() {
        let name = path.display();
        if is_same_file(path, output) || output.exists() && folder.join("relations").exists() {
            return Err(format!("writing `{}` would destroy data", output.display()).into());
        } else if path.is_dir() || !path.exists() {
            let treebank = Treebank::find(path)?;
            treebank.check_output(output)?;
            let before = trees.len();
            let items = treebank.read(matches.get_flag("yy"))?;
            trees.extend(items.into_iter().filter(Item::is_treebanked));
            if trees.len() == before {
                note(format_args!("warning: `{name}` has no gold trees: none is preferred"));
            }
        } else if is_pruner || is_image {
            read_sentences(path, &mut plain)?;
        } else {
            let why = "only a pruner can learn from plain text";
            return Err(format!("`{name}` is a file, and a profile is a folder; {why}").into());
        }
    }
    let grammar = loader.load()?;
    if is_pruner && !plain.is_empty() && grammar.model().is_none() {
        note(format_args!("warning: with no ranking model, any reading may be taken for the best"));
    }
    let mut options = Options::default();
    options.limits = grammarc_jobs::limits(matches);
    options.roots = roots(matches);
    options.yy = matches.get_flag("yy");
    options.structures = false;
    check_roots(&grammar, &options.roots)?;
    let held_out = matches.get_one("hold-out").copied();
    let threads = matches.get_one::<u16>("threads").map_or(0, |&threads| threads.into());
    let training = Training { grammar: &grammar, options, held_out, threads, output };
    let ancestors: u8 = *matches.get_one("ancestors").expect("it has a default");
    let variance = *matches.get_one("variance").expect("it has a default");
    let shape = ModelShape { ancestors: ancestors.into(), variance };
    let report = if is_image {
        training.image(trees, plain, shape)?
    } else if is_pruner {
        training.pruner(trees, plain)?
    } else {
        training.model(trees, shape)?
    };
    Ok(io::stdout().write_all(report.as_bytes())?)
}

/// Adds each line that is not blank.
fn read_sentences(path: &Path, items: &mut Vec<Item>) -> Result<(), Error> {
    let mut inputs = Inputs::open(Some(path))?;
    while let Some(input) = inputs.next(&mut || Ok(()))? {
        let place = format!("{}:{}", path.display(), inputs.line_number().unwrap_or_default());
        match input.fault {
            Some(fault) => note(format_args!("warning: {}: {fault}", path.display())),
            None if input.text.trim().is_empty() => {}
            None => items.push(Item::plain(place, input.text)),
        }
    }
    Ok(())
}

//! `grammarc treebank decide`.

use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};
use grammarc_jobs::{Error, note};
use grammarc_runtime::ParseError;
use grammarc_treebank::{
    AnnotatedItem, Annotator, Profile, Property, Ruling, read_annotations, user_name,
};

use super::{arguments, discriminants, text};
use crate::loader::Loader;

const EXAMPLES: &str = "\
The item's stored decisions come first. Without --yes, --no, --forget, --accept or --reject,
nothing is saved.

Examples:
  grammarc treebank decide grammars/english gold 1
  grammarc treebank decide grammars/english gold 1 --yes 1-7:verb-pp --accept";

pub fn command() -> Command {
    let item = Arg::new("item").value_name("ITEM").required(true).value_parser(value_parser!(i64));
    let accept = Arg::new("accept").long("accept").value_name("N").num_args(0..=1);
    Command::new("decide")
        .about("Treebank one item of a profile")
        .after_help(EXAMPLES)
        .args(Loader::arguments())
        .args([
            arguments::folder("PROFILE").help("An [incr tsdb()] profile"),
            item.help("The item's number"),
            (accept.require_equals(true).value_parser(value_parser!(u32).range(1..)))
                .help("Accept the one reading that is left, or the Nth of several that nothing tells apart"),
            (Arg::new("reject").long("reject").action(ArgAction::SetTrue).conflicts_with("accept"))
                .help("Record that no reading is right"),
            arguments::discriminant("forget").help("Take back a stored decision (repeatable)"),
        ])
        .args(arguments::deciding())
        .args(arguments::parsing())
}

pub fn run(matches: &ArgMatches) -> Result<(), Error> {
    let folder = matches.get_one::<PathBuf>("folder").expect("it is required");
    let id: i64 = *matches.get_one("item").expect("it is required");
    let items = read_annotations(&Profile::open(folder)?, matches.get_flag("yy"))?;
    let item = items.into_iter().rfind(|item| item.id == id);
    let mut item = item.ok_or_else(|| format!("`{}` has no item {id}", folder.display()))?;
    let grammar = Loader::new(matches, Vec::new()).load()?;
    let save = |item: &mut AnnotatedItem, ruling: Ruling| -> Result<(), Error> {
        item.save(folder, &ruling, &user_name())?;
        note(format_args!("item {id} is saved as {}", text::name_of(item.standing)));
        Ok(())
    };
    let mut annotator = match discriminants::annotator(matches, &grammar, &item.input) {
        Err(error) if error.is::<ParseError>() && matches.get_flag("reject") => {
            return save(&mut item, Ruling::reject_unparsed());
        }
        annotator => annotator?,
    };
    let mut stored = item.decisions(&annotator.forest());
    for property in matches.get_many::<Property>("forget").unwrap_or_default() {
        if stored.extract_if(.., |decision| decision.property == *property).count() == 0 {
            return Err(format!("item {id} has no decision about `{property}`").into());
        }
    }
    for decision in annotator.replay(&stored)? {
        note(format_args!("warning: no reading fits the decision `{decision}`, so it is left out"));
    }
    arguments::decide(matches, &mut annotator)?;
    if let Some(ruling) = ruling(matches, &mut annotator)? {
        save(&mut item, ruling)?;
    }
    discriminants::show(matches, &mut annotator)
}

/// What is to be saved, if anything.
fn ruling(matches: &ArgMatches, annotator: &mut Annotator<'_>) -> Result<Option<Ruling>, Error> {
    if matches.get_flag("reject") {
        return Ok(Some(Ruling::reject(annotator)));
    }
    if !matches.contains_id("accept") {
        let has_decided = ["yes", "no", "forget"].iter().any(|id| matches.contains_id(id));
        return Ok(has_decided.then(|| Ruling::postpone(annotator)));
    }
    let trees = annotator.trees();
    let number = matches.get_one::<u32>("accept").map(|&number| number as usize);
    if !annotator.discriminants(None).discriminants.is_empty() {
        return Err(format!("{trees} trees are left; choose among them with --yes and --no").into());
    } else if trees > 1 && number.is_none() {
        return Err(
            format!("nothing tells the {trees} trees apart; name one, as in --accept=1").into()
        );
    }
    let number = number.unwrap_or(1);
    let ruling = Ruling::accept(annotator, number - 1);
    Ok(Some(ruling.ok_or_else(|| format!("there is no reading {number} to accept"))?))
}

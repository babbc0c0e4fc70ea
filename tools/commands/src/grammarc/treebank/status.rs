//! `grammarc treebank status`.

use std::io::{self, Write};
use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgMatches, Command};
use grammarc_jobs::Error;
use grammarc_treebank::{AnnotatedItem, Profile, read_annotations};

use super::{arguments, text};
use crate::grammarc::answers;

pub fn command() -> Command {
    Command::new("status").about("List the items of a profile that need a person").args([
        arguments::folder("PROFILE").help("An [incr tsdb()] profile"),
        Arg::new("all").long("all").action(ArgAction::SetTrue).help("List the others too"),
        arguments::format(),
    ])
}

pub fn run(matches: &ArgMatches) -> Result<(), Error> {
    let folder = matches.get_one::<PathBuf>("folder").expect("it is required");
    let items = read_annotations(&Profile::open(folder)?, false)?;
    let is_listed = |item: &&AnnotatedItem| matches.get_flag("all") || item.standing.needs_person();
    let listed: Vec<_> = items.iter().filter(is_listed).collect();
    if answers::is_json(matches) {
        return Ok(writeln!(io::stdout(), "{}", serde_json::json!({ "items": listed }))?);
    }
    let line = |item: &AnnotatedItem| {
        format!("{:<11} {}  {}", text::name_of(item.standing), item.id, item.input)
    };
    let mut lines: Vec<_> = listed.into_iter().map(line).collect();
    let open = items.iter().filter(|item| item.standing.needs_person()).count();
    lines.push(format!("items that need a person: {open} of {}", items.len()));
    Ok(text::print(&lines)?)
}

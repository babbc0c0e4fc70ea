//! `grammarc treebank update`.

use std::io::{self, Write};
use std::num::NonZero;
use std::path::{Path, PathBuf};

use clap::{Arg, ArgAction, ArgMatches, Command};
use grammarc_jobs::{Error, threads_argument};
use grammarc_treebank::{Fate, ItemUpdate, Profile, ProfileWriter, Treebank, Updater};
use serde::Serialize;

use super::{arguments, text};
use crate::grammarc::answers;
use crate::loader::Loader;

const EXAMPLES: &str = "\
Each item is kept, changed (one tree is left, but another), ambiguous or lost. OLD is only read.

Examples:
  grammarc treebank update grammars/english grammars/english/treebank -o updated";

/// A line of JSON.
#[derive(Serialize)]
struct UpdatedProfile<'a> {
    old: String,
    new: String,
    items: &'a [ItemUpdate],
}

pub fn command() -> Command {
    Command::new("update")
        .about("Replay a treebank's decisions with today's grammar")
        .after_help(EXAMPLES)
        .args(Loader::arguments())
        .args([
            arguments::folder("OLD").help("An [incr tsdb()] profile, or a folder of them"),
            crate::grammarc::output_argument("NEW")
                .help("The folder to make; it must not exist, or be empty"),
            (Arg::new("strict").long("strict").action(ArgAction::SetTrue))
                .help("Prefer no tree for an ambiguous item, not even the old one"),
            threads_argument().help("Use N threads [default: one to a core]"),
            arguments::format(),
        ])
        .args(arguments::parsing())
}

pub fn run(matches: &ArgMatches) -> Result<(), Error> {
    let path = |id| matches.get_one::<PathBuf>(id).expect("it is required").as_path();
    let (old, new) = (path("folder"), path("output"));
    let treebank = Treebank::find(old)?;
    let is_single = treebank.profiles() == [old];
    ProfileWriter::check_vacant(new)?;
    let mut pairs: Vec<(Profile, PathBuf)> = Vec::new();
    for profile in treebank.profiles() {
        check_apart(profile, new)?;
        let name = profile.file_name().unwrap_or_default();
        let place = if is_single { new.to_owned() } else { new.join(name) };
        if pairs.iter().any(|pair| pair.1 == place) {
            return Err(format!("two profiles would become `{}`", place.display()).into());
        }
        pairs.push((Profile::open(profile)?, place));
    }
    check_apart(old, new)?;
    let grammar = Loader::new(matches, Vec::new()).load()?;
    let options = arguments::options(matches, &grammar)?;
    let cores = || std::thread::available_parallelism().map_or(1, NonZero::get);
    let threads = matches.get_one::<u16>("threads").map_or_else(cores, |&threads| threads.into());
    let is_strict = matches.get_flag("strict");
    let updater = Updater { grammar: &grammar, options, threads, is_strict };
    if !is_single {
        std::fs::create_dir_all(new)
            .map_err(|why| format!("cannot write `{}`: {why}", new.display()))?;
    }
    // A reader that has gone away must not cost the profiles that are still to come.
    let mut written = Ok(());
    for (profile, place) in &pairs {
        let items = updater.update(profile, place)?;
        let (old, new) = (profile.folder().display().to_string(), place.display().to_string());
        written = written.and(report(matches, &UpdatedProfile { old, new, items: &items }));
    }
    Ok(written?)
}

/// Refuses a new folder within an old one, since to make it would change that.
fn check_apart(old: &Path, new: &Path) -> Result<(), Error> {
    let whole = std::path::absolute(new)?;
    let nearest = whole.ancestors().find_map(|folder| folder.canonicalize().ok());
    if nearest.zip(old.canonicalize().ok()).is_some_and(|(new, old)| new.starts_with(old)) {
        return Err(format!(
            "`{}` is within `{}`, which is only read",
            new.display(),
            old.display()
        )
        .into());
    }
    Ok(())
}

fn report(matches: &ArgMatches, profile: &UpdatedProfile<'_>) -> io::Result<()> {
    if answers::is_json(matches) {
        return writeln!(io::stdout(), "{}", serde_json::to_string(profile)?);
    }
    let count = |fate| profile.items.iter().filter(|item| item.fate == fate).count();
    let copied = [Fate::Rejected, Fate::Unannotated].into_iter().filter(|&fate| count(fate) > 0);
    let fates = [Fate::Kept, Fate::Changed, Fate::Ambiguous, Fate::Lost].into_iter().chain(copied);
    let counts: Vec<_> = fates.map(|it| format!("{} {}", count(it), text::name_of(it))).collect();
    let mut lines: Vec<_> = profile.items.iter().flat_map(text::item_update).collect();
    lines.push(format!("{}: {}", profile.new, counts.join(", ")));
    text::print(&lines)
}

//! `grammarc serve`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};
use grammarc_jobs::{Error, limits, note, roots};
use grammarc_runtime::Options;
use grammarc_workbench::{Server, Settings};

use super::suggest::shared_arguments;
use crate::loader::Loader;
use crate::{browser, reloading};

/// Bookmarks outlast a restart only if the port does.
const USUAL_PORT: u16 = 7470;

const EXAMPLES: &str = "\
Examples:
  grammarc serve grammars/english
  grammarc serve grammars/english --suite grammars/english/sentences.txt --suite grammars/english/treebank";

pub fn command() -> Command {
    let option = |name: &'static str, value| Arg::new(name).long(name).value_name(value);
    Command::new("serve")
        .about("Open a grammar in the workbench, in a browser")
        .after_help(EXAMPLES)
        .args(Loader::arguments())
        .mut_arg("message-format", |argument| argument.hide(true))
        .args([
            option("suite", "PATH")
                .action(ArgAction::Append)
                .value_parser(value_parser!(PathBuf))
                .help("A file of sentences or a profile, to test and to treebank (repeatable)"),
            option("port", "N").value_parser(value_parser!(u16)).help(format!(
                "The port; 0 is any [default: {USUAL_PORT}, or any if that is taken]"
            )),
            option("host", "NAME").default_value("127.0.0.1").help("The address to listen at"),
            Arg::new("no-open")
                .long("no-open")
                .action(ArgAction::SetTrue)
                .help("Only print the address, and start no browser"),
            Loader::model_argument(),
        ])
        .args(shared_arguments())
        .mut_arg("timeout", |argument| argument.help("Time [default: 120 for a page]"))
}

pub fn run(matches: &ArgMatches) -> Result<(), Error> {
    let loader = Loader::new(matches, Vec::new());
    let suites: Vec<PathBuf> = matches.get_many("suite").unwrap_or_default().cloned().collect();
    for path in suites.iter().chain([&loader.path]).chain(&loader.model) {
        path.metadata().map_err(|why| format!("cannot read `{}`: {why}", path.display()))?;
    }
    let mut options = Options::default();
    options.limits = limits(matches);
    options.roots = roots(matches);
    let settings = Settings { name: short_name(&loader.path), suites, options };

    let server = bind(matches)?;
    if !server.is_loopback() {
        note("warning: other machines can reach the workbench, and nothing is encrypted");
    }
    writeln!(io::stdout(), "{}", server.address())?;
    note("The workbench is at that address. Ctrl-C ends it.");
    if !matches.get_flag("no-open") {
        browser::open(server.address());
    }
    Ok(server.run(settings, move || reloading::load(&loader))?)
}

fn bind(matches: &ArgMatches) -> Result<Server, String> {
    let host = matches.get_one::<String>("host").expect("it has a default");
    match matches.get_one::<u16>("port") {
        Some(&port) => Server::bind(host, port)
            .map_err(|why| format!("cannot listen at port {port} of {host}: {why}")),
        None => Server::bind(host, USUAL_PORT)
            .or_else(|_| Server::bind(host, 0))
            .map_err(|why| format!("cannot listen at {host}: {why}")),
    }
}

/// The last part of a grammar's path that tells it from other grammars.
fn short_name(path: &Path) -> String {
    let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let mut names = path.iter().rev().map(|name| name.to_string_lossy());
    let is_common = |name: &str| {
        ["script", "ace", "lkb"].contains(&name)
            || name.starts_with("config") && name.ends_with(".tdl")
    };
    names.find(|name| !is_common(name)).unwrap_or_default().into_owned()
}

//! `--format`, for the commands whose answer is a list of values.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};

use clap::{Arg, ArgMatches};
use grammarc_jobs::Error;
use serde::Serialize;

pub fn format_argument() -> Arg {
    let argument = Arg::new("format").long("format").value_name("FORMAT");
    argument
        .value_parser(["text", "json"])
        .default_value("text")
        .help("How it is written; JSON has one object a line")
}

pub fn is_json(matches: &ArgMatches) -> bool {
    matches.get_one::<String>("format").is_some_and(|name| name == "json")
}

/// Writes each as a line of JSON; or else as text.
pub fn write(matches: &ArgMatches, answers: &[impl Display + Serialize]) -> Result<(), Error> {
    let mut out = BufWriter::new(io::stdout().lock());
    for (index, answer) in answers.iter().enumerate() {
        if is_json(matches) {
            writeln!(out, "{}", serde_json::to_string(answer)?)?;
            continue;
        }
        let text = answer.to_string();
        // Answers of several lines are set apart.
        let gap = if index > 0 && text.ends_with('\n') { "\n" } else { "" };
        writeln!(out, "{gap}{}", text.trim_end())?;
    }
    Ok(out.flush()?)
}

//! `grammarc compile`.

use clap::{ArgMatches, Command};
use grammarc_back::emit::files::{write_image, write_module};
use grammarc_jobs::{Error, pass_arguments, passes};

use crate::loader::Loader;

const EXAMPLES: &str = "\
Examples:
  grammarc compile grammars/english -o english.image    the image alone, for `parse`
  grammarc compile grammars/english -o src/english.rs   a module, and src/english.image";

pub fn command() -> Command {
    let help = "The image; or, if it ends in .rs, the module, whose image is put beside it";
    Command::new("compile")
        .about("Write a grammar's image, or its Rust module")
        .after_help(EXAMPLES)
        .args(Loader::arguments())
        .arg(Loader::profile_argument())
        .arg(Loader::model_argument())
        .arg(super::output_argument("OUT").help(help))
        .args(pass_arguments())
}

pub fn run(matches: &ArgMatches) -> Result<(), Error> {
    let mut loader = Loader::new(matches, passes(matches));
    let output = super::output(matches, &mut loader)?;
    if !loader.passes.is_empty() && loader.is_image() {
        return Err("an image is already planned: `--with` and `--without` need the source".into());
    }
    let is_rust = output.extension().is_some_and(|extension| extension == "rs");
    // An image that gets no other model is written again as it is.
    if is_rust && (!loader.is_image() || loader.model.is_some()) {
        loader.add_output(&output.with_extension("image"))?;
    }
    let write = if is_rust { write_module } else { write_image };
    Ok(write(&loader.load()?, output)?)
}

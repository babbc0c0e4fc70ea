//! Discriminants, and the saving of decisions, as a treebanker's front end uses them.

mod counts;
mod saving;

use std::path::{Path, PathBuf};

use grammarc_back::Compiler;
use grammarc_runtime::Grammar;
use grammarc_treebank::Decision;

/// A path from the top of the repository.
fn place(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)
}

fn attachment() -> Grammar {
    Compiler::new(place("tests/grammars/attachment")).compile().unwrap().into_grammar()
}

fn yes(text: &str) -> Decision {
    Decision::yes(text.parse().unwrap())
}

fn no(text: &str) -> Decision {
    Decision::no(text.parse().unwrap())
}

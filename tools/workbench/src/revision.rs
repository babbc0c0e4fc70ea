//! The grammar, as it was at one compilation.

use std::path::PathBuf;

use grammarc_inspect::source::GrammarSource;
use grammarc_runtime::Grammar;

/// A grammar that has no errors.
pub trait CompiledGrammar: Send + Sync {
    /// The grammar.
    fn grammar(&self) -> &Grammar;
    /// Its definitions and its files, unless it was an image.
    fn source(&self) -> Option<GrammarSource<'_>>;
}

/// What came of compiling the grammar.
pub struct Compilation {
    /// The grammar, unless it has errors.
    pub grammar: Option<Box<dyn CompiledGrammar>>,
    /// The errors, or else the warnings, as a terminal would show them.
    pub remarks: String,
    /// The files that were read.
    pub files: Vec<PathBuf>,
}

/// One good version of the grammar. It lives for as long as anybody works with it.
pub struct Revision {
    /// It is 1 for the first, and grows with each recompile that succeeds.
    pub number: u64,
    compiled: Box<dyn CompiledGrammar>,
}

impl Revision {
    pub fn new(number: u64, compiled: Box<dyn CompiledGrammar>) -> Self {
        Self { number, compiled }
    }

    pub fn grammar(&self) -> &Grammar {
        self.compiled.grammar()
    }

    /// Its definitions and its files, unless it was an image.
    pub fn source(&self) -> Option<GrammarSource<'_>> {
        self.compiled.source()
    }
}

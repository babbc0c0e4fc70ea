//! A parser for each thread.

use std::sync::Mutex;

use grammarc_runtime::{Grammar, Options, Parser};
use indicatif::ProgressBar;
use rayon::prelude::*;

/// Parsers that keep their caches from one batch to the next.
pub struct Parsers<'g> {
    grammar: &'g Grammar,
    options: Options,
    idle: Mutex<Vec<Parser<'g>>>,
}

impl<'g> Parsers<'g> {
    pub fn new(grammar: &'g Grammar, options: &Options) -> Self {
        Self { grammar, options: options.clone(), idle: Mutex::default() }
    }

    /// Works on some inputs at once, and gives the results in order.
    pub fn map<I: Sync, T: Send>(
        &self,
        inputs: &[I],
        bar: &ProgressBar,
        work: impl Fn(&mut Parser<'g>, &I) -> T + Sync,
    ) -> Vec<T> {
        let idle = || self.idle.lock().expect("no thread panics with the lock");
        let each = |input| {
            let taken = idle().pop();
            let mut parser = taken.unwrap_or_else(|| self.grammar.parser_with(&self.options));
            let result = work(&mut parser, input);
            idle().push(parser);
            bar.inc(1);
            result
        };
        inputs.par_iter().with_max_len(1).map(each).collect()
    }
}

//! A request, as a value.

use grammarc_runtime::{Grammar, Options};

use super::failure::Failure;

/// What to do with each input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verb {
    /// From a sentence to its readings.
    Parse,
    /// From an MRS to its sentences.
    Generate,
    /// From an MRS to those that a transfer grammar makes of it.
    Transfer,
}

/// What is asked of a grammar, for any number of inputs.
#[derive(Clone, Debug)]
pub struct Job {
    /// What to do.
    pub verb: Verb,
    /// How. Transfer heeds only the limits.
    pub options: Options,
    /// The only rules that transfer may use, if not all.
    pub transfer_rules: Option<Vec<String>>,
    /// A sentence with no reading gets a [`rejection`](crate::Answer::rejection).
    pub finds_rejections: bool,
}

impl Job {
    /// A job with these options.
    pub fn new(verb: Verb, options: Options) -> Self {
        Self { verb, options, transfer_rules: None, finds_rejections: false }
    }
}

/// Refuses start symbols that the grammar lacks: no sentence would parse, and nothing say why.
pub fn check_roots(grammar: &Grammar, roots: &[String]) -> Result<(), Failure> {
    /// A grammar may have any number of instances.
    const MAX_LISTED: usize = 40;
    let is_unknown = |root: &&String| grammar.root_names().all(|name| name != *root);
    let Some(unknown) = roots.iter().find(is_unknown) else { return Ok(()) };
    let known = grammar.root_names().take(MAX_LISTED).collect::<Vec<_>>().join(", ");
    Err(Failure::Option(format!("no start symbol is named `{unknown}`; the grammar has {known}")))
}

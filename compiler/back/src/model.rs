//! Gives a compiled grammar another ranking model.

use std::path::Path;

use grammarc_front::diagnostics::{Code, Diagnostic};
use grammarc_front::grammar::model::read;
use grammarc_front::report::{self, Report};
use grammarc_front::source::Sources;
use grammarc_runtime::Grammar;

use crate::emit::tables;

/// A copy of a compiled grammar that ranks with the model in a `.mem` file, and the warnings about
/// that file. The model is part of the copy's image. The copy runs from tables, and has no
/// procedures; for generated code, use `Compiler::model`.
///
/// ```no_run
/// let grammar = grammarc_runtime::Grammar::open("english.image")?;
/// let (ranked, warnings) = grammarc::with_model(&grammar, "english.mem")?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn with_model(grammar: &Grammar, path: impl AsRef<Path>) -> Result<(Grammar, Report), Report> {
    reported(grammar, |sources| sources.read(path.as_ref()))
}

/// The same as [`with_model`], for the text of a model. Messages call it by `name`.
///
/// ```
/// let grammar = grammarc::Compiler::inline("g.cfg", "S -> 'a' | S S").compile()?.into_grammar();
/// let text = "(0) [1 (0) S S S] 0.5 {0 0 0 0} [0 0]";
/// let (ranked, _) = grammarc::with_model_text(&grammar, "g.mem", text)?;
/// assert_eq!(ranked.parser().parse("a a a").next().unwrap().score(), Some(1.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn with_model_text(
    grammar: &Grammar,
    name: &str,
    text: impl Into<String>,
) -> Result<(Grammar, Report), Report> {
    reported(grammar, |sources| Ok(sources.add(name, text.into())))
}

fn reported(
    grammar: &Grammar,
    open: impl FnOnce(&mut Sources) -> Result<u32, Diagnostic>,
) -> Result<(Grammar, Report), Report> {
    let mut sources = Sources::default();
    let mut diagnostics = Vec::new();
    let installed = open(&mut sources)
        .and_then(|file| install(grammar, file, &sources, &mut diagnostics))
        .map_err(|error| diagnostics.push(error));
    diagnostics.splice(..0, sources.take_warnings());
    let report = report::new(sources, diagnostics);
    match installed {
        Ok(grammar) => Ok((grammar, report)),
        Err(()) => Err(report),
    }
}

/// A copy of a grammar with the model in a file. Whoever names a model means it to be used, so one
/// that could rank nothing is an error.
pub fn install(
    grammar: &Grammar,
    file: u32,
    sources: &Sources,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<Grammar, Diagnostic> {
    let mut faults = Vec::new();
    let is_ours = |name: &str| {
        grammar.plan().rules.iter().any(|rule| rule.name == name)
            || grammar.type_named(name).is_some()
    };
    let (model, useless) = read(file, sources, &mut faults, !grammar.is_nltk(), is_ours);
    if let Some(error) = useless {
        return Err(error);
    }
    let name = sources.path(file).display();
    diagnostics.append(&mut faults);
    tables::with_model(grammar, &model.finish())
        .map_err(|why| Diagnostic::error(Code::UselessModel, format!("cannot use `{name}`: {why}")))
}

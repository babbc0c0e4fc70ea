//! Ranking models: from a `.mem` file to the sections of an image.

use std::path::Path;

use grammarc_runtime::Grammar;
use grammarc_runtime::base::container::{Image, ImageWriter, OwnedWords};
use grammarc_runtime::input::text::nfc;
use grammarc_runtime::results::ranking::ModelBuilder;

use crate::diagnostics::Diagnostic;
use crate::report::Report;
use crate::source::Sources;
use crate::span::Span;
use crate::syntax::mem::{self, Symbol};

/// How far above a local tree ACE looks, not counting the `^` above the whole tree.
pub const MAX_ANCESTORS: usize = 3;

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
    let (mut sources, mut diagnostics) = (Sources::default(), Vec::new());
    let installed = open(&mut sources)
        .and_then(|file| install(grammar, file, &sources, &mut diagnostics))
        .map_err(|error| diagnostics.push(error));
    diagnostics.splice(..0, sources.take_warnings());
    let report = Report::new(sources, diagnostics);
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
    let mut sections = ImageWriter::default();
    model.write(&mut sections);
    Image::new(Box::new(OwnedWords(sections.finish())))
        .and_then(|sections| Grammar::from_words(grammar.image().overlaid(&sections)))
        .map_err(|why| Diagnostic::error("useless-model", format!("cannot use `{name}`: {why}")))
}

/// Reads a model, and gives an error with it if it could rank nothing. TDL's names are in lower
/// case, and NLTK's as they are written. `is_ours` says whether a name is a rule's or a type's.
pub fn read(
    file: u32,
    sources: &Sources,
    diagnostics: &mut Vec<Diagnostic>,
    folds_case: bool,
    is_ours: impl Fn(&str) -> bool,
) -> (ModelBuilder, Option<Diagnostic>) {
    let (mut model, mut symbols) = (ModelBuilder::default(), Vec::new());
    let (mut first_unused, mut unused) = (None, 0);
    let mut fit = Fit::default();
    mem::read(file, sources, diagnostics, |feature| {
        // The parameter counts the ancestors. ACE reads an active edge (2) as a local tree (1).
        let ancestors = feature.parameters.first().and_then(|&count| usize::try_from(count).ok());
        let is_rooted =
            matches!(feature.symbols.first(), Some(Symbol::Name(name)) if &**name == "^");
        let is_local_tree = |&count: &usize| {
            matches!(feature.template, 1 | 2)
                && count <= MAX_ANCESTORS + usize::from(is_rooted)
                && count + 2 <= feature.symbols.len()
        };
        let Some(ancestors) = ancestors.filter(is_local_tree) else {
            first_unused.get_or_insert(feature.span);
            return unused += 1;
        };
        symbols.clear();
        symbols.extend(feature.symbols.iter().map(|symbol| match symbol {
            Symbol::Name(name) if folds_case && name.chars().any(char::is_uppercase) => {
                model.symbol(&name.to_lowercase())
            }
            Symbol::Name(name) => model.symbol(name),
            Symbol::Str(words) => model.symbol(&ModelBuilder::words(&nfc(words))),
        }));
        fit.add(&model, &symbols, feature.span, &is_ours);
        let (spine, daughters) = symbols.split_at(ancestors + 1);
        model.add(spine, daughters, feature.weight.clamp(-1e30, 1e30) as f32);
    });
    if let Some(span) = first_unused {
        let message = format!(
            "{unused} of the model's features are not local trees with up to {MAX_ANCESTORS} ancestors"
        );
        let warning = Diagnostic::warning("unused-features", message).at(span, "the first of them");
        diagnostics.push(warning.note("as in ACE, they add nothing to a score"));
    }
    let useless = fit.judge(sources.path(file)).map(|warning| diagnostics.extend(warning)).err();
    (model, useless)
}

/// How many of a model's features can apply to a grammar's trees.
#[derive(Default)]
struct Fit {
    /// For each of the model's symbols, whether a tree can have it.
    is_known: Vec<bool>,
    features: usize,
    /// The features with a symbol that no tree has.
    foreign: usize,
    /// The first of those, and that symbol.
    example: Option<(Span, String)>,
}

impl Fit {
    fn add(
        &mut self,
        model: &ModelBuilder,
        symbols: &[u32],
        span: Span,
        is_ours: impl Fn(&str) -> bool,
    ) {
        let words = ModelBuilder::words("");
        let new = model.symbols()[self.is_known.len()..].iter();
        self.is_known
            .extend(new.map(|name| name == "^" || name.starts_with(&words) || is_ours(name)));
        self.features += 1;
        if let Some(&unknown) = symbols.iter().find(|&&symbol| !self.is_known[symbol as usize]) {
            self.foreign += 1;
            self.example.get_or_insert_with(|| (span, model.symbols()[unknown as usize].clone()));
        }
    }

    /// An error if none can, and a warning if most cannot. Any model has a few that are stale.
    fn judge(self, path: &Path) -> Result<Option<Diagnostic>, Diagnostic> {
        let Self { features, foreign, example, .. } = self;
        let name = path.display();
        let useless =
            |cause| Diagnostic::error("useless-model", cause).hint("`grammarc train` makes one");
        if features == 0 {
            return Err(useless(format!("`{name}` is no ranking model: it has no features")));
        }
        let Some((span, unknown)) = example else { return Ok(None) };
        let label = format!("the grammar has no `{unknown}`");
        let lack = "a rule or a type that this grammar lacks";
        if foreign == features {
            return Err(useless(format!("every feature of `{name}` names {lack}")).at(span, label));
        }
        let message = format!("{foreign} of the model's {features} features name {lack}");
        let warning = Diagnostic::warning("unused-features", message).at(span, label);
        Ok((2 * foreign > features).then(|| warning.note("it may be another grammar's model")))
    }
}

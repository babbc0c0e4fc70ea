//! Ranking models: what of a `.mem` file can apply to a grammar.

use std::path::Path;

use grammarc_runtime::input::text::nfc;
use grammarc_runtime::results::ranking::ModelBuilder;

use crate::diagnostics::{Code, Diagnostic, Span};

use crate::source::Sources;
use crate::syntax::mem::{self, ModelSymbol};

/// How far above a local tree ACE looks, not counting the `^` above the whole tree.
pub const MAX_ANCESTORS: usize = 3;

/// Reads a model, and gives an error with it if it could rank nothing. TDL's names are in lower
/// case, and NLTK's as they are written. `is_ours` says whether a name is a rule's or a type's.
pub fn read(
    file: u32,
    sources: &Sources,
    diagnostics: &mut Vec<Diagnostic>,
    folds_case: bool,
    is_ours: impl Fn(&str) -> bool,
) -> (ModelBuilder, Option<Diagnostic>) {
    let mut model = ModelBuilder::default();
    let mut symbols = Vec::new();
    let mut first_unused = None;
    let mut unused = 0;
    let mut fit = Fit::default();
    mem::read(file, sources, diagnostics, |feature| {
        // The parameter counts the ancestors. ACE reads an active edge (2) as a local tree (1).
        let ancestors = feature.parameters.first().and_then(|&count| usize::try_from(count).ok());
        let is_rooted =
            matches!(feature.symbols.first(), Some(ModelSymbol::Name(name)) if &**name == "^");
        let is_local_tree = |&count: &usize| {
            matches!(feature.template, 1 | 2)
                && count <= MAX_ANCESTORS + usize::from(is_rooted)
                && count + 2 <= feature.symbols.len()
        };
        let Some(ancestors) = ancestors.filter(is_local_tree) else {
            first_unused.get_or_insert(feature.span);
            unused += 1;
            return;
        };
        symbols.clear();
        symbols.extend(feature.symbols.iter().map(|symbol| match symbol {
            ModelSymbol::Name(name) if folds_case && name.chars().any(char::is_uppercase) => {
                model.symbol(&name.to_lowercase())
            }
            ModelSymbol::Name(name) => model.symbol(name),
            ModelSymbol::Str(words) => model.symbol(&ModelBuilder::words(&nfc(words))),
        }));
        fit.add(&model, &symbols, feature.span, &is_ours);
        let (spine, daughters) = symbols.split_at(ancestors + 1);
        model.add(spine, daughters, feature.weight.clamp(-1e30, 1e30) as f32);
    });
    if let Some(span) = first_unused {
        let message = format!(
            "{unused} of the model's features are not local trees with up to {MAX_ANCESTORS} ancestors"
        );
        let warning =
            Diagnostic::warning(Code::UnusedFeatures, message).at(span, "the first of them");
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
            |cause| Diagnostic::error(Code::UselessModel, cause).hint("`grammarc train` makes one");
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
        let warning = Diagnostic::warning(Code::UnusedFeatures, message).at(span, label);
        Ok((2 * foreign > features).then(|| warning.note("it may be another grammar's model")))
    }
}

//! What a program asks for.

use grammarc_core::id::{Feature, Type};
use grammarc_front::diagnostics::{Code, Diagnostic, nearest};
use grammarc_runtime::Grammar;

/// The names that a program gives.
#[derive(Clone, Debug, Default)]
pub struct AstRequest {
    /// The types to start from.
    pub types: Vec<String>,
    /// The features and types that may stay underspecified.
    pub open: Vec<String>,
}

/// A request, with its names looked up.
#[derive(Default)]
pub(super) struct Wanted {
    pub types: Vec<Type>,
    pub open_types: Vec<Type>,
    pub open_features: Vec<Feature>,
}

impl AstRequest {
    pub(super) fn resolve(&self, grammar: &Grammar) -> Result<Wanted, Diagnostic> {
        if grammar.is_nltk() && !self.types.is_empty() {
            let message = "an NLTK grammar declares no types to make Rust's from";
            let hint = "declare them in Rust, and read them from a `Structure` with serde";
            return Err(Diagnostic::error(Code::BadAst, message).hint(hint));
        }
        if self.types.is_empty() && !self.open.is_empty() {
            return Err(Diagnostic::error(
                Code::BadAst,
                "`open` is given, but `ast` names no type",
            ));
        }
        let tables = grammar.types();
        let type_names = || tables.all().map(|ty| grammar.type_name(ty));
        let mut wanted = Wanted::default();
        for name in &self.types {
            let ty = grammar.names().type_named(name);
            wanted.types.push(ty.ok_or_else(|| unknown("type", "ast", name, type_names()))?);
        }
        for name in &self.open {
            // Only the case tells the feature `ROOM` from the type `room`.
            if let Some(ty) = tables.ty(name) {
                wanted.open_types.push(ty);
            } else if let Some(feature) = grammar.names().feature_named(name) {
                wanted.open_features.push(feature);
            } else {
                let features = &tables.feature_names;
                let known = type_names().chain((0..features.count()).map(|it| features.get(it)));
                return Err(unknown("feature or type", "open", name, known));
            }
        }
        Ok(wanted)
    }
}

fn unknown<'a>(
    noun: &str,
    option: &str,
    name: &str,
    known: impl Iterator<Item = &'a str>,
) -> Diagnostic {
    let message = format!("`{option}` names `{name}`, and the grammar has no such {noun}");
    let error = Diagnostic::error(Code::BadAst, message);
    match nearest(name, known) {
        Some(other) => error.hint(format!("did you mean `{other}`?")),
        None => error,
    }
}

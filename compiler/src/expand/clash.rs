//! Says why a definition could not be expanded.

use grammarc_runtime::graph::{Fault, Feature, MAX_DEPTH, NONE, Step, Type};

use super::{Description, Expander};
use crate::diagnostics::Diagnostic;
use crate::syntax::ast::Name;

/// Where the expansion of a definition failed.
pub(super) enum Failure<'a> {
    /// In unifying this supertype's constraint with those of the supertypes before it.
    Parent(Type),
    /// At this step.
    Step(&'a Description, usize),
    /// The result is cyclic.
    Cycle,
}

impl Description {
    /// The features that lead to the node on which a step acts.
    pub fn path_at(&self, step: usize) -> Vec<Feature> {
        let mut path = Vec::new();
        for &word in &self.steps[..step] {
            match Step::decode(word) {
                Step::Enter(feature) => path.push(feature),
                Step::Goal(_) => path.push(NONE),
                Step::Leave => _ = path.pop(),
                Step::Type(_) | Step::Tag(_) => {}
            }
        }
        path.retain(|&feature| feature != NONE);
        path
    }
}

impl Expander {
    /// The error for the failure that the unifier has just had, in a type or else in an instance.
    pub(super) fn explain(
        &self,
        name: &Name,
        _ty: Option<Type>,
        failure: &Failure<'_>,
    ) -> Option<Diagnostic> {
        if self.unifier.fault == Some(Fault::TooLarge) {
            let message = format!("the structure of `{}` is too large", name.text);
            let error = Diagnostic::error("structure-too-large", message)
                .at(name.span, "in this definition");
            return Some(
                error.note(format!("a structure may be at most {MAX_DEPTH} features deep")),
            );
        }
        let (span, mut path) = match *failure {
            Failure::Cycle => {
                let message = format!("the structure of `{}` is cyclic", name.text);
                let error = Diagnostic::error("cyclic-structure", message);
                return Some(error.at(name.span, "a coreference makes a value part of itself"));
            }
            Failure::Parent(_) => (name.span, Vec::new()),
            Failure::Step(description, step) => {
                (description.spans[step], description.path_at(step))
            }
        };
        let clash = self.unifier.clash.as_ref()?;
        path.extend(clash.path.iter().rev());
        let types = &self.unifier.types;
        let path: Vec<_> =
            path.iter().map(|&feature| types.tables.feature_names.get(feature)).collect();
        let [a, b] = [clash.types.0, clash.types.1].map(|ty| types.text(ty));
        let message =
            format!("`{a}` clashes with `{b}` at `{}` in `{}`", path.join("."), name.text);
        Some(Diagnostic::error("type-clash", message).at(span, "here"))
    }
}

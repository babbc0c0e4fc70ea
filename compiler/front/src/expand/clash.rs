//! Says why a definition could not be expanded.

use grammarc_core::graph::{Clash, Fault, MAX_DEPTH, Step};
use grammarc_core::id::{Feature, Type};
use grammarc_core::types::Types;

use super::blame::{Origin, Partial};
use super::{Description, Expander};
use crate::diagnostics::Diagnostic;
use crate::syntax::ast::Name;

/// Where the expansion of a definition failed.
#[derive(Clone, Copy)]
pub(super) enum Failure {
    /// In unifying the constraint of the supertype at this index with those before it.
    Parent(usize),
    /// At this step, counting through all its descriptions.
    Step(usize),
    /// The result is cyclic.
    Cycle,
}

/// What was being expanded.
#[derive(Clone, Copy)]
pub(super) enum Subject<'a> {
    Type(Type),
    Instance(&'a Description),
}

impl Description {
    /// The features that lead to the node on which a step acts.
    pub fn path_at(&self, step: usize) -> Vec<Feature> {
        let mut path = Vec::new();
        for &word in &self.steps[..step] {
            match Step::decode(word) {
                Step::Enter(feature) => path.push(feature),
                Step::Goal(_) => path.push(Feature::NONE),
                Step::Leave => _ = path.pop(),
                Step::Type(_) | Step::Tag(_) => {}
            }
        }
        path.retain(|&feature| feature != Feature::NONE);
        path
    }
}

/// A type's name or a string, as TDL has it.
pub fn spell_type(types: &Types<'_>, ty: Type) -> String {
    if types.is_string(ty) { format!("{:?}", types.text(ty)) } else { types.text(ty).to_owned() }
}

/// A path, as TDL has it.
pub fn spell_path(types: &Types<'_>, path: &[Feature]) -> String {
    path.iter().map(|&feature| types.tables.feature_name(feature)).collect::<Vec<_>>().join(".")
}

impl Expander {
    /// The error for the failure that the unifier has just had.
    pub(super) fn explain(
        &mut self,
        name: &Name,
        subject: Subject<'_>,
        failure: Failure,
    ) -> Diagnostic {
        if self.unifier.fault.take() == Some(Fault::TooLarge) {
            let message = format!("the structure of `{}` is too large", name.text);
            return Diagnostic::error("structure-too-large", message)
                .at(name.span, "in this definition")
                .note(format!("a structure may be at most {MAX_DEPTH} features deep"));
        }
        let Clash { types: (a, b), path: inner } = self.unifier.clash.clone().unwrap_or_default();
        let mut search = self.search();
        let whole = match subject {
            Subject::Type(ty) => search.definition(ty),
            Subject::Instance(description) => Partial {
                ty: None,
                parents: &[],
                descriptions: std::slice::from_ref(description),
                steps: 0,
            },
        };
        let (before, step) = match failure {
            Failure::Parent(index) => {
                (Partial { parents: &whole.parents[..index], steps: 0, ..whole }, None)
            }
            Failure::Step(steps) => (Partial { steps, ..whole }, whole.locate(steps)),
            Failure::Cycle => {
                let message = format!("the structure of `{}` is cyclic", name.text);
                let error = Diagnostic::error("cyclic-structure", message);
                return error.at(name.span, "a coreference makes a value part of itself");
            }
        };
        let span = step.map_or(name.span, |(description, index)| description.spans[index]);
        let mut path = step.map_or(Vec::new(), |(description, index)| description.path_at(index));
        path.extend(inner.iter().rev());
        let origins = [(a, b), (b, a)].map(|(own, other)| {
            search.other = other;
            let origin = search.in_definition(before, &path).or_else(|| match failure {
                Failure::Parent(index) => search.in_type(whole.parents[index], &path),
                _ => search.in_step(before, &path),
            });
            (own, origin)
        });
        let entered = step.filter(|_| inner.is_empty()).and_then(|(description, index)| {
            if let Step::Enter(feature) = Step::decode(description.steps[index]) {
                Some(feature)
            } else {
                None
            }
        });
        let is_own = step.is_some();
        self.unifier.fault = None;

        let types = &self.unifier.types;
        let place = if path.is_empty() {
            String::new()
        } else {
            format!(" at `{}`", spell_path(types, &path))
        };
        let mut error = match entered {
            Some(feature) => self.misplaced(feature, (a, b), &place).at(span, "used here"),
            None => {
                let [a, b] = [a, b].map(|ty| spell_type(types, ty));
                Diagnostic::error(
                    "type-clash",
                    format!("`{a}` clashes with `{b}`{place} in `{}`", name.text),
                )
                .at(
                    span,
                    if is_own { "the clash comes with this" } else { "its supertypes disagree" },
                )
                .hint(format!("change one of the two, or define a type below both `{a}` and `{b}`"))
            }
        };
        for (ty, origin) in origins {
            if let Some(Origin { span, owner }) = origin.filter(|origin| origin.span != span) {
                let owner = owner.map_or(&*name.text, |owner| types.text(owner));
                error = error.also(
                    span,
                    format!("`{}` comes from here, in `{owner}`", spell_type(types, ty)),
                );
            }
        }
        error
    }

    fn misplaced(&self, feature: Feature, (a, b): (Type, Type), place: &str) -> Diagnostic {
        let types = &self.unifier.types;
        let introducer = types.tables.introducer(feature).unwrap_or_default();
        let (name, found) = (spell_path(types, &[feature]), if a == introducer { b } else { a });
        let message =
            format!("feature `{name}` does not belong on `{}`{place}", spell_type(types, found));
        let error = Diagnostic::error("misplaced-feature", message)
            .note(format!("only `{}` and its subtypes have it", types.text(introducer)));
        // Most often a step of the path has been left out.
        let leads_there = |&&step: &&Feature| {
            self.unifier.type_below(found, &[step]).is_some_and(|ty| {
                types.subsumes(introducer, ty) || ty != Type::TOP && types.subsumes(ty, introducer)
            })
        };
        match types.features(found).iter().find(leads_there) {
            Some(&step) => {
                error.hint(format!("did you mean `{}`?", spell_path(types, &[step, feature])))
            }
            None => error,
        }
    }
}

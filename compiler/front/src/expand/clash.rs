//! Says why a definition could not be expanded.

use grammarc_core::graph::{Clash, Fault, MAX_DEPTH, Step};
use grammarc_core::id::{Feature, Type};

use super::Expander;
use super::blame::{Culprit, Partial};
use super::build::ExpansionFailure;
use super::description::Description;
use super::spell::{spell_path, spell_type};
use crate::diagnostics::{Code, Diagnostic};
use crate::syntax::ast::Name;

/// What was being expanded.
#[derive(Clone, Copy)]
pub(super) enum Expanding<'a> {
    Type(Type),
    Instance(&'a Description),
}

impl Expander {
    /// The error for the failure that the unifier has just had, unless an earlier one may be its
    /// cause.
    pub(super) fn explain(
        &mut self,
        name: &Name,
        subject: Expanding<'_>,
        failure: ExpansionFailure,
    ) -> Option<Diagnostic> {
        if self.unifier.fault.take() == Some(Fault::TooLarge) {
            let message = format!("the structure of `{}` is too large", name.text);
            return Some(
                Diagnostic::error(Code::StructureTooLarge, message)
                    .at(name.span, "in this definition")
                    .note(format!("a structure may be at most {MAX_DEPTH} features deep")),
            );
        }
        let Clash { types: (a, b), path: inner } = self.unifier.clash.clone().unwrap_or_default();
        if !matches!(failure, ExpansionFailure::Cycle) && self.might_meet(a, b) {
            return None;
        }
        let mut search = self.search();
        let whole = match subject {
            Expanding::Type(ty) => search.definition(ty),
            Expanding::Instance(description) => Partial {
                ty: None,
                parents: &[],
                descriptions: std::slice::from_ref(description),
                steps: 0,
            },
        };
        let (before, step) = match failure {
            ExpansionFailure::Parent(index) => {
                (Partial { parents: &whole.parents[..index], steps: 0, ..whole }, None)
            }
            ExpansionFailure::Step(steps) => (Partial { steps, ..whole }, whole.locate(steps)),
            ExpansionFailure::Cycle => {
                let message = format!("the structure of `{}` is cyclic", name.text);
                let error = Diagnostic::error(Code::CyclicStructure, message);
                return Some(error.at(name.span, "a coreference makes a value part of itself"));
            }
        };
        let span = step.map_or(name.span, |(description, index)| description.spans[index]);
        let mut path = step.map_or(Vec::new(), |(description, index)| description.path_at(index));
        path.extend(inner.iter().rev());
        let origins = [(a, b), (b, a)].map(|(own, other)| {
            search.other = other;
            let origin = search.in_definition(before, &path).or_else(|| match failure {
                ExpansionFailure::Parent(index) => search.in_type(whole.parents[index], &path),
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
            Some(feature) => self.misplaced(feature, a, b, &place).at(span, "used here"),
            None => {
                let [a, b] = [a, b].map(|ty| spell_type(types, ty));
                Diagnostic::error(
                    Code::TypeClash,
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
            if let Some(Culprit { span, owner }) = origin.filter(|origin| origin.span != span) {
                let owner = owner.map_or(&*name.text, |owner| types.text(owner));
                error = error.also(
                    span,
                    format!("`{}` comes from here, in `{owner}`", spell_type(types, ty)),
                );
            }
        }
        Some(error)
    }

    fn misplaced(&self, feature: Feature, a: Type, b: Type, place: &str) -> Diagnostic {
        let types = &self.unifier.types;
        let introducer = types.tables.introducer(feature).unwrap_or_default();
        let name = spell_path(types, &[feature]);
        let found = if a == introducer { b } else { a };
        let message =
            format!("feature `{name}` does not belong on `{}`{place}", spell_type(types, found));
        let error = Diagnostic::error(Code::MisplacedFeature, message)
            .note(format!("only `{}` and its subtypes have it", types.text(introducer)));
        // Most often a step of the path has been left out.
        let leads_there = |&&step: &&Feature| {
            self.unifier.type_below(found, &[step]).is_some_and(|ty| {
                types.subsumes(introducer, ty) || ty != Type::TOP && types.subsumes(ty, introducer)
            })
        };
        match types.features(found).iter().find(leads_there) {
            Some(&step) => error.suggest(&name, &spell_path(types, &[step, feature])),
            None => error,
        }
    }
}

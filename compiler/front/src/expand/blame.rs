//! Traces a type at a path back to the definition that put it there.
//!
//! Expansion keeps no history, so the definitions are run again, a part at a time.

use grammarc_core::graph::{Node, Step, Unifier};
use grammarc_core::id::{Feature, Type};

use super::description::Description;
use super::{Expander, build};
use crate::diagnostics::Span;

/// How many definitions are followed before the last one gets the blame.
const MAX_HOPS: u32 = 200;

/// The start of a definition: its first `steps` steps, after the constraints of `parents`.
#[derive(Clone, Copy)]
pub(super) struct Partial<'a> {
    /// The type being defined, unless it is an instance.
    pub ty: Option<Type>,
    pub parents: &'a [Type],
    pub descriptions: &'a [Description],
    pub steps: usize,
}

/// Where a constraint was written.
pub(super) struct Culprit {
    pub span: Span,
    /// The type whose definition has it; `None` for the instance being expanded.
    pub owner: Option<Type>,
}

/// The search for what, at a path, is incompatible with one type.
pub(super) struct CulpritSearch<'a> {
    pub unifier: &'a mut Unifier<'static>,
    parents: &'a [Vec<Type>],
    descriptions: &'a [Vec<Description>],
    spans: &'a [Option<Span>],
    /// The type that the culprit clashes with.
    pub other: Type,
    hops: u32,
}

impl Expander {
    pub(super) fn search(&mut self) -> CulpritSearch<'_> {
        let Self { unifier, hierarchy, descriptions, spans, .. } = self;
        CulpritSearch {
            unifier,
            parents: &hierarchy.parents.raw,
            descriptions,
            spans,
            other: Type::TOP,
            hops: 0,
        }
    }
}

impl<'a> Partial<'a> {
    /// The description that has a step, and the step's place in it.
    pub fn locate(self, mut step: usize) -> Option<(&'a Description, usize)> {
        for description in self.descriptions {
            match step.checked_sub(description.steps.len()) {
                Some(rest) => step = rest,
                None => return Some((description, step)),
            }
        }
        None
    }
}

impl<'a> CulpritSearch<'a> {
    /// The whole definition of a type.
    pub fn definition(&self, ty: Type) -> Partial<'a> {
        let descriptions = &self.descriptions[ty.index()];
        let steps = descriptions.iter().map(|description| description.steps.len()).sum();
        Partial { ty: Some(ty), parents: &self.parents[ty.index()], descriptions, steps }
    }

    pub fn run(&mut self, partial: Partial<'_>) -> Option<Node> {
        let root =
            build::inherit(self.unifier, partial.ty.unwrap_or(Type::TOP), partial.parents).ok()?;
        let mut left = partial.steps;
        for description in partial.descriptions {
            let steps = &description.steps[..left.min(description.steps.len())];
            self.unifier.describe(root, steps).ok()?;
            left -= steps.len();
        }
        Some(root)
    }

    fn clashes(&self, found: Option<Type>) -> bool {
        found.is_some_and(|ty| self.unifier.types.glb(ty, self.other) == Type::NONE)
    }

    fn is_guilty(&mut self, partial: Partial<'_>, path: &[Feature]) -> bool {
        self.run(partial).is_some_and(|root| self.clashes(self.unifier.type_at(root, path)))
    }

    /// The origin within a type's constraint.
    pub fn in_type(&mut self, ty: Type, path: &[Feature]) -> Option<Culprit> {
        if path.is_empty() || !self.clashes(self.unifier.type_below(ty, path)) {
            return None;
        }
        self.in_definition(self.definition(ty), path)
    }

    /// The origin within the start of a definition.
    pub fn in_definition(&mut self, partial: Partial<'_>, path: &[Feature]) -> Option<Culprit> {
        self.hops += 1;
        if self.hops >= MAX_HOPS || !self.is_guilty(partial, path) {
            return None;
        }
        if let Some(origin) = partial.parents.iter().find_map(|&parent| self.in_type(parent, path))
        {
            return Some(origin);
        }
        let counts: Vec<_> = (0..=partial.steps).collect();
        let count =
            counts.partition_point(|&steps| !self.is_guilty(Partial { steps, ..partial }, path));
        let Some(step) = count.checked_sub(1) else {
            // Only the supertypes together have it.
            return Some(Culprit { span: self.spans[partial.ty?.index()]?, owner: partial.ty });
        };
        let (description, index) = partial.locate(step)?;
        let own = Culprit { span: description.spans[index], owner: partial.ty };
        Some(self.in_step(Partial { steps: step, ..partial }, path).unwrap_or(own))
    }

    /// The origin within what the step that follows `before` brings in from elsewhere.
    pub fn in_step(&mut self, before: Partial<'_>, path: &[Feature]) -> Option<Culprit> {
        let (description, index) = before.locate(before.steps)?;
        let here = description.path_at(index);
        let below = path.strip_prefix(&here[..])?;
        let added = match Step::decode(description.steps[index]) {
            Step::Type(ty) => ty,
            Step::Enter(feature) => self.unifier.types.tables.introducer(feature)?,
            _ => {
                let first =
                    description.steps.iter().position(|&step| step == description.steps[index])?;
                return self
                    .in_definition(before, &[&description.path_at(first)[..], below].concat());
            }
        };
        self.in_type(added, below).or_else(|| {
            // The two types may meet in a third, with constraints of its own.
            let root = self.run(before)?;
            let met = self.unifier.types.glb(self.unifier.type_at(root, &here)?, added);
            self.in_type(met.some()?, below)
        })
    }
}

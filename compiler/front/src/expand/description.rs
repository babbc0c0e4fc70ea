//! A definition's constraints as a list of steps, each with the place where it was written.

use std::ops::Range;

use grammarc_core::graph::Step;
use grammarc_core::id::{Feature, Type};
use grammarc_runtime::base::container::{Wire, WireReader};

use crate::diagnostics::Span;

/// A definition's constraints, in the form that the unifier runs.
#[derive(Clone, Debug, Default)]
pub struct Description {
    /// Encoded [`Step`]s.
    pub steps: Vec<u32>,
    /// Where each step was written.
    pub spans: Vec<Span>,
    /// The steps of each value of a feature that one pair of brackets has several times. Inner
    /// brackets come first.
    pub(super) repeats: Vec<Vec<Range<usize>>>,
    /// What it says by default.
    pub(super) defaults: Option<Box<Self>>,
}

impl Description {
    /// One with no defaults, whose steps were each written at the same place among `spans`.
    pub(crate) fn new(steps: Vec<u32>, spans: Vec<Span>) -> Self {
        Self { steps, spans, ..Self::default() }
    }

    /// How many tags it has.
    pub fn tag_count(&self) -> u32 {
        let tags = self.steps.iter().filter_map(|&step| match Step::decode(step) {
            Step::Tag(tag) => Some(tag + 1),
            _ => None,
        });
        tags.max().unwrap_or(0)
    }

    /// Takes the steps of the defaults out of the others.
    pub(super) fn split_off(&self, defaults: &[Range<usize>]) -> Self {
        let is_default = |step| defaults.iter().any(|steps| steps.contains(&step));
        let is_move =
            |at: usize| matches!(Step::decode(self.steps[at]), Step::Enter(_) | Step::Leave);
        let defaults = Some(Box::new(self.filtered(|step| is_default(step) || is_move(step))));
        Self { defaults, ..self.filtered(|step| !is_default(step)) }
    }

    /// Where its first goal was written.
    pub fn first_goal(&self) -> Option<Span> {
        self.goals().next().map(|(step, _)| self.spans[step])
    }

    /// The step of each goal, and the name of its relation.
    pub fn goals(&self) -> impl Iterator<Item = (usize, Type)> {
        self.steps.iter().enumerate().filter_map(|(index, &step)| match Step::decode(step) {
            Step::Goal(key) => Some((index, key)),
            _ => None,
        })
    }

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

    /// The steps from an `Enter` to its `Leave`.
    pub(super) fn pair_at(&self, enter: usize) -> Range<usize> {
        let mut depth = 0;
        let length = self.steps[enter..].iter().position(|&step| {
            match Step::decode(step) {
                Step::Enter(_) | Step::Goal(_) => depth += 1,
                Step::Leave => depth -= 1,
                Step::Type(_) | Step::Tag(_) => {}
            }
            depth == 0
        });
        enter..length.map_or(self.steps.len(), |length| enter + length + 1)
    }

    /// The steps that `keep` chooses, with their tags numbered afresh.
    pub(super) fn filtered(&self, keep: impl Fn(usize) -> bool) -> Self {
        let mut kept = Self { defaults: self.defaults.clone(), ..Self::default() };
        let mut tags = Vec::new();
        for (index, (&step, &span)) in self.steps.iter().zip(&self.spans).enumerate() {
            let step = match Step::decode(step) {
                _ if !keep(index) => continue,
                Step::Tag(tag) => {
                    if !tags.contains(&tag) {
                        tags.push(tag);
                    }
                    Step::Tag(tags.iter().take_while(|&&other| other != tag).count() as u32)
                }
                step => step,
            };
            kept.steps.push(step.encode());
            kept.spans.push(span);
        }
        kept
    }
}

/// Where a definition or an addendum stands, and what it says besides its constraints.
#[derive(Clone, Debug)]
pub struct DefinitionText {
    /// Its name.
    pub name: Span,
    /// All of it.
    pub whole: Span,
    /// It is written with `:+`.
    pub is_addendum: bool,
    /// Its docstrings, joined.
    pub doc: Option<String>,
    /// The types that it names at its top level, each with its place.
    pub supertypes: Vec<(Type, Span)>,
}

crate::wire::wired! {
    DefinitionText { name, whole, is_addendum, doc, supertypes }
}

impl Wire for Description {
    fn put(&self, out: &mut Vec<u32>) {
        let Self { steps, spans, repeats, defaults } = self;
        steps.put(out);
        spans.put(out);
        let ends = |range: &Range<usize>| (range.start as u32, range.end as u32);
        Vec::from_iter(repeats.iter().map(|all| Vec::from_iter(all.iter().map(ends)))).put(out);
        defaults.as_deref().cloned().put(out);
    }

    fn take(from: &mut WireReader<'_>) -> Option<Self> {
        let ranges = |all: Vec<(u32, u32)>| {
            all.into_iter().map(|(start, end)| start as usize..end as usize).collect()
        };
        Some(Self {
            steps: from.next()?,
            spans: from.next()?,
            repeats: from.next::<Vec<_>>()?.into_iter().map(ranges).collect(),
            defaults: from.next::<Option<Self>>()?.map(Box::new),
        })
    }
}

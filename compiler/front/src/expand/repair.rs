//! Leaves out of a description that has failed what ACE would leave out.

use std::ops::Range;

use grammarc_core::graph::Step;
use grammarc_core::id::{Feature, Type};

use super::Expander;
use super::description::Description;
use super::spell::spell_path;
use crate::diagnostics::{Code, Diagnostic};

impl Description {
    fn named_in(&self, steps: &Range<usize>, dropped: &[bool]) -> Named {
        let named = |at: usize| match Step::decode(self.steps[at]) {
            _ if dropped[at] => None,
            Step::Type(ty) => Some((self.path_at(at), ty)),
            Step::Enter(_) => Some((self.path_at(at + 1), Type::TOP)),
            _ => None,
        };
        steps.clone().filter_map(named).collect()
    }

    /// Marks some of the types among `steps`, and the features that then lead to nothing, which
    /// would still imply a type.
    fn drop_types(&self, steps: &Range<usize>, goes: impl Fn(usize) -> bool, dropped: &mut [bool]) {
        let step = |at: usize| Step::decode(self.steps[at]);
        steps.clone().for_each(|at| dropped[at] |= matches!(step(at), Step::Type(_)) && goes(at));
        for at in steps.clone().filter(|&at| matches!(step(at), Step::Enter(_))) {
            let value = self.pair_at(at);
            if value
                .clone()
                .all(|at| dropped[at] || matches!(step(at), Step::Enter(_) | Step::Leave))
            {
                dropped[value].fill(true);
            }
        }
    }
}

/// The types that some steps name, each with its path.
type Named = Vec<(Vec<Feature>, Type)>;

impl Expander {
    /// Where one pair of brackets gives a feature twice and the values clash, ACE keeps the first.
    /// Gives the description without the others, if there are any.
    pub(super) fn without_clashing_repeats(
        &self,
        description: &Description,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Option<Description> {
        let mut dropped = vec![false; description.steps.len()];
        for pairs in &description.repeats {
            let mut earlier = description.named_in(&pairs[0], &dropped);
            for (before, pair) in pairs.iter().zip(&pairs[1..]) {
                let later = description.named_in(pair, &dropped);
                if let Some(clash) = self.first_clash(&earlier, &later) {
                    // The coreferences stay, as does what ACE has unified by the time of the clash.
                    let stays =
                        |path: Vec<_>| path < clash && self.type_in(&earlier, &path).is_some();
                    description.drop_types(
                        pair,
                        |step| !stays(description.path_at(step)),
                        &mut dropped,
                    );
                    let path = spell_path(&self.unifier.types, &clash);
                    let message = format!("`{path}` is given twice, with values that clash");
                    diagnostics.push(
                        Diagnostic::warning(Code::ClashingRepeat, message)
                            .at(description.spans[pair.start], "this value is passed over")
                            .also(description.spans[before.start], "given before here")
                            .note("as in ACE, the first holds"),
                    );
                }
                earlier.extend(description.named_in(pair, &dropped));
            }
        }
        dropped.contains(&true).then(|| description.filtered(|step| !dropped[step]))
    }

    /// The first path, in the order of features, at which two values have types with no glb.
    fn first_clash(&self, earlier: &Named, later: &Named) -> Option<Vec<Feature>> {
        let mut clashes = Vec::new();
        for (path, _) in earlier.iter().chain(later) {
            match (self.type_in(earlier, path), self.type_in(later, path)) {
                // A value that is faulty in itself is an error.
                (Some(Type::NONE), _) | (_, Some(Type::NONE)) => return None,
                (Some(a), Some(b)) if self.unifier.types.glb(a, b) == Type::NONE => {
                    clashes.push(path)
                }
                _ => {}
            }
        }
        clashes.into_iter().min().cloned()
    }

    /// The type at a path, if the value has that path, or `NONE` for a clash. At this stage ACE has
    /// the constraints of the types that are named, but infers no type and links no coreference.
    fn type_in(&self, named: &Named, path: &[Feature]) -> Option<Type> {
        let types = named.iter().filter_map(|(above, ty)| match path.strip_prefix(&above[..])? {
            [] => Some(*ty),
            _ if self.unifier.types.constraint(*ty).is_empty() => None,
            below => self.unifier.type_below(*ty, below),
        });
        types.reduce(|a, b| if a == Type::NONE { Type::NONE } else { self.unifier.types.glb(a, b) })
    }
}

//! Expands each type's constraint, after those of the types that it needs.

use grammarc_core::graph::{Fault, Step, Unifier};
use grammarc_core::id::Type;
use grammarc_core::word::{Graph, Word};
use rustc_hash::FxHashSet;

use super::Expander;
use super::build::{ExpansionFailure, blank, build};
use super::clash::Expanding;
use crate::diagnostics::{Code, Diagnostic};
use crate::source::Cancellation;
use crate::syntax::ast::Name;

impl Expander {
    pub(super) fn expand_types(
        &mut self,
        cancellation: &Cancellation,
        diagnostics: &mut Vec<Diagnostic>,
    ) {
        let count = self.unifier.types.count();
        let mut checked_trees = FxHashSet::default();
        let mut is_waiting = vec![false; count as usize];
        // Each type on the stack waits for the one above it.
        let mut stack = Vec::new();
        for next in self.unifier.types.tables.all().take_while(|_| !cancellation.is_cancelled()) {
            if is_unexpanded(&self.unifier, next) {
                stack.push(next);
            }
            while let Some(&ty) = stack.last() {
                is_waiting[ty.index()] = true;
                match self.expand_type(ty, &mut checked_trees, diagnostics) {
                    Ok(()) => {}
                    Err(needed) if !is_waiting[needed.index()] => {
                        stack.push(needed);
                        continue;
                    }
                    Err(needed) => {
                        let start = stack.iter().position(|&other| other == needed).unwrap_or(0);
                        diagnostics.extend(self.endless(&stack[start..]));
                        stack[start..].iter().for_each(|&ty| self.faulty[ty.index()] = true);
                        self.define_blank(ty);
                    }
                }
                is_waiting[ty.index()] = false;
                stack.pop();
            }
        }
    }

    /// Defines a type's constraint, or names a type that must be expanded first.
    fn expand_type(
        &mut self,
        ty: Type,
        checked_trees: &mut FxHashSet<Word>,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Result<(), Type> {
        let parents = &self.hierarchy.parents[ty];
        if let Some(&parent) = parents.iter().find(|&&parent| is_unexpanded(&self.unifier, parent))
        {
            return Err(parent);
        }
        self.faulty[ty.index()] |= parents.iter().any(|&parent| self.faulty[parent.index()]);
        let failure = match build(&mut self.unifier, ty, parents, &self.descriptions[ty.index()]) {
            Ok(graph) => {
                // A leaf stands for its constraint, so one that is never expanded would hide a loop.
                if let Some(needed) =
                    first_unexpanded(&self.unifier, Graph::of(&graph).0, checked_trees)
                {
                    return Err(needed);
                }
                self.unifier.types.define(ty, &graph);
                return Ok(());
            }
            Err(failure) => failure,
        };
        if self.unifier.fault.is_none() && matches!(failure, ExpansionFailure::Step(_)) {
            for index in 0..self.descriptions[ty.index()].len() {
                let written = &self.descriptions[ty.index()][index];
                if let Some(repaired) = self.without_clashing_repeats(written, diagnostics) {
                    self.descriptions[ty.index()][index] = repaired;
                    return self.expand_type(ty, checked_trees, diagnostics);
                }
            }
        }
        if let Some(Fault::Unexpanded(needed)) = self.unifier.fault {
            self.unifier.fault = None;
            return Err(needed);
        }
        // A made-up type fails only if the grammar's types below it do, and they are reported.
        if let Some(span) = self.spans[ty.index()].filter(|_| !self.faulty[ty.index()]) {
            let name = Name { text: self.hierarchy.names[ty].clone(), span };
            diagnostics.extend(self.explain(&name, Expanding::Type(ty), failure));
            self.faulty[ty.index()] = true;
        }
        self.unifier.fault = None;
        self.define_blank(ty);
        Ok(())
    }

    /// Gives a faulty type a constraint that says nothing, so that the rest can be checked.
    fn define_blank(&mut self, ty: Type) {
        self.unifier.clear();
        let graph = blank(&mut self.unifier, ty).and_then(|root| self.unifier.copy(&[root]));
        self.unifier.types.define(ty, &graph.unwrap_or_default());
    }

    fn endless(&self, chain: &[Type]) -> Option<Diagnostic> {
        if chain.iter().any(|&ty| self.faulty[ty.index()]) {
            return None;
        }
        let name = |ty: Type| &self.hierarchy.names[ty];
        let needs = |index: usize| {
            let ty = chain[index];
            let next = chain[(index + 1) % chain.len()];
            let mentions =
                self.descriptions[ty.index()].iter().flat_map(|d| d.steps.iter().zip(&d.spans));
            let step = Step::Type(next).encode();
            let mention = mentions.into_iter().find(|pair| *pair.0 == step).map(|pair| *pair.1);
            let label = format!("`{}` holds all of `{}`", name(ty), name(next));
            Some((mention.or(self.spans[ty.index()])?, label, ty))
        };
        let mut places = (0..chain.len()).filter_map(needs).take(8);
        let (span, label, ty) = places.next()?;
        let message = format!("the constraint of `{}` expands for ever", name(ty));
        let error = Diagnostic::error(Code::EndlessConstraint, message).at(span, label);
        let error = places.fold(error, |error, (span, label, _)| error.also(span, label));
        Some(error.hint("end the recursion with a supertype that lacks the feature, as `REST list` does in `cons`"))
    }
}

fn is_unexpanded(unifier: &Unifier<'_>, ty: Type) -> bool {
    !unifier.types.features(ty).is_empty() && unifier.types.constraint(ty).is_empty()
}

fn first_unexpanded(
    unifier: &Unifier<'_>,
    words: &[Word],
    checked: &mut FxHashSet<Word>,
) -> Option<Type> {
    words.iter().find_map(|&word| {
        if word.is_leaf() {
            return is_unexpanded(unifier, word.ty()).then_some(word.ty());
        }
        if !word.is_shared() || checked.contains(&word) {
            return None;
        }
        let found = first_unexpanded(unifier, unifier.trees.cells(word), checked);
        if found.is_none() {
            checked.insert(word);
        }
        found
    })
}

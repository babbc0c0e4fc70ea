//! The operations that generated code specialises.

use super::Plan;
use crate::filter::{Extractor, Side, Vector, wide};
use crate::graph::Unifier;

/// The hot operations of one grammar. Each default reads the plan; generated code overrides them.
pub trait Backend: Send + Sync {
    /// The rule filter: the classes of daughters that a mother or an entry can fill.
    fn feeds<'a>(&'a self, plan: &'a Plan, list: u32) -> &'a [u32] {
        &plan.feeds[list as usize]
    }

    /// Keeps the classes whose signatures do not clash with an edge's vector.
    fn admit(&self, plan: &Plan, classes: &[u32], edge: &Vector, admitted: &mut Vec<u32>) {
        wide::sift(edge, &plan.signatures, classes, admitted);
    }

    /// The vector of the structure that a word of the side table leads to.
    fn extract(
        &self,
        with: &mut Extractor<'_>,
        unifier: &Unifier<'_>,
        side: Side,
        word: u32,
    ) -> Vector {
        with.extract(unifier, side, word)
    }

    /// Runs a matcher of the template that was loaded first, on the edge whose root cell is `edge`.
    fn run(&self, plan: &Plan, unifier: &mut Unifier<'_>, matcher: u32, edge: u32) -> bool {
        unifier.run_matcher(&plan.matchers[matcher as usize], edge)
    }
}

/// The back end that reads everything from the plan.
pub struct Tables;

impl Backend for Tables {}

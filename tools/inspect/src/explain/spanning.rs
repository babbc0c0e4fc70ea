//! Why constituents across the whole input are no readings.

use std::rc::Rc;

use grammarc_runtime::{ParseError, Trial};

use super::answer::{AttemptOutcome, RuleAttempt};
use super::attempts::fail_alike;
use super::inquiry::{Inquiry, MAX_CLASHES, SignTree, Tried};

/// The most trees that are looked at.
const MAX_TREES: usize = 200;

/// The nearest refusals, for an input that has no reading.
pub(super) fn refusals(
    inquiry: &mut Inquiry<'_, '_>,
    most: usize,
) -> Result<Vec<RuleAttempt>, ParseError> {
    let all: Vec<_> = inquiry.forest.edges_at(0..inquiry.forest.last_vertex()).collect();
    let mut accepted = all.clone();
    accepted.retain(|&edge| inquiry.forest.start_symbol(edge).is_some());
    // An edge that a start symbol accepts in the chart came nearer than any that it does not.
    let mut trees = Vec::new();
    for &edge in accepted.iter().take(MAX_TREES) {
        trees.extend(inquiry.alternatives(edge)?);
    }
    for &edge in all.iter().take(MAX_TREES).filter(|_| accepted.is_empty()) {
        trees.extend(inquiry.tree(edge)?.ok().map(Ok));
    }

    let mut refusals = Vec::new();
    for rebuilt in trees.into_iter().take(MAX_TREES) {
        match rebuilt {
            Ok(tree) => refusals.extend(nearest_root(inquiry, tree)?),
            Err(step) => refusals.push(Tried::clone(&step)),
        }
    }
    refusals.sort_by_key(Tried::cost);
    let mut shown: Vec<Tried<'_>> = Vec::new();
    for tried in refusals {
        if shown.len() < most && !shown.iter().any(|known| fail_alike(known, &tried)) {
            shown.push(tried);
        }
    }
    Ok(shown.iter().map(|tried| inquiry.describe(tried, outcome(tried))).collect())
}

/// The start symbol that has least against a tree.
fn nearest_root<'g>(
    inquiry: &mut Inquiry<'_, 'g>,
    tree: Rc<SignTree<'g>>,
) -> Result<Option<Tried<'g>>, ParseError> {
    let trials = inquiry.forest.try_roots(tree.part, MAX_CLASHES)?.into_iter();
    let tried = |(name, trial)| Tried { name, rule: None, daughters: vec![tree.clone()], trial };
    Ok(trials.map(tried).min_by_key(Tried::cost))
}

fn outcome(tried: &Tried<'_>) -> Option<AttemptOutcome> {
    match tried.trial {
        Trial::Mother(_) if tried.daughters[0].rule.is_none() => Some(AttemptOutcome::BareEntry),
        Trial::Mother(_) => Some(AttemptOutcome::Unlicensed),
        Trial::Mismatches { .. } if tried.rule.is_some() => Some(AttemptOutcome::FailsInUnpacking),
        _ => None,
    }
}

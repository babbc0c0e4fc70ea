//! From a trial to what is said of it.

use std::cmp::Ordering;

use grammarc_runtime::{Counterpart, Mismatch, Trial};

use super::answer::{AttemptOutcome, ClashKind, ClashSide, Phrase, RuleAttempt, ValueClash};
use super::citing;
use super::inquiry::{Inquiry, SignTree, Tried};
use crate::provenance::Citation;

impl<'g> Inquiry<'_, 'g> {
    /// An attempt as it is shown. Without an `outcome`, that is the trial's own.
    pub(super) fn describe(
        &self,
        tried: &Tried<'g>,
        outcome: Option<AttemptOutcome>,
    ) -> RuleAttempt {
        let own = match tried.trial {
            Trial::Mother(_) => AttemptOutcome::Unifies,
            Trial::Mismatches { forgiven: Some(_), .. } => AttemptOutcome::Clashes,
            Trial::Mismatches { .. } => AttemptOutcome::ClashesAndMore,
            _ => AttemptOutcome::Unsound,
        };
        let cited = self.source.and_then(|it| citing::cite(self.grammar, it, &self.forest, tried));
        let mut cited = cited.into_iter().flatten();
        let clashes =
            tried.mismatches().iter().map(|it| clash(it, cited.next().unwrap_or_default()));
        RuleAttempt {
            rule: tried.name.to_owned(),
            is_root: tried.rule.is_none(),
            daughters: tried.daughters.iter().map(|tree| self.phrase(tree)).collect(),
            clashes: clashes.collect(),
            outcome: outcome.unwrap_or(own),
        }
    }

    pub(super) fn phrase(&self, tree: &SignTree<'_>) -> Phrase {
        Phrase { span: tree.span.clone(), words: self.words(&tree.span), name: tree.full_name() }
    }
}

/// The daughters are unified from the left, which says nothing of who wants what. A word holds
/// what it wants of a sister deeper down than that sister has it.
fn clash(mismatch: &Mismatch, sources: [Vec<Citation>; 2]) -> ValueClash {
    let [own_sources, other_sources] = sources;
    let side = |value: &str, daughter, path: &[String], sources| ClashSide {
        sources,
        value: value.to_owned(),
        daughter,
        path: path.join("."),
    };
    let own = side(&mismatch.found, mismatch.daughter, &mismatch.path, own_sources);
    let Counterpart::Daughter { index, path } = &mismatch.counterpart else {
        return ValueClash {
            kind: match mismatch.counterpart {
                Counterpart::Rule => ClashKind::Rule,
                Counterpart::Indirect => ClashKind::Indirect,
                _ => ClashKind::Meeting,
            },
            found: own,
            wanted: side(&mismatch.wanted, mismatch.daughter, &mismatch.path, other_sources),
        };
    };
    let other = side(&mismatch.wanted, *index, path, other_sources);
    match path.len().cmp(&mismatch.path.len()) {
        Ordering::Greater => ValueClash { kind: ClashKind::Selection, found: own, wanted: other },
        Ordering::Less => ValueClash { kind: ClashKind::Selection, found: other, wanted: own },
        Ordering::Equal => ValueClash { kind: ClashKind::Agreement, found: own, wanted: other },
    }
}

/// Whether two attempts fail on the same values of the same words. That recurs in every rule of a
/// family, and with every variant of an edge.
pub(super) fn fail_alike(a: &Tried<'_>, b: &Tried<'_>) -> bool {
    let keys = |tried: &Tried<'_>| {
        let key = |it: &Mismatch| {
            let start = tried.daughters[it.daughter].span.start;
            (start, it.path.last().cloned(), it.found.clone(), it.wanted.clone())
        };
        tried.mismatches().iter().map(key).collect::<Vec<_>>()
    };
    keys(a) == keys(b)
}

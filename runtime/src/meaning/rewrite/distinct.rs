//! A list of MRSs of which no two are isomorphic.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::InternalMrs;
use super::isomorphism::MrsShape;
use super::work::Work;
use crate::base::error::Limit;

/// An MRS, with its hashes once they have been needed.
pub(super) struct Counted {
    pub mrs: InternalMrs,
    hashes: Option<Hashes>,
}

#[derive(Clone, Copy)]
struct Hashes {
    /// Of its predications, in any order, with the numbers of their variables.
    literal: u64,
    fingerprint: u64,
}

#[derive(Default)]
pub(super) struct Distinct {
    pub items: Vec<Counted>,
    /// For the first so many items, where those with each hash are.
    by_literal: FxHashMap<u64, usize>,
    by_fingerprint: FxHashMap<u64, Vec<usize>>,
    filed: usize,
}

impl Counted {
    pub fn new(mrs: InternalMrs) -> Self {
        Self { mrs, hashes: None }
    }
}

fn literal_hash(mrs: &InternalMrs) -> u64 {
    let hashes =
        mrs.relations.iter().map(|one| FxBuildHasher.hash_one((one.predicate, &one.roles)));
    hashes.fold(0, |sum, hash| sum.wrapping_add(hash.wrapping_mul(hash >> 32 | 1)))
}

/// Whether two MRSs differ only in the order of their predications.
fn is_reordering(one: &InternalMrs, other: &InternalMrs) -> bool {
    let mut left: Vec<_> = other.relations.iter().collect();
    (one.top, one.index, &one.handles, &one.individuals, &one.variables)
        == (other.top, other.index, &other.handles, &other.individuals, &other.variables)
        && one.relations.iter().all(|own| {
            let place = left.iter().position(|&other| own == other);
            place.map(|place| left.remove(place)).is_some()
        })
        && left.is_empty()
}

impl Distinct {
    pub fn has(&mut self, item: &mut Counted, work: &mut Work<'_>) -> Result<bool, Limit> {
        for (place, Counted { mrs, hashes }) in self.items.iter_mut().enumerate().skip(self.filed) {
            let hashes = match hashes {
                Some(known) => known,
                None => {
                    let fingerprint = MrsShape::new(mrs, work)?.fingerprint();
                    hashes.insert(Hashes { literal: literal_hash(mrs), fingerprint })
                }
            };
            self.by_literal.insert(hashes.literal, place);
            self.by_fingerprint.entry(hashes.fingerprint).or_default().push(place);
        }
        self.filed = self.items.len();
        if self.items.is_empty() {
            return Ok(false);
        }
        // Most twins come of the same matches in another order, and are told far more cheaply.
        work.spend(2 * item.mrs.relations.len() + item.mrs.variables.len())?;
        let literal = literal_hash(&item.mrs);
        let twin = self.by_literal.get(&literal);
        if twin.is_some_and(|&place| is_reordering(&item.mrs, &self.items[place].mrs)) {
            return Ok(true);
        }
        let shape = MrsShape::new(&item.mrs, work)?;
        let fingerprint = shape.fingerprint();
        item.hashes = Some(Hashes { literal, fingerprint });
        for &place in self.by_fingerprint.get(&fingerprint).into_iter().flatten() {
            if shape.is_isomorphic(&MrsShape::new(&self.items[place].mrs, work)?, work)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

//! Which of the trees that are left are readings, as far as rebuilding some of them shows.

use grammarc_runtime::{Forest, ParseError, Reading, Refusal};

use super::chains::ChainId;
use super::counts::TreeCounts;
use super::split::SplitForest;

/// So few trees are all rebuilt. That must leave a decision feeling instant.
const FEW_TREES: u128 = 32;

/// What some decisions leave.
pub struct Remainder<'g> {
    pub counts: TreeCounts,
    /// The readings that were found, the best first.
    pub survivors: Vec<Survivor<'g>>,
    /// Every tree was tried, so there are no others.
    pub is_exact: bool,
}

pub struct Survivor<'g> {
    pub reading: Reading<'g>,
    pub chains: Vec<ChainId>,
}

impl<'g> Remainder<'g> {
    /// Rebuilds all of a few trees. Of many it rebuilds at most `tries`, until it has enough.
    pub fn survey(
        forest: &mut Forest<'_, 'g>,
        split: &SplitForest<'g>,
        counts: TreeCounts,
        tries: usize,
        is_enough: &dyn Fn(&[Survivor<'g>]) -> bool,
    ) -> Result<Self, ParseError> {
        let mut survivors = Vec::new();
        let mut tried = 0;
        for number in scattered(counts.total).take(tries) {
            if counts.total > FEW_TREES && is_enough(&survivors) {
                break;
            }
            tried += 1;
            let tree = counts.pick(split, number);
            let mut ways = tree.ways.iter().map(|&way| split.ways[way].clone());
            match forest.rebuild(tree.root, |_, _| ways.next().expect("each node has its way")) {
                Ok(reading) => survivors.push(Survivor { reading, chains: tree.chains }),
                Err(Refusal::Error(error)) => return Err(error),
                Err(_) => {}
            }
        }
        let score = |survivor: &Survivor<'_>| survivor.reading.score().unwrap_or(0.0);
        survivors.sort_by(|a, b| score(b).total_cmp(&score(a)));
        Ok(Self { is_exact: tried == counts.total, counts, survivors })
    }

    /// The readings if the survey is exact, and otherwise the forest's trees.
    pub fn trees(&self) -> u128 {
        if self.is_exact { self.survivors.len() as u128 } else { self.counts.total }
    }

    /// For each chain, how many of the [`trees`](Self::trees) have it.
    pub fn by_chain(&self, split: &SplitForest<'_>) -> Vec<u128> {
        if !self.is_exact {
            return self.counts.by_chain(split);
        }
        let mut by_chain = vec![0; split.chains.len()];
        let chains = self.survivors.iter().flat_map(|survivor| &survivor.chains);
        chains.for_each(|&chain| by_chain[chain as usize] += 1);
        by_chain
    }
}

/// Each number below a total once, in long strides. Trees with near numbers share most of their
/// nodes, and so tend to fail together.
fn scattered(total: u128) -> impl Iterator<Item = u128> {
    let golden = (total as f64 * 0.381_966_011_250_105) as u128;
    let stride = (golden.max(1)..).find(|&stride| gcd(stride, total) == 1).unwrap_or(1);
    let next = move |&number: &u128| {
        let next = number.checked_sub(total - stride).unwrap_or_else(|| number + stride);
        (next != 0).then_some(next)
    };
    std::iter::successors((total > 0).then_some(0), next)
}

fn gcd(a: u128, b: u128) -> u128 {
    if b == 0 { a } else { gcd(b, a % b) }
}

#[cfg(test)]
mod tests {
    use super::scattered;

    #[test]
    fn scattering_leaves_no_number_out() {
        for total in 0..200 {
            let mut numbers: Vec<_> = scattered(total).collect();
            numbers.sort_unstable();
            assert_eq!(numbers, Vec::from_iter(0..total));
        }
        assert_eq!(scattered(u128::MAX).take(9).count(), 9);
    }
}

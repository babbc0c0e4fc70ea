//! What one input comes to.

use grammarc_runtime::{Generation, OwnedMrs, Parse, Reading, Realisation, Rejection, Transfers};

use super::failure::Failure;
use super::job::Verb;

/// Which results of an input are wanted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Wanted {
    /// Every one.
    #[default]
    All,
    /// The first so many.
    Best(usize),
    /// Only their number.
    Count,
}

/// One result of any job.
pub enum Product<'g> {
    /// Of parsing.
    Reading(Reading<'g>),
    /// Of generation.
    Realisation(Realisation<'g>),
    /// Of transfer.
    Mrs(OwnedMrs),
}

impl<'g> Product<'g> {
    /// Its tree and its meaning. A result of transfer has no tree.
    pub fn reading(&self) -> Option<&Reading<'g>> {
        match self {
            Self::Reading(reading) => Some(reading),
            Self::Realisation(realisation) => Some(realisation.reading()),
            Self::Mrs(_) => None,
        }
    }

    /// Its meaning, if the grammar has MRSs.
    pub fn mrs(&self) -> Option<OwnedMrs> {
        match self {
            Self::Mrs(mrs) => Some(mrs.clone()),
            _ => self.reading()?.mrs().map(OwnedMrs::from),
        }
    }
}

/// The results that have not been made yet.
#[expect(clippy::large_enum_variant, reason = "there is one at a time, on the stack")]
pub(super) enum Pending<'w, 'g> {
    Parse(Parse<'w, 'g>),
    Generation(Generation<'w, 'g>),
    Transfers(Transfers<'w>),
    /// A stored tree, rebuilt.
    Rebuilt(Option<Reading<'g>>),
    Failed {
        error: Failure,
        warning: Option<Failure>,
    },
}

/// The wanted results of one input. Each is made when it is taken, so that millions need no more
/// memory than one.
pub struct Answer<'w, 'g> {
    verb: Verb,
    wanted: Wanted,
    is_robust: bool,
    pending: Pending<'w, 'g>,
    /// A result that has been made and not yet taken.
    peeked: Option<Product<'g>>,
    total: u128,
    pub(super) rejection: Option<Rejection>,
}

impl<'g> Pending<'_, 'g> {
    fn next(&mut self) -> Option<Product<'g>> {
        match self {
            Self::Parse(parse) => parse.next().map(Product::Reading),
            Self::Generation(generation) => generation.next().map(Product::Realisation),
            Self::Transfers(transfers) => transfers.next().map(Product::Mrs),
            Self::Rebuilt(reading) => reading.take().map(Product::Reading),
            Self::Failed { .. } => None,
        }
    }

    fn count(&mut self) -> u128 {
        match self {
            Self::Parse(parse) => parse.count_readings(),
            Self::Generation(generation) => generation.count() as u128,
            Self::Transfers(transfers) => transfers.len() as u128,
            Self::Rebuilt(reading) => reading.take().is_some().into(),
            Self::Failed { .. } => 0,
        }
    }
}

impl<'w, 'g> Answer<'w, 'g> {
    pub(super) fn new(
        verb: Verb,
        wanted: Wanted,
        is_robust: bool,
        mut pending: Pending<'w, 'g>,
    ) -> Self {
        let total = if wanted == Wanted::Count { pending.count() } else { 0 };
        Self { verb, wanted, is_robust, pending, peeked: None, total, rejection: None }
    }

    /// The answer that has the reading of a stored tree, or else says why there is none.
    pub fn of_rebuilt(reading: Result<Reading<'g>, Failure>) -> Self {
        let pending = match reading {
            Ok(reading) => Pending::Rebuilt(Some(reading)),
            Err(error) => Pending::Failed { error, warning: None },
        };
        Self::new(Verb::Parse, Wanted::All, false, pending)
    }

    /// What was done to the input.
    pub fn verb(&self) -> Verb {
        self.verb
    }

    /// Which results it gives.
    pub fn wanted(&self) -> Wanted {
        self.wanted
    }

    /// How many results have been taken or counted.
    pub fn total(&self) -> u128 {
        self.total
    }

    /// Whether any result has been taken or counted, or is still to be taken.
    pub fn has_results(&mut self) -> bool {
        if self.total == 0 && self.peeked.is_none() && self.wants_more() {
            self.peeked = self.pending.next();
        }
        self.total > 0 || self.peeked.is_some()
    }

    /// Why the results ended early, or there are none. Ask after the last.
    pub fn error(&self) -> Option<Failure> {
        match &self.pending {
            Pending::Parse(parse) => parse.error().cloned().map(Failure::Parse),
            Pending::Generation(generation) => generation.error().cloned().map(Failure::Generate),
            Pending::Transfers(_) | Pending::Rebuilt(_) => None,
            Pending::Failed { error, .. } => Some(error.clone()),
        }
    }

    /// Where a sentence with no reading went wrong, if the job asks and that is quick to find.
    pub fn rejection(&self) -> Option<&Rejection> {
        self.rejection.as_ref()
    }

    /// Why there might have been more results.
    pub fn warning(&self) -> Option<Failure> {
        match &self.pending {
            Pending::Generation(generation) => generation.warning().map(Failure::Generate),
            Pending::Failed { warning, .. } => warning.clone(),
            Pending::Parse(_) | Pending::Transfers(_) | Pending::Rebuilt(_) => None,
        }
    }

    /// Whether a sentence without a reading gets [`fragments`](Self::fragments).
    pub fn is_robust(&self) -> bool {
        self.is_robust
    }

    /// The best pieces of a sentence that has no reading, if the job is robust.
    pub fn fragments(&self) -> &[Reading<'g>] {
        match &self.pending {
            Pending::Parse(parse) => parse.fragments(),
            _ => &[],
        }
    }

    /// The probability of one of a sentence's readings.
    pub fn probability(&mut self, reading: &Reading<'g>) -> f64 {
        match &mut self.pending {
            Pending::Parse(parse) => parse.probability(reading),
            _ => 0.0,
        }
    }

    /// How many trees a sentence's forest packs, if only the best readings are wanted.
    pub fn packed_trees(&self) -> Option<u128> {
        match (self.verb, self.wanted, &self.pending) {
            (_, Wanted::Best(_), Pending::Parse(parse)) => Some(parse.packed_trees()),
            (Verb::Parse, Wanted::Best(_), _) => Some(0),
            _ => None,
        }
    }

    /// Whether some readings have been taken, and the forest has other trees that were not wanted.
    pub fn leaves_trees_out(&self) -> bool {
        let has_more = self.packed_trees().is_some_and(|trees| trees > self.total);
        self.total > 0 && !self.wants_more() && has_more
    }

    fn wants_more(&self) -> bool {
        match self.wanted {
            Wanted::All => true,
            Wanted::Best(most) => self.total < most as u128,
            Wanted::Count => false,
        }
    }
}

impl<'g> Iterator for Answer<'_, 'g> {
    type Item = Product<'g>;

    fn next(&mut self) -> Option<Product<'g>> {
        if !self.wants_more() {
            return None;
        }
        let product = self.peeked.take().or_else(|| self.pending.next())?;
        self.total += 1;
        Some(product)
    }
}

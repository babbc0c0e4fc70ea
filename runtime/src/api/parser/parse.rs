//! The readings of one sentence, unpacked as they are asked for.

use grammarc_core::graph::Node;
use grammarc_core::id::Table;

use crate::api::grammar::Grammar;
use crate::api::pipeline::Unpacker;
use crate::base::error::ParseError;
use crate::results::reading::{Reading, ReadingBuilder};
use crate::results::search::{Ranker, Signs};
use crate::results::unpack::{Instance, InstanceId, Replayer, Tree};

/// How far unpacking has got. It borrows nothing of the parser, which can thus look for a first
/// reading, and then either go on or start again.
pub(super) struct Progress<'g> {
    signs: Signs<'g>,
    instances: Table<InstanceId, Instance>,
    /// A reading that has been found and not yet taken.
    pub first: Option<Reading<'g>>,
    pub fragments: Vec<Reading<'g>>,
    pub error: Option<ParseError>,
    /// A limit that may have cost some readings, and is no reason to withhold the others.
    pub last_error: Option<ParseError>,
    /// How many more whole trees may turn out to be no readings before the search pauses.
    pub patience: Option<u32>,
}

impl<'g> Progress<'g> {
    /// Stands before the first reading.
    pub fn new(ranker: Option<Ranker<'g>>, error: Option<ParseError>) -> Self {
        Self {
            signs: Signs::new(ranker),
            instances: Table::new(),
            first: None,
            fragments: Vec::new(),
            error,
            last_error: None,
            patience: None,
        }
    }

    /// Keeps only the errors, since the fragments' forest has taken the place of the sentence's.
    pub fn with_only(self, fragments: Vec<Reading<'g>>) -> Self {
        Self { fragments, last_error: self.last_error, ..Self::new(None, self.error) }
    }
}

/// The readings of one sentence: the best first if the grammar has a ranking model.
pub struct Parse<'p, 'g> {
    grammar: &'g Grammar,
    replayer: Replayer<'p, 'g>,
    builder: &'p mut ReadingBuilder<'g>,
    progress: Progress<'g>,
    log_total: Option<f64>,
}

impl<'p, 'g> Parse<'p, 'g> {
    /// Goes on from some progress in the replayer's forest.
    pub(super) fn resume(
        grammar: &'g Grammar,
        unpacker: Unpacker<'p, 'g>,
        mut progress: Progress<'g>,
    ) -> Self {
        let Unpacker { mut replayer, builder } = unpacker;
        replayer.instances = std::mem::take(&mut progress.instances);
        Self { grammar, replayer, builder, progress, log_total: None }
    }

    /// Looks for the first reading, and lets go of the parser.
    pub(super) fn peek(mut self) -> Progress<'g> {
        Progress { first: self.next(), instances: self.replayer.instances, ..self.progress }
    }

    /// With [`Options::robust`](crate::Options::robust), the best pieces of a sentence that has no
    /// reading, from left to right; otherwise none. Their [`Reading::root`] is empty.
    pub fn fragments(&self) -> &[Reading<'g>] {
        &self.progress.fragments
    }

    /// Why the readings ended early, or there are none. Ask after the last one that you want.
    pub fn error(&self) -> Option<&ParseError> {
        self.progress.error.as_ref().or(self.progress.last_error.as_ref())
    }

    /// How many trees the forest packs, up to `u128::MAX`. Under a packing restrictor some of them
    /// may not be readings.
    pub fn packed_trees(&self) -> u128 {
        self.replayer.trees()
    }

    /// Counts the readings that have not been taken yet, without building them.
    pub fn count_readings(&mut self) -> u128 {
        let mut count = u128::from(self.progress.first.take().is_some());
        if self.replayer.engine.plan.exact {
            return count + self.progress.signs.search.skip_all(&self.replayer);
        }
        while self.advance(false, ReadingBuilder::accepts).is_some() {
            count += 1;
        }
        count
    }

    /// A reading's share of all the trees that the forest packs; without a model, an equal one.
    pub fn probability(&mut self, reading: &Reading<'g>) -> f64 {
        self.share(reading.score())
    }

    /// The probability of a reading with this score.
    pub(crate) fn share(&mut self, score: Option<f64>) -> f64 {
        let find = || self.progress.signs.search.log_total(&mut self.replayer).unwrap_or(f64::NAN);
        (score.unwrap_or(0.0) - *self.log_total.get_or_insert_with(find)).exp()
    }

    /// Offers trees to `finish` until it makes something of one.
    fn advance<T>(
        &mut self,
        ranked: bool,
        finish: impl Fn(
            &mut ReadingBuilder<'g>,
            &mut Replayer<'_, 'g>,
            Tree,
            Node,
        ) -> Result<Option<T>, ParseError>,
    ) -> Option<T> {
        while self.progress.error.is_none() && self.progress.patience != Some(0) {
            let found = self.progress.signs.next(&mut self.replayer, ranked).transpose();
            let finished = found.map(|found| {
                let (tree, sign) = found?;
                finish(self.builder, &mut self.replayer, tree, sign)
            });
            match self.grammar.check_image().err().map(Err).or(finished)? {
                Ok(None) => self.progress.patience.iter_mut().for_each(|left| *left -= 1),
                Ok(result) => return result,
                Err(error) => self.progress.error = Some(error),
            }
        }
        None
    }
}

impl<'g> Iterator for Parse<'_, 'g> {
    type Item = Reading<'g>;

    fn next(&mut self) -> Option<Reading<'g>> {
        self.progress.first.take().or_else(|| self.advance(true, ReadingBuilder::build))
    }
}

//! What a grammar's writer asks of a generator: why not this tree, and which trigger rules match.

use super::{Generator, Purpose};
use crate::base::error::ParseError;
use crate::generate::{Expectation, GenerateError, Obstacle, TreeFollower, TriggerTrace};
use crate::meaning::owned::OwnedMrs;
use crate::results::reading::Reading;

impl Generator<'_> {
    /// The start symbols in force.
    pub fn root_names(&self) -> impl Iterator<Item = &str> {
        self.engine.roots.iter().map(|root| &*root.name)
    }

    /// Each trigger rule, with whether it matches an MRS, or why not.
    pub fn trace_triggers(&mut self, mrs: &OwnedMrs) -> Result<Vec<TriggerTrace>, GenerateError> {
        self.reset();
        let unifier = &mut self.engine.unifier;
        self.forests.reader.trace(unifier, &self.knowledge, mrs, &self.options.limits)
    }

    /// For each of some parses with the same grammar, what keeps its tree from being generated from
    /// an MRS. It builds the MRS's forest, and unpacks nothing.
    pub fn obstacles(
        &mut self,
        mrs: &OwnedMrs,
        readings: &[Reading<'_>],
    ) -> Result<Vec<Vec<Obstacle>>, GenerateError> {
        let has_chart = match self.start(mrs, Purpose::Obstacles).error {
            None | Some(GenerateError::NoTree(_)) => true,
            Some(GenerateError::UnknownPredicate { .. } | GenerateError::NoEntry { .. }) => false,
            Some(error) => return Err(error),
        };
        let Self { engine, knowledge, forests, .. } = self;
        let expectation = Expectation::new(knowledge, &engine.unifier, mrs);
        let mut all = Vec::new();
        for reading in readings {
            let own = reading.mrs().cloned().unwrap_or_default();
            let mut obstacles = expectation
                .differences(knowledge, &mut engine.unifier.types, own)
                .map_err(ParseError::Limit)?;
            let means_else = !obstacles.is_empty();
            let follower = TreeFollower { engine, knowledge, forests, obstacles: Vec::new() };
            for obstacle in follower.follow(reading.derivation().root()) {
                let is_news = match obstacle {
                    Obstacle::Ignored(_) => true,
                    Obstacle::Untriggered(_) => has_chart,
                    Obstacle::Unfit(_) | Obstacle::Generic(_) => !means_else,
                    _ => has_chart && !means_else,
                };
                if is_news && !obstacles.contains(&obstacle) {
                    obstacles.push(obstacle);
                }
            }
            all.push(obstacles);
        }
        Ok(all)
    }
}

//! The limits on one sentence.

use std::time::{Duration, Instant};

use crate::error::{Limit, ParseError};

/// How much one sentence may take. A sentence that reaches a limit keeps the readings found so far.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Limits {
    /// The time for parsing and unpacking together. None by default.
    pub time: Option<Duration>,
    /// The memory for the chart; 1,200 by default.
    pub chart_megabytes: usize,
    /// The memory for the chart and unpacking together; 1,500 by default.
    pub unpack_megabytes: usize,
    /// The number of tokens; 150 by default, and never more than 1,000.
    pub words: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self { time: None, chart_megabytes: 1200, unpack_megabytes: 1500, words: 150 }
    }
}

/// The longest input, in bytes.
pub const MAX_INPUT: usize = 1 << 16;
/// The most tokens whatever the limits say: the chart is quadratic and unpacking recursive.
pub const MAX_WORDS: usize = 1000;
/// The longest chain of rules over one span. Only rules that feed each other without end reach it.
pub const MAX_CHAIN: u32 = 100;
/// Graphs are addressed by 32-bit offsets.
const MAX_MEGABYTES: usize = 12_000;

/// What is left of the limits, as one sentence is parsed.
#[derive(Default)]
pub struct Budget {
    deadline: Option<Instant>,
    bytes: usize,
    unpacking: bool,
    ticks: u32,
}

impl Budget {
    /// The budget for a sentence that starts now.
    pub fn start(limits: &Limits) -> Self {
        Self {
            deadline: limits.time.and_then(|time| Instant::now().checked_add(time)),
            bytes: limits.chart_megabytes.min(MAX_MEGABYTES).saturating_mul(1 << 20),
            ..Self::default()
        }
    }

    /// Moves on to the memory limit for unpacking.
    pub fn start_unpacking(&mut self, limits: &Limits) {
        self.bytes = limits.unpack_megabytes.min(MAX_MEGABYTES).saturating_mul(1 << 20);
        self.unpacking = true;
    }

    /// Counts one small step of work, with the memory now in use.
    #[inline]
    pub fn spend(&mut self, bytes: impl FnOnce() -> usize) -> Result<(), ParseError> {
        self.ticks = self.ticks.wrapping_add(1);
        if self.ticks.is_multiple_of(32) { self.check(bytes()) } else { Ok(()) }
    }

    #[cold]
    fn check(&self, bytes: usize) -> Result<(), ParseError> {
        if bytes > self.bytes {
            let limit = if self.unpacking { Limit::UnpackMemory } else { Limit::ChartMemory };
            Err(ParseError::Limit(limit))
        } else if self.deadline.is_some_and(|deadline| Instant::now() > deadline) {
            Err(ParseError::Limit(Limit::Time))
        } else {
            Ok(())
        }
    }
}

//! The limits on one sentence.

use std::time::Duration;

use grammarc_core::budget::Budget;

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
    /// Is called every few microseconds. If it returns true, time is up. Python's Ctrl-C uses it.
    #[doc(hidden)]
    pub should_stop: Option<fn() -> bool>,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            time: None,
            chart_megabytes: 1200,
            unpack_megabytes: 1500,
            words: 150,
            should_stop: None,
        }
    }
}

impl Limits {
    /// The budget for building a forest, starting now.
    pub(crate) fn start(&self) -> Budget {
        let mut budget = Budget::start(self.time, self.chart_megabytes);
        budget.should_stop = self.should_stop;
        budget
    }
}

/// The longest input, in bytes.
pub const MAX_INPUT: usize = 1 << 16;
/// The most tokens whatever the limits say: the chart is quadratic and unpacking recursive.
pub const MAX_WORDS: usize = 1000;

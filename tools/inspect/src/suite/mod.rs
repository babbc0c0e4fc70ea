//! `grammarc test`: sentences that must and must not parse, and what has changed since a run.
//!
//! A [`Suite`] is read from a file of sentences or from profiles. Parsing it gives a [`Run`], which
//! can be saved, or written as a profile. [`changes`] compares two runs, and a [`TestReport`] is
//! the whole answer, as a value and as text.

// Each imports only from those above it.
mod difference;

mod meaning;

mod bracketing;

mod outcome;

mod pairing;

mod sentences;

mod examine;

mod saved;

mod profiles;

mod readings;

mod compare;

mod report;

pub use compare::{Change, ChangeKind, changes};
pub use difference::{Difference, DifferenceKind};
pub use examine::{MAX_KEPT, Retention, TestSettings};
pub use meaning::{EdmScore, FlawKind, MrsFlaw, TripleCounts};
pub use outcome::{GoldStanding, IllFormed, Outcome, ReadingCount, Run};
pub use report::{Share, TestReport};
pub use sentences::{Suite, SuiteItem};

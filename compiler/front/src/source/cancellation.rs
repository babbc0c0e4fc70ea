//! Giving up on files that have changed again.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// Lets one thread stop the analysis that another runs. Its clones are the same switch.
#[derive(Clone, Debug, Default)]
pub struct Cancellation(Arc<AtomicBool>);

impl Cancellation {
    /// Says that the result is no longer wanted.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether that has been said.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

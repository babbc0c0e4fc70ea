//! The budget of one rule.

use grammarc_core::budget::Budget;

use crate::base::error::Limit;

/// The most steps that one rule may take over a list of MRSs and all that it makes of them. A step
/// is about one look at a predication.
const MAX_STEPS: u64 = 1 << 29;
/// How many steps are taken between two looks at the clock.
const CLOCK_STEPS: u64 = 1 << 14;

pub(super) struct Work<'a> {
    budget: &'a Budget,
    steps: u64,
    next_check: u64,
}

impl<'a> Work<'a> {
    pub fn new(budget: &'a Budget) -> Self {
        Self { budget, steps: 0, next_check: 0 }
    }

    #[inline]
    pub fn spend(&mut self, steps: usize) -> Result<(), Limit> {
        self.steps += steps as u64;
        if self.steps < self.next_check {
            return Ok(());
        }
        if self.steps > MAX_STEPS {
            return Err(Limit::Applications);
        }
        self.budget.check(0).map_err(|_| Limit::Time)?;
        self.next_check = self.steps + CLOCK_STEPS;
        Ok(())
    }
}

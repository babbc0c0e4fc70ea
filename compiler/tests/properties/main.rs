//! Seeded property tests on random hierarchies, graphs and grammars.
//!
//! Before you trust a new optimisation, run them long: `GRAMMARC_ROUNDS=100` multiplies the cases.

mod goals;
mod naive;
mod passes;
mod random;
mod suggestions;
mod unifier;

use std::cell::RefCell;

use grammarc_runtime::Pass;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

/// Runs a test on the same cases every time. One that fails is shrunk, and then shown.
fn check<S: Strategy>(cases: u32, strategy: S, test: impl FnMut(S::Value)) {
    let cases =
        cases * std::env::var("GRAMMARC_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap());
    let config =
        Config { cases, max_shrink_iters: 2000, failure_persistence: None, ..Config::default() };
    let rng = TestRng::deterministic_rng(RngAlgorithm::ChaCha);
    let test = RefCell::new(test);
    let outcome = TestRunner::new_with_rng(config, rng).run(&strategy, |case| {
        test.borrow_mut()(case);
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
}

fn any_pass() -> impl Strategy<Value = Pass> {
    prop::sample::select(Pass::ALL)
}

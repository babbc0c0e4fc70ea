//! Damaged files: every reader must return, and every diagnostic must have a place and render.

use std::cell::Cell;

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

use super::{fcfg, tables, tdl};

const ROUNDS: u32 = 600;
const PIECES: &[&str] = &[
    "[", "]", "<", ">", "<!", "!>", "(", ")", "{", "}", "\"", "\"\"\"", "'", "#|", "|#", "#", "|",
    "\\", "\\\n", ".", "...", ",", "&", ":=", ":", ";", "%", "^", "$", "?", "/", "->", "=", "\n",
    " ", "é", "語", "\u{a0}", "\0", "\u{301}", "\t",
];

/// A change at some place of a text. Numbers count characters.
#[derive(Clone, Debug)]
enum Mutation {
    /// So many, which may be none, give way to a piece.
    Replace(usize, &'static str),
    Delete(usize),
    Repeat(usize),
    Truncate,
}

fn any_damage() -> impl Strategy<Value = Mutation> {
    prop_oneof![
        3 => select(PIECES).prop_map(|piece| Mutation::Replace(0, piece)),
        1 => (1..6_usize, select(PIECES)).prop_map(|(count, piece)| Mutation::Replace(count, piece)),
        2 => (1..6_usize).prop_map(Mutation::Delete),
        1 => (1..6_usize).prop_map(Mutation::Repeat),
        1 => Just(Mutation::Truncate),
    ]
}

fn damaged(sample: &str, damages: Vec<(Index, Mutation)>) -> String {
    let mut text: Vec<char> = sample.chars().collect();
    for (place, damage) in damages {
        let end = text.len();
        let from = place.index(end + 1);
        let next = |count| from..end.min(from + count);
        match damage {
            Mutation::Replace(count, piece) => drop(text.splice(next(count), piece.chars())),
            Mutation::Delete(count) => drop(text.drain(next(count))),
            Mutation::Repeat(count) => drop(text.splice(next(0), text[next(count)].to_vec())),
            Mutation::Truncate => text.truncate(from),
        }
    }
    text.into_iter().collect()
}

fn survives<T>(sample: &str, read: impl Fn(&str) -> (T, String)) {
    let damages = prop::collection::vec((any::<Index>(), any_damage()), 1..5);
    let texts = damages.prop_map(|damages| damaged(sample, damages));
    let config = Config { cases: ROUNDS, failure_persistence: None, ..Config::default() };
    let rng = TestRng::deterministic_rng(RngAlgorithm::ChaCha);
    let refused = Cell::new(0);
    let outcome = TestRunner::new_with_rng(config, rng).run(&texts, |text| {
        refused.set(refused.get() + u32::from(!read(&text).1.is_empty()));
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
    let refused = refused.get();
    assert!(0 < refused && refused < ROUNDS, "{refused} of {ROUNDS} were refused");
}

#[test]
fn damaged_tdl() {
    survives(tdl::SAMPLE, tdl);
}

#[test]
fn damaged_nltk_grammars() {
    survives(fcfg::SAMPLE, |text| fcfg::read("g.fcfg", text));
    survives("%start S\nS -> A/B 'c' | \\\n D\n", |text| fcfg::read("g.cfg", text));
}

#[test]
fn damaged_tables() {
    survives(tables::IRREGS, tables::irregs);
    survives(tables::QC, tables::qc);
    survives(tables::VPM, tables::vpm);
    survives(tables::SMI, tables::smi);
    survives(tables::MEM, tables::mem);
}

//! Damaged files: every reader must return, and every diagnostic must have a place and render.

use super::{fcfg, tables, tdl};

const ROUNDS: usize = 600;
const PIECES: &[&str] = &[
    "[", "]", "<", ">", "<!", "!>", "(", ")", "{", "}", "\"", "\"\"\"", "'", "#|", "|#", "#", "|",
    "\\", "\\\n", ".", "...", ",", "&", ":=", ":", ";", "%", "^", "$", "?", "/", "->", "=", "\n",
    " ", "é", "語", "\u{a0}", "\0", "\u{301}", "\t",
];

/// SplitMix64.
struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let z = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((z ^ (z >> 31)) % bound as u64) as usize
    }
}

fn mutated(sample: &str, random: &mut Random) -> String {
    let mut text: Vec<char> = sample.chars().collect();
    for _ in 0..=random.below(4) {
        let from = random.below(text.len() + 1);
        let to = text.len().min(from + random.below(6));
        match random.below(8) {
            0 => text.truncate(from),
            1 | 2 => drop(text.drain(from..to)),
            3 => drop(text.splice(from..from, text[from..to].to_vec())),
            4 => drop(text.splice(from..to, PIECES[random.below(PIECES.len())].chars())),
            _ => drop(text.splice(from..from, PIECES[random.below(PIECES.len())].chars())),
        }
    }
    text.into_iter().collect()
}

fn survives<T>(sample: &str, read: impl Fn(&str) -> (T, String)) {
    let mut random = Random(1);
    let refused = (0..ROUNDS).filter(|_| !read(&mutated(sample, &mut random)).1.is_empty()).count();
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

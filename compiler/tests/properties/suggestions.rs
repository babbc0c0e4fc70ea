//! Suggestions for random finite feature grammars, against an enumeration of their sentences.

use std::collections::{BTreeMap, BTreeSet};

use grammarc::Compiler;
use grammarc_runtime::{Options, Pass};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::check;

const WORDS: [&str; 5] = ["ka", "kal", "mo", "ni", "su"];
/// A production's daughters are all on lower levels than its mother, so the language is finite.
const LEVELS: usize = 4;
/// The first two are atoms. The last is a value that is not written.
const VALUES: [&str; 5] = ["a", "b", "?x", "?y", ""];
const MAX_SENTENCES: usize = 300;

type Strings = BTreeSet<Vec<&'static str>>;

/// A category with two features, as places in [`VALUES`].
#[derive(Clone, Copy, Debug)]
struct Nonterminal {
    level: usize,
    values: [usize; 2],
}

#[derive(Clone, Copy, Debug)]
enum RightSymbol {
    Word(&'static str),
    Category(Nonterminal),
}

#[derive(Clone, Debug)]
struct FiniteProduction {
    mother: Nonterminal,
    daughters: Vec<RightSymbol>,
}

fn any_level(level: usize) -> impl Strategy<Value = Vec<FiniteProduction>> {
    let category = |levels: std::ops::Range<usize>| {
        (levels, [0..VALUES.len(), 0..VALUES.len()])
            .prop_map(|(level, values)| Nonterminal { level, values })
    };
    let word = prop::sample::select(&WORDS[..]).prop_map(RightSymbol::Word);
    let lower = category(level.saturating_sub(2)..level.max(1)).prop_map(RightSymbol::Category);
    let daughters = match level {
        0 => vec(word, 0..3).boxed(),
        _ => vec(prop_oneof![1 => word, 5 => lower], 1..4).boxed(),
    };
    let production = (category(level..level + 1), daughters)
        .prop_map(|(mother, daughters)| FiniteProduction { mother, daughters });
    vec(production, if level == 0 { 2..5 } else { 1..4 })
}

impl Nonterminal {
    fn text(self) -> String {
        let pairs = ["F", "G"].into_iter().zip(self.values.map(|value| VALUES[value]));
        let written = pairs.filter(|pair| !pair.1.is_empty());
        let written: Vec<_> =
            written.map(|(feature, value)| format!("{feature}={value}")).collect();
        format!("C{}[{}]", self.level, written.join(", "))
    }

    /// The pairs of atoms that it can have, once the variables have theirs.
    fn grounded(self, variables: [usize; 2]) -> impl Iterator<Item = [usize; 2]> {
        let fits = move |value: usize, atom| match value {
            0 | 1 => value == atom,
            2 | 3 => variables[value - 2] == atom,
            _ => true,
        };
        PAIRS.into_iter().filter(move |pair| (0..2).all(|at| fits(self.values[at], pair[at])))
    }
}

const PAIRS: [[usize; 2]; 4] = [[0, 0], [0, 1], [1, 0], [1, 1]];

fn text(productions: &[FiniteProduction]) -> String {
    let mut text = format!("% start C{}\n", LEVELS - 1);
    for production in productions {
        text += &format!("{} ->", production.mother.text());
        for daughter in &production.daughters {
            text += &match daughter {
                RightSymbol::Word(word) => format!(" '{word}'"),
                RightSymbol::Category(category) => format!(" {}", category.text()),
            };
        }
        text += "\n";
    }
    text
}

/// Tries every value for every variable, so it unifies nothing. None if there are too many.
fn enumerate(productions: &[FiniteProduction]) -> Option<Strings> {
    let mut yields = BTreeMap::<(usize, [usize; 2]), Strings>::new();
    for production in productions {
        for variables in PAIRS {
            let mut strings = Strings::from([Vec::new()]);
            for &daughter in &production.daughters {
                let ends: Strings = match daughter {
                    RightSymbol::Word(word) => [vec![word]].into(),
                    RightSymbol::Category(category) => {
                        let of = |atoms| yields.get(&(category.level, atoms));
                        category.grounded(variables).filter_map(of).flatten().cloned().collect()
                    }
                };
                if strings.len() * ends.len() > MAX_SENTENCES {
                    return None;
                }
                let extended = |start: &Vec<_>| {
                    Vec::from_iter(ends.iter().map(|end| [&start[..], end].concat()))
                };
                strings = strings.iter().flat_map(extended).collect();
            }
            for atoms in production.mother.grounded(variables) {
                yields.entry((production.mother.level, atoms)).or_default().extend(strings.clone());
            }
        }
    }
    Some(
        yields.into_iter().filter(|(key, _)| key.0 == LEVELS - 1).flat_map(|pair| pair.1).collect(),
    )
}

#[test]
fn a_finite_grammar_gets_exact_answers() {
    let mut prefixes_tried = 0;
    let levels: [_; LEVELS] = std::array::from_fn(any_level);
    let without = prop::sample::subsequence(&[Pass::Prediction, Pass::PackedLexicon][..], 0..=2);
    check(120, (levels, without), |(levels, without)| {
        let productions = levels.concat();
        let Some(sentences) = enumerate(&productions) else { return };
        let text = text(&productions);
        let grammar = Compiler::inline("finite.fcfg", &text).compile().unwrap().into_grammar();
        let mut options = Options::default();
        options.passes.extend(without.into_iter().map(|pass| (pass, false)));
        let mut suggester = grammar.suggester_with(&options);

        let mut next = BTreeMap::from([(&[][..], BTreeSet::new())]);
        for sentence in &sentences {
            next.entry(sentence).or_default();
            for (at, &word) in sentence.iter().enumerate() {
                next.entry(&sentence[..at]).or_default().insert(word);
            }
        }
        for (prefix, words) in next {
            let typed: String = prefix.iter().flat_map(|word| [word, " "]).collect();
            let answer = suggester.suggest(&typed).unwrap();
            assert_eq!(answer.words, Vec::from_iter(words.clone()), "`{typed}` in\n{text}");
            assert_eq!(answer.complete, sentences.contains(prefix), "`{typed}` in\n{text}");
            assert!(!answer.loose);
            if let Some(wrong) = WORDS.iter().find(|word| !words.contains(*word)) {
                let rejection = suggester.diagnose(&format!("{typed}{wrong}")).unwrap();
                assert_eq!(rejection.range.start, typed.len(), "`{typed}{wrong}` in\n{text}");
                assert_eq!(rejection.expected, answer.words);
            }
            prefixes_tried += 1;
        }

        let mut in_order = Vec::from_iter(sentences.iter());
        in_order.sort_by_key(|sentence| sentence.len());
        let listed: Vec<_> = suggester.sentences(100).map(Result::unwrap).collect();
        assert_eq!(listed, Vec::from_iter(in_order.iter().map(|words| words.join(" "))), "{text}");
    });
    assert!(prefixes_tried > 1000, "{prefixes_tried}");
}

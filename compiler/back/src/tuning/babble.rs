//! Strings of a grammar's own words, for want of a corpus.

use std::collections::BTreeMap;

use grammarc_runtime::Grammar;

use crate::plan::Sequence;

/// The words in a string.
const LENGTH: usize = 7;

/// Endless random strings, the same on every run.
///
/// Every lexical type is drawn, and a word is the likelier the shorter it is: in any language,
/// short words and small classes make up most of a text.
pub fn babble(grammar: &Grammar) -> impl Iterator<Item = String> {
    let lexicon = grammar.lexicon();
    let mut words = Vec::new();
    let mut by_type: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for entry in
        lexicon.ids().map(|entry| lexicon.entry(entry)).filter(|entry| !entry.words.is_empty())
    {
        by_type.entry(entry.ty).or_default().push(words.len());
        words.push(
            entry.words.iter().map(|&stem| lexicon.stems.get(stem)).collect::<Vec<_>>().join(" "),
        );
    }
    let by_type = Vec::from_iter(by_type.into_values());
    let mut sequence = Sequence::default();
    std::iter::repeat_with(move || {
        let word = |_| {
            let is_open_class = sequence.below(3) == 0;
            let draws = 1 + sequence.below(4);
            let mut draw = |_| {
                let class = &by_type[sequence.below(by_type.len())];
                if is_open_class {
                    &words[sequence.below(words.len())]
                } else {
                    &words[class[sequence.below(class.len())]]
                }
            };
            (0..draws).map(&mut draw).min_by_key(|word| word.len()).map_or("", |word| word)
        };
        (0..LENGTH.min(LENGTH * words.len())).map(word).collect::<Vec<_>>().join(" ")
    })
}

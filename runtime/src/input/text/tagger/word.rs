//! How a form is looked up, and what is guessed of one that the model lacks.
//!
//! None of this is in the model's file. It is what ACE can be seen to do, and the models that
//! grammars ship were trained to go with it.

/// How many bytes at the end of a word keep their case in its key.
const CASED_BYTES: usize = 6;

/// Relative weights of Penn Treebank tags, fitted to ACE's choices in random contexts.
type TagWeights = &'static [(&'static str, u32)];

const ANY_WORD: TagWeights = &[("NN", 6), ("JJ", 3), ("VB", 2), ("RB", 1)];

/// What each [`LetterCase`] adds.
const SINGULAR: [TagWeights; 3] = [&[], &[("NNP", 16)], &[("NNP", 156)]];
const PLURAL: [TagWeights; 3] = [&[], &[("NNP", 8), ("NNPS", 8)], &[("NNP", 68), ("NNPS", 76)]];

/// An ending, what it adds to [`ANY_WORD`], and what the case adds to that.
const ENDINGS: [(&str, TagWeights, [TagWeights; 3]); 5] = [
    ("s", &[("NNS", 16), ("VBZ", 12)], PLURAL),
    ("ly", &[("RB", 12)], SINGULAR),
    ("ing", &[("VBG", 20), ("JJ", 8)], SINGULAR),
    ("ed", &[("VBD", 8), ("VBN", 8), ("JJ", 6)], SINGULAR),
    ("", &[], SINGULAR),
];

/// The form without its punctuation. A mark alone thus becomes the empty word, which models have
/// as the end of a sentence.
pub fn strip(form: &str) -> String {
    form.replace(|c| r#"!"'(),./?[\]{|}"#.contains(c), "")
}

/// Words with the same key are one word to the model.
pub fn key(word: &str) -> String {
    let cased = word.len().saturating_sub(CASED_BYTES);
    word.char_indices().map(|(at, c)| if at < cased { c.to_ascii_lowercase() } else { c }).collect()
}

/// The slots to try for a key, in order. The hash (FNV-1a) is part of the image format.
pub fn probes(key: &str, slots: usize) -> impl Iterator<Item = usize> + use<> {
    let hash = key.bytes().fold(0x811C_9DC5, |h, b| (h ^ u32::from(b)).wrapping_mul(0x0100_0193));
    let first = hash as usize % slots.max(1);
    (first..slots).chain(0..first)
}

#[derive(Clone, Copy)]
enum LetterCase {
    Lower,
    /// A capital on the first token, where it says less.
    OpeningCapital,
    Capital,
}

const CASES: [LetterCase; 3] = [LetterCase::Lower, LetterCase::OpeningCapital, LetterCase::Capital];

/// All that is seen of an unknown word.
#[derive(Clone, Copy)]
pub struct Shape {
    ending: usize,
    case: LetterCase,
}

impl Shape {
    pub fn of(word: &str, opens_sentence: bool) -> Self {
        let ends_with = |ending: &str| word.len() > ending.len() && word.ends_with(ending);
        Self {
            ending: ENDINGS.iter().position(|e| ends_with(e.0)).unwrap_or(ENDINGS.len() - 1),
            case: match word.starts_with(|c: char| c.is_ascii_uppercase()) {
                false => LetterCase::Lower,
                true if opens_sentence => LetterCase::OpeningCapital,
                true => LetterCase::Capital,
            },
        }
    }

    /// Every shape, in the order of [`Shape::index`].
    pub fn all() -> impl Iterator<Item = Self> {
        (0..ENDINGS.len()).flat_map(|ending| CASES.map(|case| Self { ending, case }))
    }

    pub fn index(self) -> usize {
        CASES.len() * self.ending + self.case as usize
    }

    pub fn weight(self, tag: &str) -> u32 {
        let (_, ending, cases) = ENDINGS[self.ending];
        let weights = [ANY_WORD, ending, cases[self.case as usize]];
        weights.into_iter().flatten().filter(|entry| entry.0 == tag).map(|entry| entry.1).sum()
    }
}

//! The packed lexicon (Miyao 1999): one walk over a want says which categories of words meet it.

use grammarc_core::id::ClassId;
use grammarc_core::packed::{Entries, Packed};
use rustc_hash::FxHashMap;

use super::categories::{Categories, CategoryId};
use super::wants::{Prediction, Wants};

/// As many categories as can be packed together.
struct WordPack {
    words: Vec<CategoryId>,
    /// Those that might fill each class of daughters.
    filling: FxHashMap<ClassId, Entries>,
    packed: Option<Packed>,
}

/// The categories of all words.
pub(super) struct Candidates {
    word_packs: Vec<WordPack>,
    /// Each one's pack, and its bit there.
    places: FxHashMap<CategoryId, (usize, Entries)>,
}

/// For each pack that has been looked at, the categories that one vertex wants.
pub(super) type WantedWords = FxHashMap<usize, Entries>;

impl Candidates {
    /// Unless it `packs` them, each is put through the quick check and unified alone.
    pub fn new(categories: &Categories<'_>, words: &[CategoryId], packs: bool) -> Self {
        let mut word_packs = Vec::new();
        let mut places = FxHashMap::default();
        for words in words.chunks(Packed::MAX_ENTRIES) {
            let mut filling = FxHashMap::<_, Entries>::default();
            for (bit, &word) in words.iter().enumerate() {
                places.insert(word, (word_packs.len(), 1 << bit));
                for &class in &categories.identities[word].classes {
                    *filling.entry(class).or_default() |= 1 << bit;
                }
            }
            let graphs = words.iter().map(|&word| &*categories.identities[word].outline.words);
            let packed = packs.then(|| Packed::new(&categories.bench.engine.unifier, graphs));
            word_packs.push(WordPack { words: words.to_vec(), filling, packed });
        }
        Self { word_packs, places }
    }

    /// Whether a word's category might meet one of the wants at a vertex.
    pub fn is_wanted(
        &mut self,
        categories: &mut Categories<'_>,
        wants: &Wants,
        prediction: &Prediction,
        known: &mut WantedWords,
        word: CategoryId,
    ) -> bool {
        let Some(&(pack, bit)) = self.places.get(&word) else {
            let classes = &categories.identities[word].classes;
            let vector = &categories.vectors[word];
            return classes.iter().any(|&class| wants.admits(prediction, class, vector));
        };
        let find = || self.word_packs[pack].wanted(categories, wants, prediction);
        *known.entry(pack).or_insert_with(find) & bit != 0
    }
}

impl WordPack {
    fn wanted(
        &mut self,
        categories: &mut Categories<'_>,
        wants: &Wants,
        prediction: &Prediction,
    ) -> Entries {
        let unifier = &mut categories.bench.engine.unifier;
        let mut found = 0;
        for (class, filling) in &self.filling {
            for &want in prediction.of_daughters.get(class).into_iter().flatten() {
                let open = filling & !found;
                let tree = [wants.trees[want].0];
                if open == 0 {
                    break;
                }
                if let Some(packed) = &mut self.packed {
                    unifier.clear();
                    found |=
                        unifier.load(&tree).map_or(open, |it| packed.fitting(unifier, it, open));
                    continue;
                }
                for (bit, &word) in self.words.iter().enumerate() {
                    if open >> bit & 1 != 0 && wants.fits(want, &categories.vectors[word]) {
                        unifier.clear();
                        let sign = unifier.load(&categories.identities[word].outline.words);
                        let pair = sign.zip(unifier.load(&tree));
                        let unifies = pair.is_none_or(|(sign, want)| unifier.unify(sign, want));
                        found |= Entries::from(unifies) << bit;
                    }
                }
            }
        }
        found
    }
}

//! The one value that keeps a word from its place.
//!
//! A value is suspect if a word that can stand there is much like this one, but has another. It is
//! to blame if this word could stand there without it.

use std::cmp::Reverse;

use grammarc_core::graph::Node;
use grammarc_core::id::{Feature, Type};
use rustc_hash::FxHashSet;

use super::categories::CategoryId;
use super::completion::ANY_LENGTH;
use super::guide::Guide;
use super::prefix::Piece;
use super::rejection::ValueClash;
use super::relevance::{arcs, type_of};

/// The most values in which two words may differ, and still be much alike.
const MAX_DIFFERENCES: usize = 3;
/// The most values of a word that are looked at, and the most suspects that are tried.
const MAX_VALUES: usize = 500;
const MAX_TRIALS: usize = 40;

struct Suspect {
    word: CategoryId,
    path: Vec<Feature>,
    found: Type,
    /// What the other word has there.
    other: Type,
    /// In how many values the two differ.
    differences: usize,
}

impl Guide<'_> {
    /// The clash of a word that cannot start at a vertex.
    pub(super) fn blame(&mut self, start: usize) -> Option<ValueClash> {
        let mut rivals: Vec<_> = self.wordbook.lengths.keys().copied().collect();
        rivals.retain(|&category| self.is_live(Piece { start, category }, ANY_LENGTH));
        let words = self.words.iter().flatten().filter(|word| word.start == start);
        let words: Vec<_> = words.map(|word| word.category).collect();
        let mut suspects = Vec::new();
        words.into_iter().for_each(|word| self.add_suspects(word, &rivals, &mut suspects));
        suspects.sort_by_key(|suspect| (suspect.differences, Reverse(suspect.path.len())));
        let mut tried = FxHashSet::default();
        suspects.retain(|suspect| tried.insert((suspect.word, suspect.path.clone())));
        for suspect in suspects.iter().take(MAX_TRIALS) {
            let Some(category) = self.without(suspect) else { continue };
            let item = Piece { start, category };
            if self.is_live(item, ANY_LENGTH) && !self.has_halted {
                return Some(self.describe(suspect, item));
            }
        }
        None
    }

    fn add_suspects(&mut self, word: CategoryId, rivals: &[CategoryId], out: &mut Vec<Suspect>) {
        let categories = &mut self.prefix.categories;
        let unifier = &mut categories.bench.engine.unifier;
        unifier.clear();
        let Some(sign) = unifier.load(&categories.identities[word].outline.words) else { return };
        let mut values = vec![(Vec::new(), sign.word())];
        let mut seen = FxHashSet::default();
        for next in 0..MAX_VALUES {
            let Some((path, value)) = values.get(next).cloned() else { break };
            for (feature, value) in arcs(unifier, value) {
                let is_new = !value.is_pointer() || seen.insert(unifier.identity(Node::of(value)));
                if is_new && type_of(unifier, value) != Type::TOP {
                    values.push(([&path[..], &[feature]].concat(), value));
                }
            }
        }
        for &rival in rivals {
            let graph = &categories.identities[rival].outline.words;
            let differing = values[1..].iter().filter_map(|(path, value)| {
                let found = type_of(unifier, *value);
                let other = unifier.type_in(graph, path)?;
                unifier.types.meet(found, other).is_none().then_some((path, found, other))
            });
            let differing: Vec<_> = differing.take(MAX_DIFFERENCES + 1).collect();
            let differences = differing.len();
            for (path, found, other) in
                differing.into_iter().filter(|_| differences <= MAX_DIFFERENCES)
            {
                out.push(Suspect { word, path: path.clone(), found, other, differences });
            }
        }
    }

    /// The category that a word would have without a value.
    fn without(&mut self, suspect: &Suspect) -> Option<CategoryId> {
        let categories = &mut self.prefix.categories;
        let unifier = &mut categories.bench.engine.unifier;
        unifier.clear();
        let sign = categories.identities[suspect.word].outline.load(unifier)?;
        let value = unifier.path(sign, &suspect.path)?;
        unifier.generalise(value, Type::TOP);
        categories.of_sign(sign, categories.makers[suspect.word])
    }

    /// What is predicted says more than one word's value does: `dimmable`, and not `lamp`.
    fn describe(&self, suspect: &Suspect, relaxed: Piece) -> ValueClash {
        let unifier = &self.prefix.categories.bench.engine.unifier;
        let types = &unifier.types;
        let prediction = &self.prefix.columns[relaxed.start].prediction;
        let classes = self.prefix.wanted_classes(relaxed);
        let wants = classes.iter().filter_map(|class| prediction.of_daughters.get(class)).flatten();
        let trees = wants.filter_map(|&want| Some(self.prefix.wants.as_ref()?.trees[want]));
        let predicted =
            trees.filter_map(|tree| unifier.type_in(&[tree.0], &suspect.path)).find(|&ty| {
                types.meet(ty, suspect.found).is_none() && types.subsumes(ty, suspect.other)
            });
        let name = |&feature: &Feature| types.tables.feature_name(feature).to_owned();
        ValueClash {
            path: suspect.path.iter().map(name).collect(),
            found: types.text(suspect.found).to_owned(),
            wanted: types.text(predicted.unwrap_or(suspect.other)).to_owned(),
        }
    }
}

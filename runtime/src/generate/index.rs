//! The semantic index: from predicates and constants to entries, with the hierarchy of predicates.

use grammarc_core::flat::{Lists, Strings};
use grammarc_core::id::Type;
use grammarc_core::types::Types;
use rustc_hash::FxHashMap;

use crate::base::names::EntryId;
use crate::meaning::extract::normalise;

grammarc_core::ids! {
    /// A predicate of the SEM-I or of some entry.
    PredicateId;
}

/// The index, as it lies in the image. An entry is filed under its first predication.
#[derive(Clone, Debug)]
pub struct SemanticIndex<'g> {
    /// The predicates' names, as MRSs have them.
    pub predicates: Strings<'g>,
    /// For each predicate, those just above it in the SEM-I.
    pub parents: Lists<'g>,
    /// For each, those just below it.
    pub children: Lists<'g>,
    /// For each, the entries that start with it and have no constant there.
    pub by_predicate: Lists<'g>,
    /// The constants.
    pub constants: Strings<'g>,
    /// For each constant, the entries that start with it.
    pub by_constant: Lists<'g>,
    /// For each entry, all its predicates.
    pub of_entry: Lists<'g>,
    /// Without a SEM-I: the predicates that are types, each as the type and then its number.
    pub typed: grammarc_core::flat::Words<'g>,
}

impl SemanticIndex<'_> {
    /// The predicate with a name.
    pub(super) fn find(&self, name: &str) -> Option<PredicateId> {
        self.predicates.find(name).map(PredicateId)
    }

    /// The predicates that have capitals, by their normal form.
    pub(super) fn capitalised(&self) -> FxHashMap<String, Vec<PredicateId>> {
        let mut found = FxHashMap::<_, Vec<_>>::default();
        for number in 0..self.predicates.count() {
            let name = self.predicates.get(number);
            if name.contains(char::is_uppercase) {
                found.entry(normalise(name)).or_default().push(PredicateId(number));
            }
        }
        found
    }

    /// The predicates at or below some, and those above them. Without a SEM-I, their types decide.
    pub(super) fn relatives(
        &self,
        types: &Types<'_>,
        own: &[PredicateId],
        spellings: &[Type],
    ) -> [Vec<PredicateId>; 2] {
        let [mut below, mut above] = [&self.children, &self.parents].map(|links| {
            let mut found = own.to_vec();
            let mut next = 0;
            while let Some(&predicate) = found.get(next) {
                for &linked in links.get(predicate.0) {
                    found.extend(
                        (!found.contains(&PredicateId(linked))).then_some(PredicateId(linked)),
                    );
                }
                next += 1;
            }
            found
        });
        above.drain(..own.len());
        for pair in self.typed.chunks_exact(2).filter(|pair| !own.contains(&PredicateId(pair[1]))) {
            if spellings.iter().any(|&ty| types.subsumes(Type(pair[0]), ty)) {
                above.push(PredicateId(pair[1]));
            } else if spellings.iter().any(|&ty| types.subsumes(ty, Type(pair[0]))) {
                below.push(PredicateId(pair[1]));
            }
        }
        [below, above]
    }

    /// The entries filed under a predicate.
    pub(super) fn entries(&self, predicate: PredicateId) -> &[EntryId] {
        bytemuck::cast_slice(self.by_predicate.get(predicate.0))
    }

    /// The entries filed under a constant.
    pub(super) fn entries_with(&self, constant: &str) -> &[EntryId] {
        let number = self.constants.find(constant);
        number.map_or(&[], |number| bytemuck::cast_slice(self.by_constant.get(number)))
    }

    /// Whether an entry is filed at all. It is not if it has no predication, or is to be ignored.
    pub(super) fn has_filed(&self, entry: EntryId) -> bool {
        let by_constant = (0..self.constants.count()).map(|number| self.by_constant.get(number));
        let by_predicate = self.predicates_of(entry).iter().map(|it| self.by_predicate.get(it.0));
        by_predicate.chain(by_constant).any(|entries| entries.contains(&entry.0))
    }

    /// An entry's predicates.
    pub(super) fn predicates_of(&self, entry: EntryId) -> &[PredicateId] {
        bytemuck::cast_slice(self.of_entry.get(entry.0))
    }

    /// For each predicate, whether some entry has it.
    pub(super) fn used(&self) -> Vec<bool> {
        let mut used = vec![false; self.predicates.count() as usize];
        let all = (0..self.of_entry.count()).flat_map(|entry| self.of_entry.get(entry));
        all.for_each(|&predicate| used[predicate as usize] = true);
        used
    }

    /// Up to three predicates whose names are near to one, the nearest first.
    pub(super) fn nearest(&self, name: &str) -> Vec<String> {
        /// Edit distance is quadratic, and no predicate is longer.
        const MAX_LENGTH: usize = 200;
        // Other senses of a lemma are near, however they are spelled.
        let lemma = name.strip_prefix('_').and_then(|rest| Some(&name[..rest.find('_')? + 2]));
        let limit = (name.chars().count() / 4).clamp(1, 3);
        let names = (0..self.predicates.count()).map(|number| self.predicates.get(number));
        let mut found: Vec<_> = names
            .filter(|&other| other != name && name.len() <= MAX_LENGTH)
            .filter_map(|other| {
                let is_sense = lemma.is_some_and(|lemma| other.starts_with(lemma));
                let [name, stem] = [name, other].map(|one| one.trim_end_matches("_rel"));
                let could_be = is_sense || stem.len().abs_diff(name.len()) <= 2 * limit;
                let distance = could_be.then(|| strsim::osa_distance(name, stem))?;
                (is_sense || distance <= limit).then_some((!is_sense, distance, other))
            })
            .collect();
        found.sort_unstable();
        // A SEM-I can list predicates that the lexicon lacks.
        let used = self.used();
        let is_used = |name| self.find(name).is_some_and(|predicate| used[predicate.index()]);
        found.iter().filter(|near| is_used(near.2)).take(3).map(|near| near.2.to_owned()).collect()
    }
}

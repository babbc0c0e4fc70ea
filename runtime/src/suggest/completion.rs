//! Parsing on past the end of the input: can a sentence be made of the prefix, a constituent, and
//! any phrases after that?
//!
//! Prediction cannot tell, as it knows nothing of the daughters that are still to come. In a
//! language that puts its verbs last, they are what decides.

use grammarc_core::budget::Halt;
use rustc_hash::FxHashMap;

use super::categories::CategoryId;
use super::phrases::{Filler, Phrases};
use super::prefix::{Piece, PrefixChart};

/// Room for any number of words.
pub(crate) const ANY_LENGTH: u32 = u32::MAX;

/// The room that is left after some words, if there is room for them.
pub(super) fn less(room: u32, words: u32) -> Option<u32> {
    if room == ANY_LENGTH { Some(room) } else { room.checked_sub(words) }
}

/// A constituent that has grown from the first, and starts where that does.
#[derive(Clone, Copy)]
struct Growth {
    category: CategoryId,
    /// How many words may come after it.
    room: u32,
    /// The place in the search of the daughter that it grew from.
    daughter: Option<usize>,
}

/// The constituents that have been reached at one vertex, in the order in which they are tried.
struct Frontier {
    start: usize,
    growths: Vec<Growth>,
    rooms: FxHashMap<CategoryId, u32>,
    /// How many of them have met the chart.
    joined: usize,
}

impl PrefixChart<'_> {
    /// Whether a constituent leads to a sentence, with at most `room` words after it.
    pub fn completes(
        &mut self,
        phrases: &mut Phrases,
        item: Piece,
        room: u32,
    ) -> Result<bool, Halt> {
        if let Some(known) = self.recall(item, room) {
            return Ok(known);
        }
        let mut frontier = Frontier {
            start: item.start,
            growths: Vec::new(),
            rooms: FxHashMap::default(),
            joined: 0,
        };
        self.reach(&mut frontier, Growth { category: item.category, room, daughter: None });
        let last = self.search(phrases, &mut frontier)?;
        let rooms = &mut self.columns[item.start].rooms;
        for at in std::iter::successors(last, |&at| frontier.growths[at].daughter) {
            let Growth { category, room, .. } = frontier.growths[at];
            let enough = &mut rooms.entry(category).or_default().enough;
            *enough = Some(enough.map_or(room, |known| known.min(room)));
        }
        for (category, room) in frontier.rooms.into_iter().filter(|_| last.is_none()) {
            let too_little = &mut rooms.entry(category).or_default().too_little;
            *too_little = Some(room).max(*too_little);
        }
        Ok(last.is_some())
    }

    fn recall(&self, item: Piece, room: u32) -> Option<bool> {
        if item.start == 0 && self.categories.identities[item.category].is_sentence {
            return Some(true);
        }
        let known = self.columns[item.start].rooms.get(&item.category)?;
        if known.enough.is_some_and(|enough| enough <= room) {
            return Some(true);
        }
        known.too_little.filter(|&too_little| too_little >= room).map(|_| false)
    }

    fn reach(&self, frontier: &mut Frontier, growth: Growth) {
        let Growth { category, room, .. } = growth;
        if frontier.rooms.get(&category).is_none_or(|&known| known < room)
            && self.recall(Piece { start: frontier.start, category }, room) != Some(false)
        {
            frontier.rooms.insert(category, room);
            frontier.growths.push(growth);
        }
    }

    /// Grows constituents to the right, breadth first, until one leads to a sentence.
    fn search(
        &mut self,
        phrases: &mut Phrases,
        frontier: &mut Frontier,
    ) -> Result<Option<usize>, Halt> {
        let index = self.categories.index.clone();
        let start = frontier.start;
        if let Some(found) = self.join(phrases, frontier)? {
            return Ok(Some(found));
        }
        let mut next = 0;
        while let Some(&Growth { category: left, room, .. }) = frontier.growths.get(next) {
            let classes = self.wanted_classes(Piece { start, category: left });
            for &rule in classes.into_iter().flat_map(|class| &index.classes[class].left_of) {
                if !self.may_apply(start, rule) {
                    continue;
                }
                for &Filler { length, category } in
                    &*phrases.extensions(&mut self.categories, rule, left)?
                {
                    if let Some(room) = less(room, length) {
                        self.reach(frontier, Growth { category, room, daughter: Some(next) });
                    }
                }
                if let Some(found) = self.join(phrases, frontier)? {
                    return Ok(Some(found));
                }
            }
            next += 1;
        }
        Ok(None)
    }

    /// Makes each new constituent the last daughter of what it can, until one leads to a sentence.
    fn join(
        &mut self,
        phrases: &mut Phrases,
        frontier: &mut Frontier,
    ) -> Result<Option<usize>, Halt> {
        let start = frontier.start;
        while let Some(&Growth { category, room, .. }) = frontier.growths.get(frontier.joined) {
            let item = Piece { start, category };
            let at = frontier.joined;
            frontier.joined += 1;
            if self.recall(item, room) == Some(true) {
                return Ok(Some(at));
            }
            self.categories.bench.charge(0)?;
            let mut mothers = Vec::new();
            for class in self.wanted_classes(item) {
                self.mothers(item, class, &mut mothers)?;
            }
            for mother in mothers {
                if mother.start == start {
                    let category = mother.category;
                    self.reach(frontier, Growth { category, room, daughter: Some(at) });
                } else if self.completes(phrases, mother, room)? {
                    return Ok(Some(at));
                }
            }
        }
        Ok(None)
    }
}

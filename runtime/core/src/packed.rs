//! `packed-lexicon`: all the entries of a word as one structure (Miyao 1999).
//!
//! The paper cuts the entries into *segments*, and unifies once a segment that several share. Here
//! a segment is what all the entries have at one path: each type that occurs there, with the set of
//! entries that have it. One walk over a rule's daughter then serves every entry, and what a segment
//! makes of a type or a tree is remembered.
//!
//! The paper also builds its results from segments. We give the entries that are left to the
//! ordinary unifier, which also checks their reentrancies. It passes over whatever the rule does not
//! mention, and that costs less than putting an entry together again.

use crate::sort;
use std::ops::Range;

use crate::graph::{Node, Unifier};
use crate::id::{Feature, Type};
use crate::word::{Graph, Slot, Word};

/// A set of entries, with a bit for each.
pub type Entries = u64;

/// A walk goes by paths, which can be endless. Beyond these it rules nothing out.
const MAX_DEPTH: u32 = 40;
const MAX_STEPS: u32 = 2_000;

/// One entry's value at a path.
#[derive(Clone, Copy)]
struct PackedValue {
    entry: u32,
    /// The type whose constraint `word` is from; `NONE` if it is from the entry's own graph.
    within: Type,
    word: Word,
}

struct Segment {
    /// The last feature of its path, and that feature's slot.
    arc: (Feature, Slot),
    /// The entries that say something here.
    entries: Entries,
    /// The segments one feature further, once a walk has come so far.
    below: Option<Range<u32>>,
    /// The entries that each header, leaf or tree has been found to clash with.
    outcomes: Vec<(Word, Entries)>,
    types: Vec<(Type, Entries)>,
    values: Vec<PackedValue>,
}

/// Structures, packed together.
pub struct Packed {
    graphs: Vec<Vec<u32>>,
    /// The root's comes first.
    segments: Vec<Segment>,
    steps: u32,
    /// How often a segment was not unified again.
    pub reused: u64,
}

impl Packed {
    /// The most entries that can be packed together.
    pub const MAX_ENTRIES: usize = Entries::BITS as usize;

    /// Packs the first [`MAX_ENTRIES`](Self::MAX_ENTRIES) of some graphs.
    pub fn new<'a>(unifier: &Unifier<'_>, graphs: impl Iterator<Item = &'a [u32]>) -> Self {
        let graphs: Vec<_> = graphs.take(Self::MAX_ENTRIES).map(<[u32]>::to_vec).collect();
        let root = |(entry, graph): (_, &Vec<u32>)| PackedValue {
            entry,
            within: Type::NONE,
            word: Word(graph[0]),
        };
        let roots = (0..).zip(&graphs).map(root).collect();
        let mut packed = Self { graphs, segments: Vec::new(), steps: 0, reused: 0 };
        packed.add(unifier, (Feature::NONE, Slot(0)), roots);
        packed
    }

    /// Those of some entries whose types all fit a node's. The others cannot unify with it.
    pub fn fitting(&mut self, unifier: &Unifier<'_>, node: Node, entries: Entries) -> Entries {
        self.steps = 0;
        entries & !self.clashing(unifier, 0, node.word(), entries, 0)
    }

    /// Forgets what the segments have been unified with.
    pub fn forget(&mut self) {
        self.segments.iter_mut().for_each(|segment| segment.outcomes.clear());
    }

    /// The number of segments so far.
    pub fn segments(&self) -> usize {
        self.segments.len()
    }

    /// Entries that clash with a word of the side table, at or below a segment.
    #[inline(always)]
    fn clashing(
        &mut self,
        unifier: &Unifier<'_>,
        at: usize,
        word: Word,
        alive: Entries,
        depth: u32,
    ) -> Entries {
        let (node, content) = unifier.resolve(Node::NOWHERE, word);
        let content = content.as_header().map_or(content, |header| header.plain().word());
        let known = self.segments[at].outcomes.iter().find(|known| known.0 == content);
        self.reused += u64::from(known.is_some());
        let dead = match known {
            Some(known) => known.1,
            None => self.work_out(unifier, at, content, depth),
        };
        let Some(header) = content.as_header() else { return dead };
        let cell = |slot| unifier.value(node, slot);
        dead | self.clashing_below(unifier, at, (header.ty(), cell), alive & !dead, depth)
    }

    #[inline(never)]
    fn work_out(&mut self, unifier: &Unifier<'_>, at: usize, content: Word, depth: u32) -> Entries {
        let ty = unifier.word_type(content);
        let types = self.segments[at].types.iter();
        let clashing = types.filter(|own| unifier.types.glb(own.0, ty) == Type::NONE);
        let mut dead = clashing.fold(0, |dead, own| dead | own.1);
        if content.is_shared() {
            let cell = |slot: Slot| unifier.trees.cells(content)[slot.index()];
            dead |= self.clashing_below(unifier, at, (ty, cell), !dead, depth);
        }
        self.segments[at].outcomes.push((content, dead));
        dead
    }

    /// Entries that clash with the cells of a node or a tree.
    fn clashing_below(
        &mut self,
        unifier: &Unifier<'_>,
        at: usize,
        (ty, cell): (Type, impl Fn(Slot) -> Word),
        alive: Entries,
        depth: u32,
    ) -> Entries {
        self.steps += 1;
        if alive == 0 || depth == MAX_DEPTH || self.steps > MAX_STEPS {
            return 0;
        }
        let below = self.segments[at].below.clone().unwrap_or_else(|| self.open(unifier, at));
        let features = unifier.types.features(ty);
        let mut dead = 0;
        for at in below.map(|at| at as usize) {
            let Segment { arc: (feature, slot), entries, .. } = self.segments[at];
            if entries & alive & !dead != 0 && features.get(slot.index()) == Some(&feature) {
                dead |= self.clashing(unifier, at, cell(slot), alive & !dead, depth + 1);
            }
        }
        dead
    }

    /// Makes the segments below one.
    #[cold]
    fn open(&mut self, unifier: &Unifier<'_>, at: usize) -> Range<u32> {
        let mut arcs = Vec::new();
        for mut value in std::mem::take(&mut self.segments[at].values) {
            let (content, _) = self.read(unifier, value);
            let ty = unifier.word_type(content);
            let features = unifier.types.features(ty);
            if content.is_leaf() && !features.is_empty() {
                let Some(constraint) = unifier.types.constraint_graph(ty) else { continue };
                value = PackedValue { within: ty, word: constraint.root(0), ..value };
            }
            for ((slot, &feature), &word) in
                (0..=u8::MAX).map(Slot).zip(features).zip(self.read(unifier, value).1)
            {
                arcs.extend(
                    (word != Word::BLANK)
                        .then_some(((feature, slot), PackedValue { word, ..value })),
                );
            }
        }
        sort::by_key(&mut arcs, |arc| arc.0);
        let first = self.segments.len() as u32;
        for alike in arcs.chunk_by(|a, b| a.0 == b.0) {
            self.add(unifier, alike[0].0, alike.iter().map(|arc| arc.1).collect());
        }
        let below = first..self.segments.len() as u32;
        self.segments[at].below.insert(below).clone()
    }

    fn add(&mut self, unifier: &Unifier<'_>, arc: (Feature, Slot), values: Vec<PackedValue>) {
        let mut types = Vec::<(Type, Entries)>::new();
        let mut entries = 0;
        for &value in &values {
            let ty = unifier.word_type(self.read(unifier, value).0);
            let entry = 1 << value.entry;
            match types.iter_mut().find(|known| known.0 == ty) {
                Some(known) => known.1 |= entry,
                None => types.push((ty, entry)),
            }
            entries |= entry;
        }
        self.reused += (values.len() - types.len()) as u64;
        self.segments.push(Segment {
            arc,
            entries,
            below: None,
            outcomes: Vec::new(),
            types,
            values,
        });
    }

    /// The header or the immediate that a value stands for, and its cells.
    fn read<'a>(&'a self, unifier: &'a Unifier<'_>, value: PackedValue) -> (Word, &'a [Word]) {
        let graph = Graph::of(match value.within.some() {
            Some(ty) => unifier.types.constraint(ty),
            None => &self.graphs[value.entry as usize],
        });
        match graph.content(value.word) {
            header if header.is_node() => (header, graph.cells(value.word)),
            tree if tree.is_shared() => (tree, unifier.trees.cells(tree)),
            leaf => (leaf, &[]),
        }
    }
}

//! From a structure to its vector.

use super::facts::{FactTable, Row};
use super::{Bit, PathNode, Side, Vector};
use crate::flat::{SCATTER, filled};
use crate::graph::{Node, Unifier};
use crate::id::{Feature, PathId, Table, Type};
use crate::map::Map;
use crate::word::{Graph, Slot, Word};

const CACHE_BITS: u32 = 13;

/// An immediate at a path, and where its part of a vector is.
#[derive(Clone, Copy, Default)]
struct CacheLine {
    word: Word,
    /// The path and the side, counted from 1.
    place: u32,
    part: u32,
}

/// Extracts vectors. An immediate fixes everything below it, so its whole part is remembered.
pub struct Extractor<'g> {
    paths: &'g Table<PathId, PathNode>,
    /// The bits of each path's own tests.
    masks: Table<PathId, Vector>,
    facts: FactTable<'g>,
    /// How often a type check has set a bit.
    pub type_check_hits: u64,
    cache: Box<[CacheLine; 1 << CACHE_BITS]>,
    parts: Vec<Vector>,
    numbers: Map<Vector, u32>,
}

impl<'g> Extractor<'g> {
    /// An extractor for a trie of paths, with or without its type checks.
    pub fn new(paths: &'g Table<PathId, PathNode>, type_checks: bool) -> Self {
        Self {
            paths,
            masks: paths.iter().map(|path| path.probes.iter().map(|it| it.bit).collect()).collect(),
            facts: FactTable::new(paths, type_checks),
            type_check_hits: 0,
            cache: filled(CacheLine::default()),
            parts: Vec::new(),
            numbers: Map::default(),
        }
    }

    /// The vector of a structure in the side table.
    pub fn extract(&mut self, unifier: &Unifier<'_>, side: Side, root: Node) -> Vector {
        let mut vector = Vector::default();
        self.reader(unifier, side, &mut vector).read_root(root.word());
        vector
    }

    /// The means of adding to a vector.
    #[inline(always)]
    pub fn reader<'a, 'u>(
        &'a mut self,
        unifier: &'a Unifier<'u>,
        side: Side,
        vector: &'a mut Vector,
    ) -> Reader<'a, 'u, 'g> {
        Reader { unifier, extractor: self, side, vector }
    }
}

/// Adds to one vector what it finds along the quick-check paths.
pub struct Reader<'a, 'u, 'g> {
    unifier: &'a Unifier<'u>,
    extractor: &'a mut Extractor<'g>,
    side: Side,
    vector: &'a mut Vector,
}

/// A node of the side table that has been found at a path.
#[derive(Clone, Copy)]
pub struct Found {
    node: Node,
    facts: Row,
}

impl From<Found> for Node {
    #[inline(always)]
    fn from(found: Found) -> Self {
        found.node
    }
}

impl Reader<'_, '_, '_> {
    /// Runs the `tests` of a path that leads no further, on the value that a word stands for.
    #[inline(always)]
    pub fn test(&mut self, word: Word, tests: &Vector) {
        let (_, content) = self.unifier.resolve(Node::NOWHERE, word);
        self.test_type(self.unifier.word_type(content), tests);
    }

    #[inline(always)]
    fn test_type(&mut self, ty: Type, tests: &Vector) -> Row {
        let row = self.extractor.facts.find(&self.unifier.types, ty);
        self.vector.add_both(self.extractor.facts.get(row).bits(self.side), tests);
        row
    }

    /// Runs the `tests` of any other path. Gives the node that is there, unless all that lies below
    /// it is already in the vector.
    #[inline(always)]
    pub fn enter(&mut self, path: PathId, word: Word, tests: &Vector) -> Option<Found> {
        let node = self.open(path, word)?;
        Some(Found { node, facts: self.test_type(self.unifier.get(node).header().ty(), tests) })
    }

    /// Likewise, for a path that only leads to others.
    #[inline(always)]
    pub fn open(&mut self, path: PathId, word: Word) -> Option<Node> {
        let (node, content) = self.unifier.resolve(Node::NOWHERE, word);
        if !content.is_node() {
            self.add_immediate_by_call(path, content);
            return None;
        }
        Some(node)
    }

    /// The value of a feature that every node at its path has.
    #[inline(always)]
    pub fn value(&self, node: impl Into<Node>, slot: Slot) -> Word {
        self.unifier.value(node.into(), slot)
    }

    /// The value of the last feature of a path, if the node has it.
    #[inline(always)]
    pub fn value_if_any(&self, found: Found, path: PathId, slot: Slot) -> Option<Word> {
        self.extractor.facts.get(found.facts).carries(path).then(|| self.value(found, slot))
    }

    /// Whether any of some type checks has to be run on a node.
    #[inline(always)]
    pub fn is_undecided(&self, found: Found, checks: &Vector) -> bool {
        self.side == Side::Edge && self.extractor.facts.get(found.facts).undecided.clashes(checks)
    }

    /// Sets a bit if a node's glb with `ty` has a constraint that clashes with it at `suffix`.
    #[inline(always)]
    pub fn check_type(&mut self, found: Found, bit: Bit, ty: Type, suffix: &[Feature]) {
        if self.extractor.facts.get(found.facts).undecided.has(bit) {
            self.run_check(found.node.word(), bit, ty, suffix);
        }
    }

    #[inline(never)]
    fn run_check(&mut self, word: Word, bit: Bit, ty: Type, suffix: &[Feature]) {
        if self.unifier.constraint_clashes(word, ty, suffix) {
            self.extractor.type_check_hits += 1;
            self.vector.set(bit);
        }
    }

    /// Adds a whole structure, by the tables.
    pub fn read_root(&mut self, word: Word) {
        if !self.extractor.paths.is_empty() {
            self.read(PathId::ROOT, word);
        }
    }

    /// Adds what a word gives at and below a path, by the tables.
    pub fn read(&mut self, path: PathId, word: Word) {
        let paths = self.extractor.paths;
        let Some(found) = self.visit(path, word) else { return };
        self.check_types(path, found);
        for &child in &paths[path].children {
            if let Some(value) = self.value_if_any(found, child, paths[child].slot) {
                if value.is_pointer() {
                    self.read(child, value);
                } else {
                    self.add_immediate(child, value);
                }
            }
        }
    }

    /// [`enter`](Self::enter), with the path's tests from the tables.
    #[inline(always)]
    pub fn visit(&mut self, path: PathId, word: Word) -> Option<Found> {
        let tests = self.extractor.masks[path];
        self.enter(path, word, &tests)
    }

    /// Whether [`check_types`](Self::check_types) has anything to do.
    #[inline(always)]
    pub fn needs_checks(&self, path: PathId, found: Found) -> bool {
        !self.extractor.paths[path].type_checks.is_empty()
            && self.is_undecided(found, &self.extractor.masks[path])
    }

    /// Runs a path's type checks, by the tables.
    #[inline(always)]
    pub fn check_types(&mut self, path: PathId, found: Found) {
        if self.needs_checks(path, found) {
            for check in &self.extractor.paths[path].type_checks {
                self.check_type(found, check.bit, check.ty, &check.suffix);
            }
        }
    }

    /// The node that a word leads to, for its type checks alone.
    #[inline(always)]
    pub fn find(&mut self, word: Word) -> Found {
        let (node, content) = self.unifier.resolve(Node::NOWHERE, word);
        let ty = self.unifier.word_type(content);
        Found { node, facts: self.extractor.facts.find(&self.unifier.types, ty) }
    }

    /// Generated code has a function for each path, and all of them together must fit the cache.
    #[inline(never)]
    fn add_immediate_by_call(&mut self, path: PathId, word: Word) {
        self.add_immediate(path, word);
    }

    #[inline(always)]
    fn add_immediate(&mut self, path: PathId, word: Word) {
        let place = 2 * path.0 + self.side as u32 + 1;
        let key = u64::from(place) << 32 | u64::from(word.0);
        let index = (key.wrapping_mul(SCATTER) >> (64 - CACHE_BITS)) as usize;
        let CacheLine { word: known, place: known_place, mut part } = self.extractor.cache[index];
        if (known, known_place) != (word, place) {
            part = self.work_out(path, word);
            self.extractor.cache[index] = CacheLine { word, place, part };
        }
        self.vector.add(&self.extractor.parts[part as usize]);
    }

    #[cold]
    #[inline(never)]
    fn work_out(&mut self, path: PathId, word: Word) -> u32 {
        // Whether it is worked out again depends on the cache, so it must not show in the counters.
        let mut part = Vector::default();
        let hits = self.extractor.type_check_hits;
        self.extractor.reader(self.unifier, self.side, &mut part).read_stored(
            path,
            Graph::EMPTY,
            word,
        );
        let Extractor { parts, numbers, type_check_hits, .. } = &mut *self.extractor;
        *type_check_hits = hits;
        *numbers.get_or_add(part, || {
            parts.push(part);
            parts.len() as u32 - 1
        })
    }

    /// Like [`read`](Self::read), for an immediate or for a pointer into `graph`.
    fn read_stored(&mut self, path: PathId, graph: Graph<'_>, word: Word) {
        let unifier = self.unifier;
        let paths = self.extractor.paths;
        let content = graph.content(word);
        let ty = unifier.word_type(content);
        let tests = self.extractor.masks[path];
        let row = self.test_type(ty, &tests);
        if content.is_shared() && self.side == Side::Edge {
            for check in &paths[path].type_checks {
                if self.extractor.facts.get(row).undecided.has(check.bit) {
                    self.run_check(content, check.bit, check.ty, &check.suffix);
                }
            }
        }
        for &child in &paths[path].children {
            if !self.extractor.facts.get(row).carries(child) || unifier.types.is_string(ty) {
                continue;
            }
            let cells = if content.is_node() {
                graph.cells(word)
            } else if content.is_shared() {
                unifier.trees.cells(content)
            } else {
                let Some(constraint) = unifier.types.constraint_graph(ty) else { return };
                return self.read_stored(path, constraint, constraint.root(0));
            };
            match cells[paths[child].slot.index()] {
                pointer if pointer.is_pointer() => self.read_stored(child, graph, pointer),
                immediate => self.add_immediate(child, immediate),
            }
        }
    }
}

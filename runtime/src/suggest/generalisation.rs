//! What two structures have in common: the types that subsume both of theirs, and the reentrancies
//! that both have. Reentrancies matter, since only one of those says that a phrase has no gap.

use std::hash::BuildHasher;

use grammarc_core::graph::Unifier;
use grammarc_core::id::{Feature, Type};
use grammarc_core::word::{Graph, Header, Word};
use rustc_hash::{FxBuildHasher, FxHashMap};

/// The most specific type that subsumes two. Each type is numbered after its supertypes.
pub(super) fn join(unifier: &Unifier<'_>, a: Type, b: Type) -> Type {
    let types = &unifier.types;
    if a == b {
        return a;
    }
    let candidates = (0..types.count().min(a.min(b).0 + 1)).rev().map(Type);
    let mut common = candidates.filter(|&ty| types.subsumes(ty, a) && types.subsumes(ty, b));
    common.next().unwrap_or(Type::TOP)
}

/// A graph that subsumes the first roots of two others.
pub(super) fn generalisation(unifier: &Unifier<'_>, graphs: [&[u32]; 2]) -> Vec<u32> {
    let graphs = graphs.map(Graph::of);
    let mut writer =
        Generaliser { unifier, graphs, words: vec![Word::BLANK], places: FxHashMap::default() };
    writer.words[0] = writer.value(graphs.map(|graph| graph.root(0)));
    writer.words.into_iter().map(|word| word.0).collect()
}

struct Generaliser<'a, 'g> {
    unifier: &'a Unifier<'g>,
    graphs: [Graph<'a>; 2],
    words: Vec<Word>,
    /// Where each pair of pointers has been written.
    places: FxHashMap<[Word; 2], usize>,
}

impl Generaliser<'_, '_> {
    fn value(&mut self, pair: [Word; 2]) -> Word {
        let has_identity = pair.iter().all(|word| word.is_pointer());
        if pair[0] == pair[1] && !has_identity {
            return pair[0];
        }
        if let Some(&place) = self.places.get(&pair) {
            if let Some(header) = self.words[place].as_header() {
                self.words[place] = header.reentrant().word();
            }
            return Word::pointer(place);
        }
        let unifier = self.unifier;
        let [a, b] = [0, 1].map(|side| unifier.word_type(self.graphs[side].content(pair[side])));
        let ty = join(unifier, a, b);
        let [first, second] = [0, 1].map(|side| cells(unifier, self.graphs[side], pair[side]));
        let features = unifier.types.features(ty);
        let width = if ty == Type::TUPLE { first.len() } else { features.len() };
        let is_leaf = width == 0 || first.len().min(second.len()) < width;
        if is_leaf && !has_identity {
            return Word::leaf(ty);
        }
        let place = self.words.len();
        if has_identity {
            self.places.insert(pair, place);
        }
        if is_leaf {
            self.words.push(Word::leaf(ty));
            return Word::pointer(place);
        }
        self.words.push(Header::new(ty, width as u32).word());
        self.words.resize(place + 1 + width, Word::BLANK);
        for slot in (0..width).filter(|&slot| features.get(slot) != Some(&Feature::NONE)) {
            self.words[place + 1 + slot] = self.value([first[slot], second[slot]]);
        }
        Word::pointer(place)
    }
}

/// The slots of a value in a stored graph. A leaf has none.
fn cells<'a>(unifier: &'a Unifier<'_>, graph: Graph<'a>, value: Word) -> &'a [Word] {
    match graph.content(value) {
        content if content.is_node() => graph.cells(value),
        content if content.is_shared() => unifier.trees.cells(content),
        _ => &[],
    }
}

/// A hash of a graph's reentrancies and of the types that have features. Graphs of one shape
/// differ only in their atoms, so little is lost when they are generalised.
pub(super) fn shape(unifier: &Unifier<'_>, graph: &[u32]) -> u64 {
    let graph = Graph::of(graph);
    let mut shape = 0_u64;
    let mut first_paths = FxHashMap::default();
    // Each value, with a hash of its path.
    let mut stack = vec![(0, graph.root(0))];
    while let Some((path, value)) = stack.pop() {
        let first =
            if value.is_pointer() { *first_paths.entry(value).or_insert(path) } else { path };
        if first != path {
            shape = shape.wrapping_add(FxBuildHasher.hash_one((path, first)));
            continue;
        }
        let ty = unifier.word_type(graph.content(value));
        if !unifier.types.features(ty).is_empty() {
            shape = shape.wrapping_add(FxBuildHasher.hash_one((path, ty)));
        }
        for (slot, &cell) in cells(unifier, graph, value).iter().enumerate() {
            stack.push((FxBuildHasher.hash_one((slot + 1, path)), cell));
        }
    }
    shape
}

//! Trees that keep the types at some paths of a structure, and nothing else of it.

use grammarc_core::filter::PathNode;
use grammarc_core::graph::Unifier;
use grammarc_core::id::{Feature, PathId, Table, Type};
use grammarc_core::word::{Header, Word};

use super::generalisation::join;
use super::relevance::{arcs, type_of};

/// How much is kept of a half-matched rule's bindings, which no path leads to.
const BINDING_DEPTH: u32 = 4;

/// The tree for a word of the side table.
pub(super) fn tree_of(
    unifier: &mut Unifier<'_>,
    paths: &Table<PathId, PathNode>,
    value: Word,
) -> Word {
    let extent = match type_of(unifier, value) {
        Type::TUPLE => Extent::Depth(BINDING_DEPTH),
        _ if paths.is_empty() => Extent::Depth(0),
        _ => Extent::Below(PathId::ROOT),
    };
    cut(unifier, paths, value, extent)
}

/// How much of a value is kept.
#[derive(Clone, Copy)]
enum Extent {
    Below(PathId),
    Depth(u32),
}

/// The tree that has a value's types, so far down.
fn cut(
    unifier: &mut Unifier<'_>,
    paths: &Table<PathId, PathNode>,
    value: Word,
    extent: Extent,
) -> Word {
    let ty = type_of(unifier, value);
    let is_last = match extent {
        Extent::Below(path) => paths[path].children.is_empty(),
        Extent::Depth(depth) => depth == 0,
    };
    let arcs = if is_last { Vec::new() } else { arcs(unifier, value) };
    let cell = |(feature, value)| {
        let below = match extent {
            Extent::Below(path) => {
                let mut children = paths[path].children.iter().copied();
                children.find(|&child| paths[child].feature == feature).map(Extent::Below)
            }
            Extent::Depth(depth) => Some(Extent::Depth(depth - 1)),
        };
        below.map_or(Word::BLANK, |below| cut(unifier, paths, value, below))
    };
    let cells = arcs.into_iter().map(cell).collect();
    tree(unifier, ty, cells)
}

/// A tree that subsumes two others.
pub(super) fn generalise(unifier: &mut Unifier<'_>, a: Word, b: Word) -> Word {
    if a == b {
        return a;
    }
    let ty = join(unifier, unifier.word_type(a), unifier.word_type(b));
    if a.is_leaf() || b.is_leaf() {
        return tree(unifier, ty, Vec::new());
    }
    let features = unifier.types.features(ty).to_vec();
    let width = if ty == Type::TUPLE { usize::MAX } else { features.len() };
    let others = unifier.trees.cells(b).iter().copied();
    let pairs: Vec<_> = unifier.trees.cells(a).iter().copied().zip(others).take(width).collect();
    let mut cells = Vec::new();
    for (slot, (a, b)) in pairs.into_iter().enumerate() {
        let is_unused = features.get(slot) == Some(&Feature::NONE);
        cells.push(if is_unused { Word::BLANK } else { generalise(unifier, a, b) });
    }
    tree(unifier, ty, cells)
}

fn tree(unifier: &mut Unifier<'_>, ty: Type, mut cells: Vec<Word>) -> Word {
    if cells.iter().all(|&cell| cell == Word::BLANK) {
        return if ty == Type::TUPLE { Word::BLANK } else { Word::leaf(ty) };
    }
    cells.insert(0, Header::new(ty, cells.len() as u32).word());
    unifier.trees.intern(&cells)
}

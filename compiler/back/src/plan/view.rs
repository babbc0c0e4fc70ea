//! Reading stored graphs without loading them.

use grammarc_core::graph::{Copying, Node, Unifier};
use grammarc_core::id::Type;
use grammarc_core::word::{Graph, Word};

/// A place in a stored graph, in a shared tree, or in the constraint that a leaf stands for.
#[derive(Clone, Copy)]
pub struct View<'a> {
    /// The graph that `word` is from.
    pub graph: Graph<'a>,
    /// A cell's content.
    pub word: Word,
}

impl<'a> View<'a> {
    /// One of a graph's roots.
    pub fn root(graph: &'a [u32], index: usize) -> Self {
        Self { graph: Graph::of(graph), word: Word(graph[index]) }
    }

    /// The constraint of a type.
    pub fn leaf(ty: Type) -> Self {
        Self { graph: Graph::EMPTY, word: Word::leaf(ty) }
    }

    /// The header, leaf or shared word that stands here.
    pub fn content(self) -> Word {
        self.graph.content(self.word)
    }

    /// The type.
    pub fn ty(self, unifier: &Unifier<'_>) -> Type {
        unifier.word_type(self.content())
    }

    /// Whether more than one pointer leads here.
    pub fn is_reentrant(self) -> bool {
        self.graph.is_reentrant(self.word)
    }

    /// The cells below, with the graph that they are from.
    pub fn cells(self, unifier: &'a Unifier<'_>) -> (Graph<'a>, &'a [Word]) {
        let content = self.content();
        if content.is_node() {
            (self.graph, self.graph.cells(self.word))
        } else if content.is_shared() {
            (self.graph, unifier.trees.cells(content))
        } else if unifier.types.features(content.ty()).is_empty() {
            (self.graph, &[])
        } else {
            Self::root(unifier.types.constraint(content.ty()), 0).cells(unifier)
        }
    }

    /// The value in each slot.
    pub fn children(self, unifier: &'a Unifier<'_>) -> impl Iterator<Item = View<'a>> + use<'a> {
        let (graph, cells) = self.cells(unifier);
        cells.iter().map(move |&word| Self { graph, word })
    }
}

/// Clears the side table and loads a graph that the compiler made, which is known to fit.
pub fn load(unifier: &mut Unifier<'_>, graph: &[u32]) -> Node {
    unifier.clear();
    unifier.load(graph).expect("a stored graph came out of the side table")
}

/// The canonical graph of parts of a structure that has been copied before.
pub fn canonical(unifier: &mut Unifier<'_>, roots: &[Node], how: Copying<'_>) -> Vec<u32> {
    let graph = unifier.canonical(roots, Copying { cycles: true, ..how });
    // Only a limit can stop this copy. A graph that says nothing keeps the plan well-formed, and
    // the fault that the unifier keeps is reported.
    graph.unwrap_or_else(|| vec![Word::BLANK.0; roots.len()])
}

/// The canonical graph of some of a graph's roots.
pub fn select(unifier: &mut Unifier<'_>, graph: &[u32], roots: std::ops::Range<usize>) -> Vec<u32> {
    let first = load(unifier, graph);
    canonical(
        unifier,
        &roots.map(|index| first.root(index)).collect::<Vec<_>>(),
        Copying::default(),
    )
}

//! The checks of graphs, of the pool of shared trees, and of descriptions.
//!
//! The unifier takes a cell for a cell and a header for a header. It would read any other word as
//! a forward pointer or a copy mark, and could then go round for ever.

use grammarc_core::graph::{MAX_DEPTH, Step};
use grammarc_core::id::Type;
use grammarc_core::word::{Graph, Header, Word};

use super::Bounds;

// How a word is pointed to, or may be.
const ONCE: u8 = 1;
const AGAIN: u8 = 2;
/// Tuples have any number of slots, so they stand only at roots and in each other.
const FROM_FEATURE: u8 = 4;

impl Bounds {
    /// Whether the words are a graph with so many roots.
    pub fn has_graph(&self, graph: &[u32], roots: usize) -> bool {
        let graph = Graph::of(graph).0;
        let mut marks = vec![0; 2 * graph.len()];
        let (used, allowed) = marks.split_at_mut(graph.len());
        if !graph.get(..roots).is_some_and(|cells| self.has_cells(cells, ONCE, used)) {
            return false;
        }
        let mut at = roots;
        while let Some(&word) = graph.get(at) {
            if !word.is_node() {
                allowed[at] = self.routes_to(word);
                at += 1;
                continue;
            }
            let Some((cells, route)) = self.node(graph, at) else { return false };
            if !self.has_cells(cells, route, used) {
                return false;
            }
            allowed[at] = route | if word.header().is_reentrant() { AGAIN } else { 0 };
            at += 1 + cells.len();
        }
        used.iter().zip(allowed).fold(0, |excess, (used, allowed)| excess | used & !*allowed) == 0
    }

    /// Whether the words are the constraint of a type. A structure is tested for cycles before its
    /// leaves are spelled out, so a constraint must bring none.
    pub fn has_constraint(&self, ty: Type, graph: &[u32]) -> bool {
        let Some(&root) = graph.first() else { return true };
        self.has_graph(graph, 1)
            && (self.cycles
                || is_acyclic(Graph::of(graph), Word(root), 0, &mut vec![false; graph.len()]))
            && match self.header(graph, root) {
                Some(header) => header.ty() == ty && Word(root).is_shared() == (graph.len() == 1),
                None => self.width(ty) == 0,
            }
    }

    /// Whether the words are the steps of a description.
    #[inline]
    pub fn has_description(&self, steps: &[u32]) -> bool {
        // Steps that name a type are even. Any feature and any tag will do.
        let end = Step::Type(Type(self.values)).encode();
        steps.iter().fold(true, |all, &step| all & ((step & 1 == 1) | (step < end)))
    }

    /// Checks the pool, in which a tree may use only those before it.
    pub fn add_trees(&mut self, pool: &[u32]) -> bool {
        let pool = Graph::of(pool).0;
        self.headers = vec![Word::BLANK; pool.len()];
        self.trees = vec![0; pool.len()];
        let mut at = 1;
        while let Some(&header) = pool.get(at) {
            let Some((cells, route)) = self.node(pool, at) else { return false };
            // With no words to point to, no pointer passes.
            if header.header().is_reentrant() || !self.has_cells(cells, route, &mut []) {
                return false;
            }
            (self.headers[at], self.trees[at]) = (header, route | AGAIN);
            at += 1 + cells.len();
        }
        true
    }

    /// The header of the node or tree that a cell of a checked graph leads to.
    pub fn header(&self, graph: &[u32], cell: u32) -> Option<Header> {
        match Graph::of(graph).content(Word(cell)) {
            word if word.is_shared() => self.headers[word.address()].as_header(),
            word => word.as_header(),
        }
    }

    /// The number of slots of the tuple that a cell of a checked graph leads to, if it is one.
    pub fn tuple(&self, graph: &[u32], cell: u32) -> Option<u32> {
        let header = self.header(graph, cell)?;
        (header.ty() == Type::TUPLE).then(|| header.width())
    }

    /// The cells of a well-formed node, and the kind of route that leads to it and from it.
    #[inline(always)]
    fn node<'w>(&self, words: &'w [Word], at: usize) -> Option<(&'w [Word], u8)> {
        let header = words[at].as_header()?;
        let ty = header.ty();
        let slots = header.width();
        let route = match ty {
            _ if slots == 0 => return None,
            _ if slots == self.width(ty) => ONCE | FROM_FEATURE,
            Type::TUPLE => ONCE,
            _ => return None,
        };
        Some((words.get(at + 1..at + 1 + slots as usize)?, route))
    }

    /// The routes that may lead to an immediate; none if the word is no immediate.
    #[inline(always)]
    fn routes_to(&self, word: Word) -> u8 {
        if word.0 < self.values {
            return ONCE | AGAIN | FROM_FEATURE;
        }
        self.trees.get(word.0.wrapping_sub(Word::shared(0).0) as usize).copied().unwrap_or(0)
    }

    /// Checks immediates, and notes in `used` where pointers lead.
    #[inline(always)]
    fn has_cells(&self, cells: &[Word], route: u8, used: &mut [u8]) -> bool {
        for &cell in cells {
            if cell.0 < self.values {
                continue;
            }
            match used.get_mut(cell.0.wrapping_sub(Word::pointer(0).0) as usize) {
                Some(used) => *used |= ((*used & ONCE) * AGAIN) | route,
                None if self.routes_to(cell) & route == route => {}
                None => return false,
            }
        }
        true
    }
}

/// Whether no cycle lies below a cell of a checked graph. Going round one soon gets too deep.
fn is_acyclic(graph: Graph<'_>, cell: Word, depth: u32, done: &mut [bool]) -> bool {
    if !graph.content(cell).is_node() || done[cell.address()] {
        return true;
    }
    done[cell.address()] = depth < MAX_DEPTH
        && graph.cells(cell).iter().all(|&cell| is_acyclic(graph, cell, depth + 1, done));
    done[cell.address()]
}

//! Wroblewski's non-destructive unification, which builds its result as it goes and so has copied
//! in vain when it fails. It is here only to be compared with.

use grammarc_core::graph::{Copying, Unifier};
use grammarc_core::id::Type;
use grammarc_core::word::{Graph, Word};

/// No node.
const NONE: u32 = u32::MAX;

/// A node's arcs are in `Graphs::arcs`, by slot, with `NONE` for one that is not there.
#[derive(Clone, Copy)]
struct Node {
    ty: Type,
    arcs: u32,
    slots: u32,
    /// For an input, its copy if `generation` is current. For a new node, what it was merged into.
    copy: u32,
    generation: u32,
}

/// The inputs, and after them the nodes of the unification under way.
pub struct Graphs<'g> {
    unifier: Unifier<'g>,
    nodes: Vec<Node>,
    arcs: Vec<u32>,
    inputs: (usize, usize),
    constraints: std::collections::HashMap<Type, Vec<u32>>,
    generation: u32,
    /// The nodes and the arcs made so far.
    pub made: [usize; 2],
}

/// A graph with nothing shared and nothing left unexpanded.
pub fn spelled_out(unifier: &mut Unifier<'_>, graph: &[u32]) -> Vec<u32> {
    let mut out = Vec::new();
    unifier.clear();
    let root = unifier.load(graph).expect("it was made in a side table");
    unifier.copy_to(
        &[root],
        Copying { share: false, lazy: false, cycles: true, ..Copying::default() },
        &mut out,
    );
    out
}

impl<'g> Graphs<'g> {
    pub fn new(unifier: Unifier<'g>) -> Self {
        let (nodes, arcs, inputs, constraints, generation, made) = Default::default();
        Self { unifier, nodes, arcs, inputs, constraints, generation, made }
    }

    fn node(&mut self, ty: Type, slots: u32) -> u32 {
        self.nodes.push(Node {
            ty,
            arcs: self.arcs.len() as u32,
            slots,
            copy: NONE,
            generation: 0,
        });
        self.arcs.resize(self.arcs.len() + slots as usize, NONE);
        self.nodes.len() as u32 - 1
    }

    /// Adds a [`spelled_out`] graph as an input, and returns its root.
    pub fn add(&mut self, graph: &[u32]) -> u32 {
        let root = self.read(Graph::of(graph), Word(graph[0]), &mut vec![NONE; graph.len()]);
        self.inputs = (self.nodes.len(), self.arcs.len());
        root
    }

    fn read(&mut self, graph: Graph<'_>, word: Word, known: &mut [u32]) -> u32 {
        if !word.is_pointer() {
            return self.node(word.ty(), 0);
        }
        let at = word.address();
        let content = graph.content(word);
        if known[at] == NONE {
            let cells = if content.is_node() { graph.cells(word) } else { &[] };
            known[at] = self.node(self.unifier.word_type(content), cells.len() as u32);
            for (slot, &cell) in cells.iter().enumerate().filter(|pair| *pair.1 != Word::BLANK) {
                let value = self.read(graph, cell, known);
                self.arcs[self.nodes[known[at] as usize].arcs as usize + slot] = value;
            }
        }
        known[at]
    }

    /// Whether two inputs unify.
    pub fn unify(&mut self, a: u32, b: u32) -> bool {
        self.generation += 1;
        let unified = self.join(a, b).is_some();
        self.made[0] += self.nodes.drain(self.inputs.0..).count();
        self.made[1] += self.arcs.drain(self.inputs.1..).filter(|&arc| arc != NONE).count();
        unified
    }

    /// What stands for a node now: its copy, or what that was merged into.
    fn current(&self, mut node: u32) -> u32 {
        while self.nodes[node as usize].generation == self.generation {
            node = self.nodes[node as usize].copy;
        }
        node
    }

    fn forward(&mut self, from: u32, to: u32) {
        (self.nodes[from as usize].copy, self.nodes[from as usize].generation) =
            (to, self.generation);
    }

    fn arc(&self, node: Node, slot: u32) -> u32 {
        if slot < node.slots { self.arcs[(node.arcs + slot) as usize] } else { NONE }
    }

    /// The new node for two, either of which may be missing. One that is new already is reused if
    /// it has the room.
    fn join(&mut self, a: u32, b: u32) -> Option<u32> {
        let [a, b] = [a.min(b), if a.max(b) == NONE { a.min(b) } else { a.max(b) }]
            .map(|node| self.current(node));
        let is_new = |node: u32| node as usize >= self.inputs.0;
        if a == b && is_new(a) {
            return Some(a);
        }
        let sides = [a, b].map(|node| self.nodes[node as usize]);
        let ty = self.unifier.types.meet(sides[0].ty, sides[1].ty)?;
        let slots = self.unifier.types.features(ty).len() as u32;
        let reused = [a, b]
            .into_iter()
            .find(|&node| is_new(node) && self.nodes[node as usize].slots == slots);
        let result = reused.unwrap_or_else(|| self.node(ty, slots));
        self.nodes[result as usize].ty = ty;
        [a, b]
            .into_iter()
            .filter(|&node| node != result)
            .for_each(|node| self.forward(node, result));
        for slot in 0..slots {
            let values = sides.map(|side| self.arc(side, slot));
            if values != [NONE; 2] {
                let value = self.join(values[0], values[1])?;
                self.attach(result, slot, value)?;
            }
        }
        if slots == 0 || sides.iter().any(|side| side.ty == ty) {
            return Some(result);
        }
        let constraint =
            self.constraints.remove(&ty).unwrap_or_else(|| spelled_out(&mut self.unifier, &[ty.0]));
        let root = self.read(
            Graph::of(&constraint),
            Word(constraint[0]),
            &mut vec![NONE; constraint.len()],
        );
        self.constraints.insert(ty, constraint);
        self.join(result, root)
    }

    /// Gives a new node an arc. A reentrancy may have given it one meanwhile.
    fn attach(&mut self, node: u32, slot: u32, value: u32) -> Option<()> {
        let cell = (self.nodes[self.current(node) as usize].arcs + slot) as usize;
        let held = std::mem::replace(&mut self.arcs[cell], value);
        self.join(value, held).map(drop)
    }
}

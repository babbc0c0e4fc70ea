//! A unifier that shares nothing with the real one: every node spelled out, arcs in maps, types as
//! sets of their declared subtypes, and a fresh copy for every unification.

use std::collections::{BTreeMap, BTreeSet};

use crate::random::{Fact, World};

/// A structure in a form that is equal for equal structures: nodes in the order first met, each
/// with its set of declared subtypes and its arcs.
pub type Listing = Vec<(BTreeSet<usize>, BTreeMap<usize, usize>)>;

#[derive(Clone, Default)]
struct Node {
    forward: Option<usize>,
    subtypes: BTreeSet<usize>,
    arcs: BTreeMap<usize, usize>,
    /// The types whose constraints have been applied here.
    applied: BTreeSet<usize>,
}

pub struct Naive<'a> {
    world: &'a World,
    nodes: Vec<Node>,
}

/// The least structure that satisfies all the facts.
pub fn solve(world: &World, facts: &[Fact]) -> Option<Listing> {
    let mut naive = Naive { world, nodes: Vec::new() };
    let root = naive.fresh(0);
    naive.apply(root, facts)?;
    while let Some((node, ty)) = naive.unapplied() {
        naive.nodes[node].applied.insert(ty);
        naive.apply(node, &world.constraints[ty])?;
    }
    Some(naive.list(root))
}

impl Naive<'_> {
    fn fresh(&mut self, ty: usize) -> usize {
        let subtypes =
            (0..self.world.parents.len()).filter(|&t| self.world.is_below(t, ty)).collect();
        self.nodes.push(Node { subtypes, ..Node::default() });
        self.nodes.len() - 1
    }

    fn find(&self, node: usize) -> usize {
        self.nodes[node].forward.map_or(node, |next| self.find(next))
    }

    fn unapplied(&self) -> Option<(usize, usize)> {
        let live = self.nodes.iter().enumerate().filter(|(_, node)| node.forward.is_none());
        live.flat_map(|(at, node)| (0..self.world.parents.len()).map(move |ty| (at, node, ty)))
            .find(|&(_, node, ty)| {
                !node.applied.contains(&ty)
                    && node.subtypes.iter().all(|&t| self.world.is_below(t, ty))
            })
            .map(|(at, _, ty)| (at, ty))
    }

    fn apply(&mut self, root: usize, facts: &[Fact]) -> Option<()> {
        facts.iter().try_for_each(|fact| {
            let (a, b) = match fact {
                Fact::Is(path, ty) => (self.walk(root, path)?, self.fresh(*ty)),
                Fact::Same(a, b) => (self.walk(root, a)?, self.walk(root, b)?),
            };
            self.unify(a, b)
        })
    }

    fn walk(&mut self, root: usize, path: &[usize]) -> Option<usize> {
        path.iter().try_fold(root, |node, &feature| {
            let carrier = self.fresh(self.world.introducers[feature]);
            let value = self.fresh(0);
            self.nodes[carrier].arcs.insert(feature, value);
            self.unify(node, carrier).map(|()| value)
        })
    }

    fn unify(&mut self, a: usize, b: usize) -> Option<()> {
        let (a, b) = (self.find(a), self.find(b));
        if a == b {
            return Some(());
        }
        let gone =
            std::mem::replace(&mut self.nodes[b], Node { forward: Some(a), ..Node::default() });
        self.nodes[a].subtypes.retain(|ty| gone.subtypes.contains(ty));
        self.nodes[a].applied.extend(gone.applied);
        self.nodes[a].subtypes.first()?;
        gone.arcs.into_iter().try_for_each(|(feature, value)| {
            let holder = self.find(a);
            let held = *self.nodes[holder].arcs.entry(feature).or_insert(value);
            self.unify(held, value)
        })
    }

    fn list(&self, root: usize) -> Listing {
        list(self.find(root), |node| {
            let Node { subtypes, arcs, .. } = &self.nodes[node];
            (subtypes.clone(), arcs.iter().map(|(&f, &value)| (f, self.find(value))).collect())
        })
    }
}

/// The listing of any graph, given what stands at each node.
pub fn list<N: Copy + PartialEq>(
    root: N,
    mut read: impl FnMut(N) -> (BTreeSet<usize>, BTreeMap<usize, N>),
) -> Listing {
    let mut met = vec![root];
    let mut listing = Listing::new();
    while let Some(&node) = met.get(listing.len()) {
        let (subtypes, arcs) = read(node);
        let mut number = |value| {
            met.iter().position(|&known| known == value).unwrap_or_else(|| {
                met.push(value);
                met.len() - 1
            })
        };
        listing.push((subtypes, arcs.into_iter().map(|(f, value)| (f, number(value))).collect()));
    }
    listing
}

pub fn is_cyclic(listing: &Listing) -> bool {
    // A path through more arcs than there are nodes must repeat one.
    let step = |nodes: BTreeSet<usize>, _| {
        nodes.iter().flat_map(|&n| listing[n].1.values().copied()).collect()
    };
    !(0..listing.len()).fold(BTreeSet::from([0]), step).is_empty()
}

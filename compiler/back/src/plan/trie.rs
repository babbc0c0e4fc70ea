//! `quick-check`, `type-check` and `signatures`: gives each test a bit of the vector, lays the
//! tests out as a trie of paths, and takes each class's vector.

use grammarc_core::filter::{Bit, Extractor, PathNode, Probe, Side, TypeCheck, Vector};
use grammarc_core::graph::Unifier;
use grammarc_core::id::{ClassId, Feature, PathId, Table, Type};
use grammarc_core::plan::Plan;
use grammarc_core::word::Slot;

use super::classes::ClassDaughter;
use super::view;

/// The most children of a node.
pub(super) const MAX_CHILDREN: usize = 31;
/// The longest path that is looked at.
pub(super) const MAX_PATH: usize = 12;

/// The meaning of one bit; see [`Probe`] and [`TypeCheck`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Test {
    /// Where the types are compared.
    pub path: Vec<Feature>,
    /// For a type check, where below that the glb's constraint fails.
    pub suffix: Vec<Feature>,
    /// The type to compare with.
    pub ty: Type,
    /// It is the edge that has the type, and the daughter that clashes with it.
    pub mirrored: bool,
}

impl Test {
    /// The tests of a trie.
    pub fn all_of(nodes: &Table<PathId, PathNode>) -> Vec<Self> {
        let mut tests = Vec::new();
        let mut stack = Vec::from_iter(nodes.first().map(|root| (root, Vec::new())));
        while let Some((node, path)) = stack.pop() {
            for &Probe { bit, ty, mirrored } in &node.probes {
                let check = node.type_checks.iter().find(|check| check.bit == bit);
                tests.push(Self {
                    path: path.clone(),
                    suffix: check.map_or(Vec::new(), |check| check.suffix.clone()),
                    ty,
                    mirrored,
                });
            }
            let children = node.children.iter().map(|&child| &nodes[child]);
            stack.extend(children.map(|child| (child, [&path[..], &[child.feature]].concat())));
        }
        tests
    }
}

/// Adds tests, as far as there is room.
pub(super) fn add(
    unifier: &mut Unifier<'_>,
    plan: &mut Plan,
    tests: &[Test],
    daughters: &Table<ClassId, ClassDaughter>,
) {
    let nodes = &mut plan.paths;
    let mut bit = nodes.iter().map(|node| node.probes.len() as u32).sum();
    for &Test { ref path, ref suffix, ty, mirrored } in tests {
        if path.len() > MAX_PATH || bit >= Vector::BITS as u32 {
            continue;
        }
        let Some(at) = node(unifier, nodes, path) else { continue };
        nodes[at].probes.push(Probe { bit: Bit(bit), ty, mirrored });
        if !suffix.is_empty() {
            nodes[at].type_checks.push(TypeCheck { bit: Bit(bit), ty, suffix: suffix.clone() });
        }
        bit += 1;
    }
    gather(nodes);
    let mut extractor = Extractor::new(&plan.paths, false);
    let signature = |daughter: &ClassDaughter| match daughter {
        ClassDaughter::Sign(graph) => {
            let root = view::load(unifier, graph);
            extractor.extract(unifier, Side::Daughter, root)
        }
        ClassDaughter::Partial(_) => Vector::default(),
    };
    plan.signatures = daughters.iter().map(signature).collect();
}

/// The vectors of some edges.
pub(super) fn vectors(unifier: &mut Unifier<'_>, plan: &Plan, edges: &[Vec<u32>]) -> Vec<Vector> {
    let mut extractor = Extractor::new(&plan.paths, true);
    let vector = |edge: &Vec<u32>| {
        let root = view::load(unifier, edge);
        extractor.extract(unifier, Side::Edge, root)
    };
    edges.iter().map(vector).collect()
}

/// Numbers the bits so that each path's are together, and a path touches few words of a vector.
/// Those of the first word stay, since prediction reads them.
fn gather(nodes: &mut Table<PathId, PathNode>) {
    let mut next = u64::BITS;
    let mut stack = Vec::from_iter(nodes.keys().next());
    while let Some(at) = stack.pop() {
        let PathNode { children, probes, type_checks, .. } = &mut nodes[at];
        let mut moved = Vec::new();
        for probe in probes.iter_mut().filter(|probe| probe.bit.0 >= u64::BITS) {
            moved.push((probe.bit, Bit(next)));
            probe.bit = Bit(next);
            next += 1;
        }
        for check in type_checks {
            if let Some(&(_, new)) = moved.iter().find(|(old, _)| *old == check.bit) {
                check.bit = new;
            }
        }
        stack.extend(children.iter().rev());
    }
}

/// The node of a path, made if need be.
fn node(
    unifier: &Unifier<'_>,
    nodes: &mut Table<PathId, PathNode>,
    path: &[Feature],
) -> Option<PathId> {
    nodes.resize(nodes.len().max(1), PathNode::default());
    path.iter().try_fold(PathId::ROOT, |at, &feature| {
        let known = nodes[at].children.iter().find(|&&child| nodes[child].feature == feature);
        known.copied().or_else(|| {
            let new = nodes.next_key();
            if nodes[at].children.len() >= MAX_CHILDREN || new.index() >= Vector::BITS {
                return None;
            }
            let slot = Slot(unifier.types.tables.slots[feature.index()] as u8);
            nodes[at].children.push(new);
            nodes.push(PathNode { feature, slot, ..PathNode::default() });
            Some(new)
        })
    })
}

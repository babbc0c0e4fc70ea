//! `coref-check`: where a daughter says that two of its own paths lead to one node, an edge's types
//! at those paths, and at their extensions along the quick-check paths, must be compatible
//! (Ciortuz). Few daughters gain from it, so each keeps only the pairs that earn their look-ups.

use grammarc_core::filter::{Extractor, PathNode, Side};
use grammarc_core::graph::Unifier;
use grammarc_core::id::{ClassId, Feature, PathId, Table};
use grammarc_core::plan::Plan;
use grammarc_core::word::Word;
use rustc_hash::FxHashMap;

use super::classes::ClassDaughter;
use super::samples::Samples;
use super::view::{self, View};

type PathPair = (Vec<Feature>, Vec<Feature>);

/// The most pairs for one class.
const MAX_PAIRS: usize = 4;
/// The most sampled edges that a class's pairs are tried on.
const MAX_EDGES: usize = 64;
/// A look-up costs about this share of the unification that it may save.
const COST: f64 = 0.1;

/// With `forced`, a class keeps pairs whether or not they were seen to catch anything.
pub(super) fn run(
    unifier: &mut Unifier<'_>,
    plan: &mut Plan,
    samples: &Samples,
    daughters: &Table<ClassId, ClassDaughter>,
    forced: bool,
) {
    let mut extractor = Extractor::new(&plan.paths, true);
    let mut vectors = FxHashMap::default();
    let classes = plan.classes.iter_mut().zip(&plan.signatures).zip(daughters);
    for (((class, signature), daughter), offered) in classes.zip(&samples.offered) {
        let ClassDaughter::Sign(graph) = daughter else { continue };
        let mut pairs = Vec::new();
        for (first, second) in coreferences(unifier, graph) {
            let suffixes =
                [&first, &second].into_iter().flat_map(|path| extensions(&plan.paths, path));
            for suffix in [Vec::new()].into_iter().chain(suffixes) {
                pairs.push(([&first[..], &suffix].concat(), [&second[..], &suffix].concat()));
            }
        }
        pairs.sort_by(|a, b| (a.0.len(), a).cmp(&(b.0.len(), b)));
        pairs.dedup();
        if pairs.is_empty() {
            continue;
        }
        let mut passes = |&edge: &u32| {
            let vector = vectors.entry(edge).or_insert_with(|| {
                let root = view::load(unifier, &samples.edges[edge as usize]);
                extractor.extract(unifier, Side::Edge, root)
            });
            !signature.clashes(vector)
        };
        let candidates = offered.iter().rev().copied().take(4 * MAX_EDGES);
        let mut edges: Vec<_> = candidates.filter(&mut passes).take(MAX_EDGES).collect();
        while class.corefs.len() < MAX_PAIRS {
            let catches = |pair: &PathPair, edge: u32| {
                unifier.paths_clash(&samples.edges[edge as usize], pair)
            };
            let caught =
                |pair: &PathPair| edges.iter().filter(|&&edge| catches(pair, edge)).count();
            let best = pairs.iter().map(caught).enumerate().rev().max_by_key(|&(_, count)| count);
            let Some((index, count)) = best else { break };
            let pays = count > 1 && count as f64 > COST * edges.len() as f64;
            if !pays && !forced {
                break;
            }
            let pair = pairs.remove(index);
            edges.retain(|&edge| !catches(&pair, edge));
            class.corefs.push(pair);
        }
    }
}

/// The pairs of paths that meet in a daughter, each a node's first path and a later one.
fn coreferences(unifier: &Unifier<'_>, graph: &[u32]) -> Vec<PathPair> {
    let mut first_paths: FxHashMap<Word, Vec<Feature>> = FxHashMap::default();
    let mut pairs = Vec::new();
    let mut stack = vec![(View::root(graph, 0), Vec::new())];
    while let Some((view, path)) = stack.pop() {
        if let Some(first) = first_paths.get(&view.word) {
            pairs.push((first.clone(), path));
        } else if view.word.is_pointer() {
            if view.content().is_node() {
                let arcs = view.children(unifier).zip(unifier.types.features(view.ty(unifier)));
                stack.extend(
                    arcs.map(|(child, &feature)| (child, [&path[..], &[feature]].concat())),
                );
            }
            first_paths.insert(view.word, path);
        }
    }
    pairs
}

/// The suffixes that extend a path to a quick-check path.
fn extensions(nodes: &Table<PathId, PathNode>, path: &[Feature]) -> Vec<Vec<Feature>> {
    let child = |node: &PathNode, feature| {
        node.children.iter().map(|&c| &nodes[c]).find(|c| c.feature == feature)
    };
    let start = nodes
        .first()
        .and_then(|root| path.iter().try_fold(root, |node, &feature| child(node, feature)));
    let mut suffixes = Vec::new();
    let mut stack = Vec::from_iter(start.map(|node| (node, Vec::new())));
    while let Some((node, suffix)) = stack.pop() {
        let children = node.children.iter().map(|&child| &nodes[child]);
        stack.extend(children.map(|child| (child, [&suffix[..], &[child.feature]].concat())));
        if !node.probes.is_empty() {
            suffixes.push(suffix);
        }
    }
    suffixes
}

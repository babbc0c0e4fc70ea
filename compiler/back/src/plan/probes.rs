//! Chooses what the filters test, as a greedy cover of sampled failures.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use grammarc_core::graph::Unifier;
use grammarc_core::id::{Feature, Table, Type};
use rustc_hash::FxHashMap;

use super::mismatches::{Mismatch, MismatchFinder, PathNumber, PathPool};
use super::samples::Samples;
use super::trie::{MAX_CHILDREN, Test};

/// The most nodes in the trie; each costs a step in every extraction.
const MAX_NODES: usize = 160;
/// What a failure is worth until it is caught. Each catch divides it by `DECAY`: a second test for
/// the same failure still helps, as real failures are more varied than the sampled ones.
const WEIGHT: u64 = 1 << 12;
const DECAY: u64 = 32;

/// A possible meaning for a bit.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct CandidateTest {
    path: PathNumber,
    suffix: PathNumber,
    ty: Type,
    mirrored: bool,
}

/// Up to `most` tests to follow those `known`, best first. Some paths are `preferred`.
pub fn choose_tests(
    unifier: &Unifier<'_>,
    samples: &Samples,
    known: &[Test],
    preferred: &[Vec<Feature>],
    most: usize,
) -> Vec<Test> {
    let mut finder = MismatchFinder::new(unifier);
    let mut failures_with: FxHashMap<Mismatch, Vec<u32>> = FxHashMap::default();
    let mut failures = 0;
    let mut add = |clashes: Vec<Mismatch>| {
        for clash in clashes {
            failures_with.entry(clash).or_default().push(failures);
        }
        failures += 1;
    };
    for &(want, edge) in &samples.failures {
        add(finder.in_unifying(&samples.wants[want as usize], &samples.edges[edge as usize]));
    }
    for [general, specific] in &samples.unsubsumed {
        add(finder.in_subsuming(general, specific));
    }
    let mut paths = finder.paths;
    let preferred: Vec<_> = preferred.iter().map(|path| paths.number(path)).collect();
    let known: Vec<_> = known.iter().map(|test| paths.number(&test.path)).collect();
    let mut clashes: Vec<_> = failures_with.into_iter().collect();
    clashes.sort_unstable();

    let test = |CandidateTest { path, suffix, ty, mirrored }| Test {
        path: paths.features(path),
        suffix: paths.features(suffix),
        ty,
        mirrored,
    };
    let candidates = candidates(unifier, &clashes);
    let chosen = choose(&paths, &preferred, &known, &candidates, failures as usize, most);
    chosen.into_iter().map(test).collect()
}

/// A candidate, with lists of the failures that it catches.
type Catch<'a> = (CandidateTest, Vec<&'a [u32]>);

fn candidates<'a>(unifier: &Unifier<'_>, clashes: &'a [(Mismatch, Vec<u32>)]) -> Vec<Catch<'a>> {
    let types = &unifier.types;
    let mut ancestors: Table<Type, Vec<Type>> = vec![Vec::new(); types.count() as usize].into();
    for ty in types.tables.all() {
        types.tables.subtypes(ty).iter().for_each(|&below| ancestors[below].push(ty));
    }
    // The most general supertype that still clashes covers the most cases that were not sampled.
    let lift = |ty: Type, other| {
        ancestors[ty]
            .iter()
            .copied()
            .find(|&above| types.glb(above, other) == Type::NONE)
            .unwrap_or(ty)
    };

    let mut candidates = Vec::new();
    for here in clashes.chunk_by(|a, b| (a.0.path, a.0.suffix) == (b.0.path, b.0.suffix)) {
        let Mismatch { path, suffix, .. } = here[0].0;
        let mut probes = BTreeSet::new();
        for &(Mismatch { want, edge, in_packing, .. }, _) in here {
            probes.insert((want, in_packing));
            if suffix == 0 && !in_packing {
                probes.extend([(edge, true), (lift(want, edge), false), (lift(edge, want), true)]);
            }
        }
        for (ty, mirrored) in probes {
            let catches = |clash: &Mismatch| match (suffix, mirrored) {
                (_, true) if clash.in_packing => {
                    types.subsumes(ty, clash.want) && !types.subsumes(ty, clash.edge)
                }
                _ if clash.in_packing => {
                    types.glb(ty, clash.want) == Type::NONE
                        && types.glb(ty, clash.edge) != Type::NONE
                }
                (0, false) => {
                    types.subsumes(ty, clash.want) && types.glb(ty, clash.edge) == Type::NONE
                }
                (0, true) => {
                    types.subsumes(ty, clash.edge) && types.glb(ty, clash.want) == Type::NONE
                }
                _ => clash.want == ty,
            };
            let caught =
                here.iter().filter(|(clash, _)| catches(clash)).map(|(_, failures)| &failures[..]);
            candidates.push((CandidateTest { path, suffix, ty, mirrored }, caught.collect()));
        }
    }
    candidates
}

/// The best candidates, in order. The paths `preferred` are cheaper, and those `known` are free.
fn choose(
    paths: &PathPool,
    preferred: &[PathNumber],
    known: &[PathNumber],
    candidates: &[Catch<'_>],
    failures: usize,
    most: usize,
) -> Vec<CandidateTest> {
    let mut weights = vec![WEIGHT; failures];
    let mut in_trie: BTreeSet<_> = known.iter().flat_map(|&path| paths.prefixes(path)).collect();
    let mut children: FxHashMap<PathNumber, usize> = FxHashMap::default();
    for &path in &in_trie {
        *children.entry(paths.parent(path)).or_default() += 1;
    }
    let mut queue: BinaryHeap<_> =
        (0..candidates.len()).map(|index| (u64::MAX, Reverse(index))).collect();
    let mut chosen = Vec::new();
    while let Some((_, Reverse(index))) = queue.pop().filter(|_| chosen.len() < most) {
        let (candidate, caught) = &candidates[index];
        let new: Vec<_> =
            paths.prefixes(candidate.path).filter(|path| !in_trie.contains(path)).collect();
        let parent = new.last().map(|&path| paths.parent(path));
        let is_crowded = parent.is_some_and(|parent| {
            children.get(&parent).is_some_and(|&count| count >= MAX_CHILDREN)
        });
        let gain: u64 =
            caught.iter().copied().flatten().map(|&failure| weights[failure as usize]).sum();
        // A bit is free, but a new path or a type check is paid for in every extraction.
        let steps = new.len() + 2 * usize::from(candidate.suffix != 0);
        let cost = steps as u64 * failures as u64 * WEIGHT
            / if preferred.contains(&candidate.path) { 4_000 } else { 1_000 };
        if gain <= cost || is_crowded || in_trie.len() + new.len() > MAX_NODES {
            continue;
        }
        // Gains only fall, so a candidate that still leads after a recount is the best.
        if queue.peek().is_some_and(|&(next, _)| next > gain - cost) {
            queue.push((gain - cost, Reverse(index)));
            continue;
        }
        caught.iter().copied().flatten().for_each(|&failure| weights[failure as usize] /= DECAY);
        for &path in &new {
            *children.entry(paths.parent(path)).or_default() += 1;
        }
        in_trie.extend(new);
        chosen.push(*candidate);
    }
    chosen
}

//! Chooses what the filters test, as a greedy cover of sampled failures.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use grammarc_core::graph::Unifier;
use grammarc_core::id::{Feature, Table, Type};
use grammarc_core::word::Word;
use rustc_hash::FxHashMap;

use super::samples::Samples;
use super::trie::{MAX_CHILDREN, MAX_PATH, Test};
use super::view::View;

/// The longest path below a node at which a glb's constraint is checked.
const MAX_SUFFIX: usize = 5;
/// The most nodes that are compared for one failure.
const MAX_STEPS: u32 = 2000;
/// The most nodes in the trie; each costs a step in every extraction.
const MAX_NODES: usize = 160;
/// What a failure is worth until it is caught. Each catch divides it by `DECAY`: a second test for
/// the same failure still helps, as real failures are more varied than the sampled ones.
const WEIGHT: u64 = 1 << 12;
const DECAY: u64 = 32;

/// A path, as an index into [`Paths::steps`].
type Path = u32;

/// Interned paths.
#[derive(Default)]
struct Paths {
    /// Each path's parent and last feature. Path 0 is the empty one.
    steps: Vec<(Path, Feature)>,
    numbers: FxHashMap<(Path, Feature), Path>,
}

impl Paths {
    fn number(&mut self, features: &[Feature]) -> Path {
        features.iter().fold(0, |parent, &feature| {
            *self.numbers.entry((parent, feature)).or_insert_with(|| {
                self.steps.push((parent, feature));
                self.steps.len() as Path - 1
            })
        })
    }

    /// The path and its prefixes, longest first, without the empty one.
    fn prefixes(&self, path: Path) -> impl Iterator<Item = Path> + '_ {
        std::iter::successors(Some(path), |&path| Some(self.steps[path as usize].0))
            .take_while(|&path| path != 0)
    }
}

/// One reason for a failure.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Clash {
    path: Path,
    /// For a type check, where below `path` the glb's constraint fails; otherwise 0.
    suffix: Path,
    want: Type,
    /// For a type check, the top type.
    edge: Type,
    /// The two are edges, and `want` only fails to subsume `edge`.
    in_packing: bool,
}

/// A possible meaning for a bit.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    path: Path,
    suffix: Path,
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
    let mut finder = Finder::new(unifier);
    let mut failures_with: FxHashMap<Clash, Vec<u32>> = FxHashMap::default();
    let pairs = samples.failures.iter().map(|&(want, edge)| {
        ([&samples.wants[want as usize], &samples.edges[edge as usize]], false)
    });
    let pairs = pairs.chain(samples.unsubsumed.iter().map(|pair| (pair.each_ref(), true)));
    for (failure, (pair, in_packing)) in (0..).zip(pairs) {
        finder.steps_left = MAX_STEPS;
        let [want, edge] = pair.map(|graph| View::root(graph, 0));
        if in_packing {
            finder.contrast(want, edge)
        } else {
            finder.compare(want, edge)
        }
        finder
            .found
            .drain(..)
            .for_each(|clash| failures_with.entry(clash).or_default().push(failure));
    }
    let mut paths = finder.paths;
    let own: Vec<_> = preferred.iter().map(|path| paths.number(path)).collect();
    let known: Vec<_> = known.iter().map(|test| paths.number(&test.path)).collect();
    let mut clashes: Vec<_> = failures_with.into_iter().collect();
    clashes.sort_unstable();

    let features = |path| {
        let mut features: Vec<_> =
            paths.prefixes(path).map(|path| paths.steps[path as usize].1).collect();
        features.reverse();
        features
    };
    let test = |Candidate { path, suffix, ty, mirrored }| Test {
        path: features(path),
        suffix: features(suffix),
        ty,
        mirrored,
    };
    let candidates = candidates(unifier, &clashes);
    choose(
        &paths,
        [&own, &known],
        &candidates,
        samples.failures.len() + samples.unsubsumed.len(),
        most,
    )
    .into_iter()
    .map(test)
    .collect()
}

/// Adds to the `live` features until each sampled failure in the chart has a clash that they lead to.
pub(super) fn keep_clashes(unifier: &Unifier<'_>, samples: &Samples, live: &mut BTreeSet<Feature>) {
    let mut finder = Finder::new(unifier);
    for &(want, edge) in samples.failures.iter().filter(|pair| !samples.lexical.contains(&pair.0)) {
        let pair = [&samples.wants[want as usize], &samples.edges[edge as usize]];
        finder.steps_left = MAX_STEPS;
        finder.compare(View::root(pair[0], 0), View::root(pair[1], 0));
        let paths = &finder.paths;
        let lacking = |clash: Clash| {
            let steps = paths.prefixes(clash.path).chain(paths.prefixes(clash.suffix));
            let features = steps.map(|path| paths.steps[path as usize].1);
            features.filter(|feature| !live.contains(feature)).collect::<Vec<_>>()
        };
        let fewest = finder.found.drain(..).map(lacking).min_by_key(Vec::len);
        live.extend(fewest.unwrap_or_default());
    }
}

/// Finds every path at which the types of two structures clash.
struct Finder<'a, 'g> {
    unifier: &'a Unifier<'g>,
    paths: Paths,
    path: Vec<Feature>,
    found: Vec<Clash>,
    /// Reentrancies can make the paths exponentially many.
    steps_left: u32,
}

impl<'a, 'g> Finder<'a, 'g> {
    fn new(unifier: &'a Unifier<'g>) -> Self {
        let paths = Paths { steps: vec![(0, Feature::NONE)], ..Paths::default() };
        Self { unifier, paths, path: Vec::new(), found: Vec::new(), steps_left: 0 }
    }

    fn compare(&mut self, want: View<'a>, edge: View<'a>) {
        let (unifier, types) = (self.unifier, &self.unifier.types);
        let plain = |ty| if types.is_string(ty) { types.tables.string } else { ty };
        let (want_type, edge_type) = (plain(want.ty(unifier)), plain(edge.ty(unifier)));
        let glb = types.glb(want_type, edge_type);
        if glb == Type::NONE {
            let path = self.paths.number(&self.path);
            return self.found.push(Clash {
                path,
                suffix: 0,
                want: want_type,
                edge: edge_type,
                in_packing: false,
            });
        }
        let (want_is_leaf, edge_is_leaf) = (want.content().is_leaf(), edge.content().is_leaf());
        if want_is_leaf && (edge_is_leaf || glb == edge_type)
            || edge_is_leaf && glb == want_type
            || self.path.len() >= MAX_PATH
            || self.steps_left == 0
        {
            return;
        }
        self.steps_left -= 1;
        let before = self.found.len();
        self.below(want, edge, glb, Self::compare);
        if self.found.len() == before && glb != want_type && glb != edge_type && !edge_is_leaf {
            // Only the glb's constraint can be at fault here: look again with that as the want.
            let above = std::mem::take(&mut self.path);
            self.below(View::leaf(glb), edge, glb, Self::compare);
            let path = self.paths.number(&above);
            self.path = above;
            let found = self.found.split_off(before).into_iter();
            let near = found
                .filter(|c| c.suffix == 0 && self.paths.prefixes(c.path).count() <= MAX_SUFFIX);
            let checks: Vec<_> = near
                .map(|c| Clash {
                    path,
                    suffix: c.path,
                    want: want_type,
                    edge: Type::TOP,
                    in_packing: false,
                })
                .collect();
            self.found.extend(checks);
        }
    }

    /// Finds where the types of one edge do not subsume those of another.
    fn contrast(&mut self, general: View<'a>, specific: View<'a>) {
        let (want, edge, types) =
            (general.ty(self.unifier), specific.ty(self.unifier), &self.unifier.types);
        if types.is_string(want) || self.path.len() >= MAX_PATH || self.steps_left == 0 {
            return;
        }
        self.steps_left -= 1;
        if !types.subsumes(want, edge) {
            let (path, edge) = (
                self.paths.number(&self.path),
                if types.is_string(edge) { types.tables.string } else { edge },
            );
            self.found.push(Clash { path, suffix: 0, want, edge, in_packing: true });
        } else if !general.content().is_leaf() {
            self.below(general, specific, want, Self::contrast);
        }
    }

    fn below(
        &mut self,
        want: View<'a>,
        edge: View<'a>,
        glb: Type,
        visit: fn(&mut Self, View<'a>, View<'a>),
    ) {
        let pairs = want.children(self.unifier).zip(edge.children(self.unifier));
        for ((want, edge), &feature) in pairs.zip(self.unifier.types.features(glb)) {
            if want.word != Word::BLANK
                && edge.word != Word::BLANK
                && (want.word != edge.word || want.word.is_pointer())
            {
                self.path.push(feature);
                visit(self, want, edge);
                self.path.pop();
            }
        }
    }
}

/// A candidate, with lists of the failures that it catches.
type Catch<'a> = (Candidate, Vec<&'a [u32]>);

fn candidates<'a>(unifier: &Unifier<'_>, clashes: &'a [(Clash, Vec<u32>)]) -> Vec<Catch<'a>> {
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
        let Clash { path, suffix, .. } = here[0].0;
        let mut probes = BTreeSet::new();
        for &(Clash { want, edge, in_packing, .. }, _) in here {
            probes.insert((want, in_packing));
            if suffix == 0 && !in_packing {
                probes.extend([(edge, true), (lift(want, edge), false), (lift(edge, want), true)]);
            }
        }
        for (ty, mirrored) in probes {
            let catches = |clash: &Clash| match (suffix, mirrored) {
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
            let caught = here.iter().filter(|pair| catches(&pair.0)).map(|pair| &pair.1[..]);
            candidates.push((Candidate { path, suffix, ty, mirrored }, caught.collect()));
        }
    }
    candidates
}

/// The best candidates, in order. The paths `own` are cheaper, and those `known` are free.
fn choose(
    paths: &Paths,
    [own, known]: [&[Path]; 2],
    candidates: &[Catch<'_>],
    failures: usize,
    most: usize,
) -> Vec<Candidate> {
    let mut weights = vec![WEIGHT; failures];
    let mut in_trie: BTreeSet<_> = known.iter().flat_map(|&path| paths.prefixes(path)).collect();
    let mut children: FxHashMap<Path, usize> = FxHashMap::default();
    in_trie
        .iter()
        .for_each(|&path| *children.entry(paths.steps[path as usize].0).or_default() += 1);
    let mut queue: BinaryHeap<_> =
        (0..candidates.len()).map(|index| (u64::MAX, Reverse(index))).collect();
    let mut chosen = Vec::new();
    while let Some((_, Reverse(index))) = queue.pop().filter(|_| chosen.len() < most) {
        let (candidate, caught) = &candidates[index];
        let new: Vec<_> =
            paths.prefixes(candidate.path).filter(|path| !in_trie.contains(path)).collect();
        let parent = new.last().map(|&path| paths.steps[path as usize].0);
        let is_crowded = parent.is_some_and(|parent| {
            children.get(&parent).is_some_and(|&count| count >= MAX_CHILDREN)
        });
        let gain: u64 =
            caught.iter().copied().flatten().map(|&failure| weights[failure as usize]).sum();
        // A bit is free, but a new path or a type check is paid for in every extraction.
        let steps = new.len() + 2 * usize::from(candidate.suffix != 0);
        let cost = steps as u64 * failures as u64 * WEIGHT
            / if own.contains(&candidate.path) { 4_000 } else { 1_000 };
        if gain <= cost || is_crowded || in_trie.len() + new.len() > MAX_NODES {
            continue;
        }
        // Gains only fall, so a candidate that still leads after a recount is the best.
        if queue.peek().is_some_and(|&(next, _)| next > gain - cost) {
            queue.push((gain - cost, Reverse(index)));
            continue;
        }
        caught.iter().copied().flatten().for_each(|&failure| weights[failure as usize] /= DECAY);
        new.iter()
            .for_each(|&path| *children.entry(paths.steps[path as usize].0).or_default() += 1);
        in_trie.extend(new);
        chosen.push(*candidate);
    }
    chosen
}

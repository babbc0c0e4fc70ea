//! The places of a rule's daughters, and what the types above each already promise of it.

use std::collections::VecDeque;
use std::ops::Range;

use grammarc_core::graph::Unifier;
use grammarc_core::id::{Feature, Type};
use grammarc_core::word::{Graph, Header, Slot, Word};
use rustc_hash::{FxHashMap, FxHashSet};

use super::view::View;

/// The most sites in one rule. Shared trees can spell out to exponentially many.
const MAX_SITES: usize = 20_000;

/// A place in the daughters. Site 0 is the tuple that holds them.
pub(super) struct RuleSite {
    pub parent: usize,
    pub slot: Slot,
    /// Which daughter it lies in.
    pub daughter: Slot,
    /// The rule's word for it.
    pub word: Word,
    /// Its type, and how many slots it has in the rule.
    pub header: Header,
    /// The type, if the edge is not sure to have it.
    pub test: Option<Type>,
    /// For a reentrant node that was met before, that first site, which is its *home*. There is
    /// none if the edge is sure to have the two as one already.
    pub meets: Option<usize>,
    /// The feature that leads here from the parent.
    pub feature: Feature,
}

/// The sites of some daughters, shallowest first. So a node that two daughters share has its home
/// where it is a sign's own, and spelled out, rather than where it is something selected.
pub(super) struct Sites {
    pub list: Vec<RuleSite>,
    /// Each reentrant node's home.
    pub homes: FxHashMap<Word, usize>,
}

/// What the type of an enclosing node promises of the edge at some place.
#[derive(Clone, Copy)]
struct Promise<'a> {
    /// Tells apart the uses of one constraint.
    source: u32,
    view: View<'a>,
}

impl Sites {
    /// The sites of some roots of a graph, unless there are too many. An edge may lack the `deleted`
    /// features, whatever its type says, so nothing is promised below them.
    pub fn of(
        unifier: &Unifier<'_>,
        graph: Graph<'_>,
        roots: Range<usize>,
        deleted: &[Feature],
    ) -> Option<Self> {
        Self::in_order(unifier, graph, roots, deleted, false)
    }

    /// Depth first, a node that a type puts under two top features has its home under the first.
    fn in_order<'a>(
        unifier: &'a Unifier<'_>,
        graph: Graph<'a>,
        roots: Range<usize>,
        deleted: &[Feature],
        is_depth_first: bool,
    ) -> Option<Self> {
        let tuple = RuleSite {
            parent: 0,
            slot: Slot(0),
            daughter: Slot(0),
            word: Word::BLANK,
            header: Header::new(Type::TUPLE, roots.len() as u32),
            test: None,
            meets: None,
            feature: Feature::NONE,
        };
        let mut sites = Self { list: vec![tuple], homes: FxHashMap::default() };
        let roots = (0..=u8::MAX).map(Slot).zip(roots);
        let mut queue: VecDeque<_> = roots
            .map(|(slot, root)| (0, slot, View { graph, word: graph.root(root) }, Vec::new()))
            .collect();
        // Reentrant nodes of constraints, each with a rule's node that it is known to be.
        let mut bound = FxHashSet::default();
        let mut sources = 0;
        while let Some((parent, slot, view, mut promises)) = queue.pop_front() {
            if sites.list.len() >= MAX_SITES {
                return None;
            }
            let index = sites.list.len();
            let ty = view.ty(unifier);
            let above = &sites.list[parent];
            let features = unifier.types.features(above.header.ty());
            let mut site = RuleSite {
                parent,
                slot,
                daughter: if parent == 0 { slot } else { above.daughter },
                word: view.word,
                header: Header::new(Type::TOP, 0),
                test: None,
                meets: None,
                feature: features.get(slot.index()).copied().unwrap_or(Feature::NONE),
            };
            if view.is_reentrant() {
                let mut is_known = false;
                for promise in promises.iter().filter(|p: &&Promise<'_>| p.view.is_reentrant()) {
                    is_known |= !bound.insert((promise.source, promise.view.word, view.word));
                }
                let home = *sites.homes.entry(view.word).or_insert(index);
                if home != index {
                    if !is_known {
                        sites.list.push(RuleSite { meets: Some(home), ..site });
                    }
                    continue;
                }
            }
            // A tuple's type has no constraint to stand for its slots, and is never in doubt.
            let implies = |p: &Promise<'_>| unifier.types.subsumes(ty, p.view.ty(unifier));
            site.test = (ty > Type::TUPLE && !promises.iter().any(implies)).then_some(ty);
            let content = view.content();
            let is_repeat =
                content.is_shared() && promises.iter().any(|p| p.view.content() == content);
            if !content.is_leaf() && !is_repeat {
                site.header = Header::new(ty, view.cells(unifier).1.len() as u32);
                promises.push(Promise { source: 0, view: View::leaf(ty) });
                for promise in
                    promises.iter_mut().filter(|promise| promise.view.content().is_leaf())
                {
                    sources += 1;
                    promise.source = sources;
                }
                let waiting = queue.len();
                let cells: Vec<_> = promises.iter().map(|p| p.view.cells(unifier)).collect();
                for (slot, child) in (0..=u8::MAX).map(Slot).zip(view.children(unifier)) {
                    let step = |(promise, &(graph, cells)): (&Promise<'a>, &(_, &[Word]))| {
                        let word = *cells.get(slot.index()).filter(|&&word| word != Word::BLANK)?;
                        Some(Promise { view: View { graph, word }, ..*promise })
                    };
                    let is_kept = unifier
                        .types
                        .features(ty)
                        .get(slot.index())
                        .is_none_or(|it| !deleted.contains(it));
                    let below = promises.iter().zip(&cells).filter(|_| is_kept).filter_map(step);
                    let is_plain = !child.word.is_pointer()
                        && (child.word == Word::BLANK
                            || below.clone().any(|p| p.view.word == child.word));
                    if !is_plain {
                        queue.push_back((index, slot, child, below.collect()));
                    }
                }
                if is_depth_first {
                    queue.rotate_left(waiting);
                }
            }
            sites.list.push(site);
        }
        Some(sites)
    }

    /// For each node that the rule builds or hands on to make its `outputs`, the node above each
    /// cell that points to it. An output itself has a blank above it.
    pub fn parents(&self, graph: Graph<'_>, outputs: &[Word]) -> FxHashMap<Word, Vec<Word>> {
        let mut all: FxHashMap<_, Vec<_>> = FxHashMap::default();
        let outputs = outputs.iter().filter(|word| word.is_pointer());
        let mut stack: Vec<_> = outputs.map(|&word| (Word::BLANK, word)).collect();
        while let Some((parent, word)) = stack.pop() {
            let parents = all.entry(word).or_default();
            parents.push(parent);
            if parents.len() == 1 {
                stack.extend(self.built_below(graph, word).map(|cell| (word, cell)));
            }
        }
        all
    }

    /// The pointers in a node, if the rule builds it and does not take it from a daughter.
    pub fn built_below<'a>(
        &self,
        graph: Graph<'a>,
        word: Word,
    ) -> impl Iterator<Item = Word> + use<'a> {
        let is_built = graph.content(word).is_node() && !self.homes.contains_key(&word);
        let cells = if is_built { graph.cells(word) } else { &[] };
        cells.iter().copied().filter(|cell| cell.is_pointer())
    }

    /// The features that lead to a site, innermost first.
    pub fn path(&self, site: usize) -> impl Iterator<Item = Feature> + '_ {
        self.upwards(site).map(|site| self.list[site].feature)
    }

    /// A site and those above it, without the tuple.
    pub fn upwards(&self, site: usize) -> impl Iterator<Item = usize> + '_ {
        let above = std::iter::successors(Some(site), |&site| Some(self.list[site].parent));
        above.take_while(|&site| site != 0)
    }
}

/// The top-level features of one root about which it says more than its type does.
pub(super) fn top_features(unifier: &Unifier<'_>, graph: &[u32], root: usize) -> Vec<Feature> {
    let Some(sites) = Sites::in_order(unifier, Graph::of(graph), root..root + 1, &[], true) else {
        return unifier.types.features(View::root(graph, root).ty(unifier)).to_vec();
    };
    let says_more =
        |site: &RuleSite| site.test.is_some() || Graph::of(graph).is_reentrant(site.word);
    let telling = (2..sites.list.len()).filter(|&site| says_more(&sites.list[site]));
    let top = |site| sites.upwards(site).find(|&site| sites.list[site].parent == 1);
    telling.filter_map(top).map(|site| sites.list[site].feature).collect()
}

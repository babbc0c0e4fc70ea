//! Cuts rules of three or more daughters into binary steps.
//!
//! A step's mother is a tuple of the nodes that the daughters so far share with the rest of the
//! rule. Everything else about them is forgotten, so that partial matches pack well. With
//! `rule-groups`, rules whose first daughters are equivalent share those steps: they form a trie.

use std::collections::BTreeSet;

use grammarc_core::graph::{Copying, Node, Unifier};
use grammarc_core::id::{Feature, RuleId, Table, Type};
use grammarc_core::plan::{Plan, Rule, RuleKind, Template};
use grammarc_core::word::{MAX_SLOTS, Word};
use grammarc_front::grammar::CheckedGrammar;
use rustc_hash::FxHashMap;

use super::view::{self, View};

/// A node of a rule's graph, by the way that leads to it.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Route {
    root: usize,
    path: Vec<Feature>,
}

/// A node of the trie: some first daughters, two or more.
struct Prefix {
    /// A rule that starts this way.
    rule: RuleId,
    length: usize,
    parent: Option<usize>,
    /// What any rule that starts this way needs to remember.
    bindings: BTreeSet<Route>,
    /// The shape of some rule that starts this way, if any has one.
    shape: Option<u32>,
}

/// Adds the rules to the plan. Returns for each the partial rule that makes its first daughter.
pub(super) fn run(grammar: &mut CheckedGrammar, plan: &mut Plan) -> Table<RuleId, Option<RuleId>> {
    let CheckedGrammar { unifier, rules, .. } = grammar;
    let mut prefixes: Vec<Prefix> = Vec::new();
    let mut numbers = FxHashMap::default();
    let mut longest = Table::<RuleId, _>::new();
    for (number, rule) in rules.iter_enumerated() {
        let owner = (!plan.passes.rule_groups).then_some(number);
        let mut parent = None;
        for length in 2..rule.arity {
            let key = (owner, length, view::select(unifier, &rule.graph, 1..1 + length));
            let prefix = *numbers.entry(key).or_insert_with(|| {
                prefixes.push(Prefix {
                    rule: number,
                    length,
                    parent,
                    bindings: BTreeSet::new(),
                    shape: None,
                });
                prefixes.len() - 1
            });
            prefixes[prefix].bindings.extend(bindings(
                unifier,
                &rule.graph,
                length,
                rule.arity + rule.goals,
            ));
            prefixes[prefix].shape = prefixes[prefix].shape.into_iter().chain(rule.shape).min();
            parent = Some(prefix);
        }
        longest.push(parent);
    }

    let step =
        |unifier: &mut Unifier<'_>, rule: RuleId, from: Option<usize>, to: Option<&Prefix>| {
            let graph = &rules[rule].graph;
            let arity = rules[rule].arity;
            if from.is_none() && to.is_none() {
                return graph.clone();
            }
            let first = view::load(unifier, graph);
            let mother = to.map_or(first, |prefix| tuple(unifier, first, &prefix.bindings));
            let left =
                from.map_or(first.root(1), |from| tuple(unifier, first, &prefixes[from].bindings));
            let right = first.root(to.map_or(arity, |prefix| prefix.length));
            let goals = (1..=rules[rule].goals)
                .filter(|_| to.is_none())
                .map(|goal| first.root(arity + goal));
            let roots: Vec<_> = [mother, left, right].into_iter().chain(goals).collect();
            view::canonical(unifier, &roots, Copying::default())
        };
    let partial = |unifier: &Unifier<'_>, shape, graph: Vec<u32>| Rule {
        name: String::new(),
        ty: View::root(&graph, 0).ty(unifier),
        kind: RuleKind::Partial,
        spanning: false,
        daughters: vec![Default::default(); 2],
        fills: Default::default(),
        shape,
        whole: Vec::new(),
        full: Template { graph, ..Template::default() },
        restricted: None,
    };
    for (number, rule) in rules.iter_enumerated() {
        let graph = step(unifier, number, longest[number], None);
        let arity = rule.arity.min(2);
        let mut last = Rule {
            name: rule.name.clone(),
            kind: if rule.lexical { RuleKind::Lexical } else { RuleKind::Syntactic },
            spanning: rule.spanning,
            whole: if rule.shape.is_none() { Vec::new() } else { rule.graph.clone() },
            daughters: vec![Default::default(); arity],
            ..partial(unifier, rule.shape, graph)
        };
        last.full.goals = (1..=rule.goals).map(|goal| (arity + goal) as u32).collect();
        plan.rules.push(last);
    }
    for prefix in &prefixes {
        let graph = step(unifier, prefix.rule, prefix.parent, Some(prefix));
        plan.rules.push(partial(unifier, prefix.shape, graph));
    }
    let before = longest.into_iter().chain(prefixes.iter().map(|prefix| prefix.parent));
    before.map(|prefix| prefix.map(|prefix| RuleId::from(rules.len() + prefix))).collect()
}

/// The places in the first `length` daughters that the rest of a rule points to. Equivalent
/// prefixes are walked alike, so they name a node by the same path.
fn bindings(unifier: &Unifier<'_>, graph: &[u32], length: usize, last_root: usize) -> Vec<Route> {
    let mut places: FxHashMap<Word, Option<Route>> = FxHashMap::default();
    let mut shared = Vec::new();
    for root in (1..=last_root).chain([0]) {
        let in_prefix = (1..=length).contains(&root);
        let mut stack = vec![(View::root(graph, root), Vec::new())];
        while let Some((view, path)) = stack.pop() {
            if !view.word.is_pointer() {
                continue;
            }
            if let Some(place) = places.get(&view.word) {
                if !in_prefix {
                    shared.extend(place.clone());
                }
                continue;
            }
            if view.content().is_node() {
                // A goal's slots have no features, but only paths in the prefix are used.
                let features = unifier.types.features(view.ty(unifier)).iter();
                let arcs =
                    view.children(unifier).zip(features.chain(std::iter::repeat(&Feature::NONE)));
                stack.extend(
                    arcs.map(|(child, &feature)| (child, [&path[..], &[feature]].concat())),
                );
            }
            places.insert(view.word, in_prefix.then_some(Route { root, path }));
        }
    }
    shared
}

fn tuple(unifier: &mut Unifier<'_>, first: Node, places: &BTreeSet<Route>) -> Node {
    let mut nodes: Vec<_> =
        places.iter().map(|route| unifier.path(first.root(route.root), &route.path)).collect();
    while nodes.len() > MAX_SLOTS as usize {
        nodes = nodes
            .chunks(MAX_SLOTS as usize)
            .map(|chunk| unifier.assemble(Type::TUPLE, chunk))
            .collect();
    }
    unifier.assemble(Type::TUPLE, &nodes).unwrap_or(first)
}

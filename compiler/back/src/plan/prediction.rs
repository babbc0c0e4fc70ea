//! `prediction`: what each rule's mother is, and what it hands down to its daughters, in terms of
//! the tests in the first word of the vector.
//!
//! Alone it is a good filter. But the vectors stop the same edges for less, so it is off by default.
//! Nor does a first parse by vectors alone pay: their slack compounds, to many times the real edges.

use grammarc_core::filter::{Extractor, PathNode, Side};
use grammarc_core::graph::{Node, Unifier};
use grammarc_core::id::{Feature, PathId, RuleId, Table};
use grammarc_core::plan::{Corner, Plan, RuleKind};
use grammarc_core::word::Word;
use grammarc_front::grammar::CheckedGrammar;

use super::view;

/// `after_partial` has for each rule the partial rule that makes its first daughter.
pub(super) fn run(
    grammar: &mut CheckedGrammar,
    plan: &mut Plan,
    after_partial: &Table<RuleId, Option<RuleId>>,
) {
    let unifier = &mut grammar.unifier;
    let mut splits = Vec::new();
    if !plan.paths.is_empty() {
        collect(&plan.paths, PathId::ROOT, &mut Vec::new(), &mut splits);
    }
    // A partial match carries the whole demand on to the daughters inside it.
    let open = Corner { mother: 0, handed_down: (!0, !0), start: None };
    let mut corners: Table<RuleId, _> = vec![open; plan.rules.len()].into();
    let mut extractor = Extractor::new(&plan.paths, false);
    for (number, rule) in grammar.rules.iter_enumerated() {
        if plan.rules[number].kind == RuleKind::Lexical {
            continue;
        }
        let mother = view::load(unifier, &rule.graph);
        corners[number].mother = extractor.extract(unifier, Side::Edge, mother).0[0];
        let mut step = number;
        for daughter in (1..=rule.arity).rev() {
            let shared = shared_bits(unifier, &splits, mother, mother.root(daughter));
            let handed_down = &mut corners[step].handed_down;
            if daughter == 1 {
                handed_down.0 &= shared;
            } else {
                handed_down.1 &= shared;
            }
            step = after_partial[step].unwrap_or(step);
        }
        for root in plan.roots.iter().filter(|root| root.default) {
            let wanted = view::load(unifier, &[Word::BLANK.0]);
            root.accepts(unifier, wanted);
            let demand = extractor.extract(unifier, Side::Daughter, wanted).0[0];
            if unifier.load(&rule.graph).is_some_and(|mother| unifier.unify(wanted, mother)) {
                let start = &mut corners[number].start;
                *start = Some(start.unwrap_or(!0) & demand);
            }
        }
    }
    plan.corners = corners;
}

/// The paths that have tests in the first word, each with those bits.
fn collect(
    nodes: &Table<PathId, PathNode>,
    at: PathId,
    path: &mut Vec<Feature>,
    splits: &mut Vec<(Vec<Feature>, u64)>,
) {
    let node = &nodes[at];
    let bits = node.probes.iter().filter_map(|probe| 1_u64.checked_shl(probe.bit.0)).sum();
    if bits != 0 {
        splits.push((path.clone(), bits));
    }
    for &child in &node.children {
        path.push(nodes[child].feature);
        collect(nodes, child, path, splits);
        path.pop();
    }
}

/// The bits whose paths lead to one node from the mother and from the daughter.
fn shared_bits(
    unifier: &mut Unifier<'_>,
    splits: &[(Vec<Feature>, u64)],
    mother: Node,
    daughter: Node,
) -> u64 {
    let mut is_shared = |path: &[Feature]| {
        let mut pair = [mother, daughter];
        for &feature in path {
            let [Some(a), Some(b)] = pair.map(|node| unifier.arc(node, feature)) else {
                return false;
            };
            pair = [a, b];
            if unifier.identity(a) == unifier.identity(b) {
                return true;
            }
        }
        false
    };
    splits.iter().filter(|(path, _)| is_shared(path)).map(|(_, bits)| bits).sum()
}

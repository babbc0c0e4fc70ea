//! `rule-groups`: chooses each binary rule's key daughter, and folds the rules whose key daughters
//! are equivalent into one graph, so that one unification starts them all (Bobrow and Ramshaw).

use std::collections::BTreeMap;

use grammarc_core::graph::{Copying, Unifier};
use grammarc_core::id::{ClassId, RuleId, Table};
use grammarc_core::plan::{Group, Plan, Template};
use grammarc_core::word::Word;

use super::view;

/// More would make the shared graph slower to load than it is worth.
const MAX_MEMBERS: usize = 64;

/// `fit_rates` has, for each class, the share of sampled edges that fill it. `keys` override it.
pub(super) fn run(
    unifier: &mut Unifier<'_>,
    plan: &mut Plan,
    fit_rates: &Table<ClassId, f64>,
    keys: &[(RuleId, usize)],
) {
    let keys: BTreeMap<_, _> = keys.iter().copied().collect();
    let mut members: BTreeMap<(ClassId, usize), Vec<_>> = BTreeMap::new();
    for (number, rule) in plan.rules.iter_enumerated() {
        let [left, right] = rule.daughters[..] else { continue };
        // The choosier daughter goes first: it makes fewer active edges.
        let key = usize::from(fit_rates[right] < fit_rates[left]);
        let key = keys.get(&number).copied().unwrap_or(key);
        let other = rule.daughters[1 - key];
        members.entry((rule.daughters[key], key)).or_default().push((number, other));
        plan.classes[other].sought = true;
    }
    for ((class, key), members) in members {
        for members in members.chunks(MAX_MEMBERS) {
            let start =
                Template { graph: fold(unifier, plan, key, members), ..Template::default() };
            plan.classes[class].groups.push(plan.groups.next_key());
            plan.groups.push(Group {
                key: key as u32,
                members: members.to_vec(),
                start,
                alone: Vec::new(),
            });
        }
    }
}

/// One graph with the shared key daughter and every member's other daughter.
pub(super) fn fold(
    unifier: &mut Unifier<'_>,
    plan: &Plan,
    key: usize,
    members: &[(RuleId, ClassId)],
) -> Vec<u32> {
    let unused = view::load(unifier, &[Word::BLANK.0; 2]);
    let mut roots = vec![unused, unused.root(1)];
    for &(rule, _) in members {
        let mother = unifier.load(&plan.rules[rule].template(true).graph);
        let folded = mother.filter(|mother| unifier.unify(roots[1], mother.root(1 + key)));
        roots.push(folded.map_or(unused, |mother| mother.root(2 - key)));
    }
    view::canonical(unifier, &roots, Copying::default())
}

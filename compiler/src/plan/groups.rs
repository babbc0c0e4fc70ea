//! `rule-groups`: chooses each binary rule's key daughter, and folds the rules whose key daughters
//! are equivalent into one graph, so that one unification starts them all (Bobrow and Ramshaw).

use std::collections::BTreeMap;

use grammarc_runtime::graph::{Copying, TOP, Unifier};
use grammarc_runtime::plan::{Group, Plan, Template};

use super::view;

/// More would make the shared graph slower to load than it is worth.
const MAX_MEMBERS: usize = 64;

/// `fit_rates` has, for each class, the share of sampled edges that fill it. `keys` override it.
pub(super) fn run(
    unifier: &mut Unifier<'_>,
    plan: &mut Plan,
    fit_rates: &[f64],
    keys: &[(u32, usize)],
) {
    let keys: BTreeMap<_, _> = keys.iter().copied().collect();
    let mut members: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (number, rule) in (0..).zip(&plan.rules) {
        let [left, right] = rule.daughters[..] else { continue };
        // The choosier daughter goes first: it makes fewer active edges.
        let key = usize::from(fit_rates[right as usize] < fit_rates[left as usize]);
        let key = keys.get(&number).copied().unwrap_or(key);
        let other = rule.daughters[1 - key];
        members.entry((rule.daughters[key], key)).or_default().push((number, other));
        plan.classes[other as usize].sought = true;
    }
    for ((class, key), members) in members {
        for members in members.chunks(MAX_MEMBERS) {
            let start =
                Template { graph: fold(unifier, plan, key, members), ..Template::default() };
            plan.classes[class as usize].groups.push(plan.groups.len() as u32);
            plan.groups.push(Group { key: key as u32, members: members.to_vec(), start });
        }
    }
}

/// One graph with the shared key daughter and every member's other daughter.
fn fold(unifier: &mut Unifier<'_>, plan: &Plan, key: usize, members: &[(u32, u32)]) -> Vec<u32> {
    let unused = view::load(unifier, &[TOP, TOP]);
    let mut roots = vec![unused, unused.root(1)];
    for &(rule, _) in members {
        let mother = unifier.load(&plan.rules[rule as usize].template(true).graph);
        let folded = mother.filter(|mother| unifier.unify(roots[1], mother.root(1 + key)));
        roots.push(folded.map_or(unused, |mother| mother.root(2 - key)));
    }
    view::canonical(unifier, &roots, Copying::default())
}

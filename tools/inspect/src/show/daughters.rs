//! What the plan knows of a rule's neighbours.

use grammarc_core::filter::Vector;
use grammarc_core::id::{ClassId, Feature, PathId, RuleId};
use grammarc_core::plan::{Plan, Rule, RuleKind};
use grammarc_core::types::Types;
use grammarc_front::expand::spell_path;

use super::answer::{ShownDaughter, SignatureTest};

/// The names that are not empty, in order and once each.
pub(super) fn sorted<'a>(names: impl Iterator<Item = &'a str>) -> Vec<String> {
    let mut names: Vec<_> = names.filter(|name| !name.is_empty()).map(str::to_owned).collect();
    names.sort_unstable();
    names.dedup();
    names
}

fn fills(plan: &Plan, rule: &Rule, class: &ClassId) -> bool {
    plan.fills[rule.fills].contains(class)
}

pub(super) fn can_feed(plan: &Plan, rule: &Rule) -> Vec<String> {
    let fed = plan
        .rules
        .iter()
        .filter(|other| other.daughters.iter().any(|class| fills(plan, rule, class)));
    sorted(fed.map(|other| &*other.name))
}

pub(super) fn daughters(plan: &Plan, types: &Types<'_>, rule: RuleId) -> Vec<ShownDaughter> {
    // A long rule is a chain of binary steps; the first has two of its daughters, each other one.
    let before = |&step: &RuleId| {
        let first = plan.rules[step].daughters.first()?;
        plan.rules.position(|other| other.kind == RuleKind::Partial && fills(plan, other, first))
    };
    let steps: Vec<_> = std::iter::successors(Some(rule), before).take(plan.rules.len()).collect();
    let mut daughters = Vec::new();
    for (index, &step) in steps.iter().rev().enumerate() {
        let sides = usize::from(index > 0)..plan.rules[step].daughters.len();
        daughters.extend(sides.map(|side| daughter(plan, types, step, side)));
    }
    daughters
}

fn daughter(plan: &Plan, types: &Types<'_>, step: RuleId, side: usize) -> ShownDaughter {
    let class = plan.rules[step].daughters[side];
    let feeders = plan.rules.iter().filter(|other| fills(plan, other, &class));
    let group = plan.groups.iter().find(|group| {
        group.key as usize == side && group.members.iter().any(|member| member.0 == step)
    });
    let checks = plan.classes[class].corefs.iter();
    ShownDaughter {
        fed_by: sorted(feeders.map(|other| &*other.name)),
        group: group
            .map(|group| sorted(group.members.iter().map(|member| &*plan.rules[member.0].name))),
        coreference_checks: checks
            .map(|(one, other)| [one, other].map(|path| spell_path(types, path)))
            .collect(),
        refusals: if plan.paths.is_empty() {
            Vec::new()
        } else {
            tests(plan, types, &plan.signatures[class], PathId::ROOT, &[])
        },
    }
}

/// The tests of a signature at a path, and below it.
fn tests(
    plan: &Plan,
    types: &Types<'_>,
    signature: &Vector,
    at: PathId,
    path: &[Feature],
) -> Vec<SignatureTest> {
    let node = &plan.paths[at];
    let mut found = Vec::new();
    for is_subsumed in [false, true] {
        let set = node
            .probes
            .iter()
            .filter(|probe| probe.mirrored == is_subsumed && signature.has(probe.bit));
        let names = sorted(set.map(|probe| types.text(probe.ty)));
        if !names.is_empty() {
            found.push(SignatureTest { path: spell_path(types, path), is_subsumed, types: names });
        }
    }
    for &child in &node.children {
        found.extend(tests(
            plan,
            types,
            signature,
            child,
            &[path, &[plan.paths[child].feature]].concat(),
        ));
    }
    found
}

//! Puts equivalent daughters into one class, so that an edge is tested once for all of them.

use grammarc_runtime::graph::Unifier;
use grammarc_runtime::plan::{Class, Pass, Plan, RuleKind};
use rustc_hash::FxHashMap;

use super::view;

/// What the daughters of a class are.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Daughter {
    /// A constituent of this structure.
    Sign(Vec<u32>),
    /// What this partial rule makes.
    Partial(u32),
}

/// Adds the classes, and returns what each is.
pub(super) fn run(
    unifier: &mut Unifier<'_>,
    plan: &mut Plan,
    after_partial: &[Option<u32>],
) -> Vec<Daughter> {
    let mut daughters = Vec::new();
    let mut numbers = FxHashMap::default();
    for ((number, rule), partial) in (0..).zip(&mut plan.rules).zip(after_partial) {
        for (index, class) in rule.daughters.iter_mut().enumerate() {
            let daughter = match partial.filter(|_| index == 0) {
                Some(partial) => Daughter::Partial(partial),
                None => {
                    Daughter::Sign(view::select(unifier, &rule.full.graph, 1 + index..2 + index))
                }
            };
            let owner = (!plan.passes.has(Pass::RuleGroups)).then_some((number, index));
            *class = *numbers.entry((owner, daughter)).or_insert_with_key(|(_, daughter)| {
                daughters.push(daughter.clone());
                plan.classes.push(Class::default());
                plan.classes.len() as u32 - 1
            });
        }
        if let [only] = rule.daughters[..] {
            let class = &mut plan.classes[only as usize];
            let rules =
                if rule.kind == RuleKind::Lexical { &mut class.lexical } else { &mut class.unary };
            rules.push(number);
        }
    }
    daughters
}

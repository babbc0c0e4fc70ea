//! Puts equivalent daughters into one class, so that an edge is tested once for all of them.

use grammarc_core::graph::Unifier;
use grammarc_core::id::{ClassId, RuleId, Table};
use grammarc_core::plan::{Class, Plan, RuleKind};
use rustc_hash::FxHashMap;

use super::view;

/// What the daughters of a class are.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum ClassDaughter {
    /// A constituent of this structure.
    Sign(Vec<u32>),
    /// What this partial rule makes.
    Partial(RuleId),
}

/// Adds the classes, and returns what each is.
pub(super) fn run(
    unifier: &mut Unifier<'_>,
    plan: &mut Plan,
    after_partial: &Table<RuleId, Option<RuleId>>,
) -> Table<ClassId, ClassDaughter> {
    let mut daughters = Table::new();
    let mut numbers = FxHashMap::default();
    for ((number, rule), partial) in plan.rules.iter_mut_enumerated().zip(after_partial) {
        for (index, class) in rule.daughters.iter_mut().enumerate() {
            let daughter = match partial.filter(|_| index == 0) {
                Some(partial) => ClassDaughter::Partial(partial),
                None => ClassDaughter::Sign(view::select(
                    unifier,
                    &rule.full.graph,
                    1 + index..2 + index,
                )),
            };
            let owner = (!plan.passes.rule_groups).then_some((number, index));
            *class = *numbers.entry((owner, daughter)).or_insert_with_key(|(_, daughter)| {
                daughters.push(daughter.clone());
                plan.classes.push_and_get_key(Class::default())
            });
        }
        if let [only] = rule.daughters[..] {
            let class = &mut plan.classes[only];
            let rules =
                if rule.kind == RuleKind::Lexical { &mut class.lexical } else { &mut class.unary };
            rules.push(number);
        }
    }
    daughters
}

//! `rule-filter`: which mother can fill which daughter, found by unifying them; and what follows
//! from that for spelling rules and empty constituents.

use grammarc_runtime::graph::{Type, Unifier};
use grammarc_runtime::lexical::Morphology;
use grammarc_runtime::plan::{Plan, RuleKind};
use rustc_hash::FxHashMap;

use super::classes::Daughter;
use super::view::{self, View};
use crate::grammar::Grammar;

/// Gives every rule its list, and returns each entry's. Entries are many, and are judged by type.
pub(super) fn run(grammar: &mut Grammar, plan: &mut Plan, daughters: &[Daughter]) -> Vec<u32> {
    let unifier = &mut grammar.unifier;
    let mut by_type: FxHashMap<Type, Vec<u32>> = FxHashMap::default();
    let mut continuations: FxHashMap<u32, Vec<u32>> = FxHashMap::default();
    let mut signs = Vec::new();
    for (class, daughter) in (0..).zip(daughters) {
        match daughter {
            Daughter::Sign(graph) => {
                by_type.entry(View::root(graph, 0).ty(unifier)).or_default().push(class);
                signs.push(class);
            }
            Daughter::Partial(rule) => continuations.entry(*rule).or_default().push(class),
        }
    }
    // The classes compatible with a type are those that some subtype of it is at or below.
    let mut below: FxHashMap<Type, Vec<Type>> = FxHashMap::default();
    for &ty in by_type.keys() {
        let subtypes = if unifier.types.is_string(ty) {
            &[]
        } else {
            unifier.types.tables.descendants.get(ty)
        };
        subtypes.iter().for_each(|&subtype| below.entry(subtype).or_default().push(ty));
    }
    let compatible = |unifier: &Unifier<'_>, ty: Type| {
        let subtypes =
            unifier.types.tables.descendants.get(ty.min(unifier.types.count() - 1)).iter();
        let mut types: Vec<_> =
            subtypes.filter_map(|subtype| below.get(subtype)).flatten().collect();
        types.sort_unstable();
        types.dedup();
        let mut classes: Vec<u32> =
            types.into_iter().flat_map(|ty| &by_type[ty]).copied().collect();
        classes.sort_unstable();
        classes
    };

    let mut numbers = FxHashMap::default();
    let mut list = |classes: Vec<u32>| {
        *numbers.entry(classes).or_insert_with_key(|classes| {
            plan.feeds.push(classes.clone());
            plan.feeds.len() as u32 - 1
        })
    };
    list(signs);
    let mut of_mother = FxHashMap::default();
    for (number, rule) in (0..).zip(&mut plan.rules) {
        if rule.kind == RuleKind::Partial {
            rule.feeds = list(continuations.remove(&number).unwrap_or_default());
            continue;
        }
        let mother = view::select(unifier, &rule.full.graph, 0..1);
        rule.feeds = *of_mother.entry(mother).or_insert_with_key(|mother| {
            let mut classes = compatible(unifier, rule.ty);
            classes.retain(|&class| {
                let Daughter::Sign(daughter) = &daughters[class as usize] else { return false };
                let mother = view::load(unifier, mother);
                unifier.load(daughter).is_some_and(|daughter| unifier.unify(mother, daughter))
            });
            list(classes)
        });
    }
    let mut of_type = FxHashMap::default();
    let of_entry = |ty| *of_type.entry(ty).or_insert_with(|| list(compatible(unifier, ty)));
    let entry_feeds = grammar.entries.iter().map(|entry| entry.ty).map(of_entry).collect();

    grammar.morphology.spells.resize(plan.rules.len(), false);
    let several_words = grammar.entries.iter().any(|entry| entry.words.len() > 1);
    grammar.morphology.sequences = spelling_sequences(plan, &grammar.morphology, several_words);
    mark_empty_neighbours(plan);
    entry_feeds
}

/// The pairs of spelling rules with only other lexical rules, or none, between them. Where an
/// entry has several words, a prefix and a suffix are on different ones, and so not in the way.
fn spelling_sequences(
    plan: &Plan,
    morphology: &Morphology,
    several_words: bool,
) -> Vec<(u32, u32)> {
    let (spells, mut sequences) = (&morphology.spells, Vec::new());
    let prefixes: Vec<_> =
        (0..spells.len() as u32).map(|rule| several_words && morphology.is_prefix(rule)).collect();
    for inner in (0..plan.rules.len() as u32).filter(|&rule| spells[rule as usize]) {
        let mut reached = vec![false; plan.rules.len()];
        let mut agenda = vec![inner];
        while let Some(rule) = agenda.pop() {
            let classes = plan.feeds[plan.rules[rule as usize].feeds as usize].iter();
            for &outer in classes.flat_map(|&class| &plan.classes[class as usize].lexical) {
                if std::mem::replace(&mut reached[outer as usize], true) {
                    continue;
                }
                sequences.extend(spells[outer as usize].then_some((inner, outer)));
                if !spells[outer as usize] || prefixes[inner as usize] != prefixes[outer as usize] {
                    agenda.push(outer);
                }
            }
        }
    }
    sequences.sort_unstable();
    sequences
}

fn mark_empty_neighbours(plan: &mut Plan) {
    let mut nullable = vec![false; plan.classes.len()];
    let mut waiting: Vec<_> = plan.rules.iter().collect();
    loop {
        let is_ready = |rule: &&grammarc_runtime::plan::Rule| {
            rule.daughters.iter().all(|&c| nullable[c as usize])
        };
        let (ready, rest): (Vec<_>, _) = waiting.into_iter().partition(is_ready);
        if ready.is_empty() {
            break;
        }
        let classes = ready.into_iter().flat_map(|rule| &plan.feeds[rule.feeds as usize]);
        classes.for_each(|&class| nullable[class as usize] = true);
        waiting = rest;
    }
    for (number, rule) in (0..).zip(&plan.rules) {
        let [left, right] = rule.daughters[..] else { continue };
        for (side, own, other) in [(0, left, right), (1, right, left)] {
            if nullable[other as usize] {
                plan.classes[own as usize].beside_empty.push((number, side));
            }
        }
    }
}

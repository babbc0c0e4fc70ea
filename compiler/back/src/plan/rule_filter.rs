//! `rule-filter`: which mother can fill which daughter, found by unifying them; and what follows
//! from that for spelling rules and empty constituents.

use grammarc_core::graph::Unifier;
use grammarc_core::id::{ClassId, Feature, FillsId, RuleId, Table, Type};
use grammarc_core::plan::{Plan, Rule, RuleKind};
use grammarc_front::grammar::CheckedGrammar;
use grammarc_runtime::input::lexical::Morphology;
use rustc_hash::FxHashMap;

use super::classes::ClassDaughter;
use super::view::{self, View};

/// Gives every rule its list, and returns each entry's. Entries are many, and are judged by type.
pub(super) fn run(
    grammar: &mut CheckedGrammar,
    plan: &mut Plan,
    daughters: &Table<ClassId, ClassDaughter>,
) -> Vec<FillsId> {
    let unifier = &mut grammar.unifier;
    let mut by_type: FxHashMap<Type, Vec<ClassId>> = FxHashMap::default();
    let mut continuations: FxHashMap<RuleId, Vec<ClassId>> = FxHashMap::default();
    let mut signs = Vec::new();
    for (class, daughter) in daughters.iter_enumerated() {
        match daughter {
            ClassDaughter::Sign(graph) => {
                by_type.entry(View::root(graph, 0).ty(unifier)).or_default().push(class);
                signs.push(class);
            }
            ClassDaughter::Partial(rule) => continuations.entry(*rule).or_default().push(class),
        }
    }
    // The classes compatible with a type are those that some subtype of it is at or below.
    let mut below: FxHashMap<Type, Vec<Type>> = FxHashMap::default();
    for &ty in by_type.keys() {
        let subtypes =
            if unifier.types.is_string(ty) { &[] } else { unifier.types.tables.subtypes(ty) };
        subtypes.iter().for_each(|&subtype| below.entry(subtype).or_default().push(ty));
    }
    let compatible = |unifier: &Unifier<'_>, ty: Type| {
        let subtypes =
            unifier.types.tables.subtypes(ty.min(Type(unifier.types.count() - 1))).iter();
        let mut types: Vec<_> =
            subtypes.filter_map(|subtype| below.get(subtype)).flatten().collect();
        types.sort_unstable();
        types.dedup();
        let mut classes: Vec<ClassId> =
            types.into_iter().flat_map(|ty| &by_type[ty]).copied().collect();
        classes.sort_unstable();
        classes
    };

    // A list is known by its classes, and by those that it may not fill even without the filter.
    let mut numbers = FxHashMap::default();
    let mut list = |classes: Vec<ClassId>, barred: Vec<ClassId>| {
        *numbers
            .entry((classes, barred))
            .or_insert_with_key(|(classes, _)| plan.fills.push_and_get_key(classes.clone()))
    };
    list(signs.clone(), Vec::new());
    let mut of_mother = FxHashMap::default();
    let mut allowed = Vec::new();
    for (number, rule) in plan.rules.iter_mut_enumerated() {
        if rule.kind == RuleKind::Partial {
            rule.fills = list(continuations.remove(&number).unwrap_or_default(), Vec::new());
            continue;
        }
        let mother = view::select(unifier, &rule.full.graph, 0..1);
        let fitting = |mother: &Vec<u32>| {
            let mut classes = compatible(unifier, rule.ty);
            classes.retain(|&class| fills(unifier, mother, &daughters[class]));
            classes
        };
        let classes = of_mother.entry(mother).or_insert_with_key(fitting);
        // ACE makes its filter before it deletes a mother's daughters, and grammars count on that.
        let whole = &grammar.rules[number].undeleted;
        let (classes, barred): (Vec<_>, Vec<_>) = classes.iter().partition(|&&class| {
            let daughter = &daughters[class];
            !may_clash(unifier, whole, daughter, &grammar.deleted)
                || fills(unifier, whole, daughter)
        });
        rule.fills = list(classes, barred.clone());
        if !barred.is_empty() {
            let rest = signs.iter().copied().filter(|class| !barred.contains(class));
            allowed.push((rule.fills, list(rest.collect(), Vec::new())));
        }
    }
    let mut of_type = FxHashMap::default();
    let of_entry =
        |ty| *of_type.entry(ty).or_insert_with(|| list(compatible(unifier, ty), Vec::new()));
    let entry_fills = grammar.entries.iter().map(|entry| entry.ty).map(of_entry).collect();
    for (fills, rest) in allowed {
        plan.allowed.resize(plan.fills.len(), FillsId::ALL);
        plan.allowed[fills] = rest;
    }

    grammar.morphology.spells.resize(plan.rules.len(), false);
    let several_words = grammar.entries.iter().any(|entry| entry.words.len() > 1);
    grammar.morphology.sequences = spelling_sequences(plan, &grammar.morphology, several_words);
    mark_empty_neighbours(plan);
    entry_fills
}

fn fills(unifier: &mut Unifier<'_>, mother: &[u32], daughter: &ClassDaughter) -> bool {
    let ClassDaughter::Sign(daughter) = daughter else { return false };
    let mother = view::load(unifier, mother);
    unifier.load(daughter).is_some_and(|daughter| unifier.unify(mother, daughter))
}

/// Whether a daughter might say something of the deleted features that a whole mother does not.
fn may_clash(
    unifier: &Unifier<'_>,
    mother: &[u32],
    daughter: &ClassDaughter,
    deleted: &[Feature],
) -> bool {
    let ClassDaughter::Sign(daughter) = daughter else { return false };
    if mother.is_empty() {
        return false;
    }
    let [mother, daughter] = [mother, daughter].map(|graph| View::root(graph, 0));
    let covers = |general: View<'_>, specific: View<'_>| {
        unifier.types.subsumes(general.ty(unifier), specific.ty(unifier))
    };
    let values = daughter.children(unifier).zip(mother.children(unifier));
    let mut values = values.zip(unifier.types.features(daughter.ty(unifier)));
    !covers(daughter, mother)
        || values.any(|((wanted, own), feature)| {
            deleted.contains(feature) && !(wanted.word.is_leaf() && covers(wanted, own))
        })
}

/// The pairs of spelling rules with only other lexical rules, or none, between them. Where an
/// entry has several words, a prefix and a suffix are on different ones, and so not in the way.
fn spelling_sequences(
    plan: &Plan,
    morphology: &Morphology,
    several_words: bool,
) -> Vec<(RuleId, RuleId)> {
    let spells = &morphology.spells;
    let mut sequences = Vec::new();
    let prefixes: Table<RuleId, _> =
        spells.keys().map(|rule| several_words && morphology.is_prefix(rule)).collect();
    for inner in plan.rules.keys().filter(|&rule| spells[rule]) {
        let mut reached: Table<RuleId, _> = vec![false; plan.rules.len()].into();
        let mut agenda = vec![inner];
        while let Some(rule) = agenda.pop() {
            let classes = plan.fills[plan.rules[rule].fills].iter();
            for &outer in classes.flat_map(|&class| &plan.classes[class].lexical) {
                if std::mem::replace(&mut reached[outer], true) {
                    continue;
                }
                if spells[outer] {
                    sequences.push((inner, outer));
                }
                if !spells[outer] || prefixes[inner] != prefixes[outer] {
                    agenda.push(outer);
                }
            }
        }
    }
    sequences.sort_unstable();
    sequences
}

fn mark_empty_neighbours(plan: &mut Plan) {
    let mut nullable: Table<ClassId, _> = vec![false; plan.classes.len()].into();
    let mut waiting: Vec<_> = plan.rules.iter().collect();
    loop {
        let is_ready = |rule: &&Rule| rule.daughters.iter().all(|&c| nullable[c]);
        let (ready, rest): (Vec<_>, _) = waiting.into_iter().partition(is_ready);
        if ready.is_empty() {
            break;
        }
        let classes = ready.into_iter().flat_map(|rule| &plan.fills[rule.fills]);
        classes.for_each(|&class| nullable[class] = true);
        waiting = rest;
    }
    for (number, rule) in plan.rules.iter_enumerated() {
        let [left, right] = rule.daughters[..] else { continue };
        for (side, own, other) in [(0, left, right), (1, right, left)] {
            if nullable[other] {
                plan.classes[own].beside_empty.push((number, side));
            }
        }
    }
}

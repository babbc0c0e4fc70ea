//! Counts on the packed forest, held against a list of all the readings.

use std::collections::{BTreeMap, HashSet};

use grammarc_back::Compiler;
use grammarc_runtime::{Constituent, Grammar, Pass};
use grammarc_treebank::{Annotator, Decision, DecisionError, Property, PropertyKind};

use crate::{attachment, no, place, yes};

fn cfg(text: &str) -> Grammar {
    Compiler::inline("g.cfg", text).compile().unwrap().into_grammar()
}

/// Adds all that is true of a tree below some unary rules.
fn add_properties(node: Constituent<'_>, above: &str, grammar: &Grammar, all: &mut Vec<Property>) {
    let mut add = |kind, key: &str| all.push(Property::new(kind, node.span(), key));
    if node.rule().is_none() {
        let names = grammar.names();
        let ty = names.ty(names.entry_type(names.entry_named(node.name()).unwrap()));
        add(PropertyKind::Entry, node.name());
        add(PropertyKind::LexicalType, ty);
        return add(PropertyKind::Chain, &format!("{above}{ty}"));
    }
    add(PropertyKind::Rule, node.name());
    let chain = format!("{above}{}", node.name());
    let worded: Vec<_> = node.children().filter(|it| !it.span().is_empty()).collect();
    if let [only] = worded[..] {
        return add_properties(only, &format!("{chain}@"), grammar, all);
    }
    add(PropertyKind::Chain, &chain);
    worded.into_iter().for_each(|daughter| add_properties(daughter, "", grammar, all));
}

/// The chains that some readings have and others lack, each with how many have it.
fn telling_chains(readings: &[&Vec<Property>]) -> BTreeMap<String, u128> {
    let mut counts = BTreeMap::new();
    let chains = readings.iter().copied().flatten().filter(|it| it.kind == PropertyKind::Chain);
    chains.for_each(|chain| *counts.entry(chain.to_string()).or_insert(0) += 1);
    counts.retain(|_, count| *count < readings.len() as u128);
    counts
}

/// Makes random decisions about a sentence all of whose packed trees are readings.
fn check(grammar: &Grammar, sentence: &str) {
    let mut parser = grammar.parser();
    let properties = |reading: grammarc_runtime::Reading<'_>| {
        let mut all = Vec::new();
        add_properties(reading.derivation().root(), "", grammar, &mut all);
        all
    };
    let readings: Vec<_> = parser.parse(sentence).map(properties).collect();
    let mut annotator = Annotator::new(parser, sentence).unwrap();
    assert!(!annotator.is_exact(), "{sentence} has only {} readings", readings.len());
    let mut random = fastrand::Rng::with_seed(7);
    for _ in 0..12 {
        let mut left: Vec<_> = readings.iter().collect();
        for _ in 0..6 {
            let list = annotator.discriminants(None);
            let context = format!("{sentence}, after {:?}", list.decisions);
            assert_eq!(list.trees, left.len() as u128, "{context}");
            for it in &list.discriminants {
                let having = left.iter().filter(|all| all.contains(&it.property)).count() as u128;
                assert_eq!(
                    [it.trees, it.trees_without],
                    [having, list.trees - having],
                    "{context}"
                );
            }
            let chains =
                list.discriminants.iter().filter(|it| it.property.kind == PropertyKind::Chain);
            let chains: BTreeMap<_, _> =
                chains.map(|it| (it.property.to_string(), it.trees)).collect();
            assert_eq!(chains, telling_chains(&left), "{context}");

            let reading = random.choice(&readings).unwrap();
            let property = random.choice(reading).unwrap().clone();
            let decision = Decision { is_yes: random.bool(), ..Decision::yes(property) };
            let fits = |all: &&Vec<Property>| all.contains(&decision.property) == decision.is_yes;
            if left.iter().any(fits) {
                left.retain(fits);
                annotator.decide(decision).unwrap();
            } else {
                assert_eq!(
                    annotator.decide(decision.clone()),
                    Err(DecisionError::NoTree(decision))
                );
            }
        }
        while annotator.undo().unwrap().is_some() {}
    }
}

#[test]
fn counts_are_those_of_the_readings_with_unary_long_and_empty_rules() {
    check(&cfg("S -> A | B | S S\nA -> B | 'a' | A B\nB -> 'a' | B S"), "a a a");
    check(&cfg("S -> 'a' | S S | S S S | 'a' 'a' S"), "a a a a a");
    check(&cfg("S -> A E | E S S\nA -> 'a' | A E S\nE -> | F\nF ->"), "a a a");
}

#[test]
fn counts_are_those_of_the_readings_with_lexical_rules_and_rival_entries() {
    check(&attachment(), "bats see bats in hats in bats in hats");
    // With packing, this grammar's forests have trees that are no readings.
    let english = Compiler::new(place("grammars/english"))
        .pass(Pass::Packing, false)
        .compile()
        .unwrap()
        .into_grammar();
    check(&english, "Kim saw dogs in parks with telescopes near rivers with Lee");
}

#[test]
fn a_decision_that_leaves_only_failing_trees_is_refused() {
    let grammar = attachment();
    let mut annotator = Annotator::new(grammar.parser(), "sheep see mice in hats").unwrap();
    assert_eq!((annotator.trees(), annotator.is_exact()), (2, true));
    assert!(annotator.discriminants(Some(0..1)).discriminants.is_empty());
    let singular = yes("0-1:bare@singular");
    assert_eq!(annotator.decide(singular.clone()), Err(DecisionError::NoReading(singular, 2)));
    assert!(annotator.decisions().is_empty());

    // With many trees, the failing ones are counted, and the list says so.
    let sentence = "sheep see mice in hats in hats in hats in hats";
    let mut annotator = Annotator::new(annotator.into_parser(), sentence).unwrap();
    let list = annotator.discriminants(Some(0..1));
    assert_eq!((list.trees, list.is_exact, list.readings.len()), (84, false, 1));
    assert_eq!(list.discriminants.iter().map(|it| it.trees).collect::<Vec<_>>(), [42, 42]);
    let plural = no("0-1:bare@plural");
    assert_eq!(annotator.decide(plural.clone()), Err(DecisionError::NoReading(plural, 42)));
}

#[test]
fn any_one_decision_can_be_taken_back() {
    let grammar = attachment();
    let mut annotator = Annotator::new(grammar.parser(), "bats see mice in hats").unwrap();
    let decisions = [yes("0-1:entry=wooden-bats"), no("1-5:high")];
    decisions.iter().for_each(|decision| annotator.decide(decision.clone()).unwrap());
    assert_eq!(annotator.trees(), 1);
    assert!(annotator.forget(&decisions[0].property).unwrap());
    assert_eq!((annotator.trees(), annotator.decisions()), (2, &decisions[1..]));
    let beyond = yes("4-9:high");
    assert_eq!(annotator.decide(beyond.clone()), Err(DecisionError::NoTree(beyond)));
}

#[test]
fn a_forest_too_large_to_count_still_has_its_discriminants() {
    let grammar = cfg("S -> A | B | S S\nA -> B | C | D\nB -> C | D\nC -> D | 'a'\nD -> 'a'");
    let mut annotator = Annotator::new(grammar.parser(), &"a ".repeat(30)).unwrap();
    let list = annotator.discriminants(Some(0..1));
    assert_eq!((list.trees, list.readings.len()), (u128::MAX, 1));
    let keys: HashSet<_> = list.discriminants.iter().map(|it| &it.property.key).collect();
    assert_eq!(keys.len(), 9);
}

//! `grammarc plan`.

use crate::{ENGLISH, Run, TINY, grammarc};

#[test]
fn a_rule_is_listed_with_the_grammars_names() {
    insta::assert_snapshot!(grammarc(&["plan", TINY, "Subject-Verb"]).run().ok());
}

#[test]
fn signatures_are_spelled_out_and_folds_come_last() {
    let listing = grammarc(&["plan", ENGLISH, "relative-subject"]).run().ok();
    let (first, second) = listing.split_once("daughter 2").unwrap();
    assert!(first.contains("\n    WH is relative-wh ("), "{listing}");
    assert!(second.contains("\n    SYN.HEAD.FORM is finite ("), "{listing}");
    let (_, call) = listing.split_once(" = fold ").expect("the rule calls a fold");
    let (number, rest) = call.split_once(' ').unwrap();
    assert!(rest.contains(&format!("\nfold: program {number}\n")), "{listing}");
}

#[test]
fn a_long_rule_is_listed_after_its_partial_rules() {
    let listing = grammarc(&["plan", ENGLISH, "both-np-and-np"]).run().ok();
    let kinds = listing.lines().filter_map(|line| Some(line.split_once("rule ")?.0));
    assert_eq!(kinds.collect::<Vec<_>>(), ["partial ", "partial ", ""], "{listing}");
}

#[test]
fn only_a_rule_has_a_plan() {
    grammarc(&["plan", TINY, "noun"]).run().fails(1, "no rule is named `noun`");
    grammarc(&["plan", ENGLISH, ""]).run().fails(1, "no rule is named ``");
}

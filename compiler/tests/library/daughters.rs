//! What rules say of the daughters that a mother loses.

use grammarc::Compiler;
use grammarc_runtime::{Grammar, Pass};

use crate::{place, settings, with};

/// Each sentence's number of readings, which no pass may change.
fn counts<const N: usize>(grammar: &Grammar, sentences: [&str; N]) -> [usize; N] {
    let alone = Pass::ALL.iter().map(|&pass| with([(pass, false)]));
    let mut all = settings().into_iter().chain(alone).map(|options| {
        let mut parser = grammar.parser_with(&options);
        sentences.map(|sentence| parser.parse(sentence).count())
    });
    let first = all.next().unwrap();
    all.for_each(|other| assert_eq!(other, first));
    first
}

fn shipping() -> Grammar {
    Compiler::new(place("tests/grammars/shipping.tdl")).compile().unwrap().into_grammar()
}

#[test]
fn a_coreference_holds_though_a_type_routes_it_through_a_deleted_feature() {
    assert_eq!(counts(&shipping(), ["pins box", "pins crate", "anvils crate"]), [1, 0, 1]);
}

#[test]
fn so_it_does_in_an_image_whose_compiled_rule_lost_it() {
    let grammar = Grammar::open(place("tests/fixtures/shipping-2.image")).unwrap();
    assert_eq!(counts(&grammar, ["pins box", "pins crate"]), [1, 0]);
}

/// `by_air` and `by_sea` have equal mothers, which are packed. Only the first may feed `rush`.
#[test]
fn a_rule_feeds_no_daughter_that_its_own_daughters_contradict() {
    let grammar = shipping();
    assert_eq!(counts(&grammar, ["parcel now", "cargo now", "goods now", "goods"]), [1, 0, 1, 2]);
    let reading = grammar.parser().parse("goods now").next().unwrap();
    assert_eq!(crate::bracketed(reading.derivation().root()), "(rush (by_air (goods)) (now))");
}

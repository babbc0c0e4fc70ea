//! Parses with the modules that the build script generated.

use build_script_consumer::{english, hostile, random, ranked, sums, wide};

#[path = "../../both_back_ends.rs"]
mod both_back_ends;

#[test]
fn random_grammars_get_through_the_emitter() {
    let mut readings = 0;
    let mut folded = 0;
    for grammar in random() {
        let (counts, stats) =
            both_back_ends::compare(grammar, &["a b", "b c", "c a", "c c b", "a b c"]);
        readings += counts.iter().sum::<usize>();
        folded += stats.0.folding_saved;
    }
    assert!(readings > 100 && folded > 100, "{readings} readings; {folded} folds were looked up");
}

#[test]
fn a_rule_that_is_too_long_is_interpreted() {
    let grammar = wide::grammar();
    let program = grammar.plan().rules.raw[0].full.program.unwrap();
    assert!(grammar.backend().code(program).is_none());
    assert!(grammar.backend().programs.iter().any(Option::is_some));
    assert_eq!(both_back_ends::compare(grammar, &["high high", "high low"]).0, [1, 0]);
}

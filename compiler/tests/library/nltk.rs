//! NLTK's grammars. The expected results are those of NLTK 3.10's chart parsers.

use crate::{inline, settings};

/// The root features of a sentence's readings, which every choice of passes must agree on.
fn roots(name: &str, text: &str, sentence: &str) -> Vec<String> {
    let grammar = inline(name, text);
    let [reference, others @ ..] = settings().map(|options| {
        let mut parser = grammar.parser_with(&options);
        let mut found: Vec<_> = parser
            .parse(sentence)
            .map(|reading| reading.structure().unwrap().to_string())
            .collect();
        assert_eq!(parser.parse(sentence).count_readings(), found.len() as u128);
        found.sort();
        found
    });
    assert!(others.iter().all(|other| *other == reference));
    reference
}

#[test]
fn trees_are_counted_from_the_forest() {
    let grammar = inline("g.cfg", "S -> S S | 'a'");
    // The Catalan number for 40 leaves.
    assert_eq!(
        grammar.parser().parse(&"a ".repeat(40)).count_readings(),
        680_425_371_729_975_800_390
    );
}

#[test]
fn long_rules_share_their_first_daughters() {
    let text = "S -> A B C 'x' | A B C 'y' | A B C D 'z'\nA -> 'a'\nB -> 'b' |\nC -> 'c' 'c'\nD ->";
    let steps = |on| {
        grammarc::Compiler::inline("g.cfg", text)
            .pass(grammarc::Pass::RuleGroups, on)
            .compile()
            .unwrap()
            .into_grammar()
            .plan()
            .rules
            .len()
    };
    assert_eq!(steps(false) - steps(true), 4);
    assert_eq!(
        ["a b c c y", "a c c z", "a b c x", "A c c x"]
            .map(|sentence| roots("g.cfg", text, sentence).len()),
        [1, 1, 0, 0]
    );
}

#[test]
fn gaps_agreement_and_reentrancy() {
    let text = "% start S
        S[+Q, AGR=?a] -> NP[+WH] S[AGR=?a]/NP
        S[AGR=?a]/?x -> NP[AGR=?a, -WH] VP[AGR=?a]/?x
        VP[AGR=?a]/?x -> V[AGR=?a] NP/?x
        NP/NP ->
        NP[+WH] -> 'what'
        NP[-WH, AGR=(1)[N=pl], OWN->(1)] -> 'dogs'
        V[AGR=[N=pl, P=3]] -> 'chase'
        V[AGR=[N=sg, P=3]] -> 'chases'";
    assert_eq!(roots("g.fcfg", text, "what dogs chase"), ["S[AGR=[N=pl, P=3], +Q]"]);
    assert!(
        roots("g.fcfg", text, "what dogs chases").is_empty()
            && roots("g.fcfg", text, "dogs chase").is_empty()
    );
}

#[test]
fn productions_that_are_one_edge_give_one_tree() {
    let text = "S[N=?n] -> W[N=?n] W W\nS[N=pl] -> W[N=pl] W W\nS[N=pl] -> W W[N=pl] W\nW[N=pl] -> 'pl'\nW -> 'any'";
    assert_eq!(
        ["pl pl pl", "any pl pl"].map(|sentence| roots("g.fcfg", text, sentence).len()),
        [2, 3]
    );
}

#[test]
fn sequences_and_formulas() {
    let text = r"% start S
        S[Q=(?a + IS + ?b), SEM=<?f(?p)>] -> D[Q=?a, SEM=?f] V[Q=?b, SEM=?p]
        D[Q=(?a + 'of them'), SEM=<?d(\x.dog(x))>] -> W[Q=?a, SEM=?d]
        W[Q=ALL, SEM=<\P Q.all x.(P(x) -> Q(x))>] -> 'all'
        V[Q=(1, 2), SEM=<\y.bark(y)>] -> 'bark'
        V -> 'do'";
    assert_eq!(
        roots("g.fcfg", text, "all bark"),
        ["S[Q=(ALL, of them, IS, 1, 2), SEM=<all x.(dog(x) -> bark(x))>]"]
    );
    // NLTK leaves a sequence with an unknown part as a sum; we flatten it.
    assert_eq!(
        roots("g.fcfg", text, "all do"),
        ["S[Q=(ALL, of them, IS, ?b), SEM=<all x.(dog(x) -> ?p(x))>]"]
    );
    let grammar = inline("g.fcfg", text);
    let reading = grammar.parser().parse("all bark").next().unwrap();
    assert_eq!(
        reading.structure().unwrap().at("Q").unwrap().sequence().unwrap().join(" "),
        "ALL of them IS 1 2"
    );
}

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

#[test]
fn an_unbound_variable_is_one_of_its_own() {
    let text = r"S[SEM=<?v(?x)>] -> N[SEM=?x] V[SEM=?v]
        S[SEM=<?a & ?b>, WHO=?w] -> V[SEM=?a, OBJ=?w] 'and' V[SEM=?b]
        S[SEM=?v] -> V[SEM=?v, OBJ=?x] N[SEM=?x]
        N[SEM=<owl>] -> 'owl'
        V[SEM=<\y.eat(y,?x)>, OBJ=?x] -> 'eats'";
    let root = |sentence| roots("g.fcfg", text, sentence);
    assert_eq!(root("owl eats"), ["S[SEM=<eat(owl,?x)>]"]);
    assert_eq!(root("eats and eats"), [r"S[SEM=<(\y.eat(y,?x) & \y.eat(y,?x_2))>, WHO=?x]"]);
    assert_eq!(root("eats owl"), [r"S[SEM=<\y.eat(y,owl)>]"]);
    let bound_by_the_start = "% start S[A=a]\nS[A=?u, SEM=<hoot(?u)>] -> 'a'";
    assert_eq!(roots("g.fcfg", bound_by_the_start, "a"), ["S[SEM=<hoot(?u)>]"]);
}

#[test]
fn formulas_that_wait_neither_lose_trees_nor_add_them() {
    let words = "\nB[SEM=<mate(?x)>] -> 'a'\nB[SEM=<owl>] -> 'a'";
    let count =
        |rules: &str, sentence| roots("g.fcfg", &(rules.to_owned() + words), sentence).len();
    assert_eq!(count("S -> B\nB[SEM=<big(?y)>] -> B B[SEM=?y]", "a a a"), 16);
    assert_eq!(count("S -> B[SEM=<big(owl)>]\nB[SEM=<big(?y)>] -> B B[SEM=?y]", "a a"), 2);
    assert_eq!(count("S -> B[SEM=<owl>]", "a"), 1);
    assert_eq!(count("S -> B[SEM=?x] B[SEM=?x]", "a a"), 1);
}

#[test]
fn the_names_of_bound_variables_do_not_count() {
    let text = r"S[SEM=?s] -> V[SEM=?s] V[SEM=?s]
        V[SEM=<\x.hoot(x)>] -> 'hoots'
        V[SEM=<\y.?p(y)>] -> 'does' V[SEM=?p]
        V[SEM=<\y.fly(y)>] -> 'flies'";
    assert_eq!(roots("g.fcfg", text, "hoots does hoots"), [r"S[SEM=<\x.hoot(x)>]"]);
    assert_eq!(roots("g.fcfg", text, "flies flies"), [r"S[SEM=<\y.fly(y)>]"]);
    assert!(roots("g.fcfg", text, "hoots does flies").is_empty());
}

#[test]
fn booleans_are_numbers_where_the_two_meet() {
    let text =
        "S[P=?p] -> A[F=?v] B[G=?v, P=?p]\nA[+F] -> 'yes'\nB[G=1, P=1] -> '1'\nB[G=0] -> '0'";
    assert_eq!(roots("g.fcfg", text, "yes 1"), ["S[P=1]"]);
    assert!(roots("g.fcfg", text, "yes 0").is_empty());
}

#[test]
fn discourse_representations_are_merged() {
    let text = r"S[SEM=<?n(?v)>] -> NP[SEM=?n] VP[SEM=?v]
        NP[SEM=<\Q.(DRS([x],[owl(x)]) + Q(x))>] -> 'an' 'owl'
        NP[SEM=<\Q.DRS([],[(DRS([x],[rat(x)]) -> Q(x))])>] -> 'every' 'rat'
        VP[SEM=<\y.?n(\z.DRS([],[see(y,z)]))>] -> 'sees' NP[SEM=?n]";
    assert_eq!(
        roots("g.fcfg", text, "an owl sees an owl"),
        ["S[SEM=<([x,z1],[owl(x), owl(z1), see(x,z1)])>]"]
    );
    assert_eq!(
        roots("g.fcfg", text, "every rat sees an owl"),
        ["S[SEM=<([],[(([x],[rat(x)]) -> ([z1],[owl(z1), see(x,z1)]))])>]"]
    );
}

#[test]
fn a_referent_that_reaches_across_a_merge_captures_nothing() {
    let text = r"S[SEM=<\x.(?a + DRS([],[hoot(x)]))>] -> A[SEM=?a]
        A[SEM=<DRS([x],[owl(x)]) + ?rest(x)>] -> 'a'";
    assert_eq!(
        roots("g.fcfg", text, "a"),
        [r"S[SEM=<\z1.(([x],[owl(x)]) + ?rest(x) + ([],[hoot(z1)]))>]"]
    );
}

#[test]
fn each_node_is_labelled_with_its_features() {
    let text = "S -> N[NUM=?n] 'do' V[NUM=?n]\nN[NUM=pl] -> 'owls'\nV[SEM=<hoot(?a)>] -> 'hoot'";
    let grammar = inline("g.fcfg", text);
    let mut options = grammarc_runtime::Options::default();
    options.labels = true;
    let reading = grammar.parser_with(&options).parse("owls do hoot").next().unwrap();
    let labels: Vec<_> = reading.derivation().root().children().map(|node| node.label()).collect();
    assert_eq!(labels, [Some("N[NUM=pl]"), None, Some("V[SEM=<hoot(?a)>]")]);
}

#[test]
fn a_tree_may_be_deeper_than_the_stack() {
    let chain: String = (0..90).map(|level| format!("U{level} -> U{}\n", level + 1)).collect();
    let grammar = inline("g.cfg", &format!("S -> 'a' U0 | 'b'\n{chain}U90 -> S"));
    let check = || {
        let mut parser = grammar.parser();
        let sentence = "a ".repeat(140) + "b";
        assert_eq!(parser.parse(&sentence).count_readings(), 1);
        let reading = parser.parse(&sentence).next().unwrap();
        assert_eq!(reading.derivation().root().walk().count(), 2 * (140 * 93 + 1));
    };
    let small = std::thread::Builder::new().stack_size(1 << 19);
    std::thread::scope(|scope| _ = small.spawn_scoped(scope, check).unwrap());
}

#[test]
fn a_word_that_no_input_can_have_gets_a_warning() {
    let compiled = grammarc::Compiler::inline("g.cfg", "S -> 'a' | 'a b' | ''").compile().unwrap();
    let report = compiled.report().to_string();
    assert!(compiled.report().len() == 2 && report.contains("a blank") && report.contains("empty"));
}

#[test]
fn productions_that_are_written_differently_give_a_tree_each() {
    let words = "S -> A\nA -> 'a'\nA[F=?x] -> 'a'\nA[F=?y] -> 'a'\nA[F=?y] -> 'a'";
    assert_eq!(roots("g.fcfg", words, "a").len(), 3);
    let rules = "S -> A\nS[F=?x] -> A\nS -> A[F=?x]\nA[F=1] -> 'a'";
    assert_eq!(roots("g.fcfg", rules, "a").len(), 3);
    let same = "S[F=<big(?x)>] -> A[F=?x]\nS[F=<big(owl)>] -> A[F=<owl>]\nA[F=<owl>] -> 'a'";
    assert_eq!(roots("g.fcfg", same, "a").len(), 1);
}

#[test]
fn a_free_letter_is_a_variable() {
    let text = "S[SEM=<?a & ?b>] -> V[SEM=?a] V[SEM=?b]\nV[SEM=<see(x,kim)>] -> 'a'";
    assert_eq!(roots("g.fcfg", text, "a a"), ["S[SEM=<(see(x,kim) & see(x2,kim))>]"]);
}

#[test]
fn a_structure_lists_only_its_own_features() {
    let grammar = inline("g.fcfg", "S[A=[B=x], C=?v, D=?v] -> 'w'\nT/S -> 'v'");
    let reading = grammar.parser().parse("w").next().unwrap();
    let names = |path| {
        let node = reading.structure().unwrap().at(path).unwrap();
        Vec::from_iter(node.features().map(|pair| pair.0)).join(" ")
    };
    assert_eq!([names(""), names("A")], ["A C D", "B"]);
}

#[test]
fn a_part_has_tags_only_for_what_it_shares_within_itself() {
    let grammar = inline("g.fcfg", "S[A=[B=?s, C=?v], D=?s, E=?v] -> W[F=?s]\nW[F=[G=x]] -> 'w'");
    let reading = grammar.parser().parse("w").next().unwrap();
    let root = reading.structure().unwrap();
    assert_eq!(root.to_string(), "S[A=[B=(1)[G=x], C=?x2], D->(1), E=?x2]");
    assert_eq!(root.at("A").unwrap().to_string(), "[B=[G=x], C=?x1]");
}

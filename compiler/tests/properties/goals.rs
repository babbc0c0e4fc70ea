//! Goals against the reference, on random grammars: NLTK's formulas and sequences, disjunctions
//! and tables.

use grammarc::Compiler;
use grammarc_runtime::{Grammar, Options, Pass};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::{any_pass, check};

const SENTENCES: [&str; 6] = ["a", "a b", "b b", "a a b", "b a b", "a b b a"];

/// Each sentence's readings, as trees with their structures. Counting must agree with them.
fn results(grammar: &Grammar, passes: &[(Pass, bool)]) -> Vec<Vec<String>> {
    let mut options = Options::default();
    options.passes = passes.to_vec();
    let mut parser = grammar.parser_with(&options);
    let readings = |sentence| {
        let mut parse = parser.parse(sentence);
        let mut readings: Vec<_> = (parse.by_ref())
            .map(|reading| format!("{} {}", reading.derivation(), reading.structure().unwrap()))
            .collect();
        assert_eq!(parse.error(), None);
        assert_eq!(parser.parse(sentence).count_readings(), readings.len() as u128);
        readings.sort();
        readings
    };
    SENTENCES.map(readings).into()
}

/// The results with no pass, which all passes, and all but one, must give too.
fn agreed(compiler: &Compiler, pass: Pass, text: &str) -> Vec<Vec<String>> {
    let [reference, optimised] = [false, true].map(|on| {
        let set = |compiler: Compiler, &pass| compiler.pass(pass, on);
        Pass::ALL.iter().fold(compiler.clone(), set).compile().unwrap().into_grammar()
    });
    let expected = results(&reference, &[]);
    assert_eq!(results(&optimised, &[]), expected, "{text}");
    assert_eq!(results(&optimised, &[(pass, false)]), expected, "without {pass}: {text}");
    expected
}

type Choices = &'static [&'static str];

fn any_sign(categories: Choices, values: Choices) -> impl Strategy<Value = String> {
    (select(categories), select(&["?n", "?n", "?m", "sg", "pl"][..]), select(values))
        .prop_map(|(category, number, value)| format!("{category}[NUM={number}, SEM={value}]"))
}

fn any_feature_grammar() -> impl Strategy<Value = String> {
    let closed = &["<owl>", r"<\x.hoot(x)>", r"<\y.hoot(y)>", r"<\x.see(x,?u)>", "(a, b)", "?u"];
    let open = &["<owl>", "?a", "<?a(?b)>", "<big(?b)>", r"<\x.(?a(x) & ?u)>", "(?a + ?b)"];
    let asked = &["?a", "?b", "?a", "?b", "?c", r"<\z.hoot(z)>"];
    let daughters = |arity| vec(any_sign(&["A", "A", "S"], asked), arity);
    let daughters = prop_oneof![3 => daughters(2), 1 => daughters(3)];
    let rule = (any_sign(&["A", "S"], open), daughters)
        .prop_map(|(mother, daughters)| format!("{mother} -> {}\n", daughters.join(" ")));
    let entries = |word| {
        let entry = any_sign(&["A"], closed).prop_map(move |sign| format!("{sign} -> '{word}'\n"));
        vec(entry, 1..4)
    };
    (any_sign(&["A"], asked), vec(rule, 1..7), entries("a"), entries("b")).prop_map(
        |(top, rules, a, b)| format!("S[SEM=?a] -> {top}\n") + &[rules, a, b].concat().concat(),
    )
}

#[test]
fn no_pass_changes_a_formula() {
    let mut readings = 0;
    let mut unbound = 0;
    check(40, (any_feature_grammar(), any_pass()), |(text, pass)| {
        let found = agreed(&Compiler::inline("random.fcfg", &text), pass, &text).concat();
        readings += found.len();
        unbound += found.iter().filter(|reading| reading.contains("?u")).count();
    });
    assert!(readings > 1000 && unbound > 100, "{readings} readings, {unbound} with variables");
}

const TYPES: &str = r#"
:begin :config. deleted-daughters := ARGS CALLS. parsing-packing-restrictor := G.
calls-path := CALLS. relation-tables := fits "fits.tsv". :end :config.
string := *top*. list := *top*. null := list. cons := list & [ FIRST *top*, REST list ].
v := *top*. xy := v. yz := v. x := xy. y := xy & yz. z := yz.
fits := *top* & [ ONE string, OTHER string ].
cat := *top* & [ F v, G v, KEY string ].
sign := *top* & [ ORTH list, ARGS list, CALLS list, CAT cat ].
:begin :instance. root := sign. :end :instance.
"#;

/// A definition's status, its body, and the alternatives at the path that the body ends in.
type Definition = (&'static str, String, Vec<String>);

fn any_definitions() -> impl Strategy<Value = Vec<Definition>> {
    let one_of = |choices: Choices| select(choices);
    let alternatives = || {
        let ty = || one_of(&["v", "xy", "yz", "x", "y", "z"]);
        vec((ty(), ty()).prop_map(|(f, g)| format!("[ F {f}, G {g} ]")), 1..4)
    };
    let entry = |word| {
        (one_of(&["string", "\"k\"", "\"l\""]), alternatives()).prop_map(move |(key, values)| {
            ("lex-entry", format!("ORTH < \"{word}\" >, CAT.KEY {key}, CAT"), values)
        })
    };
    let rule = (
        one_of(&["F", "G"]),
        one_of(&["ARGS.FIRST", "ARGS.REST.FIRST"]),
        one_of(&["", "CALLS < fits & [ ONE #one, OTHER #other ] >,"]),
        one_of(&["CAT", "ARGS.FIRST.CAT"]),
        alternatives(),
    );
    let rule = rule.prop_map(|(shared, up, call, place, values)| {
        let body = format!(
            "ORTH null, ARGS < [ CAT [ {shared} #s, KEY #one ] ], [ CAT [ F #s, KEY #other ] ] >,
             {call} CAT #up, {up}.CAT #up, {place}"
        );
        ("rule", body, values)
    });
    (vec(entry("a"), 1..3), entry("b"), vec(rule, 1..3))
        .prop_map(|(a, b, rules)| [a, vec![b], rules].concat())
}

/// With `spelled_out`, each alternative is a definition of its own.
fn tdl(definitions: &[Definition], spelled_out: bool) -> String {
    let mut text = TYPES.to_owned();
    for (number, (status, body, alternatives)) in definitions.iter().enumerate() {
        let joined = [format!("( {} )", alternatives.join(" | "))];
        let values =
            if spelled_out || alternatives.len() == 1 { &alternatives[..] } else { &joined };
        for (copy, value) in values.iter().enumerate() {
            text += &format!(
                ":begin :instance :status {status}.
                 d{number}{} := sign & [ {body} {value} ]. :end :instance.\n",
                "_".repeat(copy)
            );
        }
    }
    text
}

#[test]
fn a_disjunction_is_one_definition_for_each_alternative() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("fits.tsv"), "ONE\tOTHER\nk\tk\nk\tl\nl\tk\n").unwrap();
    let compiler = |text: &str| Compiler::inline(folder.path().join("random.tdl"), text);
    let mut readings = 0;
    check(25, (any_definitions(), any_pass()), |(definitions, pass)| {
        let [text, spelled_out] = [false, true].map(|how| tdl(&definitions, how));
        let found = agreed(&compiler(&text), pass, &text);
        let mut expected = results(&compiler(&spelled_out).compile().unwrap().into_grammar(), &[]);
        for readings in &mut expected {
            readings.iter_mut().for_each(|reading| reading.retain(|c| c != '_'));
            readings.sort();
        }
        assert_eq!(found, expected, "{text}");
        readings += found.concat().len();
    });
    assert!(readings > 1000, "only {readings} readings");
}

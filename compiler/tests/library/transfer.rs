//! Transfer: our example between English and Japanese, and one kind of rule at a time.

use std::collections::BTreeSet;

use grammarc::{Compiled, Compiler};
use grammarc_runtime::{Grammar, Limit, OwnedMrs, TransferError, TransferOptions};

use crate::{files, own, place};

/// Parses, transfers and generates.
pub(crate) fn translations(
    [source, rules, target]: [&Grammar; 3],
    sentence: &str,
) -> BTreeSet<String> {
    let mut transferer = rules.transferer().unwrap();
    let mut generator = target.generator().unwrap();
    let mut found = BTreeSet::new();
    for reading in source.parser().parse(sentence) {
        for mrs in transferer.transfer(&reading.mrs().unwrap().into()).unwrap() {
            found.extend(generator.generate(&mrs).map(|one| one.surface().to_owned()));
        }
    }
    found
}

#[test]
fn the_example_translates_in_both_directions() {
    let (english, japanese, forward) = (own("english"), own("japanese"), own("english-japanese"));
    let reverse = Compiler::new(place("grammars/english-japanese/config-reverse.tdl"));
    let reverse = reverse.compile().unwrap().into_grammar();
    let pairs = std::fs::read_to_string(place("grammars/english-japanese/pairs.tsv")).unwrap();
    let pairs: Vec<_> = pairs.lines().filter_map(|line| line.split_once('\t')).collect();
    assert!(pairs.len() > 5);
    for (one, other) in pairs {
        let there = translations([&english, &forward, &japanese], one);
        assert!(there.contains(other), "{one}: {there:?}");
        let back = translations([&japanese, &reverse, &english], other);
        assert!(back.contains(one), "{other}: {back:?}");
    }
    // Japanese leaves the article open, and our English grammar does not choose between "a" and "an".
    assert_eq!(
        Vec::from_iter(translations([&japanese, &reverse, &english], "手紙 が 届きました")),
        ["A letter arrived", "An letter arrived", "The letter arrived"]
    );
}

/// A transfer grammar with the example's types and these rules.
fn grammar(settings: &str, rules: &str) -> Grammar {
    compiled(settings, rules).into_grammar()
}

fn compiled(settings: &str, rules: &str) -> Compiled {
    let types = std::fs::read_to_string(place("grammars/english-japanese/types.tdl")).unwrap();
    let text = format!(
        r#"{types} optional-noun := noun & optional. flags :+ [ BLOCK string ].
        +upcase+ := string. quantifier_rel := predsort. some_q_rel := quantifier_rel.
        marked := rule & [ INPUT.RELS < [ ARG0 #x ] >,
                                     OUTPUT.RELS < [ ARG0 #x ], [ PRED "mark", ARG0 #x ] > ].
        :begin :instance :status rule. {rules} :end :instance."#
    );
    let config = format!(
        r#"grammar-top := "g.tdl". transfer := yes. semarg-type := u. mrs-rels-list := RELS.
        mrs-hcons-list := HCONS. {settings}"#
    );
    files(&[("config.tdl", &config), ("g.tdl", &text)]).1.unwrap()
}

fn rename(name: &str, kind: &str, old: &str, new: &str) -> String {
    format!(
        r#"{name} := {kind} & [ INPUT.RELS < [ PRED "{old}" ] >, OUTPUT.RELS < [ PRED "{new}" ] > ]."#
    )
}

/// An MRS with these predications, each given by its predicate and its arguments.
fn mrs(predications: &[&str]) -> OwnedMrs {
    let written = predications.iter().enumerate().map(|(number, one)| {
        let (predicate, roles) = one.split_once(' ').unwrap();
        format!(r#"[ "{predicate}" LBL: h1{number} {roles} ]"#)
    });
    format!("[ RELS: < {} > ]", written.collect::<String>()).parse().unwrap()
}

/// The predicates of each result.
fn predicates(grammar: &Grammar, predications: &[&str]) -> Vec<String> {
    let mut transferer = grammar.transferer().unwrap();
    let names =
        |mrs: OwnedMrs| Vec::from_iter(mrs.predications.into_iter().map(|one| one.predicate));
    transferer.transfer(&mrs(predications)).unwrap().map(|mrs| names(mrs).join(" ")).collect()
}

#[test]
fn rules_run_once_each_and_in_order() {
    let rules = rename("late", "noun", "b", "c") + &rename("early", "noun", "a", "b");
    let found = predicates(&grammar("", &rules), &["a ARG0: x1", "b ARG0: x2", "a ARG0: x3"]);
    assert_eq!(found, ["c b b"]);
}

#[test]
fn optional_rules_keep_the_old_mrs_and_equal_results_merge() {
    let kind = "optional-noun";
    let grammar = grammar("", &(rename("one", kind, "a", "b") + &rename("two", kind, "z", "y")));
    assert_eq!(predicates(&grammar, &["a ARG0: x1", "z ARG0: x2"]), ["a z", "z b", "a y", "b y"]);
    assert_eq!(predicates(&grammar, &["a ARG0: x1", "a ARG0: x2"]), ["a a", "a b", "b b"]);
}

#[test]
fn a_context_is_kept_and_a_filter_blocks() {
    let grammar = grammar(
        "",
        r#"r := noun & [ INPUT.RELS < [ PRED "a", ARG0 #x ] >, OUTPUT.RELS < [ PRED "b" ] >,
          CONTEXT.RELS < [ PRED "~^.with", ARG0 #x ] >, FILTER.RELS < [ PRED "not", ARG0 #x ] > ]."#,
    );
    let with = |more| predicates(&grammar, &["a ARG0: x1", "within ARG0: x1", more]);
    assert_eq!([with("not ARG0: x2"), with("not ARG0: x1")], [["within not b"], ["a within not"]]);
    assert_eq!(predicates(&grammar, &["a ARG0: x1", "within ARG0: x2"]), ["a within"]);
}

#[test]
fn a_flag_demands_what_unification_would_supply() {
    let outcomes = |flag: &str| {
        let rule = format!(
            r#"r := noun & [ INPUT.RELS < [ PRED "a", ARG0 #v & i ] >, OUTPUT.RELS < [ PRED "b" ] >,
              FLAGS.{flag} ]."#
        );
        let grammar = grammar("", &rule);
        ["a ARG0: i1", "a ARG0: x1"].map(|one| predicates(&grammar, &[one]).concat())
    };
    assert_eq!([outcomes("EQUAL < #v >"), outcomes("SUBSUME < #v >")], [["b", "a"], ["b", "b"]]);
}

#[test]
fn a_flagged_variable_must_fill_each_of_its_roles() {
    let rule = r#"r := noun & [ CONTEXT.RELS < [ PRED "c", ARG0 #x & x ] >, FLAGS.EQUAL < #x >,
        INPUT.RELS < [ PRED "a", ARG1 #x ] >, OUTPUT.RELS < [ PRED "b" ] > ].
        never := noun & [ INPUT.RELS < [ PRED "c" ] >, OUTPUT.RELS < [ PRED "d", ARG1 #new ] >,
        FLAGS.EQUAL < #new > ]."#;
    let grammar = grammar("", rule);
    let with = |one| predicates(&grammar, &["c ARG0: x1", one]).concat();
    assert_eq!([with("a ARG0: e2 ARG1: x1"), with("a ARG0: e2")], ["c b", "c a"]);
}

#[test]
fn an_absent_role_stays_absent_unless_the_instance_writes_it() {
    let written = r#"r := transitive & [ INPUT.RELS < [ PRED "c" ] >, OUTPUT.RELS < [ PRED "d", ARG2 x ] > ]."#;
    let grammar = grammar("", &(rename("plain", "transitive", "a", "b") + written));
    let mut transferer = grammar.transferer().unwrap();
    let mut roles = |one| {
        let result = transferer.transfer(&mrs(&[one])).unwrap().next().unwrap();
        Vec::from_iter(result.predications[0].arguments.iter().map(|role| &*role.0)).join(" ")
    };
    assert_eq!([roles("a ARG0: e1 ARG1: x2"), roles("c ARG0: e1")], ["ARG0 ARG1", "ARG0 ARG2"]);
}

#[test]
fn the_output_overwrites_a_copy() {
    let grammar = grammar(
        "",
        r#"r := rule & [ INPUT.RELS < [ PRED "a", ARG0.TENSE past ] >,
                        OUTPUT.RELS < +copy+ & [ ARG0.TENSE pres ] > ]."#,
    );
    let mut transferer = grammar.transferer().unwrap();
    let input = mrs(&["a ARG0: e1 [ e TENSE: past ] ARG1: x2"]);
    let result = transferer.transfer(&input).unwrap().next().unwrap();
    assert!(result.to_string().contains("TENSE: pres"), "{result}");
    assert!(result.predications[0].argument("ARG1").is_some(), "{result}");
}

#[test]
fn a_type_can_add_to_the_output_that_an_instance_lists() {
    let grammar = grammar("", &rename("r", "marked", "a", "b"));
    assert_eq!(predicates(&grammar, &["a ARG0: x1"]), ["b mark"]);
}

#[test]
fn a_prefix_marks_what_is_left_of_the_input() {
    let grammar = grammar(r#"input-relation-prefix := "ja:"."#, &rename("r", "noun", "ja:a", "a"));
    assert_eq!(predicates(&grammar, &["a ARG0: x1", "b ARG0: x2"]), ["ja:b a"]);
}

#[test]
fn an_error_names_the_rule_or_the_place() {
    let rules = rename("echo", "marked", "a", "a") + &rename("maybe", "optional-noun", "b", "c");
    let grammar = grammar("", &rules);
    let mut options = TransferOptions::default();
    options.limits.chart_megabytes = 1;
    let mut transferer = grammar.transferer_with(&options).unwrap();
    let mut error = |all: &[&str]| transferer.transfer(&mrs(all)).unwrap_err();
    assert_eq!(error(&["a ARG0: x1"]), TransferError::Loop("echo".into()));
    let chain: Vec<_> = (0..16).map(|at| format!("b ARG0: x{at} CARG: \"{at}\"")).collect();
    let chain: Vec<_> = chain.iter().map(String::as_str).collect();
    assert_eq!(error(&chain), TransferError::Limit("maybe".into(), Limit::Rewriting));
    assert_eq!(
        error(&["b ARG0: x1 [ x NUM: dual ]"]).to_string(),
        "`x1` has `NUM: dual`, which names no type"
    );
    options.rules = Some(vec!["ekko".to_owned()]);
    let unknown = grammar.transferer_with(&options).unwrap_err();
    assert_eq!(unknown, TransferError::UnknownRule("ekko".into()));
    assert_eq!(own("flights").transferer().unwrap_err(), TransferError::NoRules);
}

/// The predicates of the first result for an MRS with these parts.
fn first_result(grammar: &Grammar, parts: &str) -> String {
    let mut transferer = grammar.transferer().unwrap();
    let result = transferer.transfer(&format!("[ {parts} ]").parse().unwrap()).unwrap().next();
    Vec::from_iter(result.unwrap().predications.into_iter().map(|one| one.predicate)).join(" ")
}

#[test]
fn an_input_is_spelled_as_the_rules_spell_it() {
    let general =
        r#"q := noun & [ INPUT.RELS < [ PRED quantifier_rel ] >, OUTPUT.RELS < [ PRED "q" ] > ]."#;
    let rules = rename("r", "noun", "_A_n_rel", "b") + &rename("s", "noun", "~_v_", "v") + general;
    let grammar = grammar("", &rules);
    let with = |name| first_result(&grammar, &format!("RELS: < [ {name} LBL: h1 ARG0: x2 ] >"));
    assert_eq!(["_a_n", r#""_a_n""#, "_A_N_REL"].map(with), ["b"; 3]);
    assert_eq!(["some_q", r#""some_q_rel""#, "_go_v", "_go_p"].map(with), ["q", "q", "v", "_go_p"]);
}

#[test]
fn a_rule_may_change_only_a_spelling() {
    let rules = rename("r", "noun", "a_rel", "a") + &rename("s", "noun", "a", "b");
    assert_eq!(predicates(&grammar("", &rules), &["a_rel ARG0: x1", "a ARG0: x2"]), ["b b"]);
}

#[test]
fn a_backslash_belongs_to_the_regex() {
    let grammar = grammar("", &rename("r", "noun", r#"~^\"a\.\d\"$"#, "b"));
    assert_eq!(predicates(&grammar, &["a.1 ARG0: x1", "a-d ARG0: x2"]), ["a-d b"]);
}

#[test]
fn a_flagged_variable_must_fill_its_roles_in_the_filter_too() {
    for flag in ["EQUAL", "SUBSUME"] {
        let rule = format!(
            r#"r := noun & [ INPUT.RELS < [ PRED "a", ARG0 #x & x ] >, OUTPUT.RELS < [ PRED "b" ] >,
              FILTER.RELS < [ PRED "f", ARG2 #x ] >, FLAGS.{flag} < #x > ]."#
        );
        let grammar = grammar("", &rule);
        let with = |one| predicates(&grammar, &["a ARG0: x1", one]).concat();
        assert_eq!([with("f ARG1: x1"), with("f ARG2: x1")], ["f b", "a f"]);
    }
}

#[test]
fn a_flag_holds_for_every_slot_that_meets_its_variable() {
    let rule = r#"r := noun & [ INPUT.RELS < [ PRED "a", ARG0 #x & x, ARG1 #y ] >, FLAGS.EQUAL < #x >,
        CONTEXT.RELS < [ PRED "c", ARG0 #y ] >, OUTPUT.RELS < [ PRED "b" ] > ]."#;
    let grammar = grammar("", rule);
    let with = |one| predicates(&grammar, &["a ARG0: x1", one]).concat();
    assert_eq!([with("c ARG0: x2"), with("c ARG0: x1")], ["c b", "a c"]);
}

#[test]
fn only_the_two_ends_of_one_qeq_merge() {
    let grammar = grammar(
        "",
        r#"r := rule & [ INPUT.RELS < [ PRED "a", ARG1 #one ], [ PRED "b", ARG1 #one ] > ].
        s := rule & [ INPUT.RELS < [ PRED "c", ARG1 #one, ARG2 #two ], [ PRED "d", ARG1 #one, ARG2 #two ] > ]."#,
    );
    let with =
        |rels, hcons| first_result(&grammar, &format!("RELS: < {rels} > HCONS: < {hcons} >"));
    let pair = "[ a ARG1: h1 ] [ b ARG1: h2 ]";
    let three = "[ c ARG1: h1 ARG2: h2 ] [ d ARG1: h3 ARG2: h3 ]";
    assert_eq!([with(pair, "h1 qeq h2"), with(pair, "h2 qeq h1")], ["", ""]);
    assert_eq!([with(pair, "h1 qeq h3 h2 qeq h3"), with(pair, "h1 leq h2")], ["a b"; 2]);
    assert_eq!(with(three, "h1 qeq h3 h2 qeq h3"), "c d");
}

#[test]
fn what_only_the_lkb_obeys_gets_one_warning() {
    let block =
        |name| format!(r#"{name} := rule & [ INPUT.RELS < [ PRED "a" ] >, FLAGS.BLOCK "no" ]."#);
    let upcase =
        r#"t := noun & [ INPUT.RELS < [ PRED "b" ] >, OUTPUT.RELS < [ CARG +upcase+ ] > ]."#;
    let report = compiled("", &(block("r") + &block("s") + upcase)).report().to_string();
    assert_eq!(report.matches("warning[").count(), 2, "{report}");
    for text in ["`FLAGS.BLOCK` has no effect", "first of 2 rules", "`+upcase+` has no effect"] {
        assert!(report.contains(text), "{report}");
    }
}

/// How many results a rule gives for some predications, in each of which `#` is its number.
fn count(rule: &str, size: usize, parts: [&str; 2]) -> Result<usize, TransferError> {
    let [rels, hcons] = parts.map(|part| {
        let numbered = |at: usize| {
            part.replace('#', &at.to_string()).replace('+', &((at + 1) % size).to_string())
        };
        (0..size).map(numbered).collect::<Vec<_>>().join(" ")
    });
    let mrs = format!("[ RELS: < {rels} > HCONS: < {hcons} > ]").parse().unwrap();
    grammar("", rule).transferer().unwrap().transfer(&mrs).map(|results| results.len())
}

#[test]
fn like_predications_do_not_multiply_the_results() {
    let rule = rename("r", "optional-noun", "a", "b");
    let quantified = "[ q LBL: h1# ARG0: x2# RSTR: h3# ] [ a LBL: h4# ARG0: x2# ]";
    assert_eq!(count(&rule, 40, [quantified, "h3# qeq h4#"]), Ok(41));
    assert_eq!(count(&rule, 40, ["[ a LBL: h0 ARG0: x1# ]", ""]), Ok(41));
    // There are 108 necklaces of ten beads in two colours.
    assert_eq!(count(&rule, 10, ["[ a ARG0: x# ] [ next ARG0: x# ARG1: x+ ]", ""]), Ok(108));
}

#[test]
fn a_rule_is_said_to_feed_itself_only_if_it_does() {
    let rule = |kind, filtered| {
        format!(
            r#"r := {kind} & [ CONTEXT.RELS < [ PRED "a", ARG0 #x ], [ PRED "a", ARG0 #y ] >,
              FILTER.RELS < [ PRED "{filtered}", ARG0 #x, ARG1 #y ] >,
              OUTPUT.RELS < [ PRED "b", ARG0 #x, ARG1 #y ] > ]."#
        )
    };
    let parts = [r##"[ a ARG0: x# CARG: "#" ]"##, ""];
    assert_eq!(count(&rule("rule", "b"), 24, parts), Ok(1));
    assert_eq!(count(&rule("optional", "b"), 3, parts), Ok(64));
    for kind in ["rule", "optional"] {
        assert_eq!(count(&rule(kind, "c"), 24, parts), Err(TransferError::Loop("r".into())));
    }
}

#[test]
fn a_rule_that_wanders_for_ever_reaches_a_named_limit() {
    let rule = r#"r := rule & [ INPUT.RELS < [ PRED "at", ARG0 #x ] >, OUTPUT.RELS < [ PRED "at", ARG0 #y ] >,
        CONTEXT.RELS < [ PRED "next", ARG0 #x, ARG1 #y ] > ]."#;
    let outcome = count(rule, 200, ["[ at ARG0: x# ] [ next ARG0: x# ARG1: x+ ]", ""]);
    assert_eq!(outcome, Err(TransferError::Limit("r".into(), Limit::Applications)));
}

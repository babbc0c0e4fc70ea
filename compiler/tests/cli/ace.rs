//! `grammarc-ace`. tests/pydelphin.py drives it with the real PyDelphin.

use std::process::Command;

use crate::{ENGLISH, Run, converse, piped, scratch};

fn ace(arguments: &[&str]) -> Command {
    piped(env!("CARGO_BIN_EXE_grammarc-ace"), arguments)
}

#[test]
fn the_options_of_parsing() {
    let (_folder, image) = scratch("english.dat");
    ace(&["-g", ENGLISH, "-G", &image]).run().ok();
    let mut outputs = String::new();
    for options in [
        "-1Tf",
        "-q --udx=all --rooted-derivations -p",
        "--report-labels --show-probability",
        "--report-lab --rooted --packed-edge-ids --tnt-max-tags 2 --max-word=100000 -",
        "-E",
        "-E -v",
        "-R",
        "-L dog_n",
        "--max-words=2",
    ] {
        let output = ace(&["-g", &image]).args(options.split(' ')).given("the dog barks\n\n").ok();
        outputs += &format!("$ {options}\n{output}");
    }
    insta::assert_snapshot!(outputs);
}

#[test]
fn tsdb_answers_come_line_by_line() {
    let mut command = ace(&["-g", ENGLISH, "--tsdb-notes", "--tsdb-stdout", "--report-labels"]);
    let answers = converse(&mut command, &["the dog barks", "", "the wug"], "\n\n\n");
    assert!(answers[0].starts_with("NOTE: tsdb run: ") && answers[0].contains("(:readings . 1)"));
    assert!(answers[0].contains("(:tree . \"(\\\"S\\\""), "{}", answers[0]);
    assert!(answers[1].contains("(:readings . 0)"));
    let error = r#"(:error . "post-reduction lexical gap") (:comment . "unknown word `wug`")"#;
    assert!(answers[2].contains(error), "{}", answers[2]);
}

#[test]
fn a_line_that_names_an_encoding_is_answered_too() {
    let answers = converse(&mut ace(&["-g", ENGLISH]), &["; coding: utf-8", "I sleep"], "\n\n\n");
    assert!(answers[0].starts_with("SKIP: ; coding") && answers[1].starts_with("SENT: I sleep"));
}

#[test]
fn the_notes_have_the_words_that_scripts_look_for() {
    let ran = ace(&["-g", ENGLISH, "--max-words=2"]).given("I sleep\nthe wug\nthe dog barks\n");
    for note in [
        "NOTE: 1 readings, added ",
        "NOTE: lexemes do not span position 1 `wug'!\nNOTE: post reduction gap\n",
        "NOTE: giving up, too many words (3+)\nNOTE: ignoring `the dog barks'\n",
        "NOTE: parsed 1 / 3 sentences, avg ",
    ] {
        assert!(ran.err.contains(note), "{}", ran.err);
    }
}

#[test]
fn yy_tokens_name_rules_only_with_the_flag() {
    let input = concat!(
        r#"(1, 0, 1, 1, "the", 0, "null") (2, 1, 2, 1, "dog", 0, "plural-noun") "#,
        r#"(3, 2, 3, 1, "bark", 0, "null")"#,
    );
    assert!(ace(&["-g", ENGLISH, "-y", "--yy-rules"]).given(input).ok().contains(" plural-noun "));
    assert!(ace(&["-g", ENGLISH, "-y"]).given(input).ok().starts_with("SKIP"));
}

#[test]
fn what_is_not_supported_says_so() {
    assert!(ace(&["-V"]).run().ok().starts_with("ACE version 0.9.30\n"));
    ace(&["-g", ENGLISH, "--ubertagging=0.1"]).run().fails(1, "not supported");
    ace(&["-g", ENGLISH, "--max=1"]).run().fails(2, "--max");

    let (_folder, path) = scratch("config.tdl");
    std::fs::write(&path, "frozen grammar file: ace\0\0").unwrap();
    ace(&["-g", &path]).run().fails(1, "compiled by ACE");
}

#[test]
fn a_carriage_return_inside_a_line_is_a_blank() {
    let answer = |line| ace(&["-g", ENGLISH]).given(line).ok();
    assert!(answer("Kim\rsleeps\n").starts_with("SENT: Kim sleeps\n[ LTOP"));
    assert_eq!(answer("Kim\rsleeps\n"), answer("Kim sleeps\n"));
}

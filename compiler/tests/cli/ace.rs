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
        "-E",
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
    assert!(answers[2].contains("(:error . \"unknown word `wug`\")"));
}

#[test]
fn what_is_not_supported_says_so() {
    assert!(ace(&["-V"]).run().ok().starts_with("ACE version 0.9.30\n"));
    ace(&["-g", ENGLISH, "-e"]).run().fails(1, "generation (-e) is not supported");
    ace(&["-g", ENGLISH, "--ubertagging=0.1"]).run().fails(1, "not supported");

    let (_folder, path) = scratch("config.tdl");
    std::fs::write(path.replace("config", "rules"), "").unwrap();
    std::fs::write(&path, "grammar-top := \"rules.tdl\".\ntransfer := yes.\n").unwrap();
    ace(&["-g", &path]).run().fails(1, "transfer is not supported");
    std::fs::write(&path, "frozen grammar file: ace\0\0").unwrap();
    ace(&["-g", &path]).run().fails(1, "compiled by ACE");
}

//! `show`, `origin`, and the lints about rule types and lexical rules.

use std::fs;
use std::path::Path;

use crate::{ENGLISH, Ran, Run, TINY, grammarc, scratch};

/// Runs a command on a grammar's text, in the file `g.tdl`.
fn on(text: &str, command: &str, arguments: &[&str]) -> Ran {
    let (folder, path) = scratch("g.tdl");
    fs::write(path, text.to_owned() + &fs::read_to_string(TINY).unwrap()).unwrap();
    grammarc(&[command, "g.tdl"]).args(arguments).current_dir(&folder).run()
}

fn english(command: &str, arguments: &[&str]) -> Ran {
    grammarc(&[command, "."]).args(arguments).current_dir(Path::new(ENGLISH)).run()
}

const MORE: &str = r#"name := noun & [ NUM sg ] ; Never plural.
  """A proper name.
    It has no article.""".
name :+ [ ORTH string ].
short := word. pet := name & short. nick := name & short. diminutive := pet.
:begin :instance :status lex-entry. rex := pet & [ ORTH "Rex" ]. :end :instance.
"#;

#[test]
fn parts_of_a_definition() {
    let show = |arguments: &[&str]| on(MORE, "show", arguments).ok();
    insta::assert_snapshot!(
        [
            show(&["name", "--source", "--ancestors", "--descendants", "--entries"]),
            show(&["rex", "--path", "num"]),
            show(&["subject-verb", "--path", "2"]),
            show(&["--glb", "name", "short"]),
            show(&["--glb", "noun", "verb"]),
            show(&["--feature", "NUM"]),
        ]
        .join("\n")
    );
    on(MORE, "show", &["rex", "--path", "NUM.ORTH"]).fails(1, "`sg` at NUM has no ORTH");
    on(MORE, "show", &["rex", "--path", "NUMM"]).fails(1, "did you mean `NUM`?");
    on(MORE, "show", &["subject-verb", "--path", "3"]).fails(1, "there is no daughter 3");
    let json = &on(MORE, "show", &["name", "--path", "NUM", "--format", "json"]).json()[0];
    assert_eq!(json["doc"], "A proper name.\nIt has no article.");
    assert_eq!(json["structures"][0]["value"], "sg");
    assert_eq!(json["addenda"][0]["line"], 4);
}

#[test]
fn searches_give_the_same_in_an_image() {
    let (_folder, image) = scratch("english.image");
    grammarc(&["compile", ENGLISH, "-o", &image]).run().ok();
    let names = |ran: Ran| {
        ran.json().iter().map(|it| it["name"].as_str().unwrap().to_owned()).collect::<Vec<_>>()
    };
    let searches = [
        ["--word", "Barked", "bark_iv"],
        ["--predicate", "_dog_n_1_rel", "dog_n"],
        ["--trigger", "will_aux", "will_aux_trigger"],
        ["--trigger", "will_aux_trigger", "will_aux"],
    ];
    for [search, value, expected] in searches {
        let arguments = [search, value, "--format", "json"];
        assert_eq!(names(grammarc(&["show", &image]).args(arguments).run()), [expected]);
    }
    let found = &english("show", &["--word", "dog", "--format", "json"]).json()[0];
    assert!(found["place"]["text"].as_str().unwrap().starts_with("dog_n"));
    grammarc(&["show", &image, "--word", "dogg"]).run().fails(1, "did you mean `dog`?");
    grammarc(&["show", &image, "dog_n", "--source"]).run().fails(1, "an image holds no source");
    grammarc(&["origin", &image, "dog_n", "--path", "SYN"])
        .run()
        .fails(1, "an image holds no source");
}

#[test]
fn a_grammar_with_errors_still_answers() {
    let faulty = "mass := noun & [ NUM sg ORTH string ].\nodd := noun & [ NUM plural ].\n";
    let ran = on(faulty, "origin", &["kim", "--path", "NUM"]);
    assert!(ran.out.contains("`kim` says `sg` at NUM"), "{}", ran.out);
    ran.fails(1, "has 2 errors");
    assert!(on(faulty, "show", &["mass"]).out.contains("an error has cost it"));
}

#[test]
fn origins_in_edges() {
    let origin = |arguments: &[&str]| on(MORE, "origin", arguments);
    insta::assert_snapshot!(
        [
            origin(&["--sentence", "Rex sleeps", "--path", "2.NUM"]),
            origin(&["--sentence", "Rex sleeps", "--path", "1.NUM", "--same-as", "2.NUM"]),
            origin(&["--sentence", "Rex sleep", "--span", "1-2", "--path", "NUM"]),
        ]
        .map(Ran::ok)
        .join("\n")
    );
    origin(&["--sentence", "Rex sleep", "--path", "NUM"]).fails(1, "no edge covers the sentence");
    origin(&["--sentence", "Rex sleeps", "--reading", "2", "--path", "NUM"])
        .fails(1, "no reading 2");
    let json = &origin(&["rex", "--path", "NUM", "--format", "json"]).json()[0];
    assert_eq!(json["citations"][0]["place"]["column"], 22);
    assert_eq!(json["citations"][0]["chain"][1]["supertype"], "pet");
}

#[test]
fn lints_for_rule_types_and_lexical_rules() {
    let rules = "to-verb := verb & clause. to-noun := noun & clause.
inverted := clause & [ ARGS < verb, noun > ].
:begin :instance :status lex-rule.
again := %suffix (* s) to-noun & [ NUM pl, ARGS < noun & [ NUM pl ] > ].
once := %suffix (* s) to-noun & [ NUM pl, ARGS < noun & [ NUM sg ] > ].
verbed := to-verb & [ NUM sg, ARGS < noun & [ NUM sg ] > ].
nouned := to-noun & [ NUM sg, ARGS < verb & [ NUM sg ] > ].
:end :instance.
takes-noun := verb & clause & [ ARGS < noun > ]. in-use := takes-noun. idle := takes-noun.
:begin :instance :status lex-entry. sees := in-use & [ ORTH \"sees\" ]. :end :instance.\n";
    insta::assert_snapshot!(on(rules, "check", &[]).err);
}

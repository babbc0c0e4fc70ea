//! `grammarc treebank`.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use serde_json::{Value, json};

use crate::training::{TREEBANK, train};
use crate::{ENGLISH, Ran, Run, grammarc, scratch};

const ATTACHMENT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/grammars/attachment");
/// What `treebank decide` stored when it was first released.
const DECIDED: &str =
    concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/fixtures/attachment-1.treebank");

fn treebank(arguments: &[&str]) -> Ran {
    grammarc(&["treebank"]).args(arguments).run()
}

fn files(folder: &str) -> BTreeMap<String, String> {
    let read = |file: fs::DirEntry| {
        (file.file_name().into_string().unwrap(), fs::read_to_string(file.path()).unwrap())
    };
    Path::new(folder).read_dir().unwrap().flatten().map(read).collect()
}

/// Copies a folder, with one text in place of another.
fn copy(from: &str, to: &str, old: &str, new: &str) {
    fs::create_dir(to).unwrap();
    for (name, text) in files(from) {
        fs::write(Path::new(to).join(name), text.replace(old, new)).unwrap();
    }
}

fn update(grammar: &str, old: &str, new: &str) -> Vec<Value> {
    let report = treebank(&["update", grammar, old, "-o", new, "--format", "json"]).json();
    report[0]["items"].as_array().unwrap().clone()
}

fn each<'a>(items: &'a [Value], key: &str) -> Vec<&'a str> {
    items.iter().map(|item| item[key].as_str().unwrap()).collect()
}

/// A profile of one accepted item with these decisions, and no results.
fn profile(folder: &str, tokens: &str, trees: &str, decisions: &str) {
    let tables = [
        ("item", "i-id i-input", "1@cats see mice in hats\n"),
        ("parse", "parse-id i-id p-tokens", &format!("9@1@{tokens}\n")),
        ("tree", "parse-id t-version t-active", trees),
        ("decision", "parse-id t-version d-state d-type d-key d-start d-end", decisions),
    ];
    fs::create_dir(folder).unwrap();
    let mut schema = String::new();
    for (table, columns, rows) in tables {
        schema += &format!("{table}:\n  {} :string\n\n", columns.replace(' ', " :string\n  "));
        fs::write(Path::new(folder).join(table), rows).unwrap();
    }
    fs::write(Path::new(folder).join("relations"), schema).unwrap();
}

#[test]
fn discriminants_are_shown_under_decisions() {
    let show = |more: &[&str]| {
        treebank(&[&["discriminants", ATTACHMENT, "bats see mice in hats"], more].concat())
    };
    let list = show(&["--no", "1-5:high", "--format", "json"]).json().remove(0);
    let entry = |key| json!({"start": 0, "end": 1, "kind": "entry", "key": key, "trees": 1, "trees_without": 1});
    assert_eq!(list["discriminants"], json!([entry("flying-bats"), entry("wooden-bats")]));
    assert_eq!([&list["trees"], &list["exact"]], [&json!(2), &json!(true)]);
    let text = show(&["--span", "2-5"]).ok();
    assert!(text.ends_with("    2   2  2-5:bare@low  \"mice in hats\"\n"), "{text}");
    show(&["--no", "1-5:hihg"]).fails(1, "no tree of this sentence has `1-5:hihg`");
    show(&["--yes", "1-5:high", "--yes", "2-5:bare@low"])
        .fails(1, "`yes 2-5:bare@low` would leave no tree");
    show(&["--yes", "high"]).fails(2, "two vertices and a key");
}

#[test]
fn an_update_gives_each_item_its_fate() {
    let (_folder, home) = scratch("");
    let after = |name: &str, old: &str, new: &str| {
        let grammar = format!("{home}/{name}");
        copy(ATTACHMENT, &grammar, old, new);
        update(&grammar, DECIDED, &format!("{grammar}.new"))
    };
    let standings = |name: &str| {
        let status = treebank(&["status", &format!("{home}/{name}"), "--format", "json"]).json();
        each(status[0]["items"].as_array().unwrap(), "standing").join(" ")
    };
    let before = files(DECIDED);
    let same = after("same", "\0", "");
    assert_eq!(each(&same, "fate"), ["kept", "kept", "kept", "rejected", "unannotated"]);
    assert_eq!(standings("same.new"), "unannotated");

    let renamed = after("renamed", "hats :=", "caps :=");
    assert_eq!(each(&renamed, "fate")[..3], ["changed", "changed", "kept"]);
    assert_eq!(renamed[0]["removed"], json!([{"name": "hats", "words": "hats"}]));
    assert_eq!(renamed[0]["added"], json!([{"name": "caps", "words": "hats"}]));
    assert_eq!(standings("renamed.new"), "doubtful doubtful unannotated");

    let doubled = after("doubled", "see :=", "saw := verb & [ ORTH \"see\" ].\nsee :=");
    assert_eq!(each(&doubled, "fate")[..3], ["ambiguous"; 3]);
    assert_eq!(each(doubled[2]["open"].as_array().unwrap(), "key"), ["saw", "see"]);
    assert_eq!(each(&doubled[..3], "provisional"), ["old_tree"; 3]);
    assert_eq!(standings("doubled.new"), "doubtful doubtful doubtful unannotated");
    assert!(!files(&format!("{home}/doubled.new"))["result"].contains(" saw "));
    let strict = format!("{home}/strict");
    treebank(&["update", &format!("{home}/doubled"), DECIDED, "-o", &strict, "--strict"]).ok();
    assert_eq!(files(&strict)["preference"], "");

    let lost = after("lost", "high :=", "; high :=");
    assert_eq!(each(&lost, "fate")[..3], ["lost", "kept", "kept"]);
    assert_eq!(each(lost[0]["blamed"].as_array().unwrap(), "key"), ["high"]);
    assert_eq!([&lost[0]["trees"], &lost[0]["old_tree_parses"]], [&json!(1), &json!(false)]);
    // The decision is still there when the rule comes back.
    let mended = update(ATTACHMENT, &format!("{home}/lost.new"), &format!("{home}/mended"));
    assert_eq!(each(&mended, "fate")[..3], ["changed", "kept", "kept"]);

    let idle = after("idle", "high :=", "upper :=");
    assert_eq!(each(&idle, "fate")[..2], ["lost", "ambiguous"]);
    assert_eq!(each(idle[1]["blamed"].as_array().unwrap(), "key"), ["high"]);

    let unknown = after("unknown", "\"hats\"", "\"caps\"");
    assert!(unknown[0]["fate"] == "lost" && each(&unknown[..1], "error")[0].contains("hats"));
    assert_eq!(files(DECIDED), before);
}

#[test]
fn the_lkbs_decisions_are_replayed_in_their_latest_version() {
    let fate = |decisions: &str| {
        let (_folder, old) = scratch("old");
        profile(&old, "", "9@1@1\n9@2@1\n", &format!("9@1@1@3@GONE@1@5\n{decisions}"));
        let new = format!("{old}.new");
        let item = update(ATTACHMENT, &old, &new).remove(0);
        let written = files(&new);
        assert_eq!(written["decision"].lines().count(), decisions.lines().count());
        (item["fate"].as_str().unwrap().to_owned(), written["result"].contains(" high "))
    };
    assert_eq!(fate("9@2@1@3@LOW@2@5\n9@2@1@2@plural@2@3\n"), ("kept".into(), false));
    assert_eq!(fate("9@2@2@3@BARE@2@5\n9@2@-1@4@@-1@-1\n"), ("kept".into(), true));
    assert_eq!(fate("9@2@3@3@GONE@2@5\n9@2@4@3@LOW@2@5\n"), ("kept".into(), true));
    assert_eq!(fate("9@2@2@2@plural@2@3\n"), ("lost".into(), false));
    assert_eq!(fate("9@2@1@6@_see_v ARG1 _cat_n@0@0\n"), ("ambiguous".into(), false));
}

#[test]
fn without_its_old_tree_an_ambiguous_item_follows_precedent() {
    let provisional = |decisions: &str| {
        let (_folder, old) = scratch("old");
        profile(&old, "", "1@1@1\n2@1@1\n", decisions);
        fs::write(format!("{old}/item"), "1@cats see bats\n2@bats see mice\n").unwrap();
        fs::write(format!("{old}/parse"), "").unwrap();
        let second = update(ATTACHMENT, &old, &format!("{old}.new")).remove(1);
        assert_eq!(second["fate"], "ambiguous");
        let results = files(&format!("{old}.new")).remove("result").unwrap();
        (second["provisional"].clone(), results.matches("wooden-bats").count())
    };
    assert_eq!(provisional("1@1@1@8@wooden-bats@2@3\n"), (json!("precedent"), 2));
    assert_eq!(provisional(""), (Value::Null, 0));
}

#[test]
fn decisions_follow_their_words_when_the_tokens_change() {
    // An earlier grammar cut "cats" in two.
    let places = ["0:3", "3:4", "5:8", "9:13", "14:16", "17:21"];
    let token =
        |(at, place)| format!("({at}, {at}, {}, <{place}>, 1, \"w\", 0, \"null\") ", at + 1);
    let tokens: String = (0..).zip(places).map(token).collect();
    let (_folder, old) = scratch("old");
    profile(&old, &tokens, "9@1@1\n", "9@-1@1@7@bare\\slow@3@6\n");
    let new = format!("{old}.new");
    assert_eq!(update(ATTACHMENT, &old, &new)[0]["fate"], "kept");
    assert!(files(&new)["decision"].starts_with("9@1@1@7@bare\\slow@2@5@"));
    assert_eq!(update(ATTACHMENT, &new, &format!("{new}er"))[0]["fate"], "kept");
}

#[test]
fn an_item_is_decided_from_the_command_line() {
    let (_folder, gold) = scratch("gold");
    copy(DECIDED, &gold, "\0", "");
    let decide = |more: &[&str]| treebank(&[&["decide", ATTACHMENT, &gold], more].concat());
    decide(&["5", "--accept"]).fails(1, "2 trees are left");
    decide(&["6"]).fails(1, "has no item 6");
    decide(&["1", "--forget", "1-5:low"]).fails(1, "item 1 has no decision about `1-5:low`");
    assert_eq!(files(&gold), files(DECIDED));
    decide(&["1", "--forget", "1-5:high"]).fails(0, "item 1 is saved as unannotated");
    decide(&["5", "--yes", "2-3:bare@singular", "--accept"])
        .fails(0, "item 5 is saved as accepted");
    let status = treebank(&["status", &gold]).ok();
    assert_eq!(status, "unannotated 1  cats see mice in hats\nitems that need a person: 1 of 5\n");
}

#[test]
fn an_update_writes_over_nothing() {
    let (_folder, old) = scratch("old");
    copy(DECIDED, &old, "\0", "");
    let to = |new: &str| treebank(&["update", ATTACHMENT, &old, "-o", new]);
    to(&old).fails(1, "it exists already");
    to(&format!("{old}/new")).fails(1, "which is only read");
    assert_eq!(files(&old), files(DECIDED));
    fs::write(format!("{old}/decision"), "1@1@1@7@high@@one@5@\n").unwrap();
    to(&format!("{old}.new")).fails(1, "decision:1: expected a number as `d-start`");
    assert!(!Path::new(&format!("{old}.new")).exists());
}

#[test]
fn gold_trees_without_decisions_are_carried_over_for_training() {
    let (_folder, new) = scratch("new");
    let items = update(ENGLISH, TREEBANK, &new);
    assert!(items.iter().all(|item| item["fate"] == "kept"));
    let report = train(&new, &format!("{new}.mem"), &["--hold-out", "0"]).ok();
    assert!(report.contains(&format!("from: {0} of {0}", items.len())), "{report}");
}

//! Definitions, references, the hierarchy and renaming.

use serde_json::{Value, json};

use crate::desk::Desk;

fn found(desk: &mut Desk, method: &str, name: &str, marked: &str) -> Vec<String> {
    let locations = desk.at(method, name, marked);
    desk.cite_all(&locations)
}

#[test]
fn every_kind_of_name_leads_to_its_definition() {
    let desk = &mut Desk::new();
    let noun_stem = ["types.tdl:30 noun-stem", "verbs.tdl:2 noun-stem"];
    for (name, marked, places) in [
        ("lexicon.tdl", "noun-‸stem", &noun_stem[..]),
        ("lexicon.tdl", "\"𝄞\", HEAD.‸NUM", &["types.tdl:16 NUM"]),
        ("lexicon.tdl", "mou‸se :+", &["lexicon.tdl:2 mouse", "lexicon.tdl:14 mouse"]),
        ("rules.tdl", "#he‸ad & verb", &["rules.tdl:2 #head"]),
        ("top.tdl", "\"ru‸les\"", &["rules.tdl:1 "]),
        ("ace/config.tdl", "cla‸use", &["rules.tdl:1 clause"]),
        ("ace/config.tdl", ":= ‸ORTH", &["types.tdl:22 ORTH"]),
        ("ace/config.tdl", "irregs‸.tab", &["irregs.tab:1 "]),
        ("irregs.tab", "plu‸ral", &["inflection.tdl:3 plural_rule"]),
    ] {
        assert_eq!(found(desk, "definition", name, marked), places, "{marked}");
    }
    assert_eq!(desk.at("definition", "types.tdl", "; Li‸sts"), Value::Null);
}

#[test]
fn references_are_those_of_the_unsaved_text() {
    let desk = &mut Desk::new();
    desk.replace("lexicon.tdl", "dog :=", "\n\nit := pronoun & [ HEAD.CASE acc\ndog :=");
    let expected = ["types.tdl:14 acc", "types.tdl:33 acc", "lexicon.tdl:3 acc"];
    assert_eq!(found(desk, "references", "types.tdl", "‸acc :="), expected);
    let expected = ["rules.tdl:3 #n", "rules.tdl:4 #n"];
    assert_eq!(found(desk, "references", "rules.tdl", "#‸n,"), expected);
    let uses = desk.try_at("references", "rules.tdl", "‸clause", &Value::Null).unwrap();
    assert_eq!(desk.cite_all(&uses), ["ace/config.tdl:6 clause"]);
}

#[test]
fn grammars_for_nltk_have_diagnostics_definitions_and_references() {
    let desk = &mut Desk::new();
    desk.open_with("g.fcfg", "S -> N[NUM=?n] V[NUM=?n]\r\nN -> '𝄞'\r\nN -> 'b' N\r\nV -> 'c'\r\n");
    assert_eq!(desk.diagnostics(), [""; 0]);
    assert_eq!(found(desk, "definition", "g.fcfg", "-> ‸N"), ["g.fcfg:2 N", "g.fcfg:3 N"]);
    assert_eq!(found(desk, "references", "g.fcfg", "‸V ->"), ["g.fcfg:1 V", "g.fcfg:4 V"]);
    desk.replace("g.fcfg", "'𝄞'", "'𝄞' V[A=1, A=2]");
    assert_eq!(desk.diagnostics(), ["duplicate-feature g.fcfg:2 A"]);
}

#[test]
fn the_hierarchy_goes_up_and_down() {
    let desk = &mut Desk::new();
    let noun = desk.at("prepareTypeHierarchy", "lexicon.tdl", "HEAD ‸noun")[0].clone();
    assert_eq!(desk.cite_all(&json!([noun])), ["types.tdl:17 noun := head & [ CASE case ]."]);
    let mut step = |method: &str, item: &Value| {
        desk.editor.request(&format!("typeHierarchy/{method}"), json!({"item": item})).unwrap()
    };
    let names = |items: &Value| -> Vec<Value> {
        items.as_array().unwrap().iter().map(|item| item["name"].clone()).collect()
    };
    let above = step("supertypes", &noun);
    assert_eq!(names(&above), ["head"]);
    assert_eq!(names(&step("subtypes", &above[0])), ["noun", "verb"]);
}

#[test]
fn a_search_finds_types_features_and_instances() {
    let desk = &mut Desk::new();
    desk.open("rules.tdl");
    let symbols = desk.editor.request("workspace/symbol", json!({"query": "As"})).unwrap();
    let places: Value =
        symbols.as_array().unwrap().iter().map(|it| it["location"].clone()).collect();
    let expected =
        ["types.tdl:17 CASE", "types.tdl:7 LAST", "types.tdl:12 case", "types.tdl:28 phrase"];
    assert_eq!(desk.cite_all(&places)[..4], expected);
}

#[test]
fn a_renaming_reaches_every_file_and_leaves_the_grammar_sound() {
    let desk = &mut Desk::new();
    for (name, marked, new) in [
        ("lexicon.tdl", "noun-‸stem", "n-stem"),
        ("types.tdl", "‸NUM number", "NUMBER"),
        ("types.tdl", "‸ORTH string", "FORM"),
        ("rules.tdl", "‸clause", "sentence"),
        ("inflection.tdl", "‸plural_rule", "many_rule"),
        ("rules.tdl", "#‸n,", "#num"),
    ] {
        let edit = desk.try_at("rename", name, marked, &json!({"newName": new})).unwrap();
        desk.apply(&edit);
        assert_eq!(desk.diagnostics(), [""; 0], "{new}");
    }
    assert_eq!(desk.text("irregs.tab"), "mice many mouse\n");
    assert!(desk.text("quickcheck.txt").contains("PUSH(NUMBER)"));
    assert!(desk.text("model.mem").contains("(0) sentence many_rule verb-word]"));
    assert!(desk.text("rules.tdl").contains("[ NUMBER #num, CASE nom ]"));
    // A comment is no part of the grammar.
    assert!(desk.text("lexicon.tdl").contains("#| cat := noun-stem"));
}

#[test]
fn a_renaming_that_would_change_the_meaning_is_refused() {
    let desk = &mut Desk::new();
    for (name, marked, new, why) in [
        ("types.tdl", "‸sg :=", "PL", "the name `PL` is taken"),
        ("types.tdl", "‸sg :=", "a b", "`a b` cannot be a name in TDL"),
        ("types.tdl", "‸FIRST", "HD", "the compiler knows `FIRST` by its name"),
        ("types.tdl", "‸*top*", "top", "this name is not defined in the grammar"),
        ("rules.tdl", "#‸n,", "head", "the name `head` is taken"),
        (
            "irregs.tab",
            "‸plural",
            "many",
            "irregular forms name this rule, so it must end in `_rule`",
        ),
    ] {
        let refusal = desk.try_at("rename", name, marked, &json!({"newName": new})).unwrap_err();
        assert_eq!(refusal.message, why);
    }
    let range = desk.at("prepareRename", "rules.tdl", "#‸head");
    assert_eq!(&desk.text("rules.tdl")[desk.bytes("rules.tdl", &range)], "head");
}

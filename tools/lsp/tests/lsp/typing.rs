//! Hover and completion.

use crate::desk::Desk;

fn hover(desk: &mut Desk, name: &str, marked: &str) -> String {
    desk.at("hover", name, marked)["contents"]["value"].as_str().unwrap().to_owned()
}

/// What is offered at the `‸` of some text that is typed at the top of a file.
fn offered(desk: &mut Desk, name: &str, marked: &str) -> String {
    let typed = marked.replace('‸', "") + "\n";
    desk.splice(name, 0..0, &typed);
    let list = desk.at("completion", name, &format!("{marked}\n"));
    desk.splice(name, 0..typed.len(), "");
    let items = list["items"].as_array().into_iter().flatten();
    items.map(|item| item["label"].as_str().unwrap()).collect::<Vec<_>>().join(" ")
}

#[test]
fn a_type_shows_its_parents_and_its_docstring_as_text() {
    let shown = hover(&mut Desk::new(), "lexicon.tdl", "noun-‸stem");
    let start =
        "```tdl\nnoun-stem := stem.\n```\n\n````text\nA noun before it is ```inflected```.\n````";
    assert!(shown.starts_with(start), "{shown}");
    assert!(shown.contains("ORTH \"dog\"") && shown.contains("ARGS null"), "{shown}");
}

#[test]
fn a_path_shows_its_value_and_where_that_came_from() {
    let desk = &mut Desk::new();
    let shown = hover(desk, "lexicon.tdl", "‸HEAD.NUM sg");
    assert!(shown.contains("HEAD noun &\n[ NUM sg,\n  CASE case ]"), "{shown}");
    assert!(shown.contains("types.tdl:32: `noun-stem` says `noun` at HEAD"), "{shown}");
    let shown = hover(desk, "rules.tdl", "verb & [ ‸NUM");
    assert!(shown.contains("ARGS.REST.FIRST.HEAD.NUM number"), "{shown}");
    let shown = hover(desk, "rules.tdl", "‸clause");
    assert!(shown.contains("HEAD #1 & verb"), "{shown}");
    assert!(hover(desk, "ace/config.tdl", "‸clause").contains("clause := phrase."));
}

#[test]
fn the_value_is_that_of_the_text_just_typed() {
    let desk = &mut Desk::new();
    hover(desk, "lexicon.tdl", "‸dog");
    desk.replace("lexicon.tdl", "\"dog\" ].", "\"dog\", RELS <! sg !>, HEAD.NUM pl, HEAD");
    let shown = hover(desk, "lexicon.tdl", "pl, ‸HEAD");
    assert!(shown.contains("NUM pl") && shown.contains("`noun-stem` says `noun`"), "{shown}");
    let shown = hover(desk, "lexicon.tdl", "‸RELS");
    assert!(shown.contains("[ FIRST sg,\n      REST #1 ],\n  LAST #1 & list ]"), "{shown}");
}

#[test]
fn only_what_fits_is_offered_in_a_definition_that_is_half_typed() {
    let desk = &mut Desk::new();
    for (marked, expected) in [
        ("new := noun-stem & [ ‸", "ORTH HEAD ARGS RELS"),
        ("new := noun-stem & [ HEAD.‸", "NUM CASE"),
        ("new := noun-stem & [ HEAD [ NUM sg, ca‸", "CASE"),
        // A feature of a subtype gives the value that type.
        ("new := word & [ HEAD [ ‸ ] ].", "NUM CASE SUBJ"),
        ("new := word & [ HEAD [ ‸ ] & verb ].", "NUM SUBJ"),
        ("new := noun-stem & [ HEAD.CASE ‸", "acc nom case *top*"),
        ("new := noun-stem & [ HEAD ‸", "mass-noun noun *top* head"),
        // The types have a glb, but the structures do not unify.
        ("new := noun-stem & [ HEAD.NUM pl, HEAD ‸", "noun *top* head"),
        (
            "new := word & [ ARGS < [ HEAD.NUM #n & sg ], word & [ HEAD.NUM #n & ‸",
            "sg *top* number",
        ),
        ("new := word & [ ORTH nonsense HEAD, HEAD.NUM s‸", "sg"),
        ("new := word & [ HEAD #head, ARGS < [ HEAD #‸", "#head"),
        ("new := noun-‸", "noun-stem"),
        ("new := word. ‸", ""),
        ("new := word & ; [ ‸", ""),
        ("new := word & [ ORTH \"‸\" ].", ""),
    ] {
        assert_eq!(offered(desk, "lexicon.tdl", marked), expected, "{marked}");
    }
}

#[test]
fn a_type_is_not_held_to_the_value_that_is_being_replaced() {
    let desk = &mut Desk::new();
    let list = desk.at("completion", "types.tdl", "noun & [ NUM ‸sg");
    assert_eq!([&list["items"][0]["label"], &list["items"][1]["label"]], ["pl", "sg"]);
    assert_eq!(offered(desk, "verbs.tdl", "noun-stem :+ [ HEAD.‸"), "NUM CASE");
    assert_eq!(offered(desk, "verbs.tdl", "new := word & [ NEW verb & [ ‸"), "NUM SUBJ");
}

#[test]
fn an_item_replaces_all_of_the_word_that_has_been_typed() {
    let desk = &mut Desk::new();
    desk.replace("lexicon.tdl", "HEAD.NUM sg", "HEAD mass-n");
    let edit = &desk.at("completion", "lexicon.tdl", "mass-n‸ ]")["items"][0]["textEdit"];
    assert_eq!(&desk.text("lexicon.tdl")[desk.bytes("lexicon.tdl", &edit["range"])], "mass-n");
    assert_eq!(edit["newText"], "mass-noun");
}

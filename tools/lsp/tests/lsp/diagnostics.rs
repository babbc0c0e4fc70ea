//! Finding the grammar, and what is said of it.

use std::fs;

use serde_json::json;

use crate::desk::Desk;
use crate::editor::uri;

const NONE: [&str; 0] = [];

#[test]
fn a_file_is_checked_with_the_usual_config_unless_another_is_chosen() {
    let mut desk = Desk::new();
    desk.open("lexicon.tdl");
    assert_eq!(desk.diagnostics(), NONE);

    let verbless =
        ["missing-root ace/config-verbless.tdl:1 ", "unknown-type lexicon.tdl:11 verb-word"];
    let settings = json!({"settings": {"grammarc": {"config": "ace/config-verbless.tdl"}}});
    desk.editor.notify("workspace/didChangeConfiguration", settings);
    assert_eq!(desk.diagnostics(), verbless);
    desk.editor.notify("workspace/didChangeConfiguration", json!({"settings": {"grammarc": {}}}));
    assert_eq!(desk.diagnostics(), NONE);

    let mut desk = Desk::with_options(&json!({"config": "ace/config-verbless.tdl"}));
    desk.open("lexicon.tdl");
    assert_eq!(desk.diagnostics(), verbless);
    // The chosen config does not include this file.
    desk.replace("verbs.tdl", "HEAD verb", "HEAD vreb");
    assert!(desk.diagnostics().contains(&"unknown-type verbs.tdl:1 vreb".to_owned()));
}

#[test]
fn a_setting_that_names_no_file_is_reported() {
    let mut desk = Desk::with_options(&json!({"config": "nowhere.tdl"}));
    desk.open("lexicon.tdl");
    assert_eq!(desk.diagnostics(), NONE);
    assert!(desk.editor.warnings[0]["message"].as_str().unwrap().contains("nowhere.tdl"));
}

#[test]
fn a_script_is_found_too() {
    let mut desk = Desk::new();
    fs::remove_dir_all(desk.root.join("ace")).unwrap();
    fs::create_dir(desk.root.join("lkb")).unwrap();
    let script = "(read-tdl-type-files-aux (list (lkb-pathname (parent-directory) \"types.tdl\")))
        (read-tdl-lex-file-aux (lkb-pathname (parent-directory) \"lexicon.tdl\"))";
    fs::write(desk.root.join("lkb/script"), script).unwrap();
    let found = desk.at("definition", "lexicon.tdl", "noun-‸stem");
    assert_eq!(desk.cite_all(&found), ["types.tdl:30 noun-stem"]);
}

#[test]
fn a_file_that_lies_outside_its_grammars_folder_is_found_too() {
    let with_verbs_in = |folder: &str| {
        let desk = Desk::new();
        fs::create_dir_all(desk.root.join("languages/english")).unwrap();
        fs::create_dir_all(desk.root.join(folder)).unwrap();
        for entry in fs::read_dir(&desk.root).unwrap().map(Result::unwrap) {
            let name = entry.file_name().into_string().unwrap();
            let folder = if name == "verbs.tdl" { folder } else { "languages/english" };
            if !["languages", "common"].contains(&&*name) {
                fs::rename(entry.path(), desk.root.join(folder).join(name)).unwrap();
            }
        }
        let top = desk.text("languages/english/top.tdl");
        let top = top.replace("verbs", &format!("../../{folder}/verbs"));
        fs::write(desk.root.join("languages/english/top.tdl"), top).unwrap();
        desk
    };
    let mut above = with_verbs_in("languages");
    above.open("languages/verbs.tdl");
    assert_eq!(above.diagnostics(), NONE);

    // Only another of its files leads to this grammar, whichever is opened first.
    let mut names = ["common/verbs.tdl", "languages/english/rules.tdl"];
    for _ in 0..2 {
        let mut beside = with_verbs_in("common");
        names.iter().for_each(|name| beside.open(name));
        assert_eq!(beside.diagnostics(), NONE);
        names.reverse();
    }

    #[cfg(unix)]
    {
        let mut linked = with_verbs_in("common");
        let link = linked.root.join("languages/english/verbs.tdl");
        std::os::unix::fs::symlink("../../common/verbs.tdl", link).unwrap();
        linked.open("languages/english/verbs.tdl");
        assert_eq!(linked.diagnostics(), NONE);
    }
}

#[test]
fn a_new_file_joins_the_grammar_that_comes_to_include_it() {
    let mut desk = Desk::new();
    desk.open_with("more.tdl", "ash := noun-stem & [ ORTH \"ash\" ].");
    assert!(desk.diagnostics().contains(&"unknown-type more.tdl:1 noun-stem".to_owned()));
    desk.replace("top.tdl", ":include \"lexicon\".", ":include \"lexicon\". :include \"more\".");
    desk.editor.notify("textDocument/didSave", desk.document("top.tdl"));
    assert_eq!(desk.diagnostics(), NONE);
}

#[test]
fn unsaved_text_gives_diagnostics_in_other_files_until_it_is_closed() {
    let mut desk = Desk::new();
    desk.replace("types.tdl", "[ HEAD noun ].", "[ HEAD noun & [ CASE acc ] ].");
    assert_eq!(desk.diagnostics(), ["type-clash lexicon.tdl:14 nom"]);
    let clash = &desk.editor.published[&uri(&desk.root.join("lexicon.tdl"))]["diagnostics"][0];
    let related = json!([clash["relatedInformation"][0]["location"]]);
    assert_eq!(desk.cite_all(&related), ["types.tdl:32 acc"]);

    desk.open("rules.tdl");
    desk.editor.notify("textDocument/didClose", desk.document("types.tdl"));
    assert_eq!(desk.diagnostics(), NONE);
}

#[test]
fn a_change_on_the_disk_is_followed() {
    let mut desk = Desk::new();
    desk.open("lexicon.tdl");
    assert_eq!(desk.diagnostics(), NONE);
    let path = desk.root.join("verbs.tdl");
    fs::write(&path, "verb-word := word & [ HEAD verb & [ NUM sg ] ].").unwrap();
    assert_eq!(desk.diagnostics(), ["type-clash lexicon.tdl:11 pl"]);

    fs::remove_file(&path).unwrap();
    assert!(desk.diagnostics().contains(&"missing-file top.tdl:3 \"verbs\"".to_owned()));
    fs::write(&path, "verb-word := word & [ HEAD verb ].").unwrap();
    assert_eq!(desk.diagnostics(), NONE);
}

#[cfg(unix)]
#[test]
fn a_device_is_not_read() {
    let mut desk = Desk::new();
    desk.replace("ace/config.tdl", "../irregs.tab", "/dev/null");
    assert_eq!(desk.diagnostics(), ["unreadable-file ace/config.tdl:7 \"/dev/null\""]);
}

#[test]
fn a_lint_stays_in_its_place_while_an_entry_is_typed() {
    let mut desk = Desk::new();
    desk.replace("lexicon.tdl", "elm := noun-stem", "elm := stem");
    desk.replace("lexicon.tdl", "\"elm\"", "\"elm\", HEAD verb");
    assert_eq!(desk.diagnostics(), ["unused-entry lexicon.tdl:16 elm"]);
    let version = desk.replace("lexicon.tdl", "dog :=", "\n\ndog :=");
    let first = desk.editor.checked(&desk.root.join("lexicon.tdl"), version);
    assert_eq!(first[0]["range"]["start"], json!({"line": 17, "character": 0}));
}

#[test]
fn did_you_mean_is_a_quick_fix() {
    for (name, right, wrong) in [
        ("lexicon.tdl", "mass-noun", "Mass-nuon"),
        ("lexicon.tdl", "HEAD.NUM sg", "HEAD.NMU sg"),
        ("rules.tdl", "word & [ HEAD #head", "word & [ HEAD #haed"),
        ("top.tdl", "\"verbs\"", "\"vrebs\""),
        ("top.tdl", "lex-rule", "lex-rul"),
        ("ace/config.tdl", "spanning-only-rules", "spaning-only-rules"),
        ("ace/config.tdl", "parsing-roots := root", "parsing-roots := rot"),
    ] {
        let mut desk = Desk::new();
        let sound = desk.text(name);
        let start = sound.find(right).unwrap();
        desk.replace(name, right, wrong);
        let mut params = desk.document(name);
        let cursor = crate::editor::position(&sound, start);
        params["range"] = json!({"start": cursor, "end": cursor});
        let actions = desk.editor.request("textDocument/codeAction", params).unwrap();
        assert_eq!(actions.as_array().unwrap().len(), 1, "{wrong}: {actions}");
        desk.apply(&actions[0]["edit"]);
        assert_eq!(desk.text(name), sound);
    }
}

#[test]
fn positions_hold_with_crlf_marks_and_wide_characters() {
    let faulty = "clef := noun-stem & [ ORTH \"𝄞\", HEAD nuon ].\r\noak := nuon-stem.\r\n";
    let starts = |desk: &mut Desk| {
        desk.editor.settle();
        let all = &desk.editor.published[&uri(&desk.root.join("lexicon.tdl"))]["diagnostics"];
        let start = |index: usize| {
            ["line", "character"].map(|key| all[index]["range"]["start"][key].as_u64().unwrap())
        };
        [start(0), start(1)]
    };
    let mut desk = Desk::new();
    fs::write(desk.root.join("lexicon.tdl"), format!("\u{feff}{faulty}")).unwrap();
    // An editor takes the mark off when it reads the file.
    desk.open("rules.tdl");
    assert_eq!(starts(&mut desk), [[0, 38], [1, 7]]);
    // One that keeps it in its text counts it.
    desk.open("lexicon.tdl");
    assert_eq!(starts(&mut desk), [[0, 39], [1, 7]]);
    desk.replace("lexicon.tdl", "\u{feff}", "");
    assert_eq!(starts(&mut desk), [[0, 38], [1, 7]]);
    desk.replace("lexicon.tdl", "nuon ]", "noun ]");
    desk.replace("lexicon.tdl", "nuon-", "noun-");
    assert_eq!(desk.diagnostics()[0], "no-orthography lexicon.tdl:2 oak");
}

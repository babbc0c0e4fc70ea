//! What `grammarc test` says has changed.

use std::fs;
use std::path::Path;

use serde_json::{Value, json};

use crate::{ENGLISH, Ran, Run, grammarc, scratch};

struct Folder(tempfile::TempDir);

impl Folder {
    fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(scratch("").0);
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    fn write(&self, name: &str, text: &str) {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    /// Copies the English grammar to `edited`, with some texts replaced.
    fn edit_english(&self, edits: &[(&str, &str)]) {
        for file in Path::new(ENGLISH).read_dir().unwrap().map(Result::unwrap) {
            let Ok(text) = fs::read_to_string(file.path()) else { continue };
            let text = edits.iter().fold(text, |text, (from, to)| text.replace(from, to));
            self.write(&format!("edited/{}", file.file_name().display()), &text);
        }
    }

    fn test(&self, arguments: &[&str]) -> Ran {
        grammarc(&["test"]).args(arguments).current_dir(&self.0).run()
    }

    /// The lines from the number of changes on.
    fn changes(&self, arguments: &[&str]) -> String {
        let ran = self.test(arguments);
        let lines = ran.out.lines().skip_while(|line| !line.ends_with("since the saved run"));
        assert!(ran.out.contains("since the saved run"), "{}", ran.err);
        lines.collect::<Vec<_>>().join("\n")
    }
}

const SENTENCES: &str = "the dog barks\nLee sleeps\nKim sees the cat in the park\n\
    the big cat sleeps\nKim chases Sandy\nLea sleeps\nKim sings and the cat sleeps\n";

#[test]
fn each_change_is_grouped_and_its_difference_named() {
    let folder = Folder::with(&[("s.txt", SENTENCES)]);
    folder.test(&[ENGLISH, "s.txt", "--save", "before.run", "--save-profile", "before"]);
    folder.edit_english(&[
        ("\"_bark_v_1\"", "\"_woof_v_1\""),
        ("< \"Lee\" >", "< \"Lea\" >"),
        ("\nnoun-pp := island-postmodification &\n  [", "\n; ["),
        ("\nadjective-noun :=", "\nadjective-head :="),
        ("\ns-and-s :=", "\n; "),
        (
            "\nchase_tv :=",
            "\nchase_2 := transitive & [ ORTH < \"chase\" >, KEY.PRED \"_b\" ].\nchase_tv :=",
        ),
    ]);
    let changes = folder.changes(&["edited", "s.txt", "--against", "before.run"]);
    insta::assert_snapshot!(changes);

    // A profile says the same, and gives the sentences numbers.
    let of_profile = folder.changes(&["edited", "before", "--against", "before", "--threads", "1"]);
    assert!(of_profile.contains("other meanings: the dog barks  [item 1]"), "{of_profile}");
    let unnumbered = of_profile.lines().map(|line| line.split("  [item").next().unwrap());
    assert_eq!(unnumbered.collect::<Vec<_>>().join("\n"), changes);

    let fixture = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/fixtures/english-2.run");
    let ran = folder.test(&["edited", "s.txt", "--against", fixture, "--format", "json"]);
    let report: Value = serde_json::from_str(&ran.out).unwrap();
    assert_eq!(report["coverage"], json!({"count": 5, "of": 7}));
    let changes = report["changes"].as_array().unwrap();
    let change = changes.iter().find(|change| change["input"] == "the dog barks").unwrap();
    assert_eq!(change["kind"], "other-meanings");
    assert_eq!(
        change["differences"],
        json!([{"kind": "predicate", "place": null, "before": "_bark_v_1", "after": "_woof_v_1"}])
    );
}

#[test]
fn the_order_of_predications_is_no_change() {
    let folder = Folder::with(&[("s.txt", "the dog barks\n")]);
    folder.test(&[ENGLISH, "s.txt", "--save-profile", "before"]).ok();
    let result = folder.read("before/result");
    let mrs = result.split('@').find(|field| field.starts_with("[ LTOP")).unwrap();
    let mut reversed: grammarc_runtime::OwnedMrs = mrs.parse().unwrap();
    reversed.predications.reverse();
    folder.write("before/result", &result.replace(mrs, &reversed.to_string().replace("x3", "x33")));
    assert_ne!(folder.read("before/result"), result);
    let changes = folder.changes(&[ENGLISH, "s.txt", "--against", "before"]);
    assert_eq!(changes, "0 changes since the saved run");
}

#[test]
fn an_ill_formed_meaning_is_reported_and_lowers_edm() {
    let folder = Folder::with(&[("s.txt", "the dog barks\n")]);
    folder.test(&[ENGLISH, "s.txt", "--save-profile", "gold"]).ok();
    folder.write("gold/preference", "1@1@0\n");
    assert!(folder.test(&[ENGLISH, "gold"]).ok().contains("F-score 100.00%, on 1 sentence"));
    folder.edit_english(&[("SYN.HOOK.XARG #subject, KEY.ARG1 #subject ]", "KEY.ARG1 entity ]")]);
    insta::assert_snapshot!(folder.test(&["edited", "gold"]).ok());
}

const CATALAN: &str = "S -> S S | A\nA -> 'a'\n";

#[test]
fn a_gold_tree_that_is_outranked_or_lost_is_named() {
    // Two trees for a row of a's: to the left by `L`, and to the right by `R`.
    let both = "S -> L | R\nL -> L A | A\nR -> A R | A\nA -> 'a'\n";
    let folder = Folder::with(&[
        ("s.txt", "a a\n"),
        ("both.cfg", both),
        ("left.cfg", &both.replace("L | R", "L")),
        ("left.mem", "(0) [1 (0) S L] 1 {0 0 0 0} [0 0]"),
        ("right.mem", "(0) [1 (0) S R] 1 {0 0 0 0} [0 0]"),
    ]);
    folder.test(&["both.cfg", "s.txt", "--model", "right.mem", "--save-profile", "gold"]).ok();
    folder.write("gold/preference", "1@1@0\n");
    folder.test(&["both.cfg", "gold", "--model", "right.mem", "--save", "before.run"]).ok();

    for before in ["before.run", "gold"] {
        let outranked = ["both.cfg", "gold", "--model", "left.mem", "--against", before];
        let said = folder.test(&outranked).ok();
        assert!(said.contains("gold outranked: a a  [item 1]\n    it was reading 1, and is 2\n"));
        assert!(said.contains("    \"a a\": R → L\n"), "{said}");
        let lost = folder.test(&["left.cfg", "gold", "--against", before]);
        assert!(lost.out.contains("gold lost: a a  [item 1]\n"), "{}", lost.out);
        assert_eq!(lost.code, Some(1));
    }
    // The gold trees may be in the earlier profile alone.
    assert_eq!(folder.test(&["left.cfg", "s.txt", "--against", "gold"]).code, Some(1));

    // Without a comparison it fails nothing, nor does it once the loss has been saved.
    let said = folder.test(&["left.cfg", "gold", "--save", "after.run"]).ok();
    assert!(said.starts_with("no gold tree: a a  (a rule rejects its daughters: S)"), "{said}");
    folder.test(&["left.cfg", "gold", "--against", "after.run"]).ok();
    assert!(folder.test(&["both.cfg", "gold", "--against", "after.run"]).ok().contains("regained"));

    // A gold tree beyond the readings that are looked at is still found, and still written.
    let best = ["both.cfg", "gold", "--model", "left.mem", "-n", "1", "--save-profile", "best"];
    assert!(!folder.test(&best).ok().contains("no gold tree"));
    let again = folder.test(&["both.cfg", "best", "--model", "right.mem"]).ok();
    assert!(again.contains("exact match: 1 of 1"), "{again}");
}

#[test]
fn readings_that_are_not_kept_are_compared_too() {
    // Nine words have 1,430 readings.
    let folder = Folder::with(&[
        ("s.txt", "a a a a a a a a a\n"),
        ("g.cfg", CATALAN),
        ("reordered.cfg", &CATALAN.replace("S S | A", "A | S S")),
        ("renamed.cfg", &CATALAN.replace('A', "B")),
    ]);
    let saved = folder.test(&["g.cfg", "s.txt", "--save", "g.run", "--save-profile", "g"]);
    saved.fails(0, "for 1 sentence, only 500 readings are written");
    for before in ["g.run", "g"] {
        let changes = |grammar| folder.changes(&[grammar, "s.txt", "--against", before]);
        assert_eq!(changes("reordered.cfg"), "0 changes since the saved run");
        assert!(changes("renamed.cfg").contains("other trees: a a"));
    }
    assert!(
        folder.changes(&["renamed.cfg", "s.txt", "--against", "g.run"]).contains("\"a\": A → B")
    );
    let few = folder.changes(&["g.cfg", "s.txt", "--against", "g.run", "-n", "3"]);
    assert_eq!(few, "0 changes since the saved run");
}

#[test]
fn the_case_of_a_name_in_a_profile_does_not_count() {
    let tiny = fs::read_to_string(crate::TINY).unwrap().replace("kim :=", "kiM :=");
    let folder = Folder::with(&[("s.txt", "Kim sleeps\n"), ("g.tdl", &tiny)]);
    folder.test(&["g.tdl", "s.txt", "--save-profile", "p"]).ok();
    for result in [folder.read("p/result"), folder.read("p/result").to_uppercase()] {
        folder.write("p/result", &result);
        assert_eq!(
            folder.changes(&["g.tdl", "p", "--against", "p"]),
            "0 changes since the saved run"
        );
    }
}

#[test]
fn a_profile_is_never_replaced_and_a_skeleton_has_nothing_to_compare() {
    let folder = Folder::with(&[("s.txt", "a\n"), ("g.cfg", CATALAN)]);
    folder.test(&["g.cfg", "s.txt", "--save-profile", "p"]).ok();
    folder.test(&["g.cfg", "p", "--save-profile", "p"]).fails(1, "it exists already");
    folder.test(&["g.cfg", "s.txt", "--against", "p", "--save", "p/tree"]).fails(1, "destroy data");
    folder.write("p/parse", "");
    folder.test(&["g.cfg", "s.txt", "--against", "p"]).fails(1, "`p` has no parses");
}

//! The lints, `explain`, `show`, `test`, `tune` and the HTML page.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::{ENGLISH, Run, TINY, grammarc, scratch};

/// Runs in a grammar's folder, so that messages have short paths.
fn within(folder: impl AsRef<Path>, arguments: &[&str]) -> Command {
    let mut command = grammarc(arguments);
    command.current_dir(folder);
    command
}

#[test]
fn lints() {
    let (folder, path) = scratch("g.tdl");
    let faults = "adverb := word. particle := word.
:begin :instance :status rule.
dead := clause & [ ARGS < noun, particle > ].
again := clause & [ ARGS < clause > ].
:end :instance. :begin :instance :status lex-entry.
soon := adverb & [ ORTH \"soon\" ].
:end :instance.\n";
    fs::write(path, faults.to_owned() + &fs::read_to_string(TINY).unwrap()).unwrap();
    insta::assert_snapshot!(within(&folder, &["check", "g.tdl"]).run().err);
    assert_eq!(grammarc(&["check", ENGLISH]).run().err, "");
}

#[test]
fn show() {
    let show = |name| within(Path::new(TINY).parent().unwrap(), &["show", "tiny.tdl", name]).run();
    insta::assert_snapshot!(
        ["noun", "subject-verb", "sleeps", "root"].map(|name| show(name).ok()).join("\n")
    );
    show("nuon").fails(1, "did you mean `noun`?");
}

#[test]
fn our_grammars_pass_their_tests() {
    for name in ["english", "japanese", "flights"] {
        let summary =
            within(Path::new(ENGLISH).with_file_name(name), &["test", ".", "sentences.txt"])
                .run()
                .ok();
        assert!(summary.contains("(100.0%)\novergeneration: 0 of "), "{summary}");
    }
}

#[test]
fn a_run_of_format_1_says_what_has_changed() {
    let (folder, grammar) = scratch("g.tdl");
    fs::write(
        grammar,
        fs::read_to_string(TINY)
            .unwrap()
            .replace("\"sleep\", NUM pl", "\"sleep\"")
            .replace("kim :=", "kim_n :="),
    )
    .unwrap();
    fs::write(
        folder.path().join("s.txt"),
        "; a comment\nKim sleeps\nZoë sleeps\n*Kim sleep\nSam sleeps\n",
    )
    .unwrap();
    let test = |options: &[&str]| within(&folder, &["test", "g.tdl", "s.txt"]).args(options).run();
    let fixture = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/fixtures/tiny-1.run");
    let ran = test(&["--against", fixture, "--save", "now.run"]);
    assert_eq!(ran.code, Some(1));
    insta::assert_snapshot!(ran.out);
    assert!(test(&["--against", "now.run"]).out.contains("0 changes"));
    test(&["--save", "s.txt"]).fails(1, "it is left as it is");
}

#[test]
fn a_profile_changes_the_plan_and_no_result() {
    let (_folder, profile) = scratch("english.profile");
    let corpus = [
        "the dog sees the cat in the park",
        "does the dog bark?",
        "who sees the dogs and the cats",
    ]
    .join("\n");
    fs::write(format!("{profile}.txt"), &corpus).unwrap();
    grammarc(&["tune", ENGLISH, &format!("{profile}.txt"), "-o", &profile]).run().ok();
    let parse = |options: &[&str]| {
        let ran = grammarc(&["parse", ENGLISH, "--format", "ace", "--stats"])
            .args(options)
            .given(&corpus);
        let predicts = !ran.err.contains("prediction_rejected: 0");
        let mut lines: Vec<_> = ran.ok().lines().map(str::to_owned).collect();
        lines.sort();
        (lines, predicts)
    };
    let learnt = fs::read_to_string(&profile).unwrap();
    assert!(learnt.contains("\nwants ^") && learnt.contains("\nlast "), "{learnt}");
    let image = |starts: &[&str]| {
        let is_kept = |line: &&str| starts.iter().any(|start| line.starts_with(start));
        fs::write(&profile, learnt.lines().filter(is_kept).collect::<Vec<_>>().join("\n")).unwrap();
        let image = format!("{profile}.image");
        grammarc(&["compile", ENGLISH, "--profile", &profile, "-o", &image]).run().ok();
        fs::read(image).unwrap()
    };
    assert!(image(&["grammarc"]) != image(&["grammarc", "wants", "has"]), "paths are not used");
    // Which passes `tune` chooses depends on timing, so one is named here.
    fs::write(&profile, learnt + "with prediction\n").unwrap();
    let plain = parse(&[]);
    let tuned = parse(&["--profile", &profile]);
    assert_eq!(plain.0, tuned.0);
    assert_eq!((plain.1, tuned.1), (false, true));
    assert!(grammarc(&["parse", TINY, "--profile", &profile]).run().err.contains("1 warning"));
    grammarc(&["parse", TINY, "--profile", TINY]).run().fails(1, "not a tuning profile");
}

#[test]
fn text_stays_text_in_a_page() {
    let hostile = "<script>alert(\"x\")</script> the dog";
    for command in [&["parse", "--fragments"][..], &["explain"]] {
        let page = grammarc(command).args([ENGLISH, hostile, "--format", "html"]).run().ok();
        assert!(
            page.contains("&#60;script&#62;")
                && page.contains(">NP</text>")
                && !page.contains("<script")
        );
    }
}

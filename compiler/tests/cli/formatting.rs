//! `grammarc fmt`.

use std::fs;

use super::{Run, grammarc, scratch};

const UNTIDY: &str = "a:=b&\r\n[F c].\r\n";
const TIDY: &str = "a := b &\r\n  [ F c ].\r\n";

#[test]
fn a_folder_is_checked_and_formatted() {
    let (folder, rules) = scratch("rules.mtr");
    let root = folder.path().to_str().unwrap();
    let kept = [
        ("config.tdl", "grammar-top   := \"a.tdl\".\n"),
        ("notes.txt", UNTIDY),
        (".hidden.tdl", UNTIDY),
        ("tidy.tdl", TIDY),
    ];
    for (name, text) in kept {
        fs::write(folder.path().join(name), text).unwrap();
    }
    fs::write(&rules, UNTIDY).unwrap();

    let check = grammarc(&["fmt", "--check", root]).run();
    assert_eq!(check.out, format!("{rules}\n"));
    check.fails(1, "would change 1 file");
    assert_eq!(fs::read_to_string(&rules).unwrap(), UNTIDY);

    assert_eq!(grammarc(&["fmt", root]).run().ok(), format!("{rules}\n"));
    assert_eq!(fs::read_to_string(&rules).unwrap(), TIDY);
    assert_eq!(grammarc(&["fmt", "--check", root]).run().ok(), "");
    for (name, text) in kept {
        assert_eq!(fs::read_to_string(folder.path().join(name)).unwrap(), text);
    }
    let named = grammarc(&["fmt", &format!("{root}/config.tdl")]).run();
    assert!(named.err.contains("it holds ACE's settings"), "{}", named.err);
}

#[test]
fn a_faulty_file_is_left_alone_and_the_next_is_formatted() {
    let (folder, faulty) = scratch("a.tdl");
    let text = "a:=b.\nc:=d&[F].\ne:=f.\n";
    fs::write(&faulty, text).unwrap();
    fs::write(folder.path().join("b.tdl"), UNTIDY).unwrap();
    grammarc(&["fmt", folder.path().to_str().unwrap()]).run().fails(1, "a.tdl:2:");
    assert_eq!(fs::read_to_string(&faulty).unwrap(), text);
    assert_eq!(fs::read_to_string(folder.path().join("b.tdl")).unwrap(), TIDY);
    grammarc(&["fmt", "absent.tdl"]).run().fails(1, "cannot read `absent.tdl`");
}

#[test]
fn standard_input_is_never_lost() {
    assert_eq!(grammarc(&["fmt", "-"]).given(UNTIDY).ok(), TIDY);
    grammarc(&["fmt", "--check", "-"]).given(UNTIDY).fails(1, "would change");
    let faulty = grammarc(&["fmt", "-"]).given("a := [");
    assert_eq!(faulty.out, "a := [");
    faulty.fails(1, "standard input:1:");
}

//! The examples must not compile, and must say why.

use std::process::Command;

/// What rustc says of an example. With `--workspace`, the dependencies are those already built.
fn errors(example: &str) -> String {
    let output = Command::new(env!("CARGO"))
        .args(["build", "--workspace", "--offline", "--color=never", "--example", example])
        .args(["--features", "macro-consumer/must-fail"])
        .output()
        .unwrap();
    assert!(!output.status.success(), "{example} compiled");
    String::from_utf8(output.stderr).unwrap()
}

#[test]
fn naming_a_removed_rule() {
    let errors = errors("removed_rule");
    assert!(errors.contains("`VERB_OBJECT` in module `tiny::rules`"), "{errors}");
    assert!(errors.contains("1 previous error"), "{errors}");
}

#[test]
fn a_faulty_file_is_named_with_its_line() {
    let errors = errors("faulty_file");
    assert!(errors.contains("faulty.tdl:5:") && errors.contains("did you mean `noun`"), "{errors}");
}

#[test]
fn a_faulty_inline_grammar_has_the_lines_of_its_rust_file() {
    let errors = errors("faulty_inline");
    assert!(errors.contains("faulty_inline.rs:7:") && errors.contains("`sing`"), "{errors}");
    let errors = self::errors("faulty_fcfg");
    assert!(errors.contains("faulty_fcfg.rs:6:"), "{errors}");
}

#[test]
fn a_missing_procedure() {
    let errors = errors("missing_procedure");
    assert!(errors.contains("missing: `even`"), "{errors}");
}

#[test]
fn a_denied_warning() {
    let errors = errors("denied_warning");
    assert!(errors.contains("error[not-a-statement]") && errors.contains(".rs:6:"), "{errors}");
}

#[test]
fn what_the_types_forbid() {
    let errors = errors("forbidden_by_types");
    assert!(errors.contains("Round::Blob { .. }` not covered"), "{errors}");
    assert!(errors.contains("no field `colour`"), "{errors}");
}

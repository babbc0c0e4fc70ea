//! `suggest` and `sentences`, and what `parse` says of a sentence with no reading.

use crate::{Run, converse, grammarc};

const HOME: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/grammars/home.tdl");

#[test]
fn each_line_is_answered_before_the_next_is_read() {
    let lines = ["", "dim the l", "dim the light ", "\"x\" "];
    let answers = converse(&mut grammarc(&["suggest", HOME, "--format", "jsonl"]), &lines, "\n");
    let wanted = [
        r#"{"input":"","words":["are","dim","is","turn"],"complete":false}"#,
        r#"{"input":"dim the l","words":["light","lights"],"complete":false}"#,
        r#"{"input":"dim the light ","words":[],"complete":true}"#,
        r#"{"input":"\"x\" ","words":[],"complete":false}"#,
    ];
    assert_eq!(answers, wanted.map(|line| format!("{line}\n")));
}

#[test]
fn a_bad_line_gets_an_error_and_the_rest_their_answers() {
    let mut command = grammarc(&["suggest", HOME, "--format", "jsonl", "--max-words", "2"]);
    let answers = command.given("are the lights \nturn \n").json();
    assert_eq!(answers[0]["error"], "reached the limit on words");
    assert_eq!(answers[1]["words"], serde_json::json!(["off", "on"]));
    grammarc(&["suggest", HOME, "--root", "x", ""]).run().fails(1, "no start symbol is named `x`");
}

#[test]
fn suggestions_as_text() {
    let text = grammarc(&["suggest", HOME, "turn ", "dim the light"]).run().ok();
    assert_eq!(
        text,
        "turn …\n  off on\ndim the light…\n  light lights\n  (a sentence as it stands)\n"
    );
}

#[test]
fn sentences_are_listed_and_sampled() {
    let all = grammarc(&["sentences", HOME, "--length", "3"]).run().ok();
    assert_eq!(all, "dim the light\ndim the lights\ndim the torch\ndim the torches\n");
    let some = grammarc(&["sentences", HOME, "--length", "3", "--sample", "9"]).run().ok();
    assert_eq!(some.lines().filter(|&line| all.lines().any(|known| known == line)).count(), 9);
}

#[test]
fn parse_shows_the_first_line_of_the_rejection() {
    let text = grammarc(&["parse", HOME, "are the fan on"]).run().ok();
    let line = "`fan` cannot follow `are the`; expected `ceiling`, `lights` or `torches`";
    assert_eq!(text, format!("are the fan on\n  no readings: {line}\n"));
    let count = grammarc(&["parse", HOME, "--count", "are the fan on"]).run().ok();
    assert_eq!(count, "are the fan on\n  no readings\n");
}

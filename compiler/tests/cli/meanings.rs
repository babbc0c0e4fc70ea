//! The commands that read MRSs: `generate`, `transfer`, and the round trip.

use crate::{ENGLISH, Run, converse, grammarc, piped, scratch};

const JAPANESE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../grammars/japanese");
const TRANSFER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../grammars/english-japanese");

fn meaning(sentence: &str) -> String {
    let answers = grammarc(&["parse", ENGLISH, "--format", "jsonl", sentence]).run().json();
    answers[0]["results"][0]["mrs"].as_str().unwrap().to_owned()
}

#[test]
fn the_pipeline_takes_each_format() {
    for format in ["text", "jsonl", "ace"] {
        let parsed = grammarc(&["parse", ENGLISH, "--format", format]).given("Kim arrived\nwug\n");
        let moved = grammarc(&["transfer", TRANSFER, "--format", format]).given(parsed.ok());
        let answers = grammarc(&["generate", JAPANESE, "--format=jsonl"]).given(moved.ok()).json();
        let [answer] = &answers[..] else { panic!("{format}: {answers:?}") };
        let mut results = answer["results"].as_array().unwrap().iter();
        assert!(results.any(|result| result["surface"] == "キム が 来ました"), "{answer}");
    }
}

#[test]
fn a_faulty_mrs_gets_its_own_answer_on_any_number_of_threads() {
    let good = meaning("Kim chases Lee");
    let input = format!("{good}\n[ RELS: < [ a LBL: ] > ]\n{}\n{good}\n", good.replace("_1", "_2"));
    for threads in ["1", "3"] {
        let arguments = ["generate", ENGLISH, "--format", "jsonl", "-n1", "--threads", threads];
        let answers = grammarc(&arguments).given(&input).json();
        assert_eq!(Vec::from_iter(answers.iter().map(|one| &one["readings"])), [1, 0, 0, 1]);
        assert!(answers[1]["error"].as_str().unwrap().contains("line 2, column 20"), "{answers:?}");
        assert!(answers[2]["error"].as_str().unwrap().ends_with("did you mean `_chase_v_1`?"));
        let result = &answers[3]["results"][0];
        assert!(["surface", "derivation", "mrs"].iter().all(|key| result[key].is_string()));
    }
}

/// The sentences and the errors that `generate` gives for some text, and its notes.
fn generated(input: &str) -> (Vec<String>, String) {
    let ran = grammarc(&["generate", ENGLISH, "--format=jsonl", "-n1"]).given(input);
    let notes = ran.err.clone();
    let said = |answer: serde_json::Value| {
        let surface = answer["results"][0]["surface"].as_str();
        surface.or(answer["error"].as_str()).unwrap().to_owned()
    };
    (ran.json().into_iter().map(said).collect(), notes)
}

#[test]
fn sentences_and_fragments_are_never_taken_for_mrss() {
    let sentences = format!(
        "[1] wug\nKim sleeps\n[ wug\n{{a}} wug\nLee sleeps wug\n{}\n  [2] wug\nLee sleeps\n",
        meaning("Kim arrived")
    );
    for format in ["text", "jsonl", "ace"] {
        let mut parse = grammarc(&["parse", ENGLISH, "--robust", "--format", format]);
        let (said, notes) = generated(&parse.given(&sentences).ok());
        assert_eq!(said, ["Kim sleeps", "Lee sleeps"], "{format}");
        assert_eq!(notes.matches("has no MRS, and is passed over").count(), 6, "{format}: {notes}");
    }
}

#[test]
fn json_is_read_however_it_is_spelled_and_its_faults_are_answered() {
    let mut parse = grammarc(&["parse", ENGLISH, "--robust", "--format", "jsonl"]);
    let answers = parse.given("Kim sleeps wug\nLee sleeps\n").json();
    let whole = answers[1].to_string();
    let input = [
        answers[0].to_string().replace("\":", "\" : "),
        format!("{:#}", answers[1]),
        whole[..whole.len() - 40].to_owned(),
        r#"{"meaning": "[ RELS: < > ]"}"#.to_owned(),
        r#"{"mrs": {"top": "h0"}}"#.to_owned(),
        serde_json::json!({ "mrs": meaning("Kim sleeps") }).to_string().replace('K', "\\u004b"),
    ];
    let line = input[1].lines().count() + 2;
    let expected = [
        "Lee sleeps".to_owned(),
        format!("the JSON at line {line} is cut short"),
        format!("the JSON at line {} has no MRS under a key `mrs`", line + 1),
        format!("the JSON at line {} has an `mrs` that is no string of SimpleMRS", line + 2),
        "Kim sleeps".to_owned(),
    ];
    assert_eq!(generated(&input.join("\n")).0, expected);
}

#[test]
fn an_mrs_of_any_length_gets_one_answer() {
    let predication = format!("[ _dog_n_1 LBL: h1 ARG0: x2 ]{}\n", " ".repeat(1000));
    let long = |count| format!("[ LTOP: h0 RELS: <\n{}> ]\n", predication.repeat(count));
    let (said, _) = generated(&(long(2000) + &long(20_000) + &meaning("Kim sleeps")));
    let [many, too_long, last] = &said[..] else { panic!("{} answers", said.len()) };
    assert!(many.contains("256"), "{many}");
    assert_eq!(too_long, "line 2003 reached the limit on the length of an MRS (16777216 bytes)");
    assert_eq!(last, "Kim sleeps");
}

fn ace(arguments: &[&str]) -> std::process::Command {
    piped(env!("CARGO_BIN_EXE_grammarc-ace"), arguments)
}

#[test]
fn in_aces_place_each_mrs_is_answered_at_once() {
    let good = meaning("Kim arrived");
    let amid_text = format!("SENT: Kim arrived\n\noops\nfirst {good} and last");
    let lines = [&*good, "[1] oops", "[ RELS: < [ a LBL: ] > ]", &amid_text];
    let mut generator = ace(&["-g", ENGLISH, "-e", "--tsdb-notes", "--tsdb-stdout"]);
    let answers = converse(&mut generator, &lines, "\n\n");
    let has = |text| Vec::from_iter(answers.iter().map(|answer| answer.contains(text)));
    assert_eq!(has("(:results . ("), [true; 4]);
    assert_eq!(has("(:surface . \"Kim arrived\")"), [true, false, false, true]);

    let ran = ace(&["-g", TRANSFER]).given(lines.join("\n"));
    assert!(ran.err.contains("NOTE: line 6 has no MRS"), "{}", ran.err);
    let filled: Vec<_> = ran.ok().lines().map(|line| line.contains("_来る_v_come")).collect();
    assert_eq!(filled, [true, false, false, false, true, false]);
    ace(&["-g", ENGLISH, "-e"]).given("[ oops ]\n").fails(255, "generated 0 / 1 sentences");
}

#[test]
fn in_aces_place_an_mrs_that_is_no_sentence_has_no_error() {
    let inputs = ["[ RELS: < [ _dog_n_1 LBL: h1 ARG0: x2 ] > ]", "[ oops ]"].join("\n");
    let out = ace(&["-g", ENGLISH, "-e", "--tsdb-stdout"]).given(inputs).out;
    let answers: Vec<_> = out.lines().filter(|line| line.starts_with("(:results")).collect();
    assert!(answers[0].contains("(:comment . ") && !answers[0].contains("(:error"), "{out}");
    assert!(answers[1].contains("(:error . \"illformed input MRS\") (:comment . "), "{out}");
}

#[test]
fn a_round_trip_names_the_limit_that_cut_it_short() {
    let (_folder, path) = scratch("sentences.txt");
    std::fs::write(&path, format!("Kim sleeps{}\n", " in the park".repeat(8))).unwrap();
    let mut test = grammarc(&["test", ENGLISH, &path, "--round-trip"]);
    let out = test.args(["--timeout", "1"]).run().out;
    assert!(out.contains("(cut short: reached the limit on time)"), "{out}");
    assert!(out.contains("%), and at least "), "{out}");
}

#[test]
fn a_round_trip_lists_what_comes_back() {
    let (_folder, path) = scratch("sentences.txt");
    std::fs::write(&path, "Kim sleeps\nKim chases Lee\n*Lee is chased by Kim\n").unwrap();
    let ran = grammarc(&["test", ENGLISH, &path, "--round-trip"]).run();
    let expected = "back: Kim chases Lee\n  also: *Lee is chased by Kim\n\
                    round trip: 2 of 2 (100.0%), and 1 other string\n";
    assert!(ran.out.ends_with(expected), "{}", ran.out);
}

#[test]
fn the_wrong_kind_of_grammar_is_refused() {
    let old = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/fixtures/japanese-1.image");
    grammarc(&["generate", old]).run().fails(1, "compile the grammar again");
    grammarc(&["generate", TRANSFER]).run().fails(1, "use `transfer`");
    grammarc(&["parse", TRANSFER]).run().fails(1, "use `transfer`");
    grammarc(&["transfer", ENGLISH]).run().fails(1, "not a transfer grammar");
}

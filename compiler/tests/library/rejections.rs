//! The error value of a sentence with no reading.

use grammarc_runtime::{Limit, ParseError, RejectionReason};

use crate::inline;
use crate::suggestions::{PATTERNS, VERB_LAST, home};

#[test]
fn a_sentence_that_parses_has_none() {
    assert_eq!(home().suggester().diagnose("dim the lights"), None);
}

#[test]
fn a_sentence_that_ends_too_soon() {
    let rejection = home().suggester().diagnose("are the").unwrap();
    assert_eq!(
        (&rejection.reason, rejection.range.clone()),
        (&RejectionReason::UnexpectedEnd, 7..7)
    );
    let error: Box<dyn std::error::Error + Send + Sync> = rejection.into();
    let message = "more is needed after `are the`; expected `ceiling`, `lights` or `torches`";
    assert_eq!(error.to_string(), message);
}

#[test]
fn one_value_is_to_blame() {
    let rejection = home().suggester().diagnose("dim  the heater").unwrap();
    assert_eq!((rejection.range.clone(), &*rejection.found), (9..15, "heater"));
    assert_eq!(rejection.expected, ["light", "lights", "torch", "torches"]);
    let clash = rejection.clash.unwrap();
    assert_eq!(clash.path, ["KIND"]);
    assert_eq!([clash.found, clash.wanted], ["heater", "dimmable"]);
}

#[test]
fn ranges_count_bytes() {
    let grammar = inline("last.fcfg", VERB_LAST);
    let mut suggester = grammar.suggester();
    let rejection = suggester.diagnose("er ihn grüßt wir").unwrap();
    assert_eq!((rejection.range, rejection.could_end), (15..18, true));
    // The mistake is the object, though only a verb would show that.
    let rejection = suggester.diagnose("er ihm helfen").unwrap();
    assert_eq!(rejection.range, 3..6);
    assert_eq!(
        rejection.clash.unwrap().to_string(),
        "has `dat` as its CASE, where `acc` would fit"
    );
}

#[test]
fn messages() {
    let grammar = home();
    let mut suggester = grammar.suggester();
    let mut first_line = |sentence| {
        suggester.diagnose(sentence).unwrap().to_string().lines().next().unwrap().to_owned()
    };
    assert_eq!(first_line("are the lihgts on"), "unknown word `lihgts`; did you mean `lights`?");
    assert_eq!(
        first_line("dimm teh light"),
        "unknown words `dimm`, `teh`; did you mean `dim` in place of `dimm`?"
    );
    assert_eq!(first_line("turn"), "more is needed after `turn`; expected `off` or `on`");
    assert_eq!(first_line("turn the fan"), "`the` cannot follow `turn`; expected `off` or `on`");
    assert_eq!(
        first_line("dim the light on"),
        "`on` cannot follow `dim the light`; expected nothing more"
    );
    assert_eq!(first_line("on"), "`on` cannot come first; expected `are`, `dim`, `is` or `turn`");
    assert_eq!(first_line(" "), "the sentence is empty; expected `are`, `dim`, `is` or `turn`");
}

#[test]
fn a_limit_is_a_reason_too() {
    let rejection = home().suggester().diagnose(&"the ".repeat(200)).unwrap();
    assert_eq!(rejection.reason, RejectionReason::Stopped(ParseError::Limit(Limit::Words)));
}

#[test]
fn a_kind_of_word_can_be_expected() {
    let grammar = inline("patterns.fcfg", PATTERNS);
    let mut suggester = grammar.suggester();
    let rejection = suggester.diagnose("set heater warm degrees").unwrap();
    assert_eq!(rejection.to_string(), "unknown word `warm`; expected <Number>");
    let unclosed = suggester.diagnose("say \"good night").unwrap();
    assert_eq!(
        (unclosed.reason, unclosed.expected_kinds.len()),
        (RejectionReason::UnexpectedEnd, 1)
    );
    assert_eq!(suggester.diagnose("say \"a b\" 7").unwrap().range, 10..11);
}

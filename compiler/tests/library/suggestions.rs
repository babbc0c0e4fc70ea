//! What may come next, and a grammar's sentences.

use std::time::Duration;

use grammarc::Compiler;
use grammarc_runtime::{
    Grammar, Limit, NewWord, Options, OwnedSuggester, ParseError, Pass, Suggester,
};

use crate::{inline, own, place, sentences, with};

pub fn home() -> Grammar {
    Compiler::new(place("tests/grammars/home.tdl")).compile().unwrap().into_grammar()
}

/// The verb, which comes last, decides what can stand before it.
pub const VERB_LAST: &str = "
S -> N[NUM=?n, CASE=nom] N[CASE=?c] V[NUM=?n, OBJ=?c]
N[NUM=sg, CASE=nom] -> 'er'
N[NUM=pl, CASE=nom] -> 'wir'
N[CASE=acc] -> 'ihn'
N[CASE=dat] -> 'ihm'
N[CASE=gen] -> 'seiner'
V[NUM=sg, OBJ=acc] -> 'grüßt'
V[NUM=pl, OBJ=dat] -> 'helfen'
";

fn words(suggester: &mut Suggester<'_>, prefix: &str) -> String {
    suggester.suggest(prefix).unwrap().words.join(" ")
}

#[test]
fn suggestions_obey_unification_and_are_inflected() {
    let grammar = home();
    let suggester = &mut grammar.suggester();
    assert_eq!(words(suggester, ""), "are dim is turn");
    assert_eq!(words(suggester, "are the "), "ceiling lights torches");
    assert_eq!(words(suggester, "dim the "), "light lights torch torches");
    assert_eq!(words(suggester, "Is the "), "ceiling fan heater light torch");
    assert_eq!(words(suggester, "dim the heater "), "");
    assert_eq!(words(suggester, "wug the "), "");
}

#[test]
fn entries_of_several_words_are_offered_a_word_at_a_time() {
    let mut suggester = OwnedSuggester::new(home());
    assert_eq!(suggester.suggest("turn ").unwrap().words, ["off", "on"]);
    assert_eq!(suggester.suggest("are the ceiling ").unwrap().words, ["fans"]);
    assert_eq!(suggester.suggest("is the ceiling f").unwrap().words, ["fan"]);
}

#[test]
fn a_last_word_is_being_typed() {
    let grammar = home();
    let mut suggester = grammar.suggester();
    let typing = suggester.suggest("dim the Li").unwrap();
    assert_eq!((typing.start, typing.complete), (8, false));
    assert_eq!(typing.words, ["light", "lights"]);
    let whole = suggester.suggest("dim the light").unwrap();
    assert!(whole.complete && !whole.loose);
    assert_eq!(whole.words, ["light", "lights"]);
    let ended = suggester.suggest("dim the light ").unwrap();
    assert!(ended.complete && ended.words.is_empty());
}

#[test]
fn a_verb_that_is_still_to_come_decides() {
    let grammar = inline("last.fcfg", VERB_LAST);
    let suggester = &mut grammar.suggester();
    assert_eq!(words(suggester, "er "), "ihn");
    assert_eq!(words(suggester, "wir "), "ihm");
}

#[test]
fn no_next_word_of_our_sentences_is_left_out() {
    for (name, step) in [("flights", 1), ("japanese", 5), ("english", 5)] {
        let grammar = own(name);
        let mut suggester = grammar.suggester();
        let mut parser = grammar.parser();
        let good = sentences(name).into_iter().filter(|sentence| sentence.1);
        for (sentence, _) in good.step_by(step) {
            let mut prefix = String::new();
            for token in parser.pipeline().tokens(&sentence).unwrap() {
                let next = suggester.suggest(&prefix).unwrap();
                let is_listed =
                    next.words.iter().any(|word| word.eq_ignore_ascii_case(&token.form));
                let is_generic = grammar.lexicon().ending_in(&token.form).is_empty();
                let is_covered = is_listed || is_generic && !next.kinds.is_empty();
                assert!(is_covered && !next.loose, "{prefix}[{}]", token.form);
                prefix += &format!("{} ", token.form);
            }
            assert!(suggester.suggest(&prefix).unwrap().complete, "{prefix}");
        }
    }
}

/// Its phrases are too many to keep apart.
#[test]
fn english_keeps_to_its_gaps_and_its_agreement() {
    let grammar = own("english");
    let suggester = &mut grammar.suggester();
    assert_eq!(words(suggester, "do"), "do does doesn't dogs don't");
    assert_eq!(words(suggester, "the dog ba"), "babies balls barked barks");
    assert_eq!(words(suggester, "Kim relies "), "on");
    assert_eq!(words(suggester, "Kim g"), "gave gives goes");
    assert_eq!(words(suggester, "Kim'"), "Kim's");
}

#[test]
fn prediction_and_the_packed_lexicon_change_no_answer() {
    let grammar = own("flights");
    let mut usual = grammar.suggester();
    for pass in [Pass::Prediction, Pass::PackedLexicon] {
        let mut without = grammar.suggester_with(&with([(pass, false)]));
        for (sentence, _) in sentences("flights") {
            for (at, _) in sentence.match_indices(' ') {
                assert_eq!(without.suggest(&sentence[..=at]), usual.suggest(&sentence[..=at]));
            }
        }
    }
}

#[test]
fn endlessly_many_categories_make_answers_loose_and_lose_no_word() {
    let counting = "
        S -> A[N=?n] B[N=?n]
        A[N=z] -> 'a'
        A[N=[S=?n]] -> 'a' A[N=?n]
        B[N=z] -> 'b'
        B[N=[S=?n]] -> 'b' B[N=?n]";
    let grammar = inline("counting.fcfg", counting);
    let mut suggester = grammar.suggester();
    let next = suggester.suggest("a a b ").unwrap();
    assert!(next.loose && !next.complete && next.words.contains(&"b".to_owned()));
    let listed: Result<Vec<_>, _> = suggester.sentences(6).collect();
    assert_eq!(listed.unwrap(), ["a b", "a a b b", "a a a b b b"]);
}

#[test]
fn options_are_obeyed() {
    let grammar = home();
    let mut options = Options::default();
    options.limits.words = 2;
    let answer = grammar.suggester_with(&options).suggest("are the lights ");
    assert_eq!(answer, Err(ParseError::Limit(Limit::Words)));

    let mut options = Options::default();
    options.limits.time = Some(Duration::ZERO);
    let hurried = grammar.suggester_with(&options).suggest("").unwrap();
    assert!(hurried.loose && hurried.words.contains(&"dim".to_owned()));

    options.roots = vec!["nothing".to_owned()];
    let answer = grammar.suggester_with(&options).suggest("");
    assert_eq!(answer, Err(ParseError::UnknownRoot("nothing".to_owned())));
}

#[test]
fn sentences_are_listed_shortest_first() {
    let listed: Result<Vec<_>, _> = home().suggester().sentences(4).take(7).collect();
    let dim = ["dim the light", "dim the lights", "dim the torch", "dim the torches"];
    let longer = ["are the lights on", "are the torches on", "is the fan on"];
    assert_eq!(listed.unwrap(), [&dim[..], &longer].concat());
    // 4 to dim, 8 each to turn on and off, 5 singular and 3 plural questions.
    assert_eq!(home().suggester().sentences(100).count(), 28);
}

#[test]
fn samples_parse_and_follow_their_seed() {
    let grammar = own("flights");
    let draw = |seed| grammar.suggester().samples(7, seed).take(30).map(Result::unwrap);
    let first: Vec<_> = draw(1).collect();
    assert!(draw(1).eq(first.clone()) && draw(2).ne(first.clone()));
    for sentence in first {
        assert!(sentence.split(' ').count() <= 7);
        assert!(grammar.parser().parse(&sentence).next().is_some(), "{sentence}");
    }
    assert_eq!(grammar.suggester().samples(1, 0).count(), 0);
}

pub const PATTERNS: &str = r#"
S -> 'set' Device[SCALE=?s] Number Unit[SCALE=?s]
S -> 'say' ?t=^"([^"]*)"$ 'twice'
Number[VALUE=?n] -> ?n=^[0-9]+$
Device[SCALE=heat] -> 'heater'
Unit[SCALE=heat] -> 'degrees'
Unit[SCALE=light] -> 'percent'
"#;

#[test]
fn a_pattern_is_a_kind_of_word() {
    let grammar = inline("patterns.fcfg", PATTERNS);
    let suggester = &mut grammar.suggester();
    let mut kinds = |prefix| suggester.suggest(prefix).unwrap().kinds.join(" ");
    assert_eq!([kinds("set heater "), kinds("set heater 2")], ["Number", "Number"]);
    assert_eq!([kinds("set "), kinds("set heater x"), kinds("set heater 2 ")], ["", "", ""]);
    let quoted = r#"^"([^"]*)"$"#;
    assert_eq!([kinds("say "), kinds("say \"good "), kinds("say \"good ni")], [quoted; 3]);
    assert_eq!(kinds("say \"good\" "), "");
    assert_eq!(words(suggester, "set heater 21 "), "degrees");
    assert_eq!(words(suggester, "say \"good  night\" "), "twice");
    assert_eq!(words(suggester, "say \"good "), "");
    let listed: Result<Vec<_>, _> = grammar.suggester().sentences(9).collect();
    assert_eq!(listed.unwrap(), ["say \"\" twice", "set heater 1 degrees"]);
}

#[test]
fn plain_words_beside_a_pattern_are_offered_and_inflected() {
    let entry = r#"numbered := stem & [ ORTH < "room", ^[0-9]+$, "switch" >, KIND lamp ]. the :="#;
    let text = std::fs::read_to_string(place("tests/grammars/home.tdl")).unwrap();
    let grammar = inline("home.tdl", &text.replace("the :=", entry));
    let suggester = &mut grammar.suggester();
    assert_eq!(words(suggester, "dim the "), "light lights room torch torches");
    assert_eq!(suggester.suggest("dim the room ").unwrap().kinds, ["numbered"]);
    assert_eq!(words(suggester, "are the room 12 "), "switches");
    let message = suggester.diagnose("dim the room light").unwrap().to_string();
    assert_eq!(message, "`light` cannot follow `dim the room`; expected <numbered>");
}

#[test]
fn added_words_are_offered() {
    let words_added = [NewWord::new("Desk lamp", "light"), NewWord::new("stove", "heater")];
    let grammar = home().with_words(words_added).unwrap();
    let suggester = &mut grammar.suggester();
    assert_eq!(words(suggester, "dim the "), "desk light lights torch torches");
    assert_eq!(words(suggester, "are the desk "), "lamps");
    assert_eq!(suggester.diagnose("is the stvoe on").unwrap().near_spellings, ["stove"]);
}

#[test]
fn typing_reaches_forms_that_were_too_many_to_spell() {
    let suffix =
        |letter| format!("{letter}-rule := %suffix (* {letter}) stem & [ ARGS < stem > ]. ");
    let rules = String::from_iter("jkmnpqruvwxyz".chars().map(suffix)) + "singular :=";
    let text = std::fs::read_to_string(place("tests/grammars/home.tdl")).unwrap();
    let grammar = inline("home.tdl", &text.replace("singular :=", &rules));
    let mut suggester = grammar.quick_suggester(&Options::default()).unwrap();
    let word = "lightzyxwvs".to_owned();
    let next = suggester.suggest("are the ").unwrap();
    assert!(next.truncated && !next.words.contains(&word));
    assert!(suggester.suggest("are the lightzyxw").unwrap().words.contains(&word));
    assert_eq!(suggester.sentences(3).next(), Some(Err(ParseError::Limit(Limit::WordForms))));
}

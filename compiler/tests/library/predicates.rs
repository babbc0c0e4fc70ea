//! How generation finds the words for a predicate, however that is spelled.

use grammarc_runtime::{GenerateError, Limit, Options, OwnedMrs, ParseError};

use crate::generation::{english_with, failure, meaning, paraphrases, strings};
use crate::own;

#[test]
fn case_quotes_and_rel_do_not_count() {
    let english = own("english");
    let mut generator = english.generator().unwrap();
    // A trigger rule names the verb's predicate, and only a rule adds the quantifier's.
    let mrs = meaning(&english, "dogs rely on Kim", &[]);
    let changes: [fn(&str) -> String; 3] =
        [str::to_uppercase, |name| format!("{name}_rel"), |name| format!("{name}_REL")];
    for (change, quoted) in changes.into_iter().zip([true, false, true]) {
        let mut mrs = mrs.clone();
        for one in &mut mrs.predications {
            (one.predicate, one.quoted) = (change(&one.predicate), quoted);
        }
        assert_eq!(strings(&mut generator, &mrs), ["Dogs rely on Kim"], "{mrs}");
    }
}

#[test]
fn each_of_the_grammars_spellings_is_found() {
    let nouns = r#"hound := count-noun & [ ORTH < "hound" >, KEY.PRED "_Dog_n_1_rel" ].
        cur := count-noun & [ ORTH < "cur" >, KEY.PRED _dog_n_1_rel ]."#;
    let types = "_dog_n_1_rel := string. udef_q := string.";
    let grammar = english_with(&[("lexicon.tdl", nouns), ("semantics.tdl", types)]);
    for sentence in ["dogs bark", "hounds bark", "curs bark"] {
        let found = paraphrases(&grammar, sentence, &[]);
        assert_eq!(found, ["Curs bark", "Dogs bark", "Hounds bark"], "{sentence}");
    }
}

#[test]
fn a_general_predicate_finds_one_that_only_a_rule_adds() {
    let rule = r#"heap := same-hook & head-only &
        [ SYN np & [ HOOK [ LTOP #label, INDEX #x ] ], GAP <! !>,
          HEAD-DTR.SYN nominal & [ SPR < [ HEAD.AMOUNT bare ] > ],
          ADDS [ RELS <! [ PRED heap_q, ARG0 #x, RSTR #restriction ] !>,
                 HCONS <! qeq & [ HARG #restriction, LARG #label ] !> ] ]."#;
    let types = "amount_q := string. heap_q := amount_q.";
    let grammar = english_with(&[("rules.tdl", rule), ("semantics.tdl", types)]);
    let mrs = meaning(&own("english"), "dogs bark", &[("\"udef_q\"", "amount_q")]);
    assert_eq!(strings(&mut grammar.generator().unwrap(), &mrs), ["Dogs bark"]);
}

#[test]
fn a_sort_and_a_value_of_one_name_are_kept_apart() {
    let semi = "variables:\n u. e < u. h < u. x < u. pl < sg.\nproperties:\n sg. pl < x. x.";
    let grammar =
        english_with(&[("config.tdl", "semantic-interface-2016 := \"g.smi\"."), ("g.smi", semi)]);
    let with = |new| paraphrases(&grammar, "the dog slept", &[("NUM: sg", new)]);
    assert_eq!([with("NUM: x"), with("NUM: u")].concat(), ["The dogs slept"]);
}

#[test]
fn a_generic_entrys_own_predicate_gives_way_only_if_it_is_listed() {
    let generic = r#":begin :instance :status generic-lex-entry.
        some_noun := count-noun & [ ORTH < "_noun_" >, KEY.PRED "some_n" ].
        :end :instance."#;
    let mrs = meaning(&own("english"), "the dogs slept", &[("_dog_n_1", "_wug_n_1")]);
    let mut options = Options::default();
    options.unknown_words = true;
    let with = |setting| {
        let grammar = english_with(&[("english.tdl", generic), ("config.tdl", setting)]);
        strings(&mut grammar.generator_with(&options).unwrap(), &mrs)
    };
    assert_eq!(with(r#"generic-les-by-part-of-speech := "some_noun n"."#), ["The wugs slept"]);
    assert_eq!(with(""), [""; 0]);
}

#[test]
fn a_generic_entrys_own_constant_gives_way() {
    let generic = r#":begin :instance :status generic-lex-entry.
        some_name := name & [ ORTH < "_name_" >, KEY.CARG "somebody" ].
        :end :instance."#;
    let setting = "generic-les-for-semantic-index := some_name.";
    let grammar = english_with(&[("english.tdl", generic), ("config.tdl", setting)]);
    let mrs = meaning(&own("english"), "Kim slept", &[("Kim", "Zork")]);
    assert_eq!(strings(&mut grammar.generator().unwrap(), &mrs), ["Zork slept"]);
}

#[test]
fn a_quantifier_is_not_blamed_for_the_word_that_has_it() {
    let english = own("english");
    let mut generator = english.generator().unwrap();
    for (sentence, change, expected) in [
        ("Kim barks", ("Kim", "Zork"), r#"no entry fits `named` with the constant "Zork""#),
        ("she barks", ("\"pron\"", "\"xyzzy\""), "no entry or rule has the predicate `xyzzy`"),
        ("Kim barks", ("NUM: sg", "NUM: pl"), r#"no entry fits `named` with the constant "Kim""#),
    ] {
        assert_eq!(failure(&english, sentence, &[change]), expected);
        let mut mrs = meaning(&english, sentence, &[change]);
        mrs.predications.reverse();
        assert_eq!(generator.generate(&mrs).error().unwrap().to_string(), expected);
    }
}

#[test]
fn a_crowd_of_like_predications_reaches_a_named_limit() {
    // With no variables to tell them apart, "her" can pair with any four of these.
    let crowd =
        ["def_q", "poss", "pron", "pronoun_q"].map(|name| format!("[ {name} ] ").repeat(30));
    let mrs: OwnedMrs = format!("[ RELS: < {} > ]", crowd.concat()).parse().unwrap();
    let english = own("english");
    let error = english.generator().unwrap().generate(&mrs).error().cloned();
    assert_eq!(error, Some(GenerateError::Stopped(ParseError::Limit(Limit::Pairings))));
}

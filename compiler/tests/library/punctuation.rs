//! Generation with lexical rules that only punctuate, which it defers. The reference defers none.

use grammarc_runtime::{GenerateError, Grammar, Options, Pass};

use crate::generation::{meaning, strings};
use crate::{LISTS, bracketed, inline, settings, with};

const SENTENCE: &str = "big old dog barks.";
const SENTENCES: [&str; 4] =
    ["Big old dog barks.", "Big, old dog barks.", "Old big dog barks.", "Old, big dog barks."];

/// Adjectives, a noun and a verb, with more types, entries, lexical rules and rules.
fn grammar([types, entries, lexical, rules]: [&str; 4]) -> Grammar {
    let text = format!(
        r#":begin :config. orth-path := ORTH. semantics-path := LOCAL CONT.
        lex-rels-path := LOCAL CONT RELS. rule-rels-path := ADDS. deleted-daughters := ARGS.
        parsing-roots := root. parsing-packing-restrictor := ORTH RELS HCONS.
        semarg-type := semarg. index-accessibility-filtering := enabled. :end :config.
        {LISTS} diff-list := *top* & [ LIST list, LAST list ].
        semarg := *top* & [ INSTLOC string ]. ref-ind := semarg. handle := semarg.
        hook := *top* & [ INDEX ref-ind ].
        relation := *top* & [ PRED string, LBL handle, ARG0 ref-ind ].
        mrs := *top* & [ HOOK hook, RELS diff-list, HCONS <! !> ].
        cat := *top*. adjective := cat. nominal := cat. noun := nominal. modified := nominal.
        verb := cat. clause := cat. local := *top* & [ CAT cat, CONT mrs ].
        mark := *top*. none := mark. comma := mark. stop := mark.
        genre := *top*. edited := genre. robust := genre.
        sign := *top* & [ ORTH list, LOCAL local, MARK mark, GENRE genre, ARGS list ].
        word := sign.
        entry := word & [ MARK none, LOCAL.CONT [ HOOK.INDEX #x, RELS <! [ ARG0 #x ] !> ] ].
        marking := word & [ LOCAL #l, GENRE #g, ARGS < word & [ LOCAL #l, GENRE #g, MARK none ] > ].
        phrase := sign & [ MARK #m, LOCAL.CONT [ HOOK #h, RELS [ LIST #a, LAST #c ] ],
          ARGS < sign & [ LOCAL.CONT [ HOOK #h, RELS [ LIST #a, LAST #b ] ] ],
                 sign & [ MARK #m, LOCAL.CONT.RELS [ LIST #b, LAST #c ] ] > ].
        even := phrase & [ GENRE #g, ARGS < [ GENRE #g ], [ GENRE #g ] > ].
        plain := even & [ ARGS < [ LOCAL.CONT.HOOK #h ], [ LOCAL.CONT.HOOK #h ] > ].
        modifying := plain & [ LOCAL.CAT modified, ARGS.FIRST.LOCAL.CAT adjective ].
        {types}
        :begin :instance :status lex-entry.
        big := entry & [ ORTH < "big" >, LOCAL [ CAT adjective, CONT.RELS <! [ PRED "big" ] !> ] ].
        old := entry & [ ORTH < "old" >, LOCAL [ CAT adjective, CONT.RELS <! [ PRED "old" ] !> ] ].
        dog := entry & [ ORTH < "dog" >, LOCAL [ CAT noun, CONT.RELS <! [ PRED "dog" ] !> ] ].
        barks := entry & [ ORTH < "barks" >, LOCAL [ CAT verb, CONT.RELS <! [ PRED "bark" ] !> ] ].
        {entries}
        :end :instance.
        :begin :instance :status lex-rule.
        with-comma :=
        %suffix (* ,)
        marking & [ MARK comma ].
        with-stop :=
        %suffix (* .)
        marking & [ MARK stop ].
        ; It applies to nothing. Punctuation is deferred only if enough rules can come before it.
        idle := word & [ MARK none, ARGS < word & [ MARK none, ORTH < "idle" > ] > ].
        {lexical}
        :end :instance.
        :begin :instance :status rule.
        modify := modifying & [ ARGS < [ MARK none ], [ LOCAL.CAT nominal ] > ].
        list-up := modifying & [ ARGS < [ MARK comma ], [ LOCAL.CAT modified ] > ].
        predicate := plain &
          [ LOCAL.CAT clause, ARGS < [ MARK none, LOCAL.CAT nominal ], [ LOCAL.CAT verb ] > ].
        {rules}
        :end :instance.
        :begin :instance. root := sign & [ LOCAL.CAT clause, MARK stop, GENRE edited ].
        :end :instance."#
    );
    inline("g.tdl", &text)
}

/// The strings besides the usual ones. The trees and the warning are the same under all settings.
fn more(grammar: &Grammar) -> Vec<String> {
    let mrs = meaning(grammar, SENTENCE, &[]);
    let [reference, usual, all] = settings().map(|options| {
        let mut generator = grammar.generator_with(&options).unwrap();
        let mut generation = generator.generate(&mrs);
        let trees = generation.by_ref().map(|one| bracketed(one.reading().derivation().root()));
        let mut trees: Vec<_> = trees.collect();
        trees.sort();
        (trees, generation.warning())
    });
    assert_eq!(usual, reference);
    assert_eq!(all, reference);
    let all = strings(&mut grammar.generator().unwrap(), &mrs).into_iter();
    let (usual, more): (Vec<_>, _) = all.partition(|one| SENTENCES.contains(&&**one));
    assert_eq!(usual, SENTENCES);
    more
}

fn count(grammar: &Grammar, options: &Options, counter: &str) -> u64 {
    let mut generator = grammar.generator_with(options).unwrap();
    generator.generate(&meaning(grammar, SENTENCE, &[])).for_each(drop);
    generator.stats().counters().find(|pair| pair.0 == counter).unwrap().1
}

#[test]
fn a_word_that_is_in_no_tree_is_not_punctuated() {
    let useless = r#"dogged := entry & [ ORTH < "dogged" >,
        LOCAL [ CAT clause, CONT.RELS <! [ PRED "dog" ] !> ] ]."#;
    let grammar = grammar(["", useless, "", ""]);
    assert!(more(&grammar).is_empty());
    let lexemes = |options| count(&grammar, &options, "lexemes");
    assert_eq!([Options::default(), with([(Pass::Packing, false)])].map(lexemes), [13, 15]);
}

const DAWG: &str = r#"dawg := entry & [ ORTH < "dawg" >, GENRE robust,
    LOCAL [ CAT noun, CONT.RELS <! [ PRED "dog" ] !> ] ]."#;

#[test]
fn a_word_that_the_start_symbol_rules_out_is_not_unpacked() {
    let [without, with] = ["", DAWG].map(|entry| grammar(["", entry, "", ""]));
    assert!(more(&with).is_empty());
    let replays = |grammar| count(grammar, &Options::default(), "replays");
    assert_eq!(replays(&with), replays(&without));
}

#[test]
fn a_rule_can_hide_such_a_word_from_the_start_symbol() {
    let quote = "quote := phrase & [ LOCAL.CAT clause,
        ARGS < [ MARK none, LOCAL [ CAT verb, CONT.HOOK #h ] ],
               [ GENRE robust, LOCAL [ CAT nominal, CONT.HOOK #h ] ] > ].";
    let found = more(&grammar(["", DAWG, "", quote]));
    assert!(found.contains(&"Barks big, old dawg.".to_owned()), "{found:?}");
    assert_eq!(found.len(), 8);
}

#[test]
fn punctuation_is_not_deferred_if_another_rule_can_follow_it() {
    let shout = "shout :=\n%suffix (* !)\nword & [ MARK stop, LOCAL [ CAT verb, CONT #c ],
        ARGS < word & [ MARK comma, LOCAL [ CAT verb, CONT #c ] ] > ].";
    assert_eq!(more(&grammar(["", "", shout, ""])), SENTENCES.map(|one| one.replace('.', ",!")));
}

#[test]
fn a_variable_that_only_the_bare_word_shows_can_still_be_joined() {
    let types = "shy := word & [ HIDDEN ref-ind, MARK none, LOCAL.CONT.RELS <! relation !> ].";
    let yaps = r#"yaps := shy & [ ORTH < "yaps" >, HIDDEN #x,
        LOCAL [ CAT clause, CONT.RELS <! [ PRED "bark", ARG0 #x ] !> ] ]."#;
    let invert = "invert := sign & [ MARK #m,
        LOCAL [ CAT clause, CONT [ HOOK #h, RELS [ LIST #a, LAST #c ] ] ],
        ARGS < shy & [ HIDDEN #x, LOCAL.CONT.RELS [ LIST #a, LAST #b ] ],
               sign & [ MARK #m, LOCAL [ CAT nominal,
                 CONT [ HOOK #h & [ INDEX #x ], RELS [ LIST #b, LAST #c ] ] ] ] > ].";
    let found = more(&grammar([types, yaps, "", invert]));
    assert_eq!(found[0], "Yaps big old dog.");
    assert_eq!(found.len(), 4);
}

#[test]
fn a_variable_that_only_a_form_shows_can_still_be_joined() {
    let types = "local :+ [ LINK ref-ind ]. dash := mark. aside := cat.";
    let dash = "with-dash :=\n%suffix (* ~)
        marking & [ MARK dash, LOCAL [ CAT adjective, LINK #x, CONT.HOOK.INDEX #x ] ].";
    let rules = "set-aside := sign & [ MARK none, LOCAL [ CAT aside, LINK #x, CONT.RELS #r ],
          ARGS < [ MARK dash, LOCAL [ LINK #x, CONT.RELS #r ] ] > ].
        attach := even & [ LOCAL.CAT modified,
          ARGS < [ MARK none, LOCAL [ CAT noun, CONT.HOOK.INDEX #x ] ],
                 [ LOCAL [ CAT aside, LINK #x ] ] > ].";
    let found = more(&grammar([types, "", dash, rules]));
    assert_eq!(found[0], "Big dog old~ barks.");
    assert_eq!(found.len(), 4);
}

#[test]
fn a_loop_is_cut_at_the_same_place() {
    let again = "again := sign & [ LOCAL #l & [ CAT verb ], MARK #m, GENRE #g,
        ARGS < sign & [ LOCAL #l, MARK #m, GENRE #g ] > ].";
    let grammar = grammar(["", "", "", again]);
    let mrs = meaning(&self::grammar([""; 4]), SENTENCE, &[]);
    for options in settings() {
        let mut generator = grammar.generator_with(&options).unwrap();
        let generation = generator.generate(&mrs);
        assert_eq!(generation.warning(), Some(GenerateError::CutLoop("again".to_owned())));
        assert_eq!(generation.count(), 2 * SENTENCES.len());
    }
}

#[test]
fn a_failure_is_explained_by_the_whole_chart() {
    let grammar = grammar([""; 4]);
    let mrs = meaning(&grammar, SENTENCE, &[("big", "bark")]);
    for options in settings() {
        let mut generator = grammar.generator_with(&options).unwrap();
        let error = generator.generate(&mrs).error().cloned();
        assert_eq!(error, Some(GenerateError::NoTree(vec!["bark".to_owned()])));
    }
}

//! From tokens to lexemes.

use grammarc_runtime::Grammar;

use crate::{LISTS, files, settings};

/// Verbs take `-s`, then `un-`, then `-o`, and may stop after any. Nouns have a plural.
fn grammar(settings: &str, entries: &str) -> Grammar {
    let text = LISTS.to_owned()
        + r#"stage := *top*. s0 := stage. s1 := stage. s2 := stage. s3 := stage. noun := stage.
        sign := *top* & [ ORTH list, ARGS list, STAGE stage, KIND string, NEEDS string ].
        word := sign. inflected := sign & [ KIND #k, NEEDS #n, ARGS < [ KIND #k, NEEDS #n ] > ].
        :begin :instance :status lex-rule.
        one := %suffix (* s) inflected & [ STAGE s1, ARGS < [ STAGE s0 ] > ].
        two := %prefix (* un) inflected & [ STAGE s2, ARGS < [ STAGE s1 ] > ].
        three := %suffix (* o) inflected & [ STAGE s3, ARGS < [ STAGE s2 ] > ].
        plural := %suffix (x xen) inflected & [ STAGE s3, ARGS < [ STAGE noun ] > ].
        :end :instance. :begin :instance. root := inflected. :end :instance."#
        + entries;
    let config =
        r#"grammar-top := "g.tdl". irregular-forms := "irregs.tab". parsing-roots := root."#;
    let irregulars = "\"\nsheep PLURAL sheep\n\"\n";
    let config = format!("{config}\n{settings}");
    let (_folder, compiled) =
        files(&[("config.tdl", &config), ("g.tdl", &text), ("irregs.tab", irregulars)]);
    compiled.unwrap().into_grammar()
}

fn check(grammar: &Grammar, cases: &[(&str, usize)]) {
    for options in settings() {
        let mut parser = grammar.parser_with(&options);
        for &(text, readings) in cases {
            assert_eq!(parser.parse(text).count(), readings, "{text}");
        }
    }
}

#[test]
fn prefixes_go_on_the_first_word_and_suffixes_on_the_last() {
    let entries = r#":begin :instance :status lex-entry.
        a := word & [ ORTH < "go", "by", "air" >, STAGE s0 ]. :end :instance."#;
    let good = ["go by airs", "ungo by airs", "ungo by airso"].map(|text| (text, 1));
    let bad = ["gos by air", "go by unairs", "go unby airs", "go by airso"].map(|text| (text, 0));
    check(&grammar("", entries), &[&good[..], &bad].concat());
}

#[test]
fn a_turkish_capital_is_folded_to_one_letter() {
    let entries = r#":begin :instance :status lex-entry.
        a := word & [ ORTH < "in" >, STAGE s0 ]. :end :instance."#;
    check(&grammar("", entries), &[("İns", 1)]);
}

#[test]
fn capitals_block_an_irregular_form_only_where_an_entry_has_them() {
    let entry = |status| {
        format!(
            r#":begin :instance :status {status}.
            a := word & [ ORTH < "Sheep" >, STAGE noun ]. :end :instance.
            :begin :instance :status lex-entry.
            b := word & [ ORTH < "black", "Sheep" >, STAGE noun ].
            c := word & [ ORTH < "Soay", "sheep" >, STAGE noun ]. :end :instance."#
        )
    };
    let settings = "generics-overwrite-orth := true.";
    check(
        &grammar(settings, &entry("lex-entry")),
        &[("Sheep", 0), ("black sheep", 0), ("soay sheep", 1)],
    );
    check(&grammar(settings, &entry("generic-lex-entry")), &[("Sheep", 1)]);
}

#[test]
fn an_entry_whose_dependency_is_unmet_filters_out_no_other() {
    let settings = r#"chart-dependencies := "NEEDS" "KIND".
        lattice-mapping-input-path := INPUT. lattice-mapping-output-path := OUTPUT.
        lattice-mapping-context-path := CONTEXT. lattice-mapping-position-path := POSITION."#;
    let entries = r#"filter := *top* & [ INPUT list, OUTPUT list, CONTEXT list, POSITION string ].
        :begin :instance :status lex-entry.
        go := word & [ ORTH < "go" >, STAGE s0, KIND "native" ].
        lop := word & [ ORTH < "lop" >, STAGE s0, KIND "native", NEEDS "off" ]. :end :instance.
        :begin :instance :status generic-lex-entry.
        any := word & [ ORTH < "any" >, STAGE s0, KIND "generic" ]. :end :instance.
        :begin :instance :status lexical-filtering-rule.
        prefer := filter & [ CONTEXT < [ KIND "native" ] >, INPUT < [ KIND "generic" ] >,
          OUTPUT < >, POSITION "I1@C1" ]. :end :instance."#;
    check(&grammar(settings, entries), &[("gos", 1), ("lops", 1)]);
}

//! The LKB's lexical defaults.

use grammarc::{Compiled, Compiler};

use crate::files;

const SCRIPT: &str = r#"
(defparameter *start-symbol* 'clause)
(read-tdl-type-files-aux (list (lkb-pathname (this-directory) "types.tdl")))
(read-tdl-lex-file-aux (lkb-pathname (this-directory) "words.tdl"))
(read-tdl-grammar-file-aux (lkb-pathname (this-directory) "rules.tdl"))"#;

const TYPES: &str = "
string := *top*. *list* := *top*. *null* := *list*. *cons* := *list* & [ FIRST *top*, REST *list* ].
person := *top*. local := person. first := local. second := local. third := person.
number := *top*. one := number. many := number.
agr := *top* & [ PER person, NUM number ].
sign := *top* & [ ORTH *list*, ARGS *list*, AGR agr, OWNER agr ].
word := sign. clause := sign.";

const RULE: &str = "say := clause & [ AGR #a, OWNER #o, ARGS < word & [ AGR #a, OWNER #o ] > ].";

fn compile(types: &str, entry: &str, rule: &str) -> Compiled {
    let types = format!("{TYPES}\n{types}");
    let entry = format!("w := {entry} & [ ORTH < 'w > ].");
    let all =
        [("script", SCRIPT), ("types.tdl", &types), ("words.tdl", &entry), ("rules.tdl", rule)];
    files(&all).1.unwrap()
}

/// The person and number of the one reading, and then those of its owner.
fn values(compiled: Compiled) -> String {
    let grammar = compiled.into_grammar();
    let reading = grammar.parser().parse("w").next().unwrap();
    let at = |path| reading.structure().unwrap().at(path).unwrap().name();
    ["AGR.PER", "AGR.NUM", "OWNER.PER", "OWNER.NUM"].map(at).join(" ")
}

#[test]
fn the_most_specific_default_that_fits_holds() {
    let noun = "noun := word & [ AGR /l [ PER third, NUM one ] ]. mass := noun & [ AGR.NUM number/l many ].";
    let rivals = "i := word & [ AGR [ PER /l first, NUM /l one ] ].
        you := word & [ AGR.PER /l second ]. we := i & you.";
    let shared = "self := word & [ AGR /l #a, OWNER agr /l #a ].";
    for (types, entry, expected) in [
        (noun, "noun", "third one person number"),
        (noun, "noun & [ AGR.PER local ]", "local one person number"),
        (noun, "mass", "third many person number"),
        (noun, "mass & [ AGR.NUM /l one ]", "third one person number"),
        (rivals, "we", "local one person number"),
        (rivals, "we & [ AGR.PER second ]", "second one person number"),
        (shared, "self & [ AGR [ PER first, NUM one ] ]", "first one first one"),
        (shared, "self & [ AGR [ PER first, NUM one ], OWNER.PER third ]", "first one third one"),
    ] {
        let compiled = compile(types, entry, RULE);
        assert_eq!(compiled.report().to_string(), "");
        assert_eq!(values(compiled), expected, "{entry}");
    }
}

#[test]
fn rules_have_defaults_and_values_do_not() {
    let types = "copy := clause & [ AGR /l #a, ARGS < word & [ AGR /l #a ] > ].
        usual := agr & [ NUM /l one ].";
    let entry = "word & [ AGR [ PER first, NUM many ] ]";
    let rule = "say := copy & [ AGR.NUM one, OWNER usual, ARGS < [ AGR.NUM many ] > ].";
    assert_eq!(values(compile(types, entry, rule)), "first one person number");
}

#[test]
fn a_default_that_has_no_effect_gets_a_warning() {
    for (types, warning) in [
        ("noun := word & [ AGR [ NUM one /l many, PER /l third ] ].", "clashing-default"),
        ("noun := word & [ AGR [ NUM one, PER /p third ] ].", "persistent-default"),
    ] {
        let compiled = compile(types, "noun", RULE);
        assert!(compiled.report().to_string().contains(warning), "{}", compiled.report());
        assert_eq!(values(compiled), "person one person number");
    }
    let report = Compiler::inline("g.tdl", "a := *top* & [ F /l a ].\n").compile().unwrap_err();
    assert!(report.to_string().contains("a script for the LKB"), "{report}");
}

//! What a script for the LKB says of the MRS and of generation.

use grammarc_runtime::{Grammar, OwnedMrs};

use crate::files;

const SCRIPT: &str = r#"
(defparameter *start-symbol* 'clause)
(defparameter *orth-path* '(orth list first))
(defparameter *initial-semantics-path* '(sem))
(defparameter *psoa-index-path* '(index))
(defparameter *instloc-path* '(skolem))
(defparameter *ref-ind-type* (vsym "object"))
(read-tdl-type-files-aux (list (lkb-pathname (this-directory) "types.tdl")))
(read-tdl-lex-file-aux (lkb-pathname (this-directory) "words.tdl"))
(read-tdl-grammar-file-aux (lkb-pathname (this-directory) "rules.tdl"))"#;

const TRIGGERS: &str = r#"
(mt:read-transfer-rules (list (lkb-pathname (this-directory) "trigger.mtr")) "T" :task :trigger)"#;

const TYPES: &str = "
string := *top*. *list* := *top*. *null* := *list*. *cons* := *list* & [ FIRST *top*, REST *list* ].
*diff-list* := *top* & [ LIST *list*, LAST *list* ].
number := *top*. one := number. many := number.
variable := *top* & [ SKOLEM string ]. event := variable. object := variable & [ NUM number ].
relation := *top* & [ PRED string, ARG0 variable ]. action := relation & [ ARG1 object ].
meaning := *top* & [ INDEX variable, RELS *diff-list* ].
sign := *top* & [ ORTH *diff-list*, ARGS *list*, SEM meaning ].
word := sign & [ SEM [ INDEX #i, RELS <! [ ARG0 #i ] !> ] ].
noun := word & [ SEM.INDEX object ]. verb := word & [ SEM.INDEX event ].
particle := sign & [ SEM.RELS <! !> ].
clause := sign & [ SEM [ INDEX #e, RELS [ LIST #a, LAST #c ] ],
  ARGS < noun & [ SEM [ INDEX #x, RELS [ LIST #a, LAST #b ] ] ],
         verb & [ SEM [ INDEX #e, RELS [ LIST #b & [ FIRST.ARG1 #x ], LAST #c ] ] ], ... > ].
flags := *top* & [ TRIGGER string ].
trigger := *top* & [ CONTEXT meaning, FLAGS flags ].";

const WORDS: &str = r#"
owl := noun & [ ORTH.LIST.FIRST "owl", SEM [ INDEX.NUM one, RELS.LIST.FIRST.PRED "owl" ] ].
owls := noun & [ ORTH.LIST.FIRST "owls", SEM [ INDEX.NUM many, RELS.LIST.FIRST.PRED "owl" ] ].
sang := verb & [ ORTH.LIST.FIRST "sang", SEM.RELS.LIST.FIRST.PRED "sing" ].
sung := verb & [ ORTH.LIST.FIRST "sung", SEM.RELS.LIST.FIRST.PRED "sing" ].
eh := particle & [ ORTH.LIST.FIRST "eh" ]."#;

const RULES: &str = "
plain := clause & [ ARGS < sign, sign > ].
tagged := clause & [ ARGS < sign, sign, particle > ].";

fn grammar(more: &str) -> Grammar {
    edited(more, str::to_owned)
}

/// `edit` changes the types and the entries.
fn edited(more: &str, edit: impl Fn(&str) -> String) -> Grammar {
    let compiled = files(&[
        ("script", &(SCRIPT.to_owned() + more)),
        ("types.tdl", &edit(TYPES)),
        ("words.tdl", &edit(WORDS)),
        ("rules.tdl", RULES),
        (
            "trigger.mtr",
            "t := trigger & [ CONTEXT.RELS <! [ PRED \"sing\" ] !>, FLAGS.TRIGGER \"eh\" ].",
        ),
    ]);
    let compiled = compiled.1.unwrap();
    assert_eq!(compiled.report().to_string(), "");
    compiled.into_grammar()
}

fn meaning(grammar: &Grammar) -> OwnedMrs {
    grammar.parser().parse("owls sang").next().unwrap().mrs().unwrap().into()
}

#[test]
fn variables_have_the_sorts_that_the_script_names_and_all_their_properties() {
    let mrs = meaning(&grammar(""));
    assert!(mrs.index.as_ref().is_some_and(|index| index.starts_with('e')), "{mrs}");
    assert!(mrs.to_string().contains(" [ x NUM: many ]"), "{mrs}");
}

fn sentences(grammar: &Grammar) -> Vec<String> {
    let mut generator = grammar.generator().unwrap();
    let generation = generator.generate(&meaning(grammar));
    let mut found: Vec<_> = generation.map(|one| one.surface().to_owned()).collect();
    found.sort();
    found
}

#[test]
fn triggers_and_what_is_to_be_ignored_are_obeyed() {
    for (setting, expected) in [
        ("", &["Owls sang", "Owls sang eh", "Owls sung", "Owls sung eh"][..]),
        ("(setf *duplicate-lex-ids* '(sung))", &["Owls sang", "Owls sang eh"]),
        ("(setf *gen-ignore-rules* '(tagged))", &["Owls sang", "Owls sung"]),
    ] {
        assert_eq!(sentences(&grammar(&(TRIGGERS.to_owned() + setting))), expected, "{setting}");
    }
}

#[test]
fn with_no_trigger_rules_every_empty_entry_is_tried() {
    let setting = "(setf *duplicate-lex-ids* '(sung))";
    let hoot = |text: &str| text.replace("\"sing\"", "\"hoot\"");
    assert_eq!(sentences(&edited(setting, hoot)), ["Owls sang", "Owls sang eh"]);
    assert_eq!(sentences(&edited(&(TRIGGERS.to_owned() + setting), hoot)), ["Owls sang"]);
}

#[test]
fn the_script_says_which_feature_is_the_predicate() {
    let edit = |text: &str| text.replace("PRED", "RELN").replace("NUM", "PRED");
    let mrs = meaning(&edited("(setf *rel-name-path* '(reln))", edit)).to_string();
    assert!(mrs.contains("[ \"sing\"") && mrs.contains(" [ x PRED*: many ]"), "{mrs}");
}

//! Grammars that are loaded by a script for the LKB.

use grammarc::{Compiled, Compiler, Report};

use crate::{bracketed, files};

const SCRIPT: &str = r#"
(lkb-load-lisp (this-directory) "globals.lsp")
(load-lkb-preferences (this-directory) "absent.lsp")
(defparameter *here* (this-directory))
#| (read-tdl-lex-file-aux "absent.tdl") #| nested |# |#
(read-tdl-type-files-aux (list (lkb-pathname *here* "types.tdl")) "ignored.lsp")
(pushnew :inflected *features*)
#+(and :inflected (not :bare)) (read-morph-file-aux (lkb-pathname *here* "affixes.tdl"))
#+:bare (read-morph-file-aux (lkb-pathname *here* "absent.tdl"))
(let ((words (merge-pathnames "words.tdl" *here*)))
  (if (probe-file words) (read-cached-lex-if-available words) (error "no lexicon")))
(LKB::READ-TDL-GRAMMAR-FILE-AUX (lkb-pathname (this-directory) "rules.tdl"))
(index-for-generator)
"#;

const GLOBALS: &str = r#"
(in-package :lkb)
(defparameter *toptype* 'top "the most general type")
(setf *string-type* 'text *list-head* '(hd) *list-tail* `(,(vsym "TL")))
(defparameter *list-type* 'sequence)
(defparameter *empty-list-type* 'end)
(defparameter *orth-path* '(phon))
(defparameter *start-symbol* 'clause)
(defparameter *deleted-daughter-features* '(args dtr))
(defparameter *mother-feature* nil)
"#;

const TYPES: &str = "
text := top. sequence := top. end := sequence. more := sequence & [ HD top, TL sequence ].
number := top. one := number. many := number.
sign := top & [ PHON sequence, NUM number, ARGS sequence ].
stem := sign. noun := sign. verb := sign. clause := sign.";

fn compile(script: &str, globals: &str) -> (tempfile::TempDir, Result<Compiled, Report>) {
    files(&[
        ("script", &(SCRIPT.to_owned() + script)),
        ("globals.lsp", &(GLOBALS.to_owned() + globals)),
        ("types.tdl", TYPES),
        ("words.tdl", r#"owl := stem & [ PHON < "owl" > ]. hoot := verb & [ PHON < "hoot" > ]."#),
        ("affixes.tdl", "plural := %suffix (* s) noun & [ NUM many, ARGS < stem > ]."),
        ("rules.tdl", "subject := clause & [ ARGS < noun & [ NUM #n ], verb & [ NUM #n ] > ]."),
        ("words.rpp", ":[ ]\n!twoo\t\thoot\n"),
    ])
}

fn trees(compiled: Compiled, sentences: &[&str]) -> Vec<String> {
    let grammar = compiled.into_grammar();
    let mut parser = grammar.parser();
    let tree = |text: &&str| parser.parse(text).map(|r| bracketed(r.derivation().root())).collect();
    sentences.iter().map(tree).collect()
}

const TREE: &str = "(subject (plural (owl)) (hoot))";

#[test]
fn a_script_and_its_folder_are_grammars() {
    let (folder, from_script) = compile("", "");
    for compiled in [from_script.unwrap(), Compiler::new(folder.path()).compile().unwrap()] {
        assert_eq!(compiled.report().to_string(), "");
        assert_eq!(trees(compiled, &["Owls hoot.", "owl hoot", "owls"]), [TREE, "", ""]);
    }
}

#[test]
fn words_are_split_by_the_repp_or_else_at_punctuation() {
    let marks = r"(defparameter *punctuation-characters* (append '(#\space #\]) '(#\- #\;)))";
    let sentences = ["owls-hoot];", "owls hoot.", "owls twoo"];
    assert_eq!(trees(compile("", marks).1.unwrap(), &sentences), [TREE, "", ""]);
    let repp = r#"(read-repp (lkb-pathname *here* "words.rpp"))"#;
    assert_eq!(trees(compile(repp, marks).1.unwrap(), &sentences), ["", "", TREE]);
}

#[test]
fn lisp_that_would_change_results_gets_a_warning() {
    let script = "(patch-parser)\n(when (mood) (read-repp (choose)))\n(when (mood) (print 1))";
    let globals = "(setf *unknown-word-types* '(noun) *label-path* (compute))
        (defun establish-linear-precedence (rule) '(nil (left) (right)))
        (defun rule-priority (rule) 1)";
    let report = compile(script, globals).1.unwrap().report().to_string();
    let warnings: Vec<_> = report.lines().filter(|line| line.starts_with("warning")).collect();
    let names = ["patch-parser", "when", "*label-path*", "*unknown-word-types*", "establish-"];
    assert_eq!(warnings.len(), names.len(), "{report}");
    assert!(names.iter().all(|name| report.contains(&format!("`{name}"))), "{report}");
}

#[test]
fn faulty_scripts_are_errors() {
    for (script, cause) in [
        ("(progn", "never closed"),
        (&"(".repeat(9999), "nesting is deeper"),
        (r#"(lkb-load-lisp *here* "script")"#, "more Lisp files than the limit"),
        (r#"(lkb-load-lisp *here* "lost.lsp")"#, "lost.lsp"),
    ] {
        let report = compile(script, "").1.unwrap_err().to_string();
        assert!(report.contains(cause) && report.contains("script:"), "{report}");
    }
    let report = files(&[("script", "; nothing")]).1.unwrap_err().to_string();
    assert!(report.contains("the script loads no types"), "{report}");
}

#[test]
fn a_unified_configuration_includes_its_grammar() {
    let config = r#":begin :config. top-type := top. string-type := text. orth-path := PHON.
        list-head := HD. list-tail := TL. list-type := sequence. empty-list-type := end.
        start-symbol := clause. :include "grammar.tdl". :end :config."#;
    let grammar = format!(
        r#":begin :type. {TYPES} :end :type.
        :begin :instance :status lex-entry. hoot := verb & [ PHON < "hoot" > ]. :end :instance.
        :begin :instance :status rule. order := clause & [ ARGS < verb > ]. :end :instance."#
    );
    let compiled = files(&[("config.tdl", config), ("grammar.tdl", &grammar)]).1.unwrap();
    assert_eq!(compiled.report().to_string(), "");
    assert_eq!(trees(compiled, &["hoot"]), ["(order (hoot))"]);
}

/// A script with no parameters but these, for `TYPES` and more, and one file of each other kind.
fn with_files(types: &str, words: &str, more: &str) -> Result<Compiled, Report> {
    let script = r#"(read-tdl-type-files-aux (list (lkb-pathname (this-directory) "types.tdl")))
        (read-tdl-lex-file-aux (lkb-pathname (this-directory) "words.tdl"))
        (read-tdl-grammar-file-aux (lkb-pathname (this-directory) "rules.tdl"))"#;
    let all = [
        ("load+me", &*format!("; Any name will do.\n{GLOBALS}{script}{more}")),
        ("types.tdl", &format!("{TYPES}\n{types}")),
        ("words.tdl", words),
        ("rules.tdl", "order := clause & [ ARGS < verb > ]."),
        ("labels.tdl", "v := verb.\nx := absent."),
    ];
    files(&all).1
}

const HOOT: &str = r#"hoot := verb & [ PHON < "hoot" > ]."#;

#[test]
fn what_the_lkb_reads_is_read() {
    let kin = |name: &str| format!("hoot := {name} & [ PHON < 'hoot > ].");
    for (types, words) in [
        (
            "call := verb & \"No constraint follows.\".\ncall :+ \"Only\nthis := that\\\".",
            kin("call"),
        ),
        ("call := verb \"No ampersand.\" [ NUM one ].", kin("call")),
        ("call : = verb & .", kin("call")),
        (
            "call := verb & [ NUM one ], status: label.\nother :< verb,\n  STATUS : meta.",
            kin("call"),
        ),
        ("#| One #| comment |# call\\.1 := verb.", kin("call\\.1")),
        ("call := verb & [ ARGS < #A, # a > ].", kin("call")),
        ("call := verb & [ PHON < #a, . < > >, ARGS < . < #a > > ].", kin("call")),
        (
            "chain := top & [ LIST sequence, LAST sequence ]. none := chain & [ LIST #a, LAST #a ].
             call := verb & [ GAP <! noun !> ].",
            kin("call"),
        ),
        (
            "*diff-list* := top & [ LIST sequence, LAST sequence ].
             call := verb & [ GAP < ! noun ; a comment
                ! >, NONE < ! ! > ].",
            "hoot := verb & [ PHON < \"hoot\" >, NONE <! !> ].".to_owned(),
        ),
    ] {
        let compiled = with_files(types, &words, "").unwrap();
        assert_eq!(compiled.report().to_string(), "", "{types}");
        assert_eq!(trees(compiled, &["hoot"]), ["(order (hoot))"], "{types}");
    }
}

#[test]
fn the_grammar_is_loaded_without_a_faulty_entry_or_label() {
    let words = format!("{HOOT}\nodd := verb & [ PHON < \"odd\" >, NUM noun ].");
    let labels = r#"(read-tdl-parse-node-file-aux (lkb-pathname (this-directory) "labels.tdl"))"#;
    let compiled = with_files("call := verb [ NUM one ].", &words, labels).unwrap();
    let report = compiled.report().to_string();
    for part in ["loaded without `odd`", "loaded without `x`", "warning[missing-ampersand]"] {
        assert!(report.contains(part), "{report}");
    }
    assert_eq!(trees(compiled, &["hoot", "odd"]), ["(order (hoot))", ""]);
}

#[test]
fn pathnames_and_unset_parameters_are_the_lkbs() {
    let script = r#"
        (let ((home (make-pathname :directory (pathname-directory *load-truename*))))
          (read-tdl-type-file-aux (merge-pathnames (make-pathname :name "types" :type "tdl") home))
          (read-tdl-grammar-file-aux (merge-pathnames "rules.tdl" *load-truename*)))
        (read-cached-sublex-if-available "verbs"
          (lkb-pathname (this-directory "/") (concatenate 'string "words" ".tdl")))"#;
    let types = "string := top. *list* := top. *null* := *list*.
        pair := *list* & [ HD top, TL *list* ]. words := top & [ LST *list* ].
        sign := top & [ ORTH words, ARGS *list* ]. verb := sign. clause := sign.";
    let compiled = files(&[
        ("script", script),
        ("types.tdl", types),
        ("words.tdl", r#"hoot := verb & [ ORTH.LST < "hoot" > ]."#),
        ("rules.tdl", "order := clause & [ ARGS < verb > ]."),
    ]);
    let compiled = compiled.1.unwrap();
    assert_eq!(compiled.report().to_string(), "");
    assert_eq!(trees(compiled, &["hoot"]), ["(order (hoot))"]);
}

#[test]
fn the_path_notation_is_named_once() {
    let script = r#"(read-type-files-aux (list (lkb-pathname (this-directory) "main.types")))
        (read-lex-file-aux (lkb-pathname (this-directory) "main.lex"))"#;
    let report = files(&[
        ("script", script),
        ("main.types", "; Types\nsign (top)\n<orth> = string.\nverb (sign).\nnoun (sign).\n"),
        ("main.lex", "hoot 1\n<> := verb.\n"),
    ]);
    let report = report.1.unwrap_err();
    assert!(report.len() == 1 && report.to_string().contains("main.types:2:1"), "{report}");
    assert!(report.to_string().contains("the LKB's path notation"), "{report}");
}

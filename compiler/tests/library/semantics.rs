//! What the settings make of an MRS, and which start symbol is named.

use grammarc_runtime::{Grammar, Limit, Options, ParseError};

use crate::{LISTS, files};

const TYPES: &str = r#"token := *top* & [ +FORM string ]. number := *top*. png := *top* & [ NUM number ].
    one := number. many := number.
    semarg := *top* & [ INSTLOC string ]. handle := semarg. thing := semarg & [ PNG png ].
    relation := *top* & [ PRED string, LBL handle, ARG *top*, CFROM *top*, CTO *top* ].
    hook := *top* & [ LTOP handle ]. wrapper := *top* & [ LIST list ].
    mrs := *top* & [ HOOK hook, RELS wrapper ]. pattern := *top* & [ INPUT mrs, FILTER mrs, OUTPUT mrs ].
    sign := *top* & [ ORTH string, ARGS list, SEM mrs ]. word := sign. phrase := sign."#;
const USUAL: &str = r#"variable-property-mapping := "g.vpm". mrs-deleted-roles := CFROM CTO."#;

/// A grammar in which "w" has these predications. `#top` is its top handle.
fn grammar(settings: &str, predications: &str, idioms: &str) -> Grammar {
    let text = format!(
        r#"{LISTS}{TYPES}
        :begin :instance :status rule.
        up := phrase & [ SEM [ HOOK.LTOP #top, RELS.LIST < {predications} > ], ARGS < word > ].
        :end :instance. :begin :instance :status lex-entry. w := word & [ ORTH "w" ]. :end :instance.
        :begin :instance. root_z := phrase. root_a := sign. plain := word. :end :instance."#
    );
    let config = format!(r#"grammar-top := "g.tdl". semantics-path := SEM. {settings}"#);
    let vpm = "handle <> h\nthing <> x\n";
    let all = [("config.tdl", &*config), ("g.tdl", &text), ("g.vpm", vpm), ("i.mtr", idioms)];
    files(&all).1.unwrap().into_grammar()
}

fn mrs(settings: &str, roles: &str) -> String {
    let grammar = grammar(settings, &format!(r#"[ PRED "p", LBL #top, {roles} ]"#), "");
    grammar.parser().parse("w").next().unwrap().mrs().unwrap().to_string()
}

#[test]
fn the_top_is_tied_in_as_the_setting_says() {
    let with = |kind| mrs(&format!("{USUAL} top-hcons-type := {kind}."), "ARG thing");
    let start = r#"[ LTOP: h0 RELS: < [ "p"<-1:-1> LBL: h1 ARG: x2 ] > HCONS:"#;
    assert_eq!(with("qeq"), format!("{start} < h0 qeq h1 > ]"));
    assert_eq!(with("leq"), format!("{start} < h0 leq h1 > ]"));
    assert_eq!([with("none"), with("other")], [0; 2].map(|_| format!("{start} < > ]")));
}

#[test]
fn without_a_vpm_variables_show_their_types_and_paths() {
    let found = mrs("mrs-deleted-roles := CFROM CTO.", "ARG thing");
    assert!(found.contains("LBL: handle1 ARG: thing2 [ thing PNG.NUM: number ] ]"), "{found}");
}

#[test]
fn predications_are_read_as_in_ace() {
    let mapped =
        &*format!("{USUAL} token-mapping := yes. token-type := token. token-form-path := +FORM.");
    for (settings, roles, expected) in [
        (USUAL, "ARG png", "<-1:-1> LBL: h1 ARG: png ]"),
        (mapped, r#"ARG "png", CFROM "3""#, r#"<-1:-1> LBL: h1 ARG: "png" ]"#),
        (USUAL, r#"CFROM "3", CTO "5""#, "<-1:-1>"),
        (mapped, r#"CFROM "3", CTO "5th""#, "<3:5> LBL: h1 ARG: *top* ]"),
        ("mrs-deleted-roles := CTO.", r#"CFROM "3""#, r#"ARG: *top* CFROM: "3" ]"#),
    ] {
        let found = mrs(settings, roles);
        assert!(found.contains(expected), "{found}");
    }
}

#[test]
fn the_limit_on_matching_idioms_is_named() {
    let many = |count| r#"[ PRED "p", ARG thing ], "#.repeat(count);
    let predications = format!(r#"{}[ PRED "odd_i", LBL #top ]"#, many(12));
    let idiom = format!(
        r#"i := pattern & [ INPUT.RELS.LIST < [ PRED "odd_i", LBL #top ], {}[ PRED "p", ARG #top ] > ]."#,
        many(8)
    );
    let grammar = grammar(r#"idiom-rules := "i.mtr"."#, &predications, &idiom);
    let mut parser = grammar.parser();
    let mut parse = parser.parse("w");
    assert_eq!(parse.by_ref().count(), 0);
    assert_eq!(parse.error(), Some(&ParseError::Limit(Limit::Idioms)));
}

#[test]
fn an_idiom_rule_can_test_properties_and_have_a_filter() {
    let idiom = r#"i := pattern & [ INPUT.RELS.LIST < [ PRED "odd_i", ARG.PNG.NUM many ] >,
                                    FILTER.RELS.LIST < [ PRED "never" ] > ]."#;
    let readings = |number: &str, other: &str| {
        let predications =
            format!(r#"[ PRED "odd_i", ARG.PNG.NUM {number} ], [ PRED "{other}", LBL #top ]"#);
        // Trying a root that fails must leave the variables as they are.
        let settings = r#"idiom-rules := "i.mtr". non-idiom-root := plain."#;
        grammar(settings, &predications, idiom).parser().parse("w").count()
    };
    assert_eq!([readings("many", "p"), readings("one", "p"), readings("many", "never")], [1, 0, 0]);
}

#[test]
fn cleanup_rules_rewrite_each_mrs_and_skip_the_vpm() {
    let rule = r#"c := pattern & [ INPUT [ HOOK #hook, RELS.LIST < [ PRED "p", LBL #l, ARG #x ] > ],
        OUTPUT [ HOOK #hook, RELS.LIST < [ PRED "q", LBL #l, ARG #x & [ PNG.NUM many ] ] > ] ]."#;
    let settings = format!(r#"{USUAL} cleanup-rules := "i.mtr"."#);
    let grammar = grammar(&settings, r#"[ PRED "p", LBL #top, ARG.PNG.NUM one ]"#, rule);
    assert_eq!(
        grammar.parser().parse("w").next().unwrap().mrs().unwrap().to_string(),
        r#"[ LTOP: handle0 RELS: < [ "q"<-1:-1> LBL: handle1 ARG: thing2 [ thing PNG.NUM: many ] ] > HCONS: < handle0 qeq handle1 > ]"#
    );
}

#[test]
fn the_start_symbol_that_is_defined_first_is_named() {
    let grammar = grammar("parsing-roots := root_a root_z.", "[ LBL #top ]", "");
    let root = |names: &[&str]| {
        let mut options = Options::default();
        options.roots = names.iter().map(ToString::to_string).collect();
        let mut parser = grammar.parser_with(&options);
        let mut parse = parser.parse("w");
        parse.next().map(|reading| reading.root()).ok_or_else(|| parse.error().cloned())
    };
    assert_eq!(root(&[]), Ok("root_z"));
    assert_eq!(root(&["root_a", "root_z"]), Ok("root_z"));
    assert_eq!(root(&["root_a"]), Ok("root_a"));
    assert_eq!(root(&["root_a", "toor"]), Err(Some(ParseError::UnknownRoot("toor".into()))));
}

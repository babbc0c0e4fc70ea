//! A snapshot of each message about what a grammar means. Those about syntax are with the readers.

use crate::{LISTS, files};

const BASE: &str = "sign := *top* & [ ORTH string, ARGS list, AGR agr ].
agr := *top* & [ NUM number ]. number := *top*. sg := number. pl := number.
:begin :instance. root := sign. :end :instance.
";

/// The messages for some TDL, some settings, and some further files.
fn messages(tdl: &str, settings: &str, others: &[(&str, &str)]) -> String {
    let config = format!("grammar-top := \"g.tdl\".\n{settings}\n");
    let base = LISTS.to_owned() + BASE;
    let tdl = format!(":include \"base\".\n{tdl}\n");
    let (folder, result) = files(
        &[&[("config.tdl", &*config), ("base.tdl", &base), ("g.tdl", &tdl)], others].concat(),
    );
    let text =
        result.map_or_else(|report| report.to_string(), |compiled| compiled.report().to_string());
    text.replace(&format!("{}{}", folder.path().display(), std::path::MAIN_SEPARATOR), "")
}

macro_rules! cases {
    ($($name:ident: $tdl:expr $(, $settings:expr $(, $file:expr => $text:expr)*)?;)*) => {$(
        #[test]
        fn $name() {
            let text = messages($tdl, concat!("" $(, $settings)?), &[$($(($file, $text)),*)?]);
            assert!(!text.is_empty());
            insta::assert_snapshot!(text);
        }
    )*};
}

cases! {
    unknown_names: "a := sing.\nb := sign & [ AGR.NUMB sg ].\nc := sign & [ AGR.NUM pll ].";
    type_defined_twice: "a := sign.\na := agr.";
    hierarchy_cycle: "a := c.\nb := a.\nc := b.";
    feature_introduced_twice: "a := *top* & [ NUM number ].";
    misplaced_feature: ":begin :instance :status lex-entry.\na := sign & [ ARGS < sign & [ NUM sg ] > ].\n:end :instance.";
    lone_coreference: "a := sign & [ AGR #agr, ARGS < [ AGR #arg ] > ].";
    endless_constraint: "a := *top* & [ NEXT b ].\nb := *top* & [ BACK a ].";
    cyclic_structure: "a := sign & [ ARGS #list & < #list > ].";
    clash_of_supertypes: "one := sign & [ AGR.NUM sg ].\nunit := one.\nmany := sign & [ AGR plural ].\nplural := agr & [ NUM pl ].\nboth := unit & many.";
    clash_in_an_entry: "one := sign & [ AGR.NUM sg ].\nunit := one.\n:begin :instance :status lex-entry.\na := unit & [ ORTH \"a\", AGR.NUM pl ].\n:end :instance.";
    clash_through_a_coreference: "one := sign & [ AGR.NUM sg ].\nmany := sign & [ AGR.NUM pl ].\na := one & [ AGR #a, ARGS < many & [ AGR #a ] > ].";
    missing_root: "", "parsing-roots := rot.";
    missing_setting: "a := sign & [ ARGS <! !> ].", "orth-path := ORTHO.";
    bad_regex: "", "preprocessor := \"t.rpp\".", "t.rpp" => ":[ ]+\n!(a\tb\n";
    rule_without_daughters: ":begin :instance :status rule.\nr := sign.\n:end :instance.";
    bad_disjunctions: "a := sign & [ AGR ( [ NUM sg ] | [ NUM pl ] ) ].\nb := sign & [ ARGS < a > ].\nc := sign & [ AGR ( #x | [ NUM pl ] ), ARGS < [ AGR #x ] > ].";
    bad_relations: "t := *top* & [ A string ]. caller := sign & [ CALLS list ].\n:begin :instance :status lex-entry.\na := caller & [ ORTH \"a\", CALLS < agr > ].\n:end :instance.",
        "calls-path := CALLS.\nrelation-tables := t \"t.tsv\" t.", "t.tsv" => "A\tNUM\nx\n";
    unused_model_features: "", "maxent-model := \"m.mem\".", "m.mem" => "(0) [7 (2) a b] 0.5\n";
}

#[test]
fn nltk() {
    let report =
        |text| grammarc::Compiler::inline("g.fcfg", text).compile().unwrap_err().to_string();
    insta::assert_snapshot!(report(
        "% start T\nS[SEM=<\\x.(p(x) & )>] -> 'a'\nS[SEM=<(\\P.P(P))(\\P.P(P))>] -> 'b'"
    ));
}

#[test]
fn a_faulty_type_is_not_blamed_again_in_its_instances() {
    let tiny = include_str!("../../../tests/grammars/tiny.tdl");
    let more = "binary := clause & [ ARGS < noun & [ NUM.ARGS < > ], verb > ].
        odd := noun & [ ORTH \"odd\", NUM.ARGS < > ].
        :begin :instance :status rule. r := binary. :end :instance.
        :begin :instance :status lex-entry. e := odd. :end :instance.";
    let report =
        grammarc::Compiler::inline("g.tdl", format!("{tiny}{more}")).compile().unwrap_err();
    assert!(
        report.len() == 2 && report.to_string().matches("[misplaced-").count() == 2,
        "{report}"
    );
}

#[test]
fn only_a_feature_that_no_stock_configuration_drops_gets_a_warning() {
    let config = "grammar-top := g.\nmrs-deleted-roles := IDIOMP LNK --PSV.
        parsing-packing-restrictor := RNAME NUMM.\n";
    let tiny = include_str!("../../../tests/grammars/tiny.tdl");
    let compiled = crate::files(&[("config.tdl", config), ("g.tdl", tiny)]).1.unwrap();
    let report = compiled.report();
    assert!(report.len() == 1 && report.to_string().contains("`NUMM`"), "{report}");
}

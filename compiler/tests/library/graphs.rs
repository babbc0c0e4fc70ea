//! DMRS and EDS, and their notations.

use grammarc_runtime::{Dmrs, Eds, OwnedMrs};

/// "Nearly every cat merely doesn't see Kim", where "merely" shares its label with the negation.
const MRS: &str = r#"[ TOP: h0 INDEX: e2 [ e TENSE: pres ] RELS: <
    [ _nearly_x<0:6> LBL: h4 ARG0: e5 ARG1: u6 ]
    [ "_every_q_rel" LBL: h4 ARG0: x3 [ x NUM: sg ] RSTR: h7 BODY: h8 ]
    [ _cat_n_1 LBL: h9 ARG0: x3 ]
    [ _mere_a_1 LBL: h1 ARG0: e10 ARG1: e2 ]
    [ neg LBL: h1 ARG0: e11 ARG1: h12 ]
    [ _see_v_1 LBL: h12 ARG0: e2 ARG1: x3 ARG2: x13 ARG3: i14 ]
    [ named LBL: h15 ARG0: x13 CARG: "K\"m" ] >
    HCONS: < h0 qeq h1 h7 qeq h9 > ]"#;

const DMRS: &str = r#"dmrs {
  [top=10004 index=10005]
  10000 [_nearly_x<0:6> e];
  10001 [_every_q];
  10002 [_cat_n_1 x NUM=sg];
  10003 [_mere_a_1 e];
  10004 [neg e];
  10005 [_see_v_1 e TENSE=pres];
  10006 [named("K\"m") x];
  10001:RSTR/H -> 10002;
  10003:ARG1/NEQ -> 10005;
  10004:ARG1/HEQ -> 10005;
  10005:ARG1/NEQ -> 10002;
  10005:ARG2/NEQ -> 10006;
  10000:MOD/EQ -> 10001;
}"#;

fn mrs() -> OwnedMrs {
    MRS.parse().unwrap()
}

#[test]
fn a_dmrs_is_written_read_and_turned_back() {
    let dmrs = Dmrs::from(&mrs());
    assert_eq!(format!("{dmrs:#}"), DMRS);
    assert_eq!(dmrs.to_string().parse(), Ok(dmrs.clone()));
    assert_eq!(Dmrs::from(&OwnedMrs::from(&dmrs)), dmrs);
}

#[test]
fn an_eds_attaches_a_modifier_of_a_quantifier() {
    let eds = Eds::from(&mrs());
    let expected = r#"{e11:
 e5:_nearly_x<0:6>{e}[ARG1 _1]
 _1:_every_q[BV x3]
 x3:_cat_n_1{x NUM sg}[]
 e10:_mere_a_1{e}[ARG1 e2]
 e11:neg{e}[ARG1 e2]
 e2:_see_v_1{e TENSE pres}[ARG1 x3, ARG2 x13]
 x13:named("K\"m"){x}[]
}"#;
    assert_eq!(format!("{eds:#}"), expected);
    assert!(eds.is_connected());
}

#[test]
fn penman_has_each_arc_once() {
    let text = "dmrs { [top=1] 1 [want e]; 2 [a/b(\"K\") x]; 3 [go e]; 4 [the]; 5 [apart];
        1:ARG1/NEQ -> 2; 1:ARG2/H -> 3; 3:ARG1/NEQ -> 2; 4:RSTR/H -> 2; }";
    let dmrs: Dmrs = text.parse().unwrap();
    let expected = "(e1 / want :cvarsort e :ARG1-NEQ (x2 / \"a/b\" :carg \"K\" :cvarsort x \
        :ARG1-NEQ-of (e3 / go :cvarsort e) :RSTR-H-of (q4 / the)) :ARG2-H e3)";
    assert_eq!(dmrs.to_penman().split_whitespace().collect::<Vec<_>>().join(" "), expected);
    assert!(!dmrs.is_connected());
}

#[test]
fn a_faulty_dmrs_gets_its_place_and_cause() {
    let error = |text: &str| text.parse::<Dmrs>().unwrap_err().to_string();
    assert!(
        error("dmrs {\n 1 [a]; 1:ARG1/EQ -> 2; }").ends_with("2, column 22: there is no node 2")
    );
    assert!(error("dmrs { 1 [a]; 1 [b]; }").ends_with("there is already a node 1"));
    assert!(error("dmrs { 1 [a]; 1:ARG1/X -> 1; }").ends_with("expected EQ, NEQ, H or HEQ"));
    for (end, _) in DMRS.char_indices() {
        assert!(DMRS[..end].parse::<Dmrs>().is_err());
    }
}

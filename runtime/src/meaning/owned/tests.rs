use super::{OwnedMrs, OwnedValue};

const NAMED: &str = r#"[ LTOP: h0 INDEX: e2 [ e TENSE: past ] RELS: < [ named<0:3> LBL: h4 CARG: "K\"]m" ARG0: x3 ]  [ "_go_v_rel"<-1:-1> LBL: h1 ARG0: e2 ARG1: x3 ] > HCONS: < h0 qeq h1 > ICONS: < e2 topic x3 > ]"#;

#[test]
fn what_is_printed_reads_back() {
    let mrs: OwnedMrs = NAMED.parse().unwrap();
    assert_eq!(mrs.predications[0].argument("carg"), Some(&OwnedValue::Constant("K\"]m".into())));
    assert_eq!((mrs.predications[0].span.clone(), mrs.predications[1].quoted), (Some(0..3), true));
    assert_eq!(mrs.to_string(), NAMED);
    assert_eq!(format!("{mrs:#}").parse(), Ok(mrs));
}

#[test]
fn other_spellings_are_read() {
    let text = r#"[<0:9> "a < b" top:h0 RELS:<[_</SYM_u<2:3> "<" lbl:h1 arg0:e2[SF:prop]][ja:x <@1> LBL: h1]>]"#;
    assert_eq!(
        text.parse::<OwnedMrs>().unwrap().to_string(),
        r#"[ LTOP: h0 RELS: < [ "_</SYM_u"<2:3> LBL: h1 ARG0: e2 [ e SF: prop ] ]  [ "ja:x"<-1:-1> LBL: h1 ] > HCONS: < > ]"#
    );
}

#[test]
fn what_ace_passes_over_or_works_out_is_read() {
    let same = |odd: &str, plain: &str| {
        assert_eq!(odd.parse::<OwnedMrs>().unwrap(), plain.parse().unwrap(), "{odd}");
    };
    let with = |predication: &str| format!("[ RELS: < [ {predication} ] > ]");
    for link in ["<0,4>", "<0, 4>", "<>", "<a.b>", "<0#2>", "<1 2>", r#"<@1>"<a>""#] {
        same(&with(&format!("_a<b>_n{link} LBL: h1")), &with(r#"_a<b>_n<-1:-1> LBL: h1"#));
        same(&with(&format!(r#""a"{link} LBL: h1"#)), &with(r#""a" LBL: h1"#));
    }
    same(&with(r#"a CFROM: 2 CTO: "5" LBL: h1"#), &with("a<2:5> LBL: h1"));
    same(&with("a LBL h1 ARG0 x2 [ x NUM pl ]"), &with("a LBL: h1 ARG0: x2 [ x NUM: pl ]"));
    same(&with("a LBL: h ARG0: x ARG1: x7"), &with("a LBL: h8 ARG0: x9 ARG1: x7"));
    same(
        &with("a ARG0: cat ARG1: cat [ x NUM: pl ] ARG2: i1 [ e ] ARG3: open CARG: cat"),
        &with("a ARG0: x2 ARG1: x2 [ x NUM: pl ] ARG2: e3 ARG3: open CARG: cat"),
    );
    same(
        r#"[ LTOP: h0 TOP: h0 INDEX: NULL XARG: x1 [ x NUM: pl ] ID: "7" RELS: < [ a ARG0: x1 ] > VCS: < > ]"#,
        "[ TOP: h0 RELS: < [ a ARG0: x1 [ x NUM: pl ] ] > ]",
    );
    same("[ h0 e1 RELS: < > ]", "[ ]");
    let error = "[ HCON: < h0 qeq h1 > ]".parse::<OwnedMrs>().unwrap_err();
    assert_eq!((error.column, error.message.ends_with("found `HCON:`")), (3, true));
}

#[test]
fn a_malformed_mrs_is_located_and_the_next_is_read() {
    let text = "[ TOP: h0\n  RELS: < [ a LBL: ARG0: e1 ] > ]\n\n\
        [ TOP: h1 RELS: < [ a LBL: h2 >\n[ TOP: h2 ] [ TOP: h3 ] ]\nwords\n\
        [ RELS: < [ \"a LBL: h1 ] > ]\n[ TOP: h4 HCONS: < h4 h5 > ]\n[ TOP: h5 ]\n[ TOP: h6\n";
    let answers: Vec<_> = OwnedMrs::read_all(text)
        .map(|read| match read {
            Ok(mrs) => mrs.top.unwrap(),
            Err(error) => format!("{}:{} {}", error.line, error.column, error.message),
        })
        .collect();
    let expected = [
        "2:20 expected a handle, found `ARG0:`",
        "4:31 expected a role such as `ARG0:`, or `]`, found `>`",
        "h2",
        "5:25 expected nothing after the MRS, found `]`",
        "6:1 expected `[` to start an MRS, found `words`",
        "7:13 this string has no closing quote",
        "8:23 expected a relation such as `qeq`, found `h5`",
        "h5",
        "10:10 expected `TOP:`, `INDEX:`, `RELS:`, `HCONS:`, `ICONS:` or `]`, found the end",
    ];
    assert_eq!(answers, expected);
}

#[test]
fn an_mrs_that_is_cut_short_is_an_error() {
    for end in 1..NAMED.len() {
        let answers: Vec<_> = OwnedMrs::read_all(&format!("{}\n{NAMED}", &NAMED[..end])).collect();
        assert!(matches!(answers[..], [Err(_), Ok(_)]), "{}", &NAMED[..end]);
    }
}

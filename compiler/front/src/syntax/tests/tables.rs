//! Irregular forms, quick-check paths, VPMs, SEM-Is and ranking models.

use insta::assert_snapshot;

use super::{clean, joined, run};
use crate::syntax::ast::Name;
use crate::syntax::vpm::VpmPattern;
use crate::syntax::{irregs, mem, qc, smi, vpm};

pub(super) const IRREGS: &str =
    "\"\n; a comment\nAte PAST_RULE eat ; another\n\nnäher\tcomp nah\n\"\n";
pub(super) const QC: &str =
    "QC_SIZE(3)\n/* three\npaths */ REC(2)\nPUSH(a) PUSH(+B) REC(0) POP PUSH(É) REC(1)";
pub(super) const VPM: &str =
    "Event <> e ; a comment\n* >> u\n\npng.PN : PERS Num\n 1SG == 1 Sg\n ! << * [x]\n";
pub(super) const SMI: &str =
    "variables:\n u.\n x < i & p : NUM num,\n  PERS pers.\nproperties:\n + < bool.
roles:\n ARG0 : i.\npredicates: ; a comment\n _a.m._n_1 : ARG0 x { IND + }, [ ARG1 h ].
 \"_É_q\" < q.\n _é_q < q & r .\n";
pub(super) const MEM: &str = r#";; A comment.
:begin :model 1.
*ModelFeature-Grandparenting* := 2.
:begin :features 3.
(0) [1 (2) ^ a b] -0.5 {0 0 0 0} [0 0]
(1) [10 (2 1) n_le "é] \"x"] 1.5d-1 {1 0 0 0} [0 0]
(2) [1 0 a] 2e0 {0 0 0 0} [0 0]
:end :features.
:end :model.
"#;

pub(super) fn irregs(text: &str) -> (String, String) {
    let (table, messages) =
        run("irregs.tab", text, |file, sources, out| irregs::read(file, sources, out));
    (
        joined(&table, ", ", |row| {
            format!("{} {} {}", row.form.text, row.rule.text, row.stem.text)
        }),
        messages,
    )
}

pub(super) fn qc(text: &str) -> (Vec<Vec<String>>, String) {
    run("qc.tdl", text, |file, sources, out| qc::read(file, sources, out))
}

pub(super) fn vpm(text: &str) -> (vpm::VpmFile, String) {
    run("semi.vpm", text, |file, sources, out| vpm::read(file, sources, out))
}

pub(super) fn smi(text: &str) -> (smi::Semi, String) {
    run("nowhere/g.smi", text, |file, sources, out| smi::read(&[file], sources, out))
}

pub(super) fn mem(text: &str) -> (Vec<String>, String) {
    run("g.mem", text, |file, sources, out| {
        let mut seen = Vec::new();
        mem::read(file, sources, out, |f| {
            seen.push(format!("{} {:?} {:?} {}", f.template, f.parameters, f.symbols, f.weight));
        });
        seen
    })
}

fn texts(names: &[Name]) -> String {
    joined(names, " ", |name| name.text.clone())
}

#[test]
fn irregular_forms() {
    assert_eq!(clean(irregs(IRREGS)), "Ate past_rule eat, näher comp nah");
    assert_eq!(clean(irregs("\"ate past eat\nran past run\"\n")), "ate past eat, ran past run");
    assert_eq!(clean(irregs("a b c\n\"d e f\"")), "a b c, \"d e f\"");
    assert_eq!(clean(irregs("\"; only a comment\n\"")), "");
}

#[test]
fn quick_check_paths_come_by_rank() {
    assert_eq!(clean(qc(QC)), [vec!["A", "+B"], vec!["A", "É"], vec![]]);
}

#[test]
fn variable_property_mappings() {
    let side = |patterns: &[VpmPattern]| {
        joined(patterns, " ", |pattern| match pattern {
            VpmPattern::Value(name) => name.text.clone(),
            VpmPattern::OnSort(sort) => format!("OnSort({})", sort.text),
            other => format!("{other:?}"),
        })
    };
    let rule = |r: &vpm::VpmRule| {
        format!(
            "{} {:?} {}",
            side(&r.left),
            [r.forward, r.backward, r.equality].map(u8::from),
            side(&r.right)
        )
    };
    let read = clean(vpm(VPM));
    assert_eq!(joined(&read.types, "; ", rule), "event [1, 1, 0] e; Any [1, 0, 0] u");
    let section = &read.sections[0];
    assert_eq!([texts(&section.left[0]), texts(&section.right)], ["PNG PN", "PERS Num"]);
    assert_eq!(
        joined(&section.rules, "; ", rule),
        "1sg [1, 1, 1] 1 Sg; Absent [0, 1, 0] Any OnSort(x)"
    );
}

#[test]
fn semantic_interfaces() {
    let show = |entries: &[smi::SemiEntry]| {
        joined(entries, " ", |e| format!("{}({})", e.name.text, texts(&e.parents)))
    };
    let read = clean(smi(SMI));
    assert_eq!(show(&read.variables), "u() x(i p)");
    assert_eq!(show(&read.properties), "+(bool)");
    assert_eq!(show(&read.predicates), "_a.m._n_1() _é_q(q r)");

    let predicates = |text: &str| show(&clean(smi(&format!("Predicates :;\n{text}"))).predicates);
    assert_eq!(predicates("a<b&c. d <e. f< g &h: ARG0 x.;\ni:ARG0 x."), "a(b c) d(e) f(g h) i()");
    assert_eq!(predicates("a\n<\nb\n&\nc :\nARG0 x\n.\nd :\n ARG0 x."), "a(b c) d()");
    assert_eq!(
        predicates("_r&d_n : ARG0 x.\n_<_p.\na<b < _r&d_n & ja:c.\netc. < d;e."),
        "_r&d_n() _<_p() a<b(_r&d_n ja:c) etc.(d;e)"
    );
    assert_eq!(predicates("a < b.\n\"A_rel\" < c.\na : ARG0 x."), "a(c)");
}

#[test]
fn ranking_models() {
    let features = clean(mem(MEM));
    let expected = [
        r#"1 [2] [Name("^"), Name("a"), Name("b")] -0.5"#,
        r#"10 [2, 1] [Name("n_le"), Str("é] \"x")] 0.15"#,
        r#"1 [] [Name("0"), Name("a")] 2"#,
    ];
    assert_eq!(features, expected);
}

#[test]
fn faulty_tables() {
    assert_snapshot!(
        [
            irregs("ate eat\nran past run\nice creams plural ice cream\n").1,
            qc("POP REC(0) REC(0)\nPUSH(A\n/* open\n").1,
            vpm("a b <> c\nA : B C\n a <> b\n a -> b c\nA. : B\n a <> b\n").1,
            smi("u.\nverbs:\n a.\nvariables:\n e < i\n x < i p.\n h < .\n").1,
            mem("(0) [1 (x) a] 1\n(1) [1 (0) \"a] 1\n(2) [1 (0) a\n(3) [1 (0) a] NaN\nhello\n").1,
            mem(":begin :features 2.\n(0) [1 (0) a] 1\n").1,
        ]
        .concat()
    );
}

use grammarc_runtime::OwnedMrs;

use super::*;

/// The dog chases Kim.
const CHASE: &str = r#"[ TOP: h0 INDEX: e2 [ e TENSE: pres ] RELS: <
    [ _the_q<0:3> LBL: h4 ARG0: x3 [ x PERS: 3 NUM: sg ] RSTR: h5 BODY: h6 ]
    [ _dog_n<4:7> LBL: h7 ARG0: x3 ]
    [ _chase_v<8:14> LBL: h1 ARG0: e2 ARG1: x3 ARG2: x8 ]
    [ proper_q<15:18> LBL: h9 ARG0: x8 RSTR: h10 BODY: h11 ]
    [ named<15:18> LBL: h12 ARG0: x8 CARG: "Kim" ] >
    HCONS: < h0 qeq h1 h5 qeq h7 h10 qeq h12 > ]"#;

fn edited(from: &str, to: &str) -> OwnedMrs {
    assert!(CHASE.contains(from), "{from}");
    CHASE.replace(from, to).parse().unwrap()
}

fn is_isomorphic(one: &OwnedMrs, other: &OwnedMrs) -> bool {
    MrsOutline::new(one).is_isomorphic(&MrsOutline::new(other))
}

#[test]
fn order_numbers_spans_and_spelling_do_not_count() {
    let mut other: OwnedMrs = (CHASE.replace("x3", "x30").replace("h7", "h70"))
        .replace("_dog_n<4:7>", "\"_Dog_n_rel\"")
        .replace("PERS: 3 NUM: sg", "NUM: sg PERS: 3")
        .replace("ARG1: x30 ARG2: x8", "ARG2: x8 ARG1: x30")
        .parse()
        .unwrap();
    other.predications.reverse();
    other.handle_constraints.reverse();
    let chase = CHASE.parse().unwrap();
    assert!(is_isomorphic(&chase, &other));
    assert_eq!(MrsOutline::new(&chase).fingerprint(), MrsOutline::new(&other).fingerprint());
}

#[test]
fn the_fingerprints_of_saved_runs_still_hold() {
    let run = include_str!("../../../../../tests/fixtures/english-2.run");
    let line: serde_json::Value = serde_json::from_str(run.lines().nth(1).unwrap()).unwrap();
    let mrs = line["evidence"]["kept"][0]["mrs"].as_str().unwrap().parse().unwrap();
    assert_eq!(line["evidence"]["digests"]["meanings"], MrsOutline::new(&mrs).fingerprint() as u32);
}

#[test]
fn each_edit_is_seen_and_named() {
    let chase = CHASE.parse().unwrap();
    for (from, to, said) in [
        ("_chase_v", "_hunt_v", "_chase_v → _hunt_v"),
        ("pres", "past", "_chase_v TENSE: pres → past"),
        (" NUM: sg", "", "_dog_n NUM: - sg"),
        ("Kim", "Lee", "named CARG: \"Kim\" → \"Lee\""),
        ("ARG2: x8", "ARG2: i20", "_chase_v ARG2: named → an unbound i"),
        (
            "ARG1: x3 ARG2: x8",
            "ARG1: x8 ARG2: x3",
            "_chase_v ARG1: _dog_n → named; _chase_v ARG2: named → _dog_n",
        ),
        ("[ _dog_n", "[ _big_a LBL: h7 ARG0: e20 ARG1: x3 ] [ _dog_n", "+ _big_a"),
        ("h5 qeq h7", "h5 qeq h1", "_the_q RSTR: qeq _dog_n → qeq _chase_v"),
        ("RSTR: h5", "RSTR: h7", "_the_q RSTR: qeq _dog_n → the label of _dog_n"),
        (
            "LBL: h4",
            "LBL: h1",
            "TOP: qeq _chase_v → qeq _the_q; _chase_v LBL: its own → that of _the_q",
        ),
        ("h12 > ]", "h12 > ICONS: < e2 focus x8 > ]", "ICONS _chase_v, named: + focus"),
    ] {
        let other = edited(from, to);
        assert!(!is_isomorphic(&chase, &other), "{said}");
        assert_ne!(MrsOutline::new(&chase).fingerprint(), MrsOutline::new(&other).fingerprint());
        let found = Vec::from_iter(mrs_differences(&chase, &other).iter().map(ToString::to_string));
        assert_eq!(found.join("; "), said);
    }
}

#[test]
fn rings_that_look_alike_at_each_variable_are_told_apart() {
    let rings = |next: [usize; 6]| {
        let link = |from: usize| format!("[ p LBL: h9 ARG0: x{from} ARG1: x{} ]", next[from]);
        format!("[ RELS: < {} > ]", (0..6).map(link).collect::<String>()).parse().unwrap()
    };
    assert!(!is_isomorphic(&rings([1, 2, 3, 4, 5, 0]), &rings([1, 2, 0, 4, 5, 3])));
    // The first partner that is tried for x0 lies in a ring of the wrong size.
    assert!(is_isomorphic(&rings([1, 0, 3, 4, 5, 2]), &rings([1, 2, 3, 0, 5, 4])));
}

#[test]
fn each_flaw_is_named() {
    assert_eq!(flaws(&CHASE.parse().unwrap()), []);
    for (from, to, said) in [
        ("ARG2: x8", "ARG2: x20", "nothing connects proper_q, named to the rest"),
        ("h1 ARG0: e2", "h1", "_chase_v has no ARG0"),
        ("h1 ARG0: e2", "h1 ARG0: x3", "_dog_n and _chase_v have the same ARG0"),
        ("h0 qeq h1", "", "the top leads to no predication"),
        ("h5 qeq h7", "h5 qeq h20", "RSTR of _the_q is qeq a handle that is no label"),
        ("BODY: h6", "BODY: h4", "BODY of _the_q leads to its own label"),
        ("h5 qeq h7", "h5 qeq h1", "both the top and RSTR of _the_q lead to the label of _chase_v"),
        ("RSTR: h5", "RSTR: h20", "the handle that is qeq _dog_n is nobody's argument"),
    ] {
        let found = Vec::from_iter(flaws(&edited(from, to)).into_iter().map(|flaw| flaw.message));
        assert_eq!(found, [said]);
    }
}

#[test]
fn edm_counts_triples() {
    // The top, five names, a constant, three properties and four arguments.
    let gold = CHASE.parse().unwrap();
    let counts = [
        TripleCounts::new(&gold, Some(&edited("ARG1: x3 ARG2: x8", "ARG1: x8"))),
        TripleCounts::new(&gold, None),
    ];
    assert_eq!(counts[0], TripleCounts { gold: 14, found: 13, both: 12, has_spans: true });
    let score = EdmScore {
        items: 2,
        precision: 12. / 13.,
        recall: 12. / 28.,
        f_score: 24. / 41.,
        has_spans: true,
    };
    assert_eq!(counts.into_iter().sum::<EdmScore>(), score);
}

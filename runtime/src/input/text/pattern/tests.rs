use super::*;
use crate::input::text::fuzz::{Random, stored};

fn found<'a>(source: &str, text: &'a str) -> Option<&'a str> {
    let captures = stored(&Pattern::new(source).unwrap()).captures(text).unwrap()?;
    Some(&text[captures[0].clone()?])
}

#[test]
fn takes_perl_syntax() {
    for (source, text, expected) in [
        (r"[])}]+", "a])}b", "])}"),
        (r"[[({]+", "a[({b", "[({"),
        (r"[^]a]", "]ab", "b"),
        (r"[a&&~~-]+", "b&~-a", "&~-a"),
        (r"[\:\y]\!\y", ":!y", ":!y"),
        (r"{{a}}b{2}", "{{a}}bbb", "{{a}}bb"),
        (r"((?i)x)a", "XA Xa", "Xa"),
        (r"(?i:é)(?#note)\x41\x{3b1}", "ÉAα", "ÉAα"),
        (r"(?x) a + \  b # note", "aa b", "aa b"),
        (r"(?<=a)b+(?!c)", "bbb abbc", "b"),
        (r"(.)\1", "abccd", "cc"),
        (r"\Qa.\E+", "ab a..", "a.."),
        (r"a++a|a+?", "aaa", "a"),
        (r"\<b\w*\>", "ab bé-", "bé"),
        (r"[[:alpha:]]+", "1é名٣²", "é名٣"),
        (r"[[:punct:]]+", "a$“€½ ", "$“€½"),
        (r"[[:upper:]][[:^upper:]]", "ÉÉß", "Éß"),
        (r"\d\s\p{Greek}", "٣ α 1\u{a0}β 2\u{3000}γ", "2\u{3000}γ"),
    ] {
        assert_eq!(found(source, text), Some(expected), "{source}");
    }
}

#[test]
fn whole_anchors_every_alternative() {
    let pattern = Pattern::whole("^aa|(b)|bc$").unwrap();
    assert_eq!(pattern.captures("b"), Ok(Some(vec![Some(0..1), Some(0..1)])));
    assert_eq!(pattern.captures("bc"), Ok(Some(vec![Some(0..2), None])));
    assert_eq!(pattern.captures("aab"), Ok(None));
    assert_eq!(pattern.captures("abc"), Ok(None));
}

#[test]
fn faults_are_named() {
    for (source, cause) in [
        ("(a", "missing `)`"),
        ("a)b", "closes nothing, at character 2"),
        ("[a", "missing `]`"),
        ("[z-a]", "out of order"),
        ("*", "nothing to repeat"),
        ("[[:vowel:]]", "unknown class"),
        ("(?<=a+)b", "constant size"),
        (r"(a)\2", "back reference"),
        ("((a{999}){999}){999}", "compiling"),
        (&"(".repeat(50_000), "nested groups"),
    ] {
        let error = Pattern::new(source).unwrap_err();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn backtracking_is_limited() {
    let error = Pattern::new(r"^(a|aa)+\1$").unwrap().captures(&("a".repeat(60) + "b"));
    assert!(error.unwrap_err().to_string().contains("backtracking steps"));
}

#[test]
fn a_guarded_regex_is_not_compiled() {
    let pattern = stored(&Pattern::new("&nbsp;|&#160;").unwrap());
    assert_eq!(pattern.captures("no entities; none"), Ok(None));
    assert!(pattern.engines.iter().all(|engine| engine.get().is_none()));
}

fn random_regex(random: &mut Random, depth: usize) -> String {
    let atoms = ["a", "b", "ab", "é", "’", ".", "[ab]", "[^a]", r"\d", "(?i:a)", "^", "$", r"\1"];
    if depth == 0 {
        return random.pick(&atoms).into();
    }
    let (a, b) = (random_regex(random, depth - 1), random_regex(random, depth - 1));
    match random.below(7) {
        0 => a,
        1 => format!("(?:{a}|{b})"),
        2 => format!("({a}){}{b}", random.pick(&["", "*", "+", "?", "{2}", "{1,2}?"])),
        3 => format!("{a}({}{b})", random.pick(&["?=", "?!", "?>", "?<=", "?<!"])),
        _ => a + &b,
    }
}

#[test]
fn guards_and_narrowing_change_no_result() {
    let mut random = Random(1);
    let mut matched = 0;
    let mut turned_away = 0;
    for round in 0..400 {
        let source = random_regex(&mut random, 1 + round % 3);
        let Ok(pattern) = Pattern::build(&source, round % 2 == 0) else { continue };
        for _ in 0..40 {
            let text = random.join(&["a", "a", "b", "ab", "A", "1", "é", "’", "\t"], 4);
            let plain = pattern.search(&text, 0, false);
            assert_eq!(pattern.captures(&text), plain, "{source} on {text}");
            matched += usize::from(matches!(plain, Ok(Some(_))));
            turned_away += usize::from(!pattern.admits(&text, &Summary::of(&text)));
        }
    }
    assert!(matched > 1_000 && turned_away > 1_000, "{matched} {turned_away}");
}

#[test]
fn mutated_regexes_are_read_or_refused() {
    let mut random = Random(2);
    let seed = r"^(?i:[]a-c\x41]{1,2}|\Q+\E(?<!b))+?(?#c)(\x{e9}|\cA\07)\1[^[:digit:]]$";
    let read = (0..600).filter_map(|_| Pattern::new(&random.mutate(seed)).ok());
    let ran = read.filter(|pattern| pattern.captures("a’\u{1}\u{7}\u{1}\u{7}x").is_ok()).count();
    assert!((100..600).contains(&ran), "{ran}");
}

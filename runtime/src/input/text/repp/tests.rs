use std::path::{Path, PathBuf};

use super::*;
use crate::input::text::MAX_INPUT_BYTES;
use crate::input::text::fuzz::{Random, stored};

/// Reads `main`, which can call the module `extra` and include `part.rpp`.
fn read(main: &str) -> Result<Repp, Vec<ReppError>> {
    let mut open = |path: &Path| match path.file_stem().and_then(|stem| stem.to_str()) {
        Some("main") => Ok(main.to_owned()),
        Some("extra") => Ok("#1\n!xx\tx\n#\n>1".to_owned()),
        Some("part") if path.starts_with("rpp") => Ok("\u{FEFF}!p\tq\r\n".to_owned()),
        _ => Err("no such file".to_owned()),
    };
    Repp::read(Path::new("rpp/main.rpp"), &[PathBuf::from("extra.rpp")], &mut open)
}

fn tokens(rules: &str, input: &str) -> String {
    let tokens = stored(&read(rules).unwrap()).tokenize(input).unwrap();
    let shown: Vec<_> = tokens.iter().map(|t| format!("{}<{}:{}>", t.form, t.from, t.to)).collect();
    shown.join(" ")
}

#[test]
fn the_default_splits_at_blanks() {
    let tokens = Repp::default().tokenize(" é\t b,\r\n").unwrap();
    let last =
        Token { form: "b,".into(), from: 4, to: 6, start: 1, end: 2, id: 2, ..Token::default() };
    assert_eq!(tokens[1..], [last]);
    assert_eq!(Repp::default().tokenize(""), Ok(vec![]));
}

#[test]
fn groups_modules_and_includes() {
    let rules =
        ">1\n#1\n!([^ ])([!?])( |$)\t\\1 \\2\\3\n#\n#2\n!a\tb\n#\n>extra\n>absent\n<part.rpp";
    assert_eq!(tokens(rules, "a?! xxxx p"), "a<0:1> ?<1:2> !<2:3> x<4:5> q<9:10>");
}

#[test]
fn spans_are_those_of_ace() {
    for (rules, input, expected) in [
        ("!&amp;\t&", "a &amp; b", "a<0:1> &<2:3> b<8:9>"),
        ("!(t)(u)\t\\2\\1", "1 tu", "1<0:1> ut<2:4>"),
        ("!(l)mm(n)\t\\1 X \\2", "lmmn", "l<0:1> X<1:2> n<3:4>"),
        ("!(u)w(x)\t\\1\\2 Y", "uwx", "ux<0:3> Y<1:2>"),
        ("!def\tX Y", "1 def", "1<0:1> X<-2:0> Y<2:3>"),
        ("!(k)\t\\1 X", "k 2", "k<0:1> X<3:0> 2<2:3>"),
        ("!(j)k(l)m\tA \\2 B \\1 C", "jklm", "A<0:1> l<2:3> B<1:2> j<0:1> C<4:0>"),
    ] {
        assert_eq!(tokens(rules, input), expected);
    }
}

#[test]
fn a_search_resumes_blind_to_what_it_has_passed() {
    assert_eq!(tokens("!^a\tX", "aaa"), "Xaa<0:3>");
    assert_eq!(tokens("!^a\t", "aaba"), "ba<2:4>");
    assert_eq!(tokens("!(?<=b)b|^c\tY", "bbbbc"), "bYbYc<0:5>");
}

#[test]
fn empty_matches_move_on() {
    assert_eq!(tokens("!x*\t-", "éb"), "-é-b-<0:2>");
    assert_eq!(tokens(":,*", "éb,c"), "é<0:1> b<1:2> c<3:4>");
}

#[test]
fn masked_text_moves_but_does_not_change() {
    let rules = "=a-b\n=b-c\n!^(.+)$\t(\\1)\n!([-()])\t \\1 \n!c\tC\n!(a)(-)\t\\1\\1\\2";
    let forms = read(rules).unwrap().tokenize("a-b-c c-d").unwrap().into_iter().map(|t| t.form);
    assert_eq!(forms.collect::<Vec<_>>(), ["(", "a-b-c", "C", "-", "d", ")"]);
}

#[test]
fn masked_text_is_not_moved_past_other_text() {
    let rules = "=[a-z]-[a-z]\n!([^ ,]+),([^ ,]+)\t\\2,\\1";
    assert_eq!(tokens(rules, "a,b a-b,c c,a-b"), "b,a<0:3> a-b,c<4:9> c,a-b<10:15>");
}

#[test]
fn spans_index_the_input_before_normalisation() {
    let input = "cafe\u{301} \u{1112}\u{1161}\u{11AB} \u{958} x";
    assert_eq!(tokens("", input), "café<0:5> 한<6:9> \u{915}\u{93C}<10:11> x<12:13>");
    assert_eq!(tokens("!e\u{301}\tE", "é"), "E<0:1>");
}

#[test]
fn all_faults_are_placed() {
    let errors = read("!a\n!(\tb\n!a\t\\1\n?\n#\n<gone\n#x\n#1\n>1\n#\n>1\n#1").unwrap_err();
    let lines: Vec<_> = errors.iter().map(|error| error.line).collect();
    assert_eq!(lines, [1, 2, 3, 4, 5, 6, 7, 12, 12, 9]);
    assert!(read("<main.rpp\n<main.rpp").unwrap_err()[0].message.contains("nested includes"));
}

#[test]
fn limits_are_named() {
    let error = |rules, input: &str| read(rules).unwrap().tokenize(input).unwrap_err().to_string();
    assert!(error("#1\n!^a\taa\n#\n>1", "a").contains("passes of a REPP group"));
    assert!(error("#1\n!.+\t\\0\\0\\0\\0\\0\\0\\0\\0\n#\n>1", "aaa").contains("rewritten line"));
    assert!(error("", &"a".repeat(MAX_INPUT_BYTES + 1)).contains("bytes in a line"));
}

#[test]
fn mutated_files_are_refused_or_keep_spans_in_the_input() {
    let seed = ":[ ,]\n=a-é\n!^(.+)$\t \\1 \n#1\n!(é)b?(-)\t\\2 ü\\1\n#\n>1\n>extra\n<part.rpp\n";
    let mut random = Random(3);
    let mut seen = 0;
    for _ in 0..300 {
        let Ok(repp) = read(&random.mutate(seed)) else { continue };
        let input = random.join(&["a-é", "é", "e\u{301}", "b", "-", " ", ",", "xx"], 8);
        for token in repp.tokenize(&input).unwrap_or_default() {
            assert!(token.from.max(token.to) <= input.chars().count() as i32);
            assert!(!token.form.is_empty());
            seen += 1;
        }
    }
    assert!(seen > 50, "{seen}");
}

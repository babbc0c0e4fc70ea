//! The two forms of output.

use insta::assert_snapshot;

use super::{json, render};
use crate::diagnostics::{Code, Diagnostic, Span, nearest};
use crate::source::Sources;

fn example() -> (Vec<Diagnostic>, Sources) {
    let mut sources = Sources::default();
    let file = sources.add("a.tdl", "one := x.\nété := nuon &\n  y.\n".into());
    let huge = sources.add("b.tdl", format!("{0} here {0}", "é".repeat(100_000)));
    let diagnostics = vec![
        Diagnostic::error(Code::UnknownType, "no type \"nuon\"")
            .at(Span { file, start: 19, end: 30 }, "used here")
            .also(Span { file, start: 0, end: 3 }, "near this")
            .also(Span { file: huge, start: 200_001, end: 200_005 }, "and this")
            .note("a note")
            .hint("did you mean `noun`?"),
        Diagnostic::warning(Code::OddName, "no place, and an \x1b[31m escape"),
        Diagnostic::error(Code::Syntax, "a place in no file")
            .at(Span { file: 9, start: 0, end: 1 }, ""),
    ];
    (diagnostics, sources)
}

#[test]
fn for_people() {
    let (diagnostics, sources) = example();
    assert!(render(&diagnostics, &sources, true).contains('\x1b'));
    assert_snapshot!(render(&diagnostics, &sources, false));
}

#[test]
fn for_programs() {
    let (diagnostics, sources) = example();
    assert_snapshot!(json(&diagnostics, &sources));
}

#[test]
fn suggestions() {
    let suggest = |word| nearest(word, ["verb", "noun", "nous", "HEAD", "x"].into_iter());
    assert_eq!(["nuon", "nou", "head"].map(suggest), ["noun", "noun", "HEAD"].map(Some));
    assert_eq!(["adverbial", "y", ""].map(suggest), [None; 3]);
}

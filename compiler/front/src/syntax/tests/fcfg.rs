//! NLTK's grammars.

use insta::assert_snapshot;

use super::{clean, joined, run};
use crate::syntax::fcfg::{self, Category, Fcfg, FcfgItem, FcfgStructure, FcfgValue};
use crate::syntax::scan::MAX_DEPTH;

pub(super) const SAMPLE: &str = r#"% start S[+fin]
# A comment does not go on \
S[sem=<?f(\x.a(x) -> b)>, q=(?a + 'é')] -> NP[agr=(1)[n=1], b->(1)] \
    VP[s={a, -2}, l=[x, None]]/?x | 'a' "b's" |
NP/NP ->
"#;

pub(super) fn read(name: &str, text: &str) -> (Fcfg, String) {
    let notation = fcfg::Notation::of(name.as_ref()).unwrap();
    run(name, text, |file, sources, out| fcfg::read(file, notation, sources, out))
}

fn structure(read: &FcfgStructure) -> String {
    let tag = read.tag.map(|tag| format!("#{tag}:")).unwrap_or_default();
    let category = match &read.category {
        Some(Category::Name(name)) => name.text.clone(),
        Some(Category::Variable(name)) => format!("?{}", name.text),
        None => String::new(),
    };
    let features = joined(&read.features, " ", |(name, v)| format!("{}={}", name.text, value(v)));
    let slash = read.slash.as_ref().map(|slash| format!("/{}", structure(slash)));
    format!("{tag}{category}[{features}]{}", slash.unwrap_or_default())
}

fn value(read: &FcfgValue) -> String {
    match read {
        FcfgValue::Structure(inner) => structure(inner),
        FcfgValue::Reference(tag, _) => format!("#{tag}"),
        FcfgValue::Variable(name) => format!("?{}", name.text),
        FcfgValue::Str(text) => format!("«{}»", text.text),
        FcfgValue::Int(number, _) => number.to_string(),
        FcfgValue::Bool(truth, _) => truth.to_string(),
        FcfgValue::None(_) => "none".into(),
        FcfgValue::Logic(text) => format!("<{}>", text.text),
        FcfgValue::Collection(kind, items, _) => format!("{kind:?}({})", joined(items, " ", value)),
    }
}

fn productions(grammar: &Fcfg) -> String {
    let item = |item: &FcfgItem| match item {
        FcfgItem::Pattern(pattern) => pattern.regex.text.clone(),
        FcfgItem::Terminal(word) => format!("«{}»", word.text),
        FcfgItem::Nonterminal(daughter) => structure(daughter),
    };
    joined(&grammar.productions, "\n", |rule| {
        structure(&rule.lhs)
            + " -> "
            + &joined(&rule.alternatives, " | ", |a| joined(&a.items, " ", item))
    })
}

#[test]
fn a_feature_grammar() {
    let grammar = clean(read("g.fcfg", SAMPLE));
    assert_eq!(structure(grammar.start.as_ref().unwrap()), "S[fin=true]");
    let expected = "S[sem=<?f(\\x.a(x) -> b)> q=Concatenation(?a «é»)] -> NP[agr=#1:[n=1] b=#1] \
        VP[s=Set(«a» -2) l=List(«x» none)]/?x[] | «a» «b's» | \nNP[]/NP[] -> ";
    assert_eq!(productions(&grammar), expected);
}

#[test]
fn categories() {
    for (written, expected) in [
        ("A[+b, -c, d=True, e=true, f='3', g=3, ]", "A[b=true c=false d=true e=«true» f=«3» g=3]"),
        ("A[a=(1), b=(1,), c=(), d=(/)]", "A[a=Tuple(1) b=Tuple(1) c=Tuple() d=Tuple()]"),
        (
            "A[a={/}, b={?x+?y}, c=(a, b + c)]",
            "A[a=Set() b=Union(?x ?y) c=Concatenation(«a» «b» «c»)]",
        ),
        (r"A[a=u'\x41\u00e9\101\q\'', b=r'\n', c='''it's''']", r"A[a=«AéA\q'» b=«\n» c=«it's»]"),
        ("A[a='one \\\n  two', b=<x \\\n& y>]", "A[a=«one two» b=<x  \n& y>]"),
        ("(1)?x[a -> (1), b=B[]/C, c=[]]", "#1:?x[a=#1 b=B[]/C[] c=[]]"),
        ("A / B/C[d=1]", "A[]/B[]/C[d=1]"),
        ("[*type*=A, *slash*=B[], a.b=1]", "A[a.b=1]/B[]"),
    ] {
        let grammar = clean(read("g.fcfg", &format!("{written} ->")));
        assert_eq!(structure(&grammar.productions[0].lhs), expected);
    }
}

#[test]
fn a_slash_is_a_letter_in_a_plain_grammar() {
    let grammar = clean(read("g.cfg", r"S/NP -> A^<B> / 'x\' 1-a # a comment"));
    assert_eq!(productions(&grammar), r"S/NP[] -> A^<B>[] /[] «x\» 1-a[]");
}

#[test]
fn nesting_is_limited() {
    for (open, close) in [("[a=", "]"), ("(", ",)"), ("{", "}"), ("B/", "")] {
        let nested = |n| read("g.fcfg", &format!("A[a={}x{}] ->", open.repeat(n), close.repeat(n)));
        clean(nested(MAX_DEPTH - 1));
        assert!(nested(MAX_DEPTH).1.starts_with("error[too-deep]"));
        assert!(nested(20_000).1.starts_with("error[too-deep]"));
    }
    let long = read("g.fcfg", &format!("A[a=({})] ->", "x,".repeat(1001)));
    assert!(long.1.starts_with("error[too-long]"));
}

#[test]
fn faulty_productions() {
    let text = "%begin S\nS NP VP\nS[a=1 -> B\nS[a=1 b=2] -> B\nS[a=1, a=2] -> B\nS -> 'dog\nS -> B [0.5]
S[a=<f(x)] -> B\nS[a->(1)] -> B\nS[a=(1)[], b=(1)[]] -> B\nS[a=] -> B\nS[a=99999999999999999999] -> B
S[*type*=T] -> B\nS -> ‘dog’\nS -> 'sound'\n";
    let (grammar, messages) = read("g.fcfg", text);
    assert_eq!(productions(&grammar), "S[] -> «sound»");
    assert_snapshot!(messages + &read("g.fcfg", "# nothing\n").1);
}

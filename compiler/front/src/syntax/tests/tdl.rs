//! What sound TDL is read as.

use super::{clean, joined, tdl};
use crate::syntax::SettingKey;
use crate::syntax::ast::{Conjunction, Name, Status, Tail, TdlTerm, WrittenLetter};
use crate::syntax::scan::{MAX_DEPTH, MAX_ERRORS, MAX_LIST_LENGTH};

pub(super) const SAMPLE: &str = r#"; Every construct.
:begin :config. parsing-roots := a "b c" ../d.rpp. :end :config.
%(letter-set (!c bd\)é)) ; and a comment
%(wild-card (?v aeiou))
Sign :< *top* & """Doc.""" [ A.B #x & < a, "s\"" . #y >, C <! 'q, ^a\$b$ !>, D < ... > ].
#| outer #| inner |# |#
sign :+ """More.""".
:begin :instance :status lex-rule.
名詞 := %suffix (* s) (!cy !c?v\!) sign & [ E ( a | b & [ F c|d ] ) ].
:end :instance.
"#;

fn show(terms: &Conjunction) -> String {
    joined(terms, " & ", |term| match term {
        TdlTerm::Type(name) => name.text.clone(),
        TdlTerm::Str(text) => format!("«{}»", text.text),
        TdlTerm::Regex(pattern) => format!("/{}/", pattern.text),
        TdlTerm::Coref(tag) => format!("#{}", tag.text),
        TdlTerm::Avm(pairs, _) => {
            let pair = |(path, value): &(Vec<Name>, _)| {
                joined(path, ".", |feature| feature.text.clone()) + " " + &show(value)
            };
            format!("[{}]", joined(pairs, ", ", pair))
        }
        TdlTerm::List(items, Tail::Closed, _) => format!("<{}>", joined(items, ", ", show)),
        TdlTerm::List(items, Tail::Open, _) => format!("<{} ...>", joined(items, ", ", show)),
        TdlTerm::List(items, Tail::Dotted(tail), _) => {
            format!("<{} . {}>", joined(items, ", ", show), show(tail))
        }
        TdlTerm::DiffList(items, _) => format!("<!{}!>", joined(items, ", ", show)),
        TdlTerm::Default(persistence, value) => format!("/{} {}", persistence.text, show(value)),
        TdlTerm::Disjunction(items, _) => format!("({})", joined(items, " or ", show)),
    })
}

#[test]
fn terms() {
    for (written, read) in [
        ("Noun & [ head.Case NOM, b #Tag ]", "noun & [HEAD.CASE nom, B #Tag]"),
        ("ÉTÉ & [ é 名詞 ]", "été & [É 名詞]"),
        ("[A<a,b>,B<!c!>,C<>,D<!!>,E[]]", "[A <a, b>, B <!c!>, C <>, D <!!>, E []]"),
        ("< a, ... > & < ... > & < a . #r >", "<a ...> & < ...> & <a . #r>"),
        (r#""A \"b\" \\" & "" & 'Sym"#, r#"«A "b" \» & «» & «SYM»"#),
        ("\"two\nlines\" & \"; #| kept\"", "«two\nlines» & «; #| kept»"),
        (r#"^[\$";]+$"#, r#"/^[\$";]+$/"#),
        ("[ A #| x |# . ; y\n B c ]", "[A.B c]"),
        ("[\u{a0}A\u{a0}\"b\u{a0}\"\u{3000}]", "[A «b\u{a0}»]"),
        ("a|b & +nv & *top* & 1+2 & o'clock", "a|b & +nv & *top* & 1+2 & o'clock"),
        ("(a|b & [ F c|d ] | < (e | f) >)", "(a or b & [F c|d] or <(e or f)>)"),
        // ACE takes these too.
        ("[ A b, ]", "[A b]"),
        ("<! a, ... !> & <! a ! >", "<!a!> & <!a!>"),
        (r#"[ """x""" A """y""" b ]"#, "[A b]"),
    ] {
        let loaded = clean(tdl(&format!("t := {written}.")));
        assert_eq!(show(&loaded.tdl.types[0].body), read);
    }
}

#[test]
fn a_trailing_comma_adds_an_item_as_in_ace() {
    let (loaded, messages) = tdl("t := < a, > & <! a, !>.");
    assert_eq!(show(&loaded.tdl.types[0].body), "<a, []> & <!a, []!>");
    assert_eq!(messages.matches("warning[trailing-comma]").count(), 2);
}

#[test]
fn definitions() {
    let loaded = clean(tdl(SAMPLE));
    assert!(!loaded.has_config);
    assert_eq!(
        joined(loaded.config.words(SettingKey::ParsingRoots), "|", |w| w.text.clone()),
        "a|b c|../d.rpp"
    );
    let [sign, addendum] = &loaded.tdl.types[..] else { panic!("{:?}", loaded.tdl.types) };
    assert_eq!((&*sign.name.text, &*sign.spelling, sign.addendum), ("sign", "Sign", false));
    assert_eq!(&SAMPLE[sign.name.span.start as usize..sign.name.span.end as usize], "Sign");
    assert_eq!(sign.doc.as_deref(), Some("Doc."));
    assert!(addendum.addendum && addendum.body.is_empty());
    assert_eq!(addendum.doc.as_deref(), Some("More."));
}

#[test]
fn docstrings_are_joined() {
    let loaded = clean(tdl(r#"a := """1""" b & """2 "x" \"""" c """3""". d := e."#));
    assert_eq!(loaded.tdl.types[0].doc.as_deref(), Some("1\n2 \"x\" \"\n3"));
    assert_eq!(loaded.tdl.types[1].doc, None);
}

#[test]
fn spelling_changes() {
    use WrittenLetter::{Literal, Set, WildCard};
    let read = clean(tdl(SAMPLE)).tdl;
    let sets: Vec<_> =
        read.letter_sets.iter().map(|s| (s.name, String::from_iter(&s.letters))).collect();
    assert_eq!(sets, [(Set('c'), "bd)é".into()), (WildCard('v'), "aeiou".into())]);
    let (status, rule) = &read.instances[0];
    let affix = rule.affix.as_ref().unwrap();
    assert_eq!((*status, affix.prefix), (Status::LexRule, false));
    let second = (vec![Set('c'), Literal('y')], vec![Set('c'), WildCard('v'), Literal('!')]);
    assert_eq!(affix.patterns, [(vec![], vec![Literal('s')]), second]);

    let rule = clean(tdl("r := %prefix (!. ;!.) ( a | b ).")).tdl.types.remove(0);
    assert_eq!(show(&rule.body), "(a or b)");
    assert_eq!(rule.affix.unwrap().patterns, [(vec![Set('.')], vec![Literal(';'), Set('.')])]);
}

#[test]
fn environments_nest() {
    let text = ":begin :instance :status rule. a := x. :BEGIN :TYPE. b := x. :END :TYPE. c := x.
        :end :instance. :begin :instance. d := x. :end :instance.";
    let read = clean(tdl(text)).tdl;
    let instances =
        joined(&read.instances, " ", |(status, i)| format!("{}:{status:?}", i.name.text));
    assert_eq!((&*instances, &*read.types[0].name.text), ("a:Rule c:Rule d:Plain", "b"));
}

#[test]
fn limits_are_exact() {
    for (open, close) in
        [("[ F ", " ]"), ("< ", " >"), ("<! ", " !>"), ("( ", " )"), ("< a . ", " >")]
    {
        let nested = |depth| tdl(&format!("t := {}x{}.", open.repeat(depth), close.repeat(depth)));
        clean(nested(MAX_DEPTH));
        assert!(nested(MAX_DEPTH + 1).1.starts_with("error[too-deep]"));
        assert_eq!(nested(50_000).1.matches("error[").count(), 1);
    }
    for (open, item, close) in [("<", "x,", "x >"), ("[", "F.", "F x ]")] {
        let long = |length: usize| tdl(&format!("t := {open} {}{close}.", item.repeat(length - 1)));
        clean(long(MAX_LIST_LENGTH));
        assert!(long(MAX_LIST_LENGTH + 1).1.starts_with("error[too-long]"));
    }
    let messages = tdl(&"a := .\n".repeat(2 * MAX_ERRORS)).1;
    assert_eq!(messages.matches("error[").count(), MAX_ERRORS);
    assert!(messages.contains("the rest of this file is not read"));
}

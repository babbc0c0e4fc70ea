use std::path::Path;

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

use super::outline::{Dialect, FileOutline};
use super::{Unformatted, tdl_file};
use crate::syntax::tdl::{TdlTokenKind, tokens};

fn tdl(text: &str) -> Result<String, Unformatted> {
    super::tdl("text", text)
}

const UNTIDY: &str = r#";;; A heading
   sign:=avm&
[SYNSEM[LOCAL   [CAT.HEAD verb&
	[INV -,   ; set in a column
   ; about the form
; VFORM put-aside,
VFORM #form],
CONT . HOOK
[INDEX #i]],
LEX +],
ARGS<[A b]&
c,
#rest,...>,RELS<![PRED "_a  b_"],
#r!>,PAIR<a.#b>,NONE<>,EMPTY<!!>] .

:begin :instance :status lex-rule.
  :include "more".
%(letter-set (!c b d))
plural:=
   %suffix (* s) (!cy  !cies)
   noun-rule
  """
  Two or more.
  """
  .
語:=word&[ORTH<"日本">,KEY[A(x | y),
B ^a  b$]].
block := a & [
A [
B c
] #| why |# ,
D e
].
:end :instance."#;

const FOR_THE_LKB: &str = r#"a:=b "Old  docstring"&
[F/l c,G d/ e,
H f/g].
c:=b&[F a\,b].
"#;

#[test]
fn untidy_text_is_laid_out() {
    insta::assert_snapshot!(tdl(UNTIDY).unwrap());
}

#[test]
fn the_lkbs_notation_is_laid_out() {
    let expected =
        "a := b \"Old  docstring\" &\n  [ F/l c, G d/ e,\n    H f/g ].\nc := b & [ F a\\,b ].\n";
    assert_eq!(tdl(FOR_THE_LKB).unwrap(), expected);
}

#[test]
fn a_definition_in_which_blanks_may_count_is_kept() {
    for kept in ["a:=b&[F \"x\"   \"y\"].\n", "a:=b&[F < ! c ! >].\n", "a:=b&[F <c\\,d>].\n"] {
        assert_eq!(tdl(&format!("{kept}c:=d.")).unwrap(), format!("{kept}c := d.\n"));
    }
}

#[test]
fn each_line_keeps_its_end() {
    let text = "\u{feff}a:=b&  \r\n[F c].\n\x0c\r; d\r\ne:=f.";
    assert_eq!(tdl(text).unwrap(), "\u{feff}a := b &\r\n  [ F c ].\n\x0c\r; d\r\ne := f.\r\n");
    assert_eq!(tdl("").unwrap(), "");
}

#[test]
fn a_file_keeps_its_encoding() {
    let encoders: [fn(&str) -> Vec<u8>; 5] = [
        |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| encoding_rs::SHIFT_JIS.encode(&format!("; coding: shift_jis\n{text}")).0.into(),
        |text| encoding_rs::EUC_JP.encode(&format!("; coding: euc-jp\n{text}")).0.into(),
        |text| [b"; caf\xe9\n", text.as_bytes()].concat(),
    ];
    for encode in encoders {
        let result = tdl_file(Path::new("a.tdl"), &encode("表:=b&[F \"ソ\"].\n")).unwrap();
        assert_eq!(result, encode("表 := b & [ F \"ソ\" ].\n"));
    }
}

#[test]
fn what_cannot_be_read_is_refused() {
    let refusal = |text| tdl(text).unwrap_err().to_string();
    for text in ["a := b.\nc := d [ F e ].\nf := g.", "a := b.\nc := d & [ F e"] {
        assert!(refusal(text).starts_with("text:2: "), "{}", refusal(text));
    }
    assert_eq!(refusal("grammar-top  := \"a\".\nb := c."), "it holds ACE's settings, not TDL");
    assert_eq!(refusal("irregular-forms := ../a.tab."), "it holds ACE's settings, not TDL");
    assert_eq!(refusal("QC_SIZE(1)\nREC(0)"), "it holds quick-check paths, not TDL");
    assert_eq!(tdl("version:=a.\nb:=a.").unwrap(), "version := a.\nb := a.\n");
}

#[test]
fn the_comparison_sees_each_kind_of_change() {
    let text =
        "; c\n:include \"i\".\n%(letter-set (!s xy))\na := b & \"\"\"d\"\"\" [ F < g . #h > ].";
    let is_kept = |new: &str| FileOutline::read(0, text, Dialect::Ace).unwrap().survives_in(new);
    assert!(is_kept(&text.replace("[ ", "[\n")));
    for old in ["; c", "\"i", "xy", "a ", "b ", "\"d", "F", "g ", "#h"] {
        let new = format!("{}z{}", &old[..1], &old[1..]);
        assert!(!is_kept(&text.replacen(old, &new, 1)), "{new}");
    }
}

/// Gives each sample's tokens random blanks, comments and slips between them.
#[test]
fn formatting_changes_only_blanks_and_is_idempotent() {
    const BLANKS: &[&str] = &[" ", "\t ", "\n", " \n\n  ", "\r\n", " ; c \n", "#| c\n|#", "\u{a0}"];
    const SLIPS: &[&str] =
        &["\"\"\"d\"\"\"", "\"s\"", ",", ".", "\\", "/", "!", "|", "'", "#", "&"];
    let rounds = std::env::var("GRAMMARC_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap());
    let config = Config { cases: 400 * rounds, failure_persistence: None, ..Config::default() };
    let mut runner =
        TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    let filler = prop_oneof![300 => Just(""), 100 => select(BLANKS), 2 => select(SLIPS)];
    let cases = (select(&[UNTIDY, FOR_THE_LKB][..]), prop::collection::vec(filler, 300));
    let accepted = std::cell::Cell::new(0);
    let outcome = runner.run(&cases, |(sample, fillers)| {
        let pieces = tokens(0, sample, true).zip(fillers.iter().cycle());
        let text: String = pieces.flat_map(|(token, filler)| [token.text, filler]).collect();
        match tdl(&text) {
            Ok(once) => {
                accepted.set(accepted.get() + 1);
                prop_assert_eq!(solid_tokens(&once), solid_tokens(&text));
                prop_assert_eq!(tdl(&once).unwrap(), once);
            }
            // The comparison of the two syntax trees would refuse it with this note.
            Err(Unformatted::Faulty(report)) => {
                prop_assert!(!report.to_string().contains("a bug"), "{text}")
            }
            Err(Unformatted::NotTdl(what)) => prop_assert!(false, "{text} is taken for {what}"),
        }
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
    assert!(accepted.get() > 150 * rounds, "only {} texts could be read", accepted.get());
}

fn solid_tokens(text: &str) -> Vec<&str> {
    let solid = tokens(0, text, true).filter(|token| token.kind != TdlTokenKind::Blank);
    solid.map(|token| token.text).collect()
}

//! Spelling changes and letter sets, where white space counts and TDL's punctuation does not.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{tag, tag_no_case, take_while};
use nom::character::complete::{anychar, char, satisfy};
use nom::combinator::{peek, value};
use nom::multi::{many0, many1};
use nom::sequence::preceded;

use super::TdlParser;
use crate::diagnostics::{Code, Diagnostic};
use crate::syntax::ast::{LetterSet, WrittenAffix, WrittenLetter};
use crate::syntax::scan::{Parsed, blank, is_space};

fn spaces(input: &str) -> Parsed<'_, &str> {
    take_while(is_space)(input)
}

fn plain(input: &str) -> Parsed<'_, char> {
    satisfy(|c| c != ')' && !is_space(c))(input)
}

fn literal(input: &str) -> Parsed<'_, char> {
    alt((preceded(char('\\'), anychar), plain)).parse(input)
}

fn variable(input: &str) -> Parsed<'_, WrittenLetter> {
    let set = preceded(char('!'), plain).map(WrittenLetter::Set);
    alt((set, preceded(char('?'), plain).map(WrittenLetter::WildCard))).parse(input)
}

fn pattern(input: &str) -> Parsed<'_, Vec<WrittenLetter>> {
    let empty = value(Vec::new(), (char('*'), peek(satisfy(|c| c == ')' || is_space(c)))));
    alt((empty, many1(alt((variable, literal.map(WrittenLetter::Literal)))))).parse(input)
}

/// Whether `( ... )` is the disjunction that a rule's body starts with.
fn is_disjunction(input: &str) -> bool {
    input
        .split(')')
        .next()
        .is_some_and(|inside| inside.split_whitespace().skip(1).any(|w| w == "|"))
}

impl<'a> TdlParser<'a> {
    /// `%suffix (stem inflected) ...`.
    pub(super) fn affix(&self, start: &'a str) -> Parsed<'a, WrittenAffix> {
        let kind = alt((value(true, tag_no_case("prefix")), value(false, tag_no_case("suffix"))));
        let (mut end, prefix) = self.text.expect(&start[1..], "`prefix` or `suffix`", kind)?;
        let mut patterns = Vec::new();
        while patterns.is_empty() || blank(end).starts_with('(') && !is_disjunction(blank(end)) {
            let opening = (char('('), spaces);
            let (rest, _) = self.text.expect(blank(end), "a pair such as `(* s)`", opening)?;
            let (rest, stem) = self.text.expect(rest, "the stem's letters, or `*`", pattern)?;
            let (rest, form) =
                self.text.expect(spaces(rest)?.0, "the inflected letters", pattern)?;
            (end, _) = self.text.expect(spaces(rest)?.0, "`)` after two patterns", char(')'))?;
            patterns.push((stem, form));
        }
        Ok((self.skip(end), WrittenAffix { prefix, patterns, span: self.text.between(start, end) }))
    }

    /// `%(letter-set (!c bdf))` or `%(wild-card (?v aeiou))`.
    pub(super) fn letter_set(&self, start: &'a str) -> Parsed<'a, LetterSet> {
        let kind = alt((tag_no_case("letter-set"), tag_no_case("wild-card")));
        let head = (tag("%"), spaces, char('('), spaces, kind, spaces, char('('), spaces);
        let (rest, _) = self.text.expect(start, "`%(letter-set (` or `%(wild-card (`", head)?;
        let (rest, name) = self.text.expect(rest, "a name such as `!c` or `?v`", variable)?;
        let gap = || take_while(|c| c != '\n' && is_space(c));
        let (rest, letters) = many0(preceded(gap(), literal)).parse(rest)?;
        let (end, _) = self.text.expect(rest, "`))`", (spaces, char(')'), spaces, char(')')))?;
        let span = self.text.between(start, end);
        let mut rest = self.skip(end);
        while let Some(next) = self.after(rest, b')') {
            let warning = Diagnostic::warning(Code::StrayPunctuation, "this `)` closes nothing");
            self.remark(warning.at(self.text.span(&rest[..1]), "remove it"));
            rest = next;
        }
        Ok((self.after(rest, b'.').unwrap_or(rest), LetterSet { name, letters, span }))
    }
}

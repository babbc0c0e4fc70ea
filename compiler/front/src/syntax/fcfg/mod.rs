//! NLTK's grammar files, `.fcfg` and `.cfg`.
//!
//! A production takes one line, so the parsers see one line at a time, with its continuations.
//! Each starts on a token and leaves the white space after what it reads.

mod ast;
mod pattern;
mod structure;
mod token;

use std::path::Path;

pub use ast::{
    Alternative, Category, Collection, Fcfg, FcfgItem, FcfgPattern, FcfgStructure, FcfgValue,
    Production,
};
use nom::bytes::complete::tag;
use nom::combinator::eof;
use token::gap;

use super::scan::{ErrorBudget, FileText, Parsed, is_space};
use crate::diagnostics::{Code, Diagnostic};
use crate::source::Sources;

struct FcfgParser<'a> {
    text: FileText<'a>,
    /// In a `.cfg` file `/`, `^`, `<` and `>` are letters of a name.
    plain: bool,
    /// The tags defined so far in this nonterminal.
    tags: rustc_hash::FxHashSet<u32>,
}

/// NLTK's two notations.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    /// That of `.cfg` files.
    Plain,
    /// That of `.fcfg` files.
    Features,
}

impl Notation {
    /// That of a file, by its name, if it is one of NLTK's.
    pub fn of(path: &Path) -> Option<Self> {
        let name = path.to_string_lossy().to_lowercase();
        match name.trim_end_matches(".gz").rsplit_once('.')?.1 {
            "cfg" => Some(Self::Plain),
            "fcfg" => Some(Self::Features),
            _ => None,
        }
    }
}

/// Reads a grammar.
pub fn read(
    file: u32,
    notation: Notation,
    sources: &Sources,
    diagnostics: &mut Vec<Diagnostic>,
) -> Fcfg {
    let text = FileText::new(file, sources);
    let plain = notation == Notation::Plain;
    let mut reader = FcfgParser { text, plain, tags: Default::default() };
    let mut grammar = Fcfg::default();
    let mut budget = ErrorBudget::default();
    let errors_before = diagnostics.len();
    let mut rest = text.all.trim_start_matches(is_space);
    while !rest.is_empty() {
        let (line, after) = rest.split_at(line_length(rest));
        let read = match line.as_bytes()[0] {
            b'#' => {
                grammar.comments.push(text.span(line));
                Ok(())
            }
            b'%' => reader.start(line).map(|(_, start)| grammar.start = Some(start)),
            _ => reader.production(line).map(|(_, rule)| grammar.productions.push(rule)),
        };
        if read.is_err_and(|error| !budget.report(text.explain(line, error).1, diagnostics)) {
            break;
        }
        rest = after.trim_start_matches(is_space);
    }
    if grammar.productions.is_empty() && diagnostics.len() == errors_before {
        let error = Diagnostic::error(Code::EmptyGrammar, "the grammar has no productions");
        diagnostics
            .push(error.at(text.span(&text.all[..0]), "").hint("a production is `S -> NP VP`"));
    }
    grammar
}

/// A line that ends with a backslash goes on in the next, unless it is a comment.
fn line_length(input: &str) -> usize {
    let mut length = 0;
    for line in input.split('\n') {
        length += line.len() + 1;
        if input.starts_with('#') || !line.trim_end_matches(is_space).ends_with('\\') {
            break;
        }
    }
    length - 1
}

impl<'a> FcfgParser<'a> {
    fn start(&mut self, line: &'a str) -> Parsed<'a, FcfgStructure> {
        let (rest, _) = self.text.expect(gap(&line[1..]), "`start` after `%`", tag("start"))?;
        let (rest, start) = self.nonterminal(gap(rest), "the start category")?;
        let (rest, _) = self.text.expect(gap(rest), "the end of the line", eof)?;
        Ok((rest, start))
    }

    fn production(&mut self, line: &'a str) -> Parsed<'a, Production> {
        let (rest, lhs) = self.nonterminal(line, "a category to start a production")?;
        let (mut input, _) = self.text.expect(gap(rest), "`->`", tag("->"))?;
        let mut alternatives = Vec::with_capacity(1);
        loop {
            let (rest, alternative) = self.alternative(input)?;
            alternatives.push(alternative);
            match gap(rest).strip_prefix('|') {
                Some(next) => input = next,
                None => return Ok((rest, Production { lhs, alternatives })),
            }
        }
    }

    fn alternative(&mut self, input: &'a str) -> Parsed<'a, Alternative> {
        let start = gap(input);
        let mut end = start;
        let mut items = Vec::with_capacity(1);
        loop {
            let input = gap(end);
            let item;
            (end, item) = match input.as_bytes() {
                [] | [b'|', ..] => break,
                [b'\'' | b'"', ..] => {
                    self.terminal(input).map(|(rest, word)| (rest, FcfgItem::Terminal(word)))?
                }
                _ if self.starts_pattern(input) => {
                    self.pattern(input).map(|(rest, pattern)| (rest, FcfgItem::Pattern(pattern)))?
                }
                _ => {
                    let (rest, daughter) =
                        self.nonterminal(input, "a category or a quoted word")?;
                    (rest, FcfgItem::Nonterminal(daughter))
                }
            };
            items.push(item);
        }
        Ok((end, Alternative { items, span: self.text.between(start, end) }))
    }
}

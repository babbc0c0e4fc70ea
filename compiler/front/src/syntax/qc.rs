//! ACE's quick-check files: a walk over a feature structure that records the paths to compare.

use std::collections::BTreeMap;

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{tag, take_till1};
use nom::character::complete::{char, space0, u32};
use nom::combinator::value;
use nom::sequence::{delimited, preceded};

use super::scan::{Budget, Fault, MAX_DEPTH, Parsed, Text, blank, failure, is_space, next_line};
use crate::diagnostics::Diagnostic;
use crate::source::Sources;

#[derive(Clone, Copy)]
enum Step<'a> {
    Size,
    Push(&'a str),
    Pop,
    Record(u32),
    Comment,
}

/// The paths, best first, with features in upper case. The empty path is the root.
pub fn read(file: u32, sources: &Sources, diagnostics: &mut Vec<Diagnostic>) -> Vec<Vec<String>> {
    let text = Text::new(file, sources);
    let (mut path, mut ranked) = (Vec::new(), BTreeMap::new());
    let (mut input, mut budget) = (blank(text.all), Budget::default());
    while !input.is_empty() {
        let (rest, fault) = match step(text, input) {
            Ok((rest, step)) => {
                let written = &input[..input.len() - rest.len()];
                let error = |message: String| {
                    Some(Diagnostic::error("bad-quick-check", message).at(text.span(written), ""))
                };
                let fault = match step {
                    Step::Size | Step::Comment => None,
                    Step::Push(_) if path.len() == MAX_DEPTH => Some(text.too_deep(written)),
                    Step::Push(feature) => {
                        path.push(feature.to_uppercase());
                        None
                    }
                    Step::Pop if path.pop().is_some() => None,
                    Step::Pop => error("`POP` with no `PUSH` to undo".into()),
                    Step::Record(rank) if ranked.insert(rank, path.clone()).is_none() => None,
                    Step::Record(rank) => error(format!("two paths have the rank {rank}")),
                };
                (rest, fault)
            }
            Err(error) => {
                let (rest, error) = text.explain(input, error);
                (next_line(rest), Some(error))
            }
        };
        // The paths only make parsing faster, so no fault here need stop it.
        if let Some(fault) = fault {
            budget.report(fault.into_warning(), diagnostics);
        }
        input = blank(rest);
    }
    ranked.into_values().collect()
}

fn step<'a>(text: Text<'a>, input: &'a str) -> Parsed<'a, Step<'a>> {
    if let Some(comment) = input.strip_prefix("/*") {
        let unclosed = || text.unclosed("unclosed-comment", "comment", &input[..2], "*/");
        let (_, rest) = comment.split_once("*/").ok_or_else(|| failure("", unclosed()))?;
        return Ok((rest, Step::Comment));
    }
    let steps = alt((
        value(Step::Size, call("QC_SIZE", u32)),
        call("PUSH", take_till1(|c| c == ')' || is_space(c))).map(Step::Push),
        value(Step::Pop, tag("POP")),
        call("REC", u32).map(Step::Record),
    ));
    text.expect(input, "`QC_SIZE(n)`, `PUSH(FEATURE)`, `POP` or `REC(n)`", steps)
}

fn call<'a, T>(
    name: &'static str,
    argument: impl Parser<&'a str, Output = T, Error = Fault<'a>>,
) -> impl Parser<&'a str, Output = T, Error = Fault<'a>> {
    preceded((tag(name), space0), delimited((char('('), space0), argument, (space0, char(')'))))
}

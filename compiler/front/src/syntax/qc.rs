//! ACE's quick-check files: a walk over a feature structure that records the paths to compare.

use std::collections::BTreeMap;

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{tag, take_till1};
use nom::character::complete::{char, space0, u32};
use nom::combinator::value;
use nom::sequence::{delimited, preceded};

use super::scan::{
    ErrorBudget, FileText, MAX_DEPTH, ParseStop, Parsed, blank, failure, is_space, next_line,
};
use crate::diagnostics::{Code, Diagnostic};
use crate::source::Sources;

#[derive(Clone, Copy)]
enum QuickCheckStep<'a> {
    Size,
    Push(&'a str),
    Pop,
    Record(u32),
    Comment,
}

/// The paths, best first, with features in upper case. The empty path is the root.
pub fn read(file: u32, sources: &Sources, diagnostics: &mut Vec<Diagnostic>) -> Vec<Vec<String>> {
    let text = FileText::new(file, sources);
    let mut path = Vec::new();
    let mut ranked = BTreeMap::new();
    let mut input = blank(text.all);
    let mut budget = ErrorBudget::default();
    while !input.is_empty() {
        let (rest, fault) = match step(text, input) {
            Ok((rest, step)) => {
                let written = &input[..input.len() - rest.len()];
                let error = |message: String| {
                    Some(Diagnostic::error(Code::BadQuickCheck, message).at(text.span(written), ""))
                };
                let fault = match step {
                    QuickCheckStep::Size | QuickCheckStep::Comment => None,
                    QuickCheckStep::Push(_) if path.len() == MAX_DEPTH => {
                        Some(text.too_deep(written))
                    }
                    QuickCheckStep::Push(feature) => {
                        path.push(feature.to_uppercase());
                        None
                    }
                    QuickCheckStep::Pop if path.pop().is_some() => None,
                    QuickCheckStep::Pop => error("`POP` with no `PUSH` to undo".into()),
                    QuickCheckStep::Record(rank) if ranked.insert(rank, path.clone()).is_none() => {
                        None
                    }
                    QuickCheckStep::Record(rank) => {
                        error(format!("two paths have the rank {rank}"))
                    }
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

fn step<'a>(text: FileText<'a>, input: &'a str) -> Parsed<'a, QuickCheckStep<'a>> {
    if let Some(comment) = input.strip_prefix("/*") {
        let unclosed = || text.unclosed(Code::UnclosedComment, "comment", &input[..2], "*/");
        let (_, rest) = comment.split_once("*/").ok_or_else(|| failure("", unclosed()))?;
        return Ok((rest, QuickCheckStep::Comment));
    }
    let steps = alt((
        value(QuickCheckStep::Size, call("QC_SIZE", u32)),
        call("PUSH", take_till1(|c| c == ')' || is_space(c))).map(QuickCheckStep::Push),
        value(QuickCheckStep::Pop, tag("POP")),
        call("REC", u32).map(QuickCheckStep::Record),
    ));
    text.expect(input, "`QC_SIZE(n)`, `PUSH(FEATURE)`, `POP` or `REC(n)`", steps)
}

fn call<'a, T>(
    name: &'static str,
    argument: impl Parser<&'a str, Output = T, Error = ParseStop<'a>>,
) -> impl Parser<&'a str, Output = T, Error = ParseStop<'a>> {
    preceded((tag(name), space0), delimited((char('('), space0), argument, (space0, char(')'))))
}

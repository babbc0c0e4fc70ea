//! Patterns among a production's daughters. NLTK rejects these spellings, so none of its grammars
//! changes its meaning.

use super::FcfgParser;
use super::ast::FcfgPattern;
use super::token::{gap, split_name};
use crate::diagnostics::Code;
use crate::syntax::ast::Name;
use crate::syntax::scan::{Parsed, failure, find_unescaped};

/// The variable's name, and the text from the `^` on, if a daughter starts with `?name=^`.
fn split_binding(input: &str) -> Option<(&str, &str)> {
    let (name, rest) = split_name(input.strip_prefix('?')?, b"");
    let rest = gap(gap(rest).strip_prefix('=')?);
    (!name.is_empty() && rest.starts_with('^')).then_some((name, rest))
}

impl<'a> FcfgParser<'a> {
    /// Whether a daughter is a pattern. A `.cfg` file has none: there `^` is a letter.
    pub(super) fn starts_pattern(&self, input: &str) -> bool {
        !self.plain && (input.starts_with('^') || split_binding(input).is_some())
    }

    pub(super) fn pattern(&self, input: &'a str) -> Parsed<'a, FcfgPattern> {
        let binding = split_binding(input);
        let variable = binding.map(|(name, _)| Name {
            text: name.to_owned(),
            span: self.text.span(&input[..=name.len()]),
        });
        let start = binding.map_or(input, |(_, rest)| rest);
        let end = find_unescaped(start, b"$").filter(|&end| !start[..end].contains('\n'));
        let unclosed = || self.text.unclosed(Code::UnclosedRegex, "pattern", &start[..1], "$");
        let (regex, rest) = start.split_at(end.ok_or_else(|| failure(start, unclosed()))? + 1);
        Ok((rest, FcfgPattern { variable, regex: self.text.name(regex) }))
    }
}

//! What the LKB's reader takes, and ACE's does not.

use super::TdlParser;
use super::term::Nesting;
use super::token::{split_name, starts_statement};
use crate::diagnostics::{Code, Diagnostic};
use crate::syntax::ast::{Conjunction, Name, TdlTerm};
use crate::syntax::scan::{Parsed, blank, failure};

/// Whether a file is in the LKB's older notation, as in `noun (sign) < head > = n.`
pub fn is_path_notation(text: &str) -> bool {
    let lines = || text.lines().map(|line| line.split(';').next().unwrap_or(line));
    if lines().any(|line| [":=", ":<", ":+", ":include"].iter().any(|mark| line.contains(mark))) {
        return false;
    }
    let (name, rest) = split_name(blank(text), false);
    let is_equation =
        |line: &str| line.split('>').skip(1).any(|it| it.trim_start().starts_with('='));
    !name.is_empty() && (blank(rest).starts_with('(') || lines().any(is_equation))
}

impl<'a> TdlParser<'a> {
    /// A type's supertypes, a docstring in plain quotes, and its constraints. Each may be absent,
    /// and so may the `&` between them.
    pub(super) fn lkb_type(&self, mut input: &'a str) -> Parsed<'a, Conjunction> {
        let start = input;
        let mut body = Vec::new();
        let mut is_joined = true;
        while is_joined && !split_name(input, false).0.is_empty() {
            let supertype;
            (input, supertype) = self.term(input, Nesting::default())?;
            body.push(supertype);
            is_joined = input.starts_with('&');
            input = self.after(input, b'&').unwrap_or(input);
        }
        if let Some(inside) = input.strip_prefix('"').filter(|_| !input.starts_with("\"\"\"")) {
            let Some((doc, rest)) = inside.split_once('"') else {
                let error = self.text.unclosed(Code::UnclosedString, "string", &input[..1], "\"");
                return Err(failure(inside, error));
            };
            self.plain_docstring.set(Some(doc));
            input = self.skip(rest);
            input = self.after(input, b'&').unwrap_or(input);
            is_joined = true;
        }
        let is_over = input.is_empty() || input.starts_with(['.', ',']) || starts_statement(input);
        if is_over && input.len() < start.len() {
            return Ok((input, body));
        }
        let gap = self.gap();
        let (rest, constraints) = self.conjunction(input, Nesting::default())?;
        if !is_joined && !input.starts_with('/') {
            let warning =
                Diagnostic::warning(Code::MissingAmpersand, "two terms with no `&` between them");
            self.remark(warning.at(gap, "the LKB reads on as if there were one"));
        }
        body.extend(constraints);
        Ok((rest, body))
    }

    /// `/l term`, where `l` says how long the default lasts.
    pub(super) fn default(&self, start: &'a str, nesting: Nesting) -> Parsed<'a, TdlTerm> {
        let input = self.skip(&start[1..]);
        let (word, rest) = split_name(input, false);
        let ends_term = blank(rest).starts_with(['&', ',', '.', ']', '>', '!']);
        let (input, persistence) = match word.is_empty() || ends_term {
            true => (input, Name { text: String::new(), span: self.text.span(&start[..1]) }),
            false => (self.skip(rest), self.lower_case(word)),
        };
        let (rest, term) = self.term(input, nesting.in_default())?;
        Ok((rest, TdlTerm::Default(persistence, vec![term])))
    }

    /// What follows `, status: name`, with which old files end a definition. It has no effect.
    pub(super) fn old_status(&self, input: &'a str) -> Option<&'a str> {
        let (keyword, rest) = split_name(blank(input.strip_prefix(',')?), false);
        let (status, rest) = split_name(blank(blank(rest).strip_prefix(':')?), false);
        if !keyword.eq_ignore_ascii_case("status") || status.is_empty() {
            return None;
        }
        if !self.is_lkb {
            let warning =
                Diagnostic::warning(Code::OldStatus, "a status after a definition has no effect");
            let hint = "an instance gets its status from `:begin :instance :status …`";
            self.remark(warning.at(self.text.between(input, rest), "").hint(hint));
        }
        Some(self.skip(rest))
    }
}

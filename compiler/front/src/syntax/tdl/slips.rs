//! Faulty statements that ACE reads past, and what it makes of them.
//!
//! ACE cuts a file into statements at each dot that ends a line. It passes over one that has no
//! operator, and one that the end of the file leaves unfinished.

use super::term::Nesting;
use super::token::{split_name, starts_with_operator};
use super::{Environment, TdlParser};
use crate::diagnostics::{Code, Diagnostic};
use crate::syntax::ast::{Conjunction, Name, Status, TdlTerm};
use crate::syntax::scan::{Parsed, blank, next_line, unescape};

/// A statement as ACE cuts it.
struct Cut<'a> {
    /// What follows its dot, if it has one.
    rest: Option<&'a str>,
    /// From its first operator on.
    operator: Option<&'a str>,
    /// If its brackets do not match, ACE goes on looking for its end.
    is_balanced: bool,
}

fn cut(mut input: &str) -> Cut<'_> {
    let mut operator = None;
    let mut depth = 0_isize;
    let mut is_quoted = false;
    loop {
        input = if is_quoted { input } else { blank(input) };
        // An unclosed comment runs to the end of the file.
        let Some(first) = input.chars().next().filter(|_| is_quoted || !input.starts_with("#|"))
        else {
            return Cut { rest: None, operator, is_balanced: depth == 0 };
        };
        let mut length = first.len_utf8();
        match first {
            '"' => is_quoted = !is_quoted,
            '\n' => is_quoted = false,
            '\\' if input[1..].starts_with(['"', '\\']) => length = 2,
            _ if is_quoted => {}
            ':' if starts_with_operator(input) => {
                operator = operator.or(Some(input));
                length = 2;
            }
            '[' | '<' => depth += 1,
            ']' | '>' => depth -= 1,
            _ => {}
        }
        input = &input[length..];
        let ends_line = || {
            let next = blank(input);
            next.is_empty() || input[..input.len() - next.len()].contains('\n')
        };
        if first == '.' && ends_line() {
            return Cut { rest: Some(input), operator, is_balanced: depth == 0 && !is_quoted };
        }
    }
}

impl<'a> TdlParser<'a> {
    /// If ACE passes over the statement at `start`: the next one, and a warning for the `error`.
    pub(super) fn excuse(
        &self,
        start: &'a str,
        within: Environment,
        error: &Diagnostic,
    ) -> Option<(&'a str, Diagnostic)> {
        let warning = |note| {
            let code = match error.code() {
                code @ (Code::MissingDot | Code::UnclosedComment) => code,
                _ => Code::NotAStatement,
            };
            error.clone().into_warning().with_code(code).note(note)
        };
        if matches!(error.code(), Code::TooDeep | Code::TooLong) {
            return None;
        }
        if start.starts_with('%') && !start.starts_with("%(") {
            let warning = warning("as in ACE, the line is passed over");
            return Some((self.skip(next_line(start)), warning));
        }
        let Cut { rest, operator, is_balanced } = cut(start);
        let Some(rest) = rest.filter(|rest| is_balanced || !blank(rest).is_empty()) else {
            let note = match error.code() {
                Code::UnclosedComment => "as in ACE, it runs to the end of the file",
                _ => "as in ACE, the file's last statement is passed over if it is not finished",
            };
            return Some((&start[start.len()..], warning(note)));
        };
        // A directive or a letter set that is lost would cause errors far away.
        let is_needed = [":begin", ":end", ":include", "%("].iter().any(|s| start.starts_with(s));
        // To ACE, whatever stands before an operator is the key of some setting. Nor does it
        // look into instances that it has no use for.
        let stop = error.span()?.start as usize;
        let is_idle = operator.is_none_or(|operator| {
            within == Environment::Config && stop <= self.text.offset(operator)
                || within == Environment::Instance(Status::Unused)
        });
        (is_balanced && is_idle && !is_needed && stop <= self.text.offset(rest)).then(|| {
            (self.skip(rest), warning("as in ACE, all is passed over up to a dot that ends a line"))
        })
    }

    /// To ACE, whatever stands before a definition's operator is its name. Unless that holds a term,
    /// this gives it, and the text from the operator on.
    pub(super) fn odd_name(&self, start: &'a str) -> Option<(&'a str, &'a str)> {
        let operator = cut(start).operator?;
        let name = start[..start.len() - operator.len()].trim_end();
        if name.is_empty() || name.contains(['[', ']', '<', '>', '&', '"', ';', '.', '|']) {
            return None;
        }
        let message = format!("a definition is named `{}`", name.escape_debug());
        let warning = Diagnostic::warning(Code::OddName, message);
        self.remark(
            warning
                .at(self.text.span(name), "as in ACE, all this is the name")
                .hint("a comment starts with `;`"),
        );
        Some((operator, name))
    }

    /// ACE ends an environment at any `:end`. Gives what follows one that has its dot on its line.
    pub(super) fn odd_end(&self, start: &'a str) -> Option<&'a str> {
        let Cut { rest: Some(rest), operator: None, is_balanced: true } = cut(start) else {
            return None;
        };
        let statement = &start[..start.len() - rest.len()];
        (start.starts_with(":end ") && !statement.contains('\n')).then(|| {
            let warning = Diagnostic::warning(Code::MismatchedEnvironment, "this `:end` is faulty");
            self.remark(warning.at(self.text.span(statement), "it closes whatever is open"));
            self.skip(rest)
        })
    }

    /// A setting whose dot is missing before `input` takes the next statement as more of its value.
    pub(super) fn run_on(&self, input: &'a str, key: &str) -> Parsed<'a, Name> {
        let is_setting = !split_name(input, false).0.is_empty();
        let Some(rest) = cut(input).rest.filter(|_| is_setting) else {
            return Err(self.not_ended(input, key));
        };
        let swallowed = self.text.name(&input[..input.len() - rest.len() - 1]);
        let warning = self.missing_dot(key).into_warning();
        self.remark(warning.also(swallowed.span, "as in ACE, this becomes part of its value"));
        Ok((self.skip(rest), swallowed))
    }

    /// Takes out of a body the docstrings of older TDL: plain strings before a `[` or the last dot.
    pub(super) fn old_docstring(
        &self,
        mut input: &'a str,
        body: &mut Conjunction,
    ) -> Parsed<'a, ()> {
        while let [before @ .., TdlTerm::Str(text)] = &body[..]
            && (input.starts_with('[')
                || input.starts_with('.') && matches!(before, [.., TdlTerm::Avm(..)]))
        {
            let warning =
                Diagnostic::warning(Code::OldDocstring, "this string is read as a docstring");
            self.remark(warning.at(text.span, "").hint("put it in triple quotes: `\"\"\"…\"\"\"`"));
            body.pop();
            if input.starts_with('[') {
                let more;
                (input, more) = self.conjunction(input, Nesting::default())?;
                body.extend(more);
            }
        }
        Ok((input, ()))
    }

    /// To ACE, strings with nothing between them are one, from the first quote to the last.
    pub(super) fn strings(&self, start: &'a str) -> Parsed<'a, Name> {
        let (mut input, mut text) = self.string(start)?;
        let first = text.span;
        while input.starts_with('"') && !input.starts_with("\"\"\"") {
            let next;
            (input, next) = self.string(input)?;
            text.span.end = next.span.end;
        }
        if text.span != first {
            text.text = unescape(&start[1..(text.span.end - first.start - 1) as usize]);
            let warning =
                Diagnostic::warning(Code::JoinedStrings, "strings with nothing between them");
            self.remark(warning.at(text.span, "as in ACE, this is one string").hint("add `,`"));
        }
        Ok((input, text))
    }

    /// What follows a dot that stands directly before a path.
    pub(super) fn leading_dot(&self, input: &'a str) -> Option<&'a str> {
        input.strip_prefix('.').filter(|rest| !split_name(rest, false).0.is_empty())
    }
}

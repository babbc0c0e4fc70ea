//! Works out what the writer meant when the parser is stuck, and finds where to go on.

use super::TdlParser;
use super::token::{split_name, starts_statement, starts_with_operator};
use crate::diagnostics::{Code, Diagnostic, Span};
use crate::syntax::scan::{MAX_LIST_LENGTH, ParseStop, blank, failure, is_space, next_line};

const QUOTES: &str = "\"\"\"";

type Stuck<'a> = nom::Err<ParseStop<'a>>;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum TdlBracket {
    Avm,
    List,
    DiffList,
    Disjunction,
}

impl TdlBracket {
    /// The opener, the separator and the closer.
    fn marks(self) -> (&'static str, &'static str, &'static str) {
        match self {
            Self::Avm => ("[", ",", "]"),
            Self::List => ("<", ",", ">"),
            Self::DiffList => ("<!", ",", "!>"),
            Self::Disjunction => ("(", "|", ")"),
        }
    }
}

fn starts_term(input: &str) -> bool {
    !input.starts_with("#|") && input.starts_with(['[', '<', '(', '"', '#', '^', '\''])
        || !split_name(input, false).0.is_empty()
}

impl<'a> TdlParser<'a> {
    /// The error to report for the statement at `start`, and the next statement.
    pub(super) fn recover(&self, start: &'a str, stop: Stuck<'a>) -> (&'a str, Diagnostic) {
        let (mut rest, mut error) = self.text.explain(start, stop);
        if rest.starts_with("#|") {
            let error = self.text.unclosed(Code::UnclosedComment, "comment", &rest[..2], "|#");
            return ("", error.note("comments nest: each `#|` needs its own `|#`"));
        }
        if let Some(opening) = self.unclosed_docstring(rest) {
            error = self.text.unclosed(Code::UnclosedDocstring, "docstring", &opening[..3], QUOTES);
            rest = &opening[3..];
        }
        if rest.len() == start.len() {
            rest = blank(next_line(rest));
        }
        while !(rest.is_empty() || rest.starts_with("#|") || starts_statement(rest)) {
            rest = blank(next_line(rest));
        }
        (rest, error)
    }

    /// The text from the docstring that is to blame for a stop at `rest`, if one is.
    fn unclosed_docstring(&self, rest: &'a str) -> Option<&'a str> {
        // One that swallowed a definition and leaves an odd number of quotes in the file was
        // closed by the opening of the next.
        let docstrings = self.docstrings.take();
        let greedy = docstrings
            .iter()
            .find(|doc| doc.lines().skip(1).any(|line| starts_statement(line.trim_start())));
        let onward = greedy.map(|doc| &self.text.all[self.text.offset(doc)..]);
        let unpaired = onward.filter(|onward| onward.matches(QUOTES).count() % 2 == 1);
        unpaired.or(rest.starts_with(QUOTES).then_some(rest))
    }

    /// Just after the last token.
    pub(super) fn gap(&self) -> Span {
        self.text.span(&self.token_end.get()[..0])
    }

    /// If `input` is a definition's operator, the last token was that definition's name.
    fn back_to_definition(&self, input: &'a str) -> Option<&'a str> {
        let before = &self.text.all[..self.text.offset(self.token_end.get())];
        let line = &self.text.all[before.rfind('\n')? + 1..];
        let line = line.trim_start_matches(is_space);
        let is_last_token = split_name(line, false).1.len() == self.token_end.get().len();
        (starts_with_operator(input) && is_last_token && starts_statement(line)).then_some(line)
    }

    /// Whether the dot at `input` is a definition's last, to judge by what follows it.
    pub(super) fn ends_definition(&self, input: &str) -> bool {
        let next = blank(&input[1..]);
        next.is_empty() || starts_statement(next)
    }

    pub(super) fn unexpected(&self, input: &'a str, what: &str) -> Stuck<'a> {
        if let Some(next) = self.back_to_definition(input) {
            return self.unfinished(next);
        }
        let error = self.text.expected(input, what);
        let hint = match input.as_bytes() {
            [b'/', b'/' | b'*', ..] | [b'#', b' ', ..] => "a comment starts with `;`",
            [b'/', ..] if self.is_lkb => "a default cannot stand in another, or in a disjunction",
            [b'/', ..] => "defaults (`/`) are read only where a script for the LKB loads the file",
            [b'|', b'#', ..] => "no `#|` comment is open here",
            [b'|', ..] => "alternatives stand in parentheses: `( a | b )`",
            [b':' | b'=', ..] if !starts_with_operator(input) && !starts_statement(input) => {
                "only white space stands between a feature and its value: `[ CASE nom ]`"
            }
            _ => return failure(input, error),
        };
        failure(input, error.hint(hint))
    }

    /// The definition at `next` began while another was being read.
    fn unfinished(&self, next: &'a str) -> Stuck<'a> {
        let before = self.text.all[..self.text.offset(next)].trim_end_matches(is_space);
        let error =
            Diagnostic::error(Code::UnfinishedDefinition, "this definition is not finished")
                .at(self.text.span(&before[before.len()..]), "it breaks off here")
                .also(self.text.span(split_name(next, false).0), "the next one starts here")
                .hint("close every bracket, and end with `.`");
        failure(next, error)
    }

    pub(super) fn missing_dot(&self, name: &str) -> Diagnostic {
        Diagnostic::error(Code::MissingDot, format!("`{name}` does not end with a dot"))
            .at(self.gap(), "add `.` here")
    }

    /// `input` is neither `&` nor the final dot of `name`.
    pub(super) fn not_ended(&self, input: &'a str, name: &str) -> Stuck<'a> {
        if let Some(next) = self.back_to_definition(input) {
            return self.unfinished(next);
        }
        let error = if input.is_empty() || starts_statement(input) {
            self.missing_dot(name)
        } else if starts_term(input) {
            Diagnostic::error(Code::MissingAmpersand, "two terms with no `&` between them")
                .at(self.gap(), "add `&` here")
        } else if input.starts_with([']', '>', ')', '!']) {
            self.text.expected(input, "`&` or `.`").hint("no bracket is open here")
        } else if input.starts_with(',') {
            let hint = "join terms with `&`; if a feature follows, a `]` came too early";
            self.text.expected(input, "`&` or `.`").hint(hint)
        } else {
            return self.unexpected(input, "`&` or `.`");
        };
        failure(input, error)
    }

    /// `input` neither continues nor closes the bracket at `start`.
    pub(super) fn not_closed(
        &self,
        input: &'a str,
        start: &'a str,
        bracket: TdlBracket,
    ) -> Stuck<'a> {
        let (opener, separator, closer) = bracket.marks();
        let unclosed = || {
            self.text.unclosed(
                Code::UnclosedBracket,
                &format!("`{opener}`"),
                &start[..opener.len()],
                closer,
            )
        };
        if let Some(next) = self.back_to_definition(input) {
            return failure(next, unclosed());
        }
        let dot = input.starts_with('.') && self.ends_definition(input);
        let error = if input.is_empty() || dot || starts_statement(input) {
            unclosed().also(self.gap(), "the definition ends here")
        } else if input.starts_with([']', '>', ')']) || input.starts_with("!>") {
            unclosed().also(self.text.span(&input[..1]), format!("expected `{closer}` before this"))
        } else if starts_term(input) {
            let error = self.missing_separator(input, bracket);
            match bracket {
                TdlBracket::Avm => error,
                _ => error.also(
                    self.text.span(&start[..opener.len()]),
                    format!("or this lacks its `{closer}`"),
                ),
            }
        } else {
            return self.unexpected(input, &format!("`{separator}`, `&` or `{closer}`"));
        };
        failure(input, error)
    }

    fn missing_separator(&self, input: &str, bracket: TdlBracket) -> Diagnostic {
        let (name, rest) = split_name(input, false);
        let feature_follows =
            !name.is_empty() && (rest.starts_with('.') || starts_term(blank(rest)));
        let separator = bracket.marks().1;
        match bracket {
            TdlBracket::Avm if feature_follows => {
                Diagnostic::error(Code::MissingComma, "two features with no `,` between them")
                    .at(self.gap(), "add `,` here")
            }
            TdlBracket::Avm => {
                Diagnostic::error(Code::MissingAmpersand, "two terms with no `&` between them")
                    .at(self.gap(), "add `&` here")
            }
            _ => Diagnostic::error(Code::MissingSeparator, "two terms with nothing between them")
                .at(self.gap(), format!("add `{separator}` or `&` here")),
        }
    }

    pub(super) fn no_value(&self, input: &'a str, feature: &str) -> Stuck<'a> {
        let error =
            Diagnostic::error(Code::MissingValue, format!("the feature `{feature}` has no value"))
                .at(self.text.span(feature), "")
                .hint("write a feature and then its value: `[ CASE nom ]`");
        failure(input, error)
    }

    pub(super) fn too_long(&self, start: &'a str, what: &str) -> Stuck<'a> {
        let message = format!("this {what} is longer than the limit of {MAX_LIST_LENGTH}");
        let first = start.chars().next().map_or(0, char::len_utf8);
        failure(
            start,
            Diagnostic::error(Code::TooLong, message).at(self.text.span(&start[..first]), ""),
        )
    }
}

//! Common Lisp, read as data: the LKB's scripts and parameter files.

use nom::Parser;
use nom::bytes::complete::take_till;

use super::scan::{FileText, MAX_DEPTH, Parsed, failure, find_unescaped, is_space};
use crate::diagnostics::{Code, Diagnostic, Span};

/// A piece of Lisp and where it stands.
#[derive(Clone, Debug, PartialEq)]
pub struct LispForm {
    /// What it is.
    pub datum: Datum,
    /// Where it stands.
    pub span: Span,
}

/// `'x`, `` `x ``, `,x` and `,@x` are lists that start with `quote`, `quasiquote`, `unquote` and
/// `unquote-splicing`.
#[derive(Clone, Debug, PartialEq)]
pub enum Datum {
    /// A symbol or a number, in lower case and without its package or a keyword's colon.
    Symbol(String),
    /// A string or a pathname, unescaped.
    Str(String),
    /// `#\a`.
    Char(char),
    /// `(a b)`.
    List(Vec<LispForm>),
}

impl LispForm {
    /// Its name, if it is a symbol.
    pub fn symbol(&self) -> Option<&str> {
        if let Datum::Symbol(name) = &self.datum { Some(name) } else { None }
    }

    /// Its items; none unless it is a list.
    pub fn items(&self) -> &[Self] {
        if let Datum::List(items) = &self.datum { items } else { &[] }
    }

    /// The operator and the arguments, if it is a list that starts with a symbol.
    pub fn call(&self) -> Option<(&str, &[Self])> {
        let (operator, arguments) = self.items().split_first()?;
        Some((operator.symbol()?, arguments))
    }

    /// Whether any symbol in it passes a test.
    pub fn mentions(&self, test: &impl Fn(&str) -> bool) -> bool {
        self.symbol().is_some_and(test) || self.items().iter().any(|item| item.mentions(test))
    }
}

/// The forms of a file. They are read one at a time, since one may add a feature for the next.
pub struct LispForms<'a> {
    text: FileText<'a>,
    rest: &'a str,
}

struct LispParser<'a, 'f> {
    text: FileText<'a>,
    /// The features that `#+` finds.
    features: &'f [String],
}

impl<'a> LispForms<'a> {
    /// Starts on the text of a file.
    pub fn new(file: u32, all: &'a str) -> Self {
        Self { text: FileText { file, all }, rest: all }
    }

    /// The next form. An error is the last item.
    pub fn next(&mut self, features: &[String]) -> Option<Result<LispForm, Diagnostic>> {
        let reader = LispParser { text: self.text, features };
        let mut input = std::mem::take(&mut self.rest);
        loop {
            input = blank(input);
            match input.as_bytes().first()? {
                // Lisp readers pass over a bracket too many.
                b')' => input = &input[1..],
                _ => match reader.form(input, 0) {
                    Ok((rest, None)) => input = rest,
                    Ok((rest, Some(form))) => {
                        self.rest = rest;
                        return Some(Ok(form));
                    }
                    Err(error) => return Some(Err(self.text.explain(input, error).1)),
                },
            }
        }
    }
}

/// Skips white space and comments. Block comments nest.
fn blank(mut input: &str) -> &str {
    let mut depth = 0;
    loop {
        input = match input.as_bytes() {
            [b'#', b'|', ..] => {
                depth += 1;
                &input[2..]
            }
            [b'|', b'#', ..] if depth > 0 => {
                depth -= 1;
                &input[2..]
            }
            [b';', ..] if depth == 0 => input.trim_start_matches(|c| c != '\n'),
            _ => match input.strip_prefix(|c| depth > 0 || is_space(c)) {
                Some(rest) => rest,
                None => return input,
            },
        };
    }
}

fn token(input: &str) -> Parsed<'_, &str> {
    take_till(|c| is_space(c) || "()'`,;\"".contains(c)).parse(input)
}

impl<'a> LispParser<'a, '_> {
    /// A form, or nothing if a feature expression leaves it out.
    fn form(&self, input: &'a str, depth: usize) -> Parsed<'a, Option<LispForm>> {
        if depth > MAX_DEPTH {
            return Err(failure(input, self.text.too_deep(&input[..0])));
        }
        let (rest, datum) = match input.as_bytes() {
            [] | [b')', ..] => return Err(failure(input, self.text.expected(input, "a form"))),
            [b'(', ..] => self.list(input, depth)?,
            [b'"', ..] => self.string(input)?,
            [b'\'', ..] => self.wrapped("quote", input, 1, depth)?,
            [b'`', ..] => self.wrapped("quasiquote", input, 1, depth)?,
            [b',', b'@', ..] => self.wrapped("unquote-splicing", input, 2, depth)?,
            [b',', ..] => self.wrapped("unquote", input, 1, depth)?,
            [b'#', b'\'', ..] => self.wrapped("function", input, 2, depth)?,
            [b'#', b'.', ..] => self.wrapped("progn", input, 2, depth)?,
            [b'#', b'p' | b'P', b'"', ..] => self.string(&input[2..])?,
            [b'#', b'(', ..] => self.list(&input[1..], depth)?,
            [b'#', b'\\', _, ..] => character(&input[2..])?,
            [b'#', sign @ (b'+' | b'-'), ..] => {
                let (rest, test) = self.present(&input[2..], depth)?;
                let (rest, form) = self.present(rest, depth)?;
                return Ok((rest, (self.holds(&test) == (*sign == b'+')).then_some(form)));
            }
            _ => {
                let (rest, word) = token(input)?;
                let name = word.rsplit(':').next().unwrap_or(word);
                (rest, Datum::Symbol(name.trim_matches('|').to_lowercase()))
            }
        };
        Ok((rest, Some(LispForm { datum, span: self.text.between(input, rest) })))
    }

    /// The next form that is not left out.
    fn present(&self, mut input: &'a str, depth: usize) -> Parsed<'a, LispForm> {
        loop {
            match self.form(blank(input), depth + 1)? {
                (rest, Some(form)) => return Ok((rest, form)),
                (rest, None) => input = rest,
            }
        }
    }

    fn wrapped(&self, name: &str, input: &'a str, mark: usize, depth: usize) -> Parsed<'a, Datum> {
        let span = self.text.span(&input[..mark]);
        let (rest, form) = self.present(&input[mark..], depth)?;
        Ok((
            rest,
            Datum::List(vec![LispForm { datum: Datum::Symbol(name.to_owned()), span }, form]),
        ))
    }

    fn list(&self, start: &'a str, depth: usize) -> Parsed<'a, Datum> {
        let mut input = blank(&start[1..]);
        let mut items = Vec::new();
        while !input.starts_with(')') {
            if input.is_empty() {
                let error = self.text.unclosed(Code::UnclosedBracket, "`(`", &start[..1], ")");
                return Err(failure(input, error));
            }
            let (rest, item) = self.form(input, depth + 1)?;
            items.extend(item);
            input = blank(rest);
        }
        Ok((&input[1..], Datum::List(items)))
    }

    fn string(&self, start: &'a str) -> Parsed<'a, Datum> {
        let (quote, inside) = start.split_at(1);
        let unclosed =
            || failure(start, self.text.unclosed(Code::UnclosedString, "string", quote, quote));
        let end = find_unescaped(inside, b"\"").ok_or_else(unclosed)?;
        let mut characters = inside[..end].chars();
        let mut text = String::new();
        while let Some(c) = characters.next() {
            text.extend(if c == '\\' { characters.next() } else { Some(c) });
        }
        Ok((&inside[end + 1..], Datum::Str(text)))
    }

    fn holds(&self, test: &LispForm) -> bool {
        match test.call() {
            Some(("and", tests)) => tests.iter().all(|test| self.holds(test)),
            Some(("or", tests)) => tests.iter().any(|test| self.holds(test)),
            Some(("not", [test])) => !self.holds(test),
            _ => self.features.iter().any(|feature| Some(&**feature) == test.symbol()),
        }
    }
}

/// What follows `#\`. A name that only some Lisps know stays a symbol.
fn character(input: &str) -> Parsed<'_, Datum> {
    let first = input.chars().next().unwrap_or_default();
    let (rest, more) = token(&input[first.len_utf8()..])?;
    let name = input[..input.len() - rest.len()].to_lowercase();
    let code = name.strip_prefix("u+").and_then(|digits| u32::from_str_radix(digits, 16).ok());
    let character = match &*name {
        _ if more.is_empty() => Some(first),
        "space" => Some(' '),
        "tab" => Some('\t'),
        "newline" => Some('\n'),
        _ => code.and_then(char::from_u32),
    };
    Ok((rest, character.map_or(Datum::Symbol(name), Datum::Char)))
}

/// Whether a text starts as Lisp does, and no TDL.
pub fn is_lisp(text: &str) -> bool {
    let start = blank(text);
    let is_call =
        start.strip_prefix('(').is_some_and(|it| blank(it).starts_with(char::is_alphabetic));
    is_call || start.starts_with("#+") || start.starts_with("#-")
}

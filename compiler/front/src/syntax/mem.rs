//! Maximum-entropy models (`.mem`) for ranking parses.

use std::borrow::Cow;

use nom::Parser;
use nom::bytes::complete::take_till1;
use nom::character::complete::{char, digit1, i32, space0, u32};
use nom::combinator::{map_opt, opt};

use super::scan::{FileText, Parsed, failure, find_unescaped, is_space, unescape, words};
use crate::diagnostics::{Code, Diagnostic, Span};
use crate::source::Sources;

/// `(7) [1 (0) head-comp noun "dog"] 0.25 {...} [...]`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ModelFeature<'a> {
    /// The kind of feature: 1 above.
    pub template: u32,
    /// The numbers in parentheses after it.
    pub parameters: Vec<i32>,
    /// The rest of the square brackets.
    pub symbols: Vec<ModelSymbol<'a>>,
    /// Always finite.
    pub weight: f64,
    /// Its line.
    pub span: Span,
}

/// One part of a feature.
#[derive(Clone, Debug, PartialEq)]
pub enum ModelSymbol<'a> {
    /// A rule, a lexical type, or a marker such as `^` or `$`, as written.
    Name(&'a str),
    /// A word form, unescaped.
    Str(Cow<'a, str>),
}

/// Reads a model. Each feature is lent to `each` and then overwritten: there may be millions.
pub fn read<'a>(
    file: u32,
    sources: &'a Sources,
    diagnostics: &mut Vec<Diagnostic>,
    mut each: impl FnMut(&ModelFeature<'a>),
) {
    let text = FileText::new(file, sources);
    let mut current = ModelFeature::default();
    // ACE reads only lines in full. A model that has none was not written for it.
    let has_counts = text.all.contains("} [");
    let mut open_features = None;
    let mut first_short = None;
    let odd = |error: Diagnostic| {
        error.into_warning().with_code(Code::BadModelLine).note("the line is passed over")
    };
    text.each_line(diagnostics, |line| {
        match line.as_bytes()[0] {
            b';' => {}
            b'(' | b'[' => {
                let read = feature(text, line, &mut current);
                let (counts, ()) = read.map_err(|error| odd(text.explain(line, error).1))?;
                let fault = |message| {
                    Err(odd(Diagnostic::error(Code::Syntax, message).at(current.span, "")))
                };
                if matches!(current.template, 1 | 2) && current.parameters.len() > 1 {
                    return fault("a local tree takes one number in parentheses");
                }
                if !line.starts_with('(') || !counts.trim_ascii_start().starts_with('{') {
                    if has_counts {
                        return fault("this feature lacks its number or its counts");
                    }
                    first_short.get_or_insert(current.span);
                }
                each(&current);
            }
            _ => match (line.split_once(":="), &words(line).collect::<Vec<_>>()[..]) {
                // The settings say how the model was trained; its features say all that matters.
                (Some(_), _) => {}
                (_, [":begin", ":features" | ":features.", ..]) => open_features = Some(line),
                (_, [":end", ":features" | ":features.", ..]) => open_features = None,
                (_, [":begin" | ":end", ..]) => {}
                _ => {
                    return Err(odd(
                        text.expected(line, "a feature, a setting, `:begin` or `:end`")
                    ));
                }
            },
        }
        Ok(())
    });
    if let Some(span) = first_short {
        let warning = Diagnostic::warning(Code::ShortModel, "ACE would read none of this model");
        let hint = "it needs counts after each weight: `(0) [1 (0) a b] 0.5 {0 0 0 0} [0 0]`";
        diagnostics.push(warning.at(span, "this is read all the same").hint(hint));
    }
    if let Some(line) = open_features {
        let error =
            text.unclosed(Code::TruncatedModel, "list of features", line, ":end :features.");
        diagnostics.push(error.into_warning().note("the file may have been cut short"));
    }
}

fn feature<'a>(text: FileText<'a>, line: &'a str, out: &mut ModelFeature<'a>) -> Parsed<'a, ()> {
    out.parameters.clear();
    out.symbols.clear();
    out.span = text.span(line);
    let head = (opt((char('('), digit1, char(')'), space0)), char('['), space0, u32, space0);
    let (mut input, head) = text.expect(line, "a feature such as `(0) [1 (0) a b] 0.5`", head)?;
    out.template = head.3;
    if let Some(inside) = input.strip_prefix('(') {
        input = inside.trim_ascii_start();
        while !input.starts_with(')') {
            let (rest, parameter) = text.expect(input, "a whole number or `)`", i32)?;
            out.parameters.push(parameter);
            input = rest.trim_ascii_start();
        }
        input = input[1..].trim_ascii_start();
    }
    while !input.starts_with(']') {
        let (rest, symbol) = symbol(text, input)?;
        out.symbols.push(symbol);
        input = rest.trim_ascii_start();
    }
    let weight = map_opt(take_till1(is_space), |word: &str| {
        // Lisp marks the exponent of a double with `d`.
        let number = word.parse().or_else(|_| word.replace(['d', 'D'], "e").parse());
        number.ok().filter(|weight: &f64| weight.is_finite())
    });
    let rest;
    (rest, out.weight) = text.expect(input[1..].trim_ascii_start(), "a finite weight", weight)?;
    Ok((rest, ()))
}

fn symbol<'a>(text: FileText<'a>, input: &'a str) -> Parsed<'a, ModelSymbol<'a>> {
    let Some(inside) = input.strip_prefix('"') else {
        let name = take_till1(|c| matches!(c, ' ' | '\t' | ']'));
        return text.expect(input, "`]`", name.map(ModelSymbol::Name));
    };
    let unclosed =
        || failure(input, text.unclosed(Code::UnclosedString, "string", &input[..1], "\""));
    let (raw, rest) = inside.split_at(find_unescaped(inside, b"\"").ok_or_else(unclosed)?);
    Ok((
        &rest[1..],
        ModelSymbol::Str(if raw.contains('\\') { unescape(raw).into() } else { raw.into() }),
    ))
}

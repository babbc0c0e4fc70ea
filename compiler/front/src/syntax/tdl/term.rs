//! Terms and conjunctions.

use super::TdlParser;
use super::faults::TdlBracket;
use crate::diagnostics::{Code, Diagnostic};
use crate::syntax::ast::{Conjunction, Name, Tail, TdlTerm};
use crate::syntax::scan::{MAX_DEPTH, MAX_LIST_LENGTH, Parsed, blank, failure};

/// Where a term stands.
#[derive(Clone, Copy, Default)]
pub(super) struct Nesting {
    depth: usize,
    /// Directly inside `( )`.
    alternatives: bool,
    /// Anywhere inside a default or `( )`.
    is_strict: bool,
}

impl Nesting {
    pub(super) fn in_default(self) -> Self {
        Self { is_strict: true, ..self }
    }
}

impl<'a> TdlParser<'a> {
    pub(super) fn conjunction(
        &self,
        mut input: &'a str,
        nesting: Nesting,
    ) -> Parsed<'a, Conjunction> {
        // Most have one term, and a lexicon has millions of them.
        let mut terms = Vec::with_capacity(1);
        loop {
            let (rest, term) = self.term(input, nesting)?;
            terms.push(term);
            match self.after(rest, b'&') {
                Some(next) => input = next,
                None if self.is_lkb && rest.starts_with('/') => input = rest,
                None => return Ok((rest, terms)),
            }
        }
    }

    pub(super) fn term(&self, input: &'a str, nesting: Nesting) -> Parsed<'a, TdlTerm> {
        let inner = Nesting { depth: nesting.depth + 1, alternatives: false, ..nesting };
        match input.as_bytes() {
            [b'[' | b'<' | b'(', ..] if inner.depth > MAX_DEPTH => {
                Err(failure(input, self.text.too_deep(&input[..1])))
            }
            [b'[', ..] => self.avm(input, inner),
            [b'<', ..] if blank(&input[1..]).starts_with('!') => self.diff_list(input, inner),
            [b'<', ..] => self.list(input, inner),
            [b'(', ..] => {
                self.disjunction(input, Nesting { alternatives: true, is_strict: true, ..inner })
            }
            [b'/', ..] if self.is_lkb && !nesting.is_strict => self.default(input, nesting),
            _ => self.atom(input, nesting.alternatives),
        }
    }

    fn atom(&self, input: &'a str, alternatives: bool) -> Parsed<'a, TdlTerm> {
        let with_sigil = |mut name: Name| {
            name.span.start -= 1;
            name
        };
        match input.as_bytes() {
            [b'"', b'"', b'"', ..] | [b'#', b'|', ..] => Err(self.unexpected(input, "a value")),
            [b'"', ..] => self.strings(input).map(|(rest, text)| (rest, TdlTerm::Str(text))),
            [b'^', ..] => self.regex(input).map(|(rest, pattern)| (rest, TdlTerm::Regex(pattern))),
            [b'#', ..] => {
                let name = if self.is_lkb { input[1..].trim_ascii_start() } else { &input[1..] };
                let (rest, tag) = self.value_name(name, alternatives, "a tag's name after `#`")?;
                Ok((rest, TdlTerm::Coref(with_sigil(self.text.name(tag)))))
            }
            [b'\'', ..] => {
                let (rest, symbol) = self.word(&input[1..], alternatives, "a symbol after `'`")?;
                let text = if self.is_lkb { symbol.to_owned() } else { symbol.to_uppercase() };
                let name = Name { text, span: self.text.span(symbol) };
                Ok((rest, TdlTerm::Str(with_sigil(name))))
            }
            _ => {
                let (rest, name) = self.value_name(input, alternatives, "a type or other value")?;
                Ok((rest, TdlTerm::Type(self.lower_case(name))))
            }
        }
    }

    /// To the LKB, a default may follow with no blank before it.
    fn value_name(&self, input: &'a str, alternatives: bool, what: &str) -> Parsed<'a, &'a str> {
        let (rest, name) = self.word(input, alternatives, what)?;
        match name.find('/').filter(|&at| self.is_lkb && !name[..at].ends_with('\\')) {
            Some(at) => Ok((&input[at..], &name[..at])),
            None => Ok((rest, name)),
        }
    }

    fn avm(&self, start: &'a str, nesting: Nesting) -> Parsed<'a, TdlTerm> {
        let mut input = self.skip(&start[1..]);
        let mut pairs = Vec::with_capacity(1);
        loop {
            if let Some(rest) = self.after(input, b']') {
                return Ok((rest, TdlTerm::Avm(pairs, self.text.between(start, &input[1..]))));
            }
            if let Some(rest) = self.after(input, b',').or_else(|| self.leading_dot(input)) {
                let message = format!("expected a feature, found `{}`", &input[..1]);
                let warning = Diagnostic::warning(Code::StrayPunctuation, message);
                self.remark(warning.at(self.text.span(&input[..1]), "remove it"));
                input = rest;
                continue;
            }
            let (rest, path) = self.path(input)?;
            let (rest, mut value) = self.conjunction(rest, nesting)?;
            if path.last().is_some_and(|feature| feature.text == "PRED") {
                value.iter_mut().for_each(|term| self.keep_regex_escapes(term));
            }
            pairs.push((path, value));
            input = match self.after(rest, b',') {
                Some(next) => next,
                None if rest.starts_with(']') => rest,
                None => return Err(self.not_closed(rest, start, TdlBracket::Avm)),
            };
        }
    }

    /// In a predicate such as `"~_a\+b"`, a backslash belongs to the regex.
    fn keep_regex_escapes(&self, term: &mut TdlTerm) {
        if let TdlTerm::Str(Name { text, span }) = term
            && let Some(regex) =
                self.text.all[span.start as usize..span.end as usize].strip_prefix("\"~")
        {
            *text = format!("~{}", regex[..regex.len() - 1].replace("\\\"", "\""));
        }
    }

    fn path(&self, start: &'a str) -> Parsed<'a, Vec<Name>> {
        let mut input = start;
        let mut path = Vec::with_capacity(1);
        loop {
            let (rest, feature) = self.word(input, false, "a feature")?;
            path.push(Name { text: feature.to_uppercase(), span: self.text.span(feature) });
            match self.after(rest, b'.') {
                Some(_) if path.len() == MAX_LIST_LENGTH => {
                    return Err(self.too_long(start, "path"));
                }
                Some(next) => input = next,
                None if matches!(rest.as_bytes(), [b',' | b']', ..]) => {
                    return Err(self.no_value(rest, feature));
                }
                None => return Ok((rest, path)),
            }
        }
    }

    /// Conjunctions between `separator`s. Stops at a list's tail, with the comma before it read.
    fn items(
        &self,
        start: &'a str,
        mut input: &'a str,
        separator: u8,
        nesting: Nesting,
    ) -> Parsed<'a, Vec<Conjunction>> {
        let mut items = Vec::with_capacity(1);
        loop {
            let (rest, item) = self.conjunction(input, nesting)?;
            items.push(item);
            match self.after(rest, separator) {
                Some(next) if self.starts_tail(next) => return Ok((next, items)),
                Some(_) if items.len() == MAX_LIST_LENGTH => {
                    return Err(self.too_long(start, "list"));
                }
                Some(next) if separator == b',' && next.starts_with(['>', '!']) => {
                    self.remark(self.trailing_comma(rest));
                    items.push(vec![TdlTerm::Avm(Vec::new(), self.text.span(&next[..0]))]);
                    return Ok((next, items));
                }
                Some(next) => input = next,
                None => return Ok((rest, items)),
            }
        }
    }

    /// The LKB takes a dotted tail wherever `...` may stand.
    fn starts_tail(&self, input: &str) -> bool {
        input.starts_with(if self.is_lkb { "." } else { "..." })
    }

    fn trailing_comma(&self, comma: &str) -> Diagnostic {
        Diagnostic::warning(
            Code::TrailingComma,
            "this comma adds an unconstrained item to the list",
        )
        .at(self.text.span(&comma[..1]), "")
        .hint("remove it, or write `[ ]` for the item or `...` for an open end")
    }

    fn list(&self, start: &'a str, nesting: Nesting) -> Parsed<'a, TdlTerm> {
        let input = self.skip(&start[1..]);
        let (input, items) = match input.starts_with('>') || self.starts_tail(input) {
            true => (input, Vec::new()),
            false => self.items(start, input, b',', nesting)?,
        };
        let (input, tail) = match input.as_bytes() {
            [b'.', b'.', b'.', ..] => (self.skip(&input[3..]), Tail::Open),
            [b'.', ..] if !self.ends_definition(input) => {
                let (rest, tail) = self.conjunction(self.skip(&input[1..]), nesting)?;
                (rest, Tail::Dotted(tail))
            }
            _ => (input, Tail::Closed),
        };
        match input.strip_prefix('>') {
            Some(end) => {
                Ok((self.skip(end), TdlTerm::List(items, tail, self.text.between(start, end))))
            }
            None => Err(self.not_closed(input, start, TdlBracket::List)),
        }
    }

    fn diff_list(&self, start: &'a str, nesting: Nesting) -> Parsed<'a, TdlTerm> {
        let mark = blank(&start[1..]);
        if !self.is_lkb && !start.starts_with("<!") {
            let warning = Diagnostic::warning(Code::StrayPunctuation, "`<!` has a blank in it");
            let span = self.text.between(start, &mark[1..]);
            self.remark(warning.at(span, "the LKB reads this, and ACE does not"));
        }
        let input = self.skip(&mark[1..]);
        let (input, items) = match input.as_bytes() {
            [b'!', ..] | [b'.', b'.', b'.', ..] => (input, Vec::new()),
            _ => self.items(start, input, b',', nesting)?,
        };
        // A difference list is open in any case.
        let input = input.strip_prefix("...").map_or(input, |rest| self.skip(rest));
        match input.strip_prefix('!').and_then(|rest| blank(rest).strip_prefix('>')) {
            Some(end) => {
                Ok((self.skip(end), TdlTerm::DiffList(items, self.text.between(start, end))))
            }
            None => Err(self.not_closed(input, start, TdlBracket::DiffList)),
        }
    }

    fn disjunction(&self, start: &'a str, nesting: Nesting) -> Parsed<'a, TdlTerm> {
        let (input, items) = self.items(start, self.skip(&start[1..]), b'|', nesting)?;
        match input.strip_prefix(')') {
            Some(end) => {
                Ok((self.skip(end), TdlTerm::Disjunction(items, self.text.between(start, end))))
            }
            None => Err(self.not_closed(input, start, TdlBracket::Disjunction)),
        }
    }
}

//! Feature structures and their values.

use nom::Parser;
use nom::character::complete::{char, u32};
use nom::sequence::delimited;

use super::FcfgParser;
use super::ast::{Category, Collection, FcfgStructure, FcfgValue};
use super::token::{gap, split_name, starts_string};
use crate::diagnostics::{Code, Diagnostic};
use crate::syntax::ast::Name;
use crate::syntax::scan::{MAX_DEPTH, MAX_LIST_LENGTH, ParseStop, Parsed, failure};

/// What a feature's name may hold besides letters, digits, `_` and `-`.
const FEATURE_MARKS: &[u8] = b"!$%&*./:;?@^`~";

fn tag(input: &str) -> Parsed<'_, u32> {
    delimited(char('('), u32, char(')')).parse(input)
}

/// `(1)` is a tag if a structure follows, and otherwise a tuple.
fn starts_tagged_structure(input: &str) -> bool {
    tag(input).is_ok_and(|(rest, _)| !gap(rest).starts_with([',', ']', ')', '}', '+']))
}

/// Whether the `[` before `inside` opens a list of values, not of features.
fn starts_list(inside: &str) -> bool {
    let (name, rest) = split_name(inside, FEATURE_MARKS);
    let is_feature = gap(rest).starts_with('=') || gap(rest).starts_with("->");
    let is_sign = inside.starts_with(['+', '-']) && name.parse::<i64>().is_err();
    !(inside.is_empty() || inside.starts_with(']') || is_feature || is_sign)
}

impl<'a> FcfgParser<'a> {
    pub(super) fn nonterminal(&mut self, input: &'a str, what: &str) -> Parsed<'a, FcfgStructure> {
        self.tags.clear();
        self.structure(input, 0, what)
    }

    fn structure(&mut self, start: &'a str, depth: usize, what: &str) -> Parsed<'a, FcfgStructure> {
        let mut structure = FcfgStructure::default();
        let (mut input, ()) = self.head(start, &mut structure, what)?;
        if input.starts_with('[') {
            (input, ()) = self.features(input, &mut structure, depth + 1)?;
        }
        let slash = gap(input);
        if slash.starts_with('/') && !self.plain {
            self.check_depth(slash, depth + 1)?;
            let (rest, missing) =
                self.structure(gap(&slash[1..]), depth + 1, "a category after `/`")?;
            input = rest;
            structure.slash = Some(Box::new(missing));
        }
        structure.span = self.text.between(start, input);
        Ok((input, structure))
    }

    /// The tag and the category.
    fn head(&mut self, mut input: &'a str, out: &mut FcfgStructure, what: &str) -> Parsed<'a, ()> {
        if input.starts_with('(') {
            let (rest, number) = self.text.expect(input, what, tag)?;
            if !self.tags.insert(number) {
                return Err(self.fault(Code::DuplicateTag, input, rest, "is defined twice"));
            }
            input = gap(rest);
            out.tag = Some(number);
        }
        if input.starts_with('?') {
            let (rest, variable) = self.variable(input)?;
            out.category = Some(Category::Variable(variable));
            return Ok((rest, ()));
        }
        let (name, rest) = split_name(input, if self.plain { b"/^<>" } else { b"" });
        if name.is_empty() && !rest.starts_with('[') {
            return Err(failure(input, self.text.expected(input, what)));
        }
        out.category = (!name.is_empty()).then(|| Category::Name(self.text.name(name)));
        Ok((rest, ()))
    }

    fn variable(&self, input: &'a str) -> Parsed<'a, Name> {
        match split_name(&input[1..], b"") {
            ("", rest) => {
                Err(failure(rest, self.text.expected(rest, "a variable's name after `?`")))
            }
            (name, rest) => {
                Ok((rest, Name { text: name.into(), span: self.text.between(input, rest) }))
            }
        }
    }

    fn features(
        &mut self,
        start: &'a str,
        out: &mut FcfgStructure,
        depth: usize,
    ) -> Parsed<'a, ()> {
        self.check_depth(start, depth)?;
        let mut input = gap(&start[1..]);
        while !input.starts_with(']') {
            self.check_open(start, input, out.features.len(), "]")?;
            let (rest, (name, value)) = self.feature(input, depth)?;
            add(out, name, value).map_err(|error| failure(input, error))?;
            input = self.separator(start, gap(rest), ",", "]")?.0;
        }
        Ok((&input[1..], ()))
    }

    fn feature(&mut self, input: &'a str, depth: usize) -> Parsed<'a, (Name, FcfgValue)> {
        let signed = input.strip_prefix(['+', '-']);
        let (name, rest) = split_name(signed.unwrap_or(input), FEATURE_MARKS);
        let next = gap(rest);
        let (rest, value) = match next.as_bytes() {
            _ if name.is_empty() => {
                return Err(failure(rest, self.text.expected(rest, "a feature")));
            }
            _ if signed.is_some() => {
                (rest, FcfgValue::Bool(input.starts_with('+'), self.text.between(input, rest)))
            }
            [b'=', ..] => self.value(gap(&next[1..]), depth)?,
            [b'-', b'>', ..] => self.reference(next)?,
            _ => return Err(self.no_value(name, next)),
        };
        Ok((rest, (self.text.name(name), value)))
    }

    fn reference(&self, arrow: &'a str) -> Parsed<'a, FcfgValue> {
        let input = gap(&arrow[2..]);
        let (rest, number) = self.text.expect(input, "a tag such as `(1)`", tag)?;
        if !self.tags.contains(&number) {
            return Err(self.fault(
                Code::UnknownTag,
                input,
                rest,
                "is not defined earlier in this category",
            ));
        }
        Ok((rest, FcfgValue::Reference(number, self.text.between(input, rest))))
    }

    fn value(&mut self, input: &'a str, depth: usize) -> Parsed<'a, FcfgValue> {
        let kind = match input.as_bytes() {
            [b'[', ..] if starts_list(gap(&input[1..])) => Collection::List,
            [b'(', ..] if !starts_tagged_structure(input) => Collection::Tuple,
            [b'{', ..] => Collection::Set,
            _ => {
                let after_name = split_name(input, b"?").1;
                if !(input.starts_with('(') || after_name.starts_with(['[', '/'])) {
                    return self.atom(input);
                }
                let (rest, structure) = self.structure(input, depth, "a feature structure")?;
                return Ok((rest, FcfgValue::Structure(Box::new(structure))));
            }
        };
        self.collection(input, kind, depth + 1)
    }

    fn atom(&self, input: &'a str) -> Parsed<'a, FcfgValue> {
        match input.as_bytes() {
            [b'?', ..] => {
                return self.variable(input).map(|(rest, name)| (rest, FcfgValue::Variable(name)));
            }
            [b'<', ..] => {
                return self.logic(input).map(|(rest, text)| (rest, FcfgValue::Logic(text)));
            }
            [b'-', b'>', ..] => return self.reference(input),
            _ if starts_string(input) => {
                return self.string(input).map(|(rest, text)| (rest, FcfgValue::Str(text)));
            }
            _ => {}
        }
        let (word, rest) = split_name(input, b"");
        let span = self.text.span(word);
        let digits = word.strip_prefix('-').unwrap_or(word);
        let value = match word {
            _ if digits.is_empty() => {
                return Err(failure(input, self.text.expected(input, "a value")));
            }
            "True" | "False" => FcfgValue::Bool(word == "True", span),
            "None" => FcfgValue::None(span),
            _ if digits.bytes().all(|byte| byte.is_ascii_digit()) => {
                let too_large =
                    |_| self.fault(Code::TooLarge, input, rest, "does not fit in 64 bits");
                FcfgValue::Int(word.parse().map_err(too_large)?, span)
            }
            _ => FcfgValue::Str(self.text.name(word)),
        };
        Ok((rest, value))
    }

    fn collection(
        &mut self,
        start: &'a str,
        mut kind: Collection,
        depth: usize,
    ) -> Parsed<'a, FcfgValue> {
        self.check_depth(start, depth)?;
        let (separators, closer, joined) = match kind {
            Collection::List => (",", "]", kind),
            Collection::Set => (",+", "}", Collection::Union),
            _ => (",+", ")", Collection::Concatenation),
        };
        let mut input = gap(&start[1..]);
        let mut items = Vec::new();
        if let Some(empty) =
            input.strip_prefix('/').map(gap).filter(|rest| rest.starts_with(closer))
        {
            input = empty;
        }
        while !input.starts_with(closer) {
            self.check_open(start, input, items.len(), closer)?;
            let (rest, item) = self.value(input, depth)?;
            items.push(item);
            if gap(rest).starts_with('+') {
                kind = joined;
            }
            input = self.separator(start, gap(rest), separators, closer)?.0;
        }
        let rest = &input[1..];
        Ok((rest, FcfgValue::Collection(kind, items, self.text.between(start, rest))))
    }

    /// After an item in the bracket at `start`: reads a separator, or stays at the closer.
    fn separator(
        &self,
        start: &'a str,
        input: &'a str,
        marks: &str,
        closer: &str,
    ) -> Parsed<'a, ()> {
        if let Some(rest) = input.strip_prefix(|c| marks.contains(c)) {
            return Ok((gap(rest), ()));
        }
        if input.starts_with(closer) {
            return Ok((input, ()));
        }
        self.check_open(start, input, 0, closer)?;
        let error = self.text.expected(input, &format!("`,` or `{closer}`"));
        Err(failure(input, error.also(self.text.span(&start[..1]), "inside this bracket")))
    }

    /// Whether the bracket at `start`, with `count` items so far, can take another at `input`.
    fn check_open(
        &self,
        start: &'a str,
        input: &'a str,
        count: usize,
        closer: &str,
    ) -> Parsed<'a, ()> {
        let opener = &start[..1];
        let error = if input.is_empty() || input.starts_with("->") && tag(gap(&input[2..])).is_err()
        {
            self.text.unclosed(Code::UnclosedBracket, &format!("`{opener}`"), opener, closer)
        } else if count == MAX_LIST_LENGTH {
            let message =
                format!("this bracket holds more items than the limit of {MAX_LIST_LENGTH}");
            Diagnostic::error(Code::TooLong, message).at(self.text.span(opener), "")
        } else {
            return Ok((input, ()));
        };
        Err(failure(input, error))
    }

    fn check_depth(&self, opening: &'a str, depth: usize) -> Parsed<'a, ()> {
        if depth > MAX_DEPTH {
            return Err(failure(opening, self.text.too_deep(&opening[..1])));
        }
        Ok((opening, ()))
    }

    fn no_value(&self, name: &str, next: &'a str) -> nom::Err<ParseStop<'a>> {
        let hint = match name.parse::<f64>() {
            Ok(_) => "probabilistic grammars are not supported".to_owned(),
            Err(_) => format!("write `{name}=value`, `+{name}` or `-{name}`"),
        };
        failure(next, self.text.expected(next, &format!("`=` after `{name}`")).hint(hint))
    }

    /// An error that says `what` of the text from `start` to `end`.
    fn fault(&self, code: Code, start: &'a str, end: &str, what: &str) -> nom::Err<ParseStop<'a>> {
        let written = &start[..start.len() - end.len()];
        failure(
            start,
            Diagnostic::error(code, format!("`{written}` {what}")).at(self.text.span(written), ""),
        )
    }
}

/// Adds a feature. `*type*` and `*slash*` are the long way to write a category and a slash.
fn add(out: &mut FcfgStructure, name: Name, value: FcfgValue) -> Result<(), Diagnostic> {
    let error = |code, what| {
        Diagnostic::error(code, format!("the feature `{}` {what}", name.text)).at(name.span, "")
    };
    if let Some((first, _)) = out.features.iter().find(|(known, _)| known.text == name.text) {
        return Err(error(Code::DuplicateFeature, "is given twice").also(first.span, "first here"));
    }
    match (name.text.as_str(), value) {
        ("*type*", FcfgValue::Str(word)) if out.category.is_none() => {
            out.category = Some(Category::Name(word))
        }
        ("*type*", FcfgValue::Variable(word)) if out.category.is_none() => {
            out.category = Some(Category::Variable(word));
        }
        ("*slash*", FcfgValue::Structure(slash)) if out.slash.is_none() => out.slash = Some(slash),
        ("*slash*", FcfgValue::Bool(false, _)) => {}
        ("*type*" | "*slash*", _) => {
            return Err(
                error(Code::SpecialFeature, "cannot be set so").hint("write `TYPE[...]/SLASH`")
            );
        }
        (_, value) => out.features.push((name, value)),
    }
    Ok(())
}

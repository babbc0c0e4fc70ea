//! YY input: a token lattice on one line, each token written as
//! `(id, start, end, [<from:to>,] path+, "form" ["surface"], ipos, "rule"+ [, {"tag" p}+])`.
//!
//! Paths, surface forms and `ipos` are read and passed over. The rule `"null"` stands for none.

use std::str::FromStr;

use super::{TextError, Token, check_length, nfc};

/// The tokens in the order written, with normalised forms. Vertices are renumbered from 0 without
/// gaps, so that a chart's size follows from the number of tokens.
pub fn parse(line: &str) -> Result<Vec<Token>, TextError> {
    check_length(line)?;
    let mut scanner = Scanner { line, rest: line.trim_start() };
    let mut tokens = Vec::new();
    while !scanner.rest.is_empty() {
        tokens.push(scanner.token()?);
    }
    let mut vertices: Vec<u32> = tokens.iter().flat_map(|t| [t.start, t.end]).collect();
    vertices.sort_unstable();
    vertices.dedup();
    for vertex in tokens.iter_mut().flat_map(|t| [&mut t.start, &mut t.end]) {
        *vertex = vertices.partition_point(|other| other < vertex) as u32;
    }
    Ok(tokens)
}

struct Scanner<'a> {
    line: &'a str,
    /// Never starts with white space.
    rest: &'a str,
}

impl Scanner<'_> {
    fn token(&mut self) -> Result<Token, TextError> {
        self.expect('(')?;
        let id = self.field("a token number", ',')?;
        let start = self.field("a start vertex", ',')?;
        let at_end = self.rest;
        let end = self.field("an end vertex", ',')?;
        if end <= start {
            self.rest = at_end;
            return Err(self.expected("an end vertex after the start vertex"));
        }
        let (mut from, mut to) = (-1, -1);
        if self.eat('<') {
            from = self.field("a character position", ':')?;
            to = self.field("a character position", '>')?;
            self.expect(',')?;
        }
        self.number::<i64>("a path number")?;
        while !self.eat(',') {
            self.number::<i64>("`,`")?;
        }
        let form = nfc(&self.string()?).into_owned();
        if self.at_string() {
            self.string()?;
        }
        self.expect(',')?;
        self.field::<i64>("an inflection position", ',')?;
        let mut rules = vec![self.string()?];
        while self.at_string() {
            rules.push(self.string()?);
        }
        rules.retain(|rule| !matches!(&**rule, "null" | ""));
        let mut tags = Vec::new();
        if self.eat(',') {
            while self.at_string() {
                let tag = self.string()?;
                tags.push((tag, format!("{:.6}", self.number::<f64>("a probability")?)));
            }
        }
        self.expect(')')?;
        Ok(Token { form, from, to, start, end, id, tags, rules })
    }

    fn eat(&mut self, c: char) -> bool {
        self.rest.strip_prefix(c).map(|rest| self.rest = rest.trim_start()).is_some()
    }

    fn expect(&mut self, c: char) -> Result<(), TextError> {
        if self.eat(c) { Ok(()) } else { Err(self.expected(&format!("`{c}`"))) }
    }

    fn number<T: FromStr>(&mut self, what: &str) -> Result<T, TextError> {
        let rest = self.rest.trim_start_matches(|c| "0123456789+-.eE".contains(c));
        let digits = &self.rest[..self.rest.len() - rest.len()];
        let number = digits.parse().map_err(|_| self.expected(what))?;
        self.rest = rest.trim_start();
        Ok(number)
    }

    fn field<T: FromStr>(&mut self, what: &str, end: char) -> Result<T, TextError> {
        let number = self.number(what)?;
        self.expect(end).map(|()| number)
    }

    fn at_string(&self) -> bool {
        self.rest.starts_with('"')
    }

    fn string(&mut self) -> Result<String, TextError> {
        let mut chars =
            self.rest.strip_prefix('"').ok_or_else(|| self.expected("a string"))?.chars();
        let mut text = String::new();
        while let Some(c) = chars.next() {
            match c {
                '"' => {
                    self.rest = chars.as_str().trim_start();
                    return Ok(text);
                }
                '\\' => text.extend(chars.next()),
                c => text.push(c),
            }
        }
        Err(self.expected("a closing quote for this string"))
    }

    fn expected(&self, what: &str) -> TextError {
        let column = self.line[..self.line.len() - self.rest.len()].chars().count() + 1;
        TextError::Yy { column, cause: format!("expected {what}") }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::input::text::fuzz::Random;

    const LATTICE: &str = concat!(
        r#"(42, 3, 5, <0:4>, 1, "a\"b\\" "A", 0, "null", "NN" 0.76771234 "JJ" .2) "#,
        "(7,5,900,1 2,\" e\u{301}\",0,\"r\" \"s\")",
    );

    #[test]
    fn reads_a_lattice() {
        let tags = vec![("NN".into(), "0.767712".into()), ("JJ".into(), "0.200000".into())];
        let rules = vec!["r".into(), "s".into()];
        let expected = vec![
            Token {
                form: "a\"b\\".into(),
                from: 0,
                to: 4,
                start: 0,
                end: 1,
                id: 42,
                tags,
                rules: vec![],
            },
            Token {
                form: " é".into(),
                from: -1,
                to: -1,
                start: 1,
                end: 2,
                id: 7,
                tags: vec![],
                rules,
            },
        ];
        assert_eq!(parse(LATTICE), Ok(expected));
        assert_eq!(parse(" \r\n"), Ok(vec![]));
    }

    #[test]
    fn faults_are_placed() {
        for (line, message) in [
            ("dog", "column 1: expected `(`"),
            ("(1, 2, 2,", "column 8: expected an end vertex after"),
            ("(1, 0, 99999999999,", "column 8: expected an end vertex"),
            ("(1, 0, 1, 1, \"é", "column 14: expected a closing quote"),
            ("(1,0,1,1,\"é\",0,\"null\",\"N\")", "column 26: expected a probability"),
        ] {
            let error = parse(line).unwrap_err().to_string();
            assert!(error.contains(message), "{error}");
        }
    }

    #[test]
    fn mutated_lattices_are_refused_or_well_formed() {
        let mut random = Random(4);
        let read: Vec<_> = (0..3_000).filter_map(|_| parse(&random.mutate(LATTICE)).ok()).collect();
        assert!(read.len() > 100);
        assert!(read.iter().flatten().all(|token| token.start < token.end && token.end < 4));
    }
}

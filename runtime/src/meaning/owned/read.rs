//! Reading SimpleMRS.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::Range;
use std::str::FromStr;

use super::names::regularise;
use super::{OwnedConstraint, OwnedMrs, OwnedPredication, OwnedValue, sort_of};

/// Where and why a text is not SimpleMRS.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct MrsError {
    /// The line, from 1.
    pub line: u64,
    /// The character in that line, from 1.
    pub column: usize,
    /// What is wrong there.
    pub message: String,
}

impl fmt::Display for MrsError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "malformed MRS at line {}, column {}: {}", self.line, self.column, self.message)
    }
}

impl std::error::Error for MrsError {}

impl FromStr for OwnedMrs {
    type Err = MrsError;

    fn from_str(text: &str) -> Result<Self, MrsError> {
        let (mrs, odd_names) = Default::default();
        let mut reader = SimpleMrsReader { text, rest: text.trim_start(), mrs, odd_names };
        reader.whole()?;
        if !reader.odd_names.is_empty() {
            regularise(&mut reader.mrs, &reader.odd_names);
        }
        Ok(reader.mrs)
    }
}

/// How much of an unexpected word an error quotes.
const QUOTED_CHARS: usize = 30;

type Result<T, E = MrsError> = std::result::Result<T, E>;

struct SimpleMrsReader<'a> {
    text: &'a str,
    /// What is still to be read. It never starts with white space.
    rest: &'a str,
    mrs: OwnedMrs,
    /// The variables whose names are not their sorts and a number, each with its sort.
    odd_names: BTreeMap<String, String>,
}

fn ends_word(c: char) -> bool {
    c.is_whitespace() || matches!(c, '"' | '<' | '>' | '[' | ']' | ':')
}

fn is_variable(word: &str) -> bool {
    (1..word.len()).contains(&sort_of(word).len())
}

/// What a name has before its first digit.
fn letters_of(name: &str) -> &str {
    &name[..name.find(|c: char| c.is_ascii_digit()).unwrap_or(name.len())]
}

/// The length of the link to a sentence, such as `<0:3>` or `<@2>`, that a text starts with. As in
/// ACE, one word of any other form will do too.
fn link_length(text: &str) -> Option<usize> {
    let inside = text.strip_prefix('<')?;
    let numbers = inside.trim_start_matches(|c: char| c.is_ascii_digit() || "-:#@, ".contains(c));
    let word = inside.trim_start_matches(|c: char| c == ':' || !ends_word(c));
    let after = numbers.strip_prefix('>').or(word.strip_prefix('>'))?;
    Some(text.len() - after.len())
}

impl<'a> SimpleMrsReader<'a> {
    /// An error at the place where `rest` was left to read.
    fn error(&self, rest: &str, message: String) -> MrsError {
        let before = &self.text[..self.text.len() - rest.len()];
        let before = if rest.is_empty() { before.trim_end() } else { before };
        let line = before.matches('\n').count() as u64 + 1;
        let column = before.chars().rev().take_while(|&c| c != '\n').count() + 1;
        MrsError { line, column, message }
    }

    fn expected(&self, what: &str) -> MrsError {
        let found = match self.rest.split_whitespace().next() {
            Some(word) => format!("`{}`", word.chars().take(QUOTED_CHARS).collect::<String>()),
            None => "the end".to_owned(),
        };
        self.error(self.rest, format!("expected {what}, found {found}"))
    }

    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest.trim_start();
        taken
    }

    fn eat(&mut self, mark: char) -> bool {
        self.rest.starts_with(mark) && !self.take(1).is_empty()
    }

    fn expect(&mut self, mark: char, what: &str) -> Result<()> {
        if self.eat(mark) { Ok(()) } else { Err(self.expected(what)) }
    }

    /// The word that comes next, and whether a colon follows it.
    fn peek(&self) -> (&'a str, bool) {
        let (word, after) =
            self.rest.split_at(self.rest.find(ends_word).unwrap_or(self.rest.len()));
        (word, after.trim_start().starts_with(':'))
    }

    /// A word that is not the name of a role or a property.
    fn word(&mut self, what: &str) -> Result<&'a str> {
        match self.peek() {
            ("", _) | (_, true) => Err(self.expected(what)),
            (word, false) => Ok(self.take(word.len())),
        }
    }

    /// A name and its colon. ACE does without the colon, and so do we after capitals.
    fn key(&mut self, what: &str) -> Result<String> {
        let (word, has_colon) = self.peek();
        let is_capitals =
            word.starts_with(char::is_uppercase) && !word.contains(char::is_lowercase);
        if word.is_empty() || !has_colon && !is_capitals {
            return Err(self.expected(what));
        }
        self.take(word.len());
        self.eat(':');
        Ok(word.to_uppercase())
    }

    fn string(&mut self) -> Result<Option<String>> {
        let Some(inside) = self.rest.strip_prefix('"') else { return Ok(None) };
        let mut text = String::new();
        let mut chars = inside.chars();
        loop {
            match chars.next() {
                Some('"') => break,
                Some('\\') => text.extend(chars.next()),
                Some('\n') | None => {
                    return Err(self.error(self.rest, "this string has no closing quote".into()));
                }
                Some(c) => text.push(c),
            }
        }
        self.rest = chars.as_str().trim_start();
        Ok(Some(text))
    }

    /// Passes over a link and a surface string, if they are there, and gives the link's characters.
    fn link(&mut self) -> Result<Option<Range<usize>>> {
        let link = self.take(link_length(self.rest).unwrap_or(0));
        self.string()?;
        let ends = link.trim_matches(['<', '>']).split_once(':');
        Ok(ends.and_then(|(from, to)| Some(from.trim().parse().ok()?..to.trim().parse().ok()?)))
    }

    fn whole(&mut self) -> Result<()> {
        const PARTS: &str = "`TOP:`, `INDEX:`, `RELS:`, `HCONS:`, `ICONS:` or `]`";
        self.expect('[', "`[` to start an MRS")?;
        self.link()?;
        // An old form starts with the top and the index, unnamed. ACE passes over them.
        while matches!(self.peek(), (word, false) if is_variable(word)) {
            self.variable("a variable")?;
        }
        let mut seen = Vec::new();
        while !self.eat(']') {
            let start = self.rest;
            let part = self.key(PARTS)?.replace("LTOP", "TOP");
            match &*part {
                "TOP" if self.mrs.top.as_deref() == Some(self.peek().0) => _ = self.hook("")?,
                _ if seen.contains(&part) => {
                    return Err(self.error(start, format!("the MRS has `{part}` twice")));
                }
                "TOP" => self.mrs.top = self.hook("a handle")?,
                "INDEX" => self.mrs.index = self.hook("a variable")?,
                "RELS" => self.mrs.predications = self.list(Self::predication)?,
                "HCONS" => self.mrs.handle_constraints = self.list(Self::constraint)?,
                "ICONS" => self.mrs.individual_constraints = Some(self.list(Self::constraint)?),
                // Other tools write more parts, such as `XARG`. Most lists would be a misspelling.
                "VCS" | "TRIGGER" => _ = self.list(|reader| reader.word("a name, or `>`"))?,
                _ if self.string()?.is_some() => {}
                _ if matches!(self.peek(), (word, false) if !word.is_empty()) => {
                    self.variable("a variable")?;
                }
                _ => {
                    self.rest = start;
                    return Err(self.expected(PARTS));
                }
            }
            seen.push(part);
        }
        if self.rest.is_empty() { Ok(()) } else { Err(self.expected("nothing after the MRS")) }
    }

    /// The top or the index. ACE writes `NULL` for one that is absent.
    fn hook(&mut self, what: &str) -> Result<Option<String>> {
        match self.peek().0 {
            "NULL" => self.word(what).map(|_| None),
            _ => self.variable(what).map(Some),
        }
    }

    fn list<T>(&mut self, item: fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        self.expect('<', "`<` to start a list")?;
        let mut items = Vec::new();
        while !self.eat('>') {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// A predicate without quotes. That of an unknown word may have any character but white space.
    fn bare_predicate(&mut self) -> Result<&'a str> {
        let word = self.rest.split_whitespace().next().unwrap_or_default();
        let ends_in_link = |&at: &usize| {
            let after = link_length(&self.rest[at..]).map(|length| &self.rest[at + length..]);
            after.is_some_and(|after| {
                after.chars().next().is_none_or(ends_word) && !after.starts_with('<')
                    || after.starts_with("LBL:")
            })
        };
        let link = word.match_indices('<').map(|pair| pair.0).find(ends_in_link);
        let word = link.map_or(word.trim_end_matches([']', '>']), |at| &word[..at]);
        if word.is_empty() || word.starts_with('[') || word.ends_with(':') {
            return Err(self.expected("a predicate"));
        }
        Ok(self.take(word.len()))
    }

    fn predication(&mut self) -> Result<OwnedPredication> {
        self.expect('[', "`[` to start a predication, or `>`")?;
        let (predicate, quoted) = match self.string()? {
            Some(text) => (text, true),
            None => {
                // A leading apostrophe is an old way to write a string.
                let quoted = self.eat('\'');
                (self.bare_predicate()?.to_owned(), quoted)
            }
        };
        let span = self.link()?;
        let mut new = OwnedPredication { predicate, quoted, span, ..OwnedPredication::default() };
        let mut ends = [None; 2];
        while !self.eat(']') {
            let start = self.rest;
            let role = self.key("a role such as `ARG0:`, or `]`")?;
            if role == "LBL" && new.label.is_none() {
                new.label = Some(self.variable("a handle")?);
            } else if let Some(end) = ["CFROM", "CTO"].iter().position(|&name| name == role) {
                let quoted = self.string()?;
                let number = quoted.as_deref().map_or_else(|| self.word("a number"), Ok)?;
                ends[end] = number.parse().ok();
            } else if role == "LBL" || new.argument(&role).is_some() {
                return Err(self.error(start, format!("the predication has `{role}` twice")));
            } else {
                let value = match self.string()? {
                    Some(text) => OwnedValue::Constant(text),
                    None if role != "CARG" && self.is_at_variable() => {
                        OwnedValue::Variable(self.variable("a variable")?)
                    }
                    None => OwnedValue::Type(self.word("a variable or a string")?.to_owned()),
                };
                new.arguments.push((role, value));
            }
        }
        new.span = new.span.or(ends[0].zip(ends[1]).map(|(from, to)| from..to));
        Ok(new)
    }

    /// Whether a role's value is plainly a variable. Any other word is a type, unless it is a
    /// variable elsewhere.
    fn is_at_variable(&self) -> bool {
        let word = self.peek().0;
        is_variable(word)
            || matches!(letters_of(word), "u" | "i" | "p" | "e" | "x" | "h")
            || !word.is_empty() && self.rest[word.len()..].trim_start().starts_with('[')
    }

    fn constraint(&mut self) -> Result<OwnedConstraint> {
        let left = self.variable("a variable, or `>`")?;
        if is_variable(self.peek().0) && sort_of(self.peek().0).len() == 1 {
            return Err(self.expected("a relation such as `qeq`"));
        }
        let relation = self.word("a relation such as `qeq`")?.to_lowercase();
        Ok(OwnedConstraint { left, relation, right: self.variable("a variable")? })
    }

    /// A variable's name. Its properties, which any mention may give, go into the MRS.
    fn variable(&mut self, what: &str) -> Result<String> {
        let name = self.word(what)?.to_lowercase();
        if !is_variable(&name) {
            self.odd_names.entry(name.clone()).or_insert_with(|| letters_of(&name).to_owned());
        }
        if !self.eat('[') {
            return Ok(name);
        }
        if let (sort, false) = self.peek() {
            let sort = self.take(sort.len()).to_lowercase();
            let is_named_so = name.strip_prefix(&sort).is_some_and(|rest| sort_of(rest).is_empty());
            if !sort.is_empty() && !is_named_so {
                self.odd_names.insert(name.clone(), sort);
            }
        }
        while !self.eat(']') {
            let start = self.rest;
            let property = self.key("a property such as `NUM:`, or `]`")?;
            let value = match self.string()? {
                Some(text) => text,
                None => self.word("a value")?.to_owned(),
            };
            let known = self.mrs.properties.entry(name.clone()).or_default();
            match known.iter().find(|(other, _)| *other == property) {
                None => known.push((property, value)),
                Some((_, old)) if old.eq_ignore_ascii_case(&value) => {}
                Some((_, old)) => {
                    let message = format!("`{name}` already has `{property}: {old}`");
                    return Err(self.error(start, message));
                }
            }
        }
        Ok(name)
    }
}

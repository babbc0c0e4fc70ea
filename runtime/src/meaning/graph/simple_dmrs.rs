//! The SimpleDMRS format: `dmrs { [top=1] 1 [_rain_v_1<3:8> e TENSE=pres]; 2:ARG1/EQ -> 1; }`.

use std::fmt;
use std::str::FromStr;

use super::dmrs::{Dmrs, DmrsLink, SHARED_LABEL, ScopeMark};
use super::node::GraphNode;
use crate::meaning::owned::MrsError;

impl fmt::Display for Dmrs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let gap = if f.alternate() { "\n  " } else { " " };
        f.write_str("dmrs {")?;
        let hook =
            |name, place: Option<usize>| Some(format!("{name}={}", self.nodes.get(place?)?.id));
        let hooks =
            Vec::from_iter(hook("top", self.top).into_iter().chain(hook("index", self.index)));
        if !hooks.is_empty() {
            write!(f, "{gap}[{}]", hooks.join(" "))?;
        }
        for node in &self.nodes {
            write!(f, "{gap}{} [{}", node.id, node.heading())?;
            node.sort.iter().try_for_each(|sort| write!(f, " {sort}"))?;
            node.properties.iter().try_for_each(|(name, value)| write!(f, " {name}={value}"))?;
            f.write_str("];")?;
        }
        for DmrsLink { from, to, role, scope } in self.sound_links() {
            write!(f, "{gap}{}:{role}/{scope} -> {};", self.nodes[*from].id, self.nodes[*to].id)?;
        }
        f.write_str(if f.alternate() { "\n}" } else { " }" })
    }
}

impl FromStr for Dmrs {
    type Err = MrsError;

    fn from_str(text: &str) -> Result<Self, MrsError> {
        DmrsReader { text, rest: text.trim_start(), dmrs: Self::default() }.whole()
    }
}

struct DmrsReader<'a> {
    text: &'a str,
    /// Never starts with white space.
    rest: &'a str,
    dmrs: Dmrs,
}

/// A node's id, with the text from there on.
struct Mention<'a> {
    id: &'a str,
    at: &'a str,
}

impl<'a> DmrsReader<'a> {
    fn error(&self, at: &str, message: String) -> MrsError {
        let before = &self.text[..self.text.len() - at.len()];
        MrsError {
            line: 1 + before.matches('\n').count() as u64,
            column: 1 + before.chars().rev().take_while(|&c| c != '\n').count(),
            message,
        }
    }

    fn expected(&self, what: &str) -> MrsError {
        self.error(self.rest, format!("expected {what}"))
    }

    fn eat(&mut self, mark: &str) -> bool {
        self.rest.strip_prefix(mark).map(|rest| self.rest = rest.trim_start()).is_some()
    }

    fn expect(&mut self, mark: &str) -> Result<(), MrsError> {
        if self.eat(mark) { Ok(()) } else { Err(self.expected(&format!("`{mark}`"))) }
    }

    /// Reads up to a blank, a bracket, or one of `stops`.
    fn word(&mut self, what: &str, stops: &str) -> Result<&'a str, MrsError> {
        let ends = |c: char| c.is_whitespace() || "[]{}<>();\"".contains(c) || stops.contains(c);
        let (word, rest) = self.rest.split_at(self.rest.find(ends).unwrap_or(self.rest.len()));
        if word.is_empty() {
            return Err(self.expected(what));
        }
        self.rest = rest.trim_start();
        Ok(word)
    }

    fn string(&mut self) -> Result<Option<String>, MrsError> {
        let Some(inside) = self.rest.strip_prefix('"') else { return Ok(None) };
        let mut characters = inside.chars();
        let mut text = String::new();
        while let Some(c) = characters.next() {
            if c == '"' {
                self.rest = characters.as_str().trim_start();
                return Ok(Some(text));
            }
            text.extend(if c == '\\' { characters.next() } else { Some(c) });
        }
        Err(self.expected("this string to end"))
    }

    /// Reads any link to the sentence. Only one of characters is kept.
    fn span(&mut self) -> Result<Option<std::ops::Range<usize>>, MrsError> {
        if !self.eat("<") {
            return Ok(None);
        }
        let (inside, rest) = self.rest.split_once('>').ok_or_else(|| self.expected("`>`"))?;
        self.rest = rest.trim_start();
        Ok(inside.split_once(':').and_then(|(from, to)| Some(from.parse().ok()?..to.parse().ok()?)))
    }

    fn mention(&mut self, what: &str) -> Result<Mention<'a>, MrsError> {
        let at = self.rest;
        Ok(Mention { id: self.word(what, ":")?, at })
    }

    fn place(&self, mention: &Mention<'_>) -> Result<usize, MrsError> {
        let place = self.dmrs.nodes.iter().position(|node| node.id == mention.id);
        place.ok_or_else(|| self.error(mention.at, format!("there is no node {}", mention.id)))
    }

    fn whole(mut self) -> Result<Dmrs, MrsError> {
        self.expect("dmrs")?;
        if !self.eat("{") {
            self.word("`{`", "")?;
            self.expect("{")?;
        }
        let mut top = None;
        let mut index = None;
        if self.eat("[") {
            self.span()?;
            self.string()?;
            while !self.eat("]") {
                let name = self.word("`top`, `index` or `]`", "=")?.to_lowercase();
                self.expect("=")?;
                let node = Some(self.mention("a node's number")?);
                match &*name {
                    "top" => top = node,
                    "index" => index = node,
                    _ => {}
                }
            }
        }
        let mut links = Vec::new();
        while !self.eat("}") {
            let from = self.mention("a node, a link or `}`")?;
            if self.eat("[") {
                self.node(&from)?;
            } else {
                let (role, scope) = self.role()?;
                let to = self.mention("a node's number")?;
                // Older files have a link from 0 in place of `top`.
                if from.id == "0" && self.place(&from).is_err() {
                    top = Some(to);
                } else {
                    links.push((from, role, scope, to));
                }
            }
            self.expect(";")?;
        }
        if !self.rest.is_empty() {
            return Err(self.expected("nothing after the DMRS"));
        }
        for (from, role, scope, to) in links {
            let link = DmrsLink::new(self.place(&from)?, role, scope, self.place(&to)?);
            self.dmrs.links.push(link);
        }
        self.dmrs.top = top.map(|top| self.place(&top)).transpose()?;
        self.dmrs.index = index.map(|index| self.place(&index)).transpose()?;
        Ok(self.dmrs)
    }

    /// Reads what follows a node's `[`.
    fn node(&mut self, name: &Mention<'_>) -> Result<(), MrsError> {
        if self.place(name).is_ok() {
            return Err(self.error(name.at, format!("there is already a node {}", name.id)));
        }
        let predicate = match self.string()? {
            Some(quoted) => quoted,
            None => self.word("a predicate", "")?.to_owned(),
        };
        let mut node = GraphNode {
            id: name.id.to_owned(),
            predicate,
            span: self.span()?,
            ..Default::default()
        };
        if self.eat("(") {
            node.constant = Some(self.string()?.ok_or_else(|| self.expected("a string"))?);
            self.expect(")")?;
        }
        while !self.eat("]") {
            let word = self.word("a sort, a property or `]`", "=")?;
            if self.eat("=") {
                node.properties.push((word.to_uppercase(), self.word("a value", "")?.to_owned()));
            } else {
                node.sort = Some(word.to_owned());
            }
        }
        self.dmrs.nodes.push(node);
        Ok(())
    }

    /// Reads `:ARG1/NEQ ->`.
    fn role(&mut self) -> Result<(String, ScopeMark), MrsError> {
        self.expect(":")?;
        let role =
            if self.rest.starts_with('/') { SHARED_LABEL } else { self.word("a role", "/")? };
        self.expect("/")?;
        let at = self.rest;
        let scope = self.word("", "-").ok().and_then(ScopeMark::named);
        let scope = scope.ok_or_else(|| self.error(at, "expected EQ, NEQ, H or HEQ".to_owned()))?;
        if !self.eat("--") {
            self.expect("->")?;
        }
        Ok((role.to_uppercase(), scope))
    }
}

//! Reads the Perl syntax that grammars use. No engine in Rust takes it as it is: brackets and
//! braces are literal in more places, named classes are Unicode, and unknown escapes are literal.

use regex_syntax::hir::ClassUnicode;

use super::class::{self, negate_if};

/// The deepest nesting of parentheses.
const MAX_DEPTH: usize = 24;
/// The longest regex, in bytes.
const MAX_BYTES: usize = 1 << 16;

/// A regex with flags and escapes resolved.
pub enum PatternNode {
    Class(ClassUnicode),
    Sequence(Vec<PatternNode>),
    Choice(Vec<PatternNode>),
    Capture(Box<PatternNode>),
    Atomic(Box<PatternNode>),
    /// `kind` is what follows `(?`: one of `=`, `!`, `<=` and `<!`.
    LookAround {
        kind: &'static str,
        body: Box<PatternNode>,
    },
    Repeat {
        body: Box<PatternNode>,
        min: u32,
        max: Option<u32>,
        lazy: bool,
    },
    Start,
    End,
    /// Named by the character after the backslash: `b`, `B`, `<` or `>`.
    WordEdge(char),
    BackReference {
        group: u32,
        ignore_case: bool,
    },
}

/// What [`parse`] finds.
pub struct PatternTree {
    pub root: PatternNode,
    /// The number of capturing groups.
    pub groups: usize,
    /// Whether a match can depend on the text before it.
    pub looks_back: bool,
}

pub fn parse(source: &str) -> Result<PatternTree, String> {
    if source.len() > MAX_BYTES {
        return Err(format!("longer than the limit of {MAX_BYTES} bytes in a regex"));
    }
    let mut parser = PatternParser { rest: source, ..PatternParser::default() };
    let root = parser.choice(0).and_then(|root| match parser.eat(")") {
        true => Err("`)` closes nothing".into()),
        false => Ok(root),
    });
    let column = source[..source.len() - parser.rest.len()].chars().count();
    let root = root.map_err(|cause| format!("{cause}, at character {column}"))?;
    Ok(PatternTree { root, groups: parser.groups, looks_back: parser.looks_back })
}

#[derive(Clone, Copy, Default)]
struct Flags {
    ignore_case: bool,
    ignore_space: bool,
}

#[derive(Default)]
struct PatternParser<'a> {
    rest: &'a str,
    flags: Flags,
    groups: usize,
    looks_back: bool,
}

impl<'a> PatternParser<'a> {
    fn eat(&mut self, prefix: &str) -> bool {
        self.rest.strip_prefix(prefix).map(|rest| self.rest = rest).is_some()
    }

    fn next(&mut self, missing: &str) -> Result<char, String> {
        let c = self.rest.chars().next().ok_or_else(|| format!("missing {missing}"))?;
        self.rest = &self.rest[c.len_utf8()..];
        Ok(c)
    }

    fn until(&mut self, close: &str) -> Result<&'a str, String> {
        let (text, rest) =
            self.rest.split_once(close).ok_or_else(|| format!("missing `{close}`"))?;
        self.rest = rest;
        Ok(text)
    }

    fn skip_space(&mut self) {
        while self.flags.ignore_space {
            self.rest = self.rest.trim_ascii_start();
            if !self.eat("#") {
                break;
            }
            self.rest = self.until("\n").map_or("", |_| self.rest);
        }
    }

    fn choice(&mut self, depth: usize) -> Result<PatternNode, String> {
        if depth > MAX_DEPTH {
            return Err(format!("over the limit of {MAX_DEPTH} nested groups"));
        }
        let mut choices = vec![self.sequence(depth)?];
        while self.eat("|") {
            choices.push(self.sequence(depth)?);
        }
        Ok(if choices.len() == 1 { choices.remove(0) } else { PatternNode::Choice(choices) })
    }

    fn sequence(&mut self, depth: usize) -> Result<PatternNode, String> {
        let mut items = Vec::new();
        loop {
            self.skip_space();
            if self.rest.is_empty() || self.rest.starts_with(['|', ')']) {
                return Ok(PatternNode::Sequence(items));
            }
            let atom = if self.eat(r"\Q") {
                let text = self.until(r"\E").unwrap_or_else(|_| std::mem::take(&mut self.rest));
                items.extend(text.chars().map(|c| self.literal(c)));
                items.pop()
            } else {
                self.atom(depth)?
            };
            if let Some(atom) = atom {
                items.push(self.repeat(atom)?);
            }
        }
    }

    fn repeat(&mut self, atom: PatternNode) -> Result<PatternNode, String> {
        self.skip_space();
        let Some((min, max)) = self.bounds() else { return Ok(atom) };
        if max.is_some_and(|max| max < min) {
            return Err("the repeat's bounds are out of order".into());
        }
        let lazy = self.eat("?");
        let repeat = PatternNode::Repeat { body: Box::new(atom), min, max, lazy };
        Ok(if !lazy && self.eat("+") { PatternNode::Atomic(Box::new(repeat)) } else { repeat })
    }

    /// A brace that does not open well-formed bounds is an ordinary character.
    fn bounds(&mut self) -> Option<(u32, Option<u32>)> {
        for (sign, bounds) in [("*", (0, None)), ("+", (1, None)), ("?", (0, Some(1)))] {
            if self.eat(sign) {
                return Some(bounds);
            }
        }
        let (inside, rest) = self.rest.strip_prefix('{')?.split_once('}')?;
        let (min, max) = inside.split_once(',').unwrap_or((inside, inside));
        let bounds =
            (min.parse().ok()?, if max.is_empty() { None } else { Some(max.parse().ok()?) });
        self.rest = rest;
        Some(bounds)
    }

    /// `None` for a comment or a change of flags.
    fn atom(&mut self, depth: usize) -> Result<Option<PatternNode>, String> {
        Ok(Some(match self.next("an expression")? {
            '(' => return self.group(depth),
            '[' => PatternNode::Class(self.bracket()?),
            '.' => PatternNode::Class(class::range('\0', char::MAX)),
            '^' => PatternNode::Start,
            '$' => PatternNode::End,
            '\\' => self.escape()?,
            c @ ('*' | '+' | '?') => return Err(format!("`{c}` has nothing to repeat")),
            c => self.literal(c),
        }))
    }

    fn group(&mut self, depth: usize) -> Result<Option<PatternNode>, String> {
        let outer = self.flags;
        let body = |parser: &mut Self| {
            let body = parser.choice(depth + 1)?;
            parser.flags = outer;
            parser.next("`)`").map(|_| Box::new(body))
        };
        if self.eat("?") {
            if let Some(kind) = ["=", "!", "<=", "<!"].into_iter().find(|kind| self.eat(kind)) {
                self.looks_back |= kind.starts_with('<');
                return Ok(Some(PatternNode::LookAround { kind, body: body(self)? }));
            } else if self.eat(">") {
                return Ok(Some(PatternNode::Atomic(body(self)?)));
            } else if self.eat("#") {
                return self.until(")").map(|_| None);
            } else if self.eat("<") || self.eat("P<") {
                self.until(">")?;
            } else {
                return Ok(if self.set_flags()? == ':' { Some(*body(self)?) } else { None });
            }
        }
        self.groups += 1;
        Ok(Some(PatternNode::Capture(body(self)?)))
    }

    /// Reads flags, and returns the `:` or `)` that ends them.
    fn set_flags(&mut self) -> Result<char, String> {
        let mut on = true;
        loop {
            match self.next("`)`")? {
                end @ (':' | ')') => return Ok(end),
                '-' => on = false,
                'i' => self.flags.ignore_case = on,
                'x' => self.flags.ignore_space = on,
                // These concern line ends, and every subject is within one line.
                'm' | 's' => {}
                c => return Err(format!("`(?{c}` is not supported")),
            }
        }
    }

    fn escape(&mut self) -> Result<PatternNode, String> {
        Ok(match self.next("a character after `\\`")? {
            'A' | '`' => PatternNode::Start,
            'z' | 'Z' | '\'' => PatternNode::End,
            c @ ('b' | 'B' | '<' | '>') => {
                self.looks_back = true;
                PatternNode::WordEdge(c)
            }
            c @ '1'..='9' => PatternNode::BackReference {
                group: c as u32 - '0' as u32,
                ignore_case: self.flags.ignore_case,
            },
            c @ ('g' | 'k' | 'C' | 'G' | 'K' | 'N' | 'R' | 'X') => {
                return Err(format!("`\\{c}` is not supported"));
            }
            c => PatternNode::Class(self.escaped_class(c).map(|class| self.fold(class))?),
        })
    }

    /// The escapes that mean the same inside and outside brackets.
    fn escaped_class(&mut self, letter: char) -> Result<ClassUnicode, String> {
        let c = match letter {
            'a' => '\x07',
            'b' => '\x08',
            'e' => '\x1B',
            'f' => '\x0C',
            'n' => '\n',
            'r' => '\r',
            't' => '\t',
            'v' => '\x0B',
            'c' => char::from(self.next("a character after `\\c`")? as u8 % 32),
            '0' => self.code_point(8)?,
            'x' => self.code_point(16)?,
            'p' | 'P' => {
                let name = match self.next("a property")? {
                    '{' => self.until("}")?.to_owned(),
                    c => c.to_string(),
                };
                let class = class::posix(&name).or_else(|| class::property(&name));
                let class = class.ok_or_else(|| format!("unknown property `{name}`"))?;
                return Ok(negate_if(letter == 'P', class));
            }
            c => return Ok(class::shorthand(c).unwrap_or_else(|| class::range(c, c))),
        };
        Ok(class::range(c, c))
    }

    fn code_point(&mut self, radix: u32) -> Result<char, String> {
        let digits = if radix == 16 && self.eat("{") {
            self.until("}")?
        } else {
            let count = self.rest.chars().take(2).take_while(|c| c.is_digit(radix)).count();
            let digits;
            (digits, self.rest) = self.rest.split_at(count);
            digits
        };
        let code = u32::from_str_radix(&format!("0{digits}"), radix).ok();
        code.and_then(char::from_u32).ok_or_else(|| format!("`{digits}` is not a character's code"))
    }

    fn bracket(&mut self) -> Result<ClassUnicode, String> {
        let negated = self.eat("^");
        let mut members = ClassUnicode::empty();
        // The first member is read before looking for the end, so it can be `]`.
        loop {
            let mut member = self.member()?;
            if let Some(first) = class::only(&member)
                && !self.rest.starts_with("-]")
                && self.eat("-")
            {
                let last = class::only(&self.member()?).filter(|&last| first <= last);
                member = class::range(first, last.ok_or("the range is out of order")?);
            }
            members.union(&member);
            if self.eat("]") {
                return Ok(negate_if(negated, self.fold(members)));
            }
        }
    }

    fn member(&mut self) -> Result<ClassUnicode, String> {
        if let Some((name, rest)) = self.rest.strip_prefix("[:").and_then(|s| s.split_once(":]"))
            && let bare = name.trim_start_matches('^')
            && bare.bytes().all(|b| b.is_ascii_alphabetic())
        {
            let class = class::posix(bare).ok_or_else(|| format!("unknown class `[:{name}:]`"))?;
            self.rest = rest;
            return Ok(negate_if(bare != name, class));
        }
        match self.next("`]`")? {
            '\\' => self.next("`]`").and_then(|c| self.escaped_class(c)),
            c => Ok(class::range(c, c)),
        }
    }

    fn literal(&self, c: char) -> PatternNode {
        PatternNode::Class(self.fold(class::range(c, c)))
    }

    fn fold(&self, mut class: ClassUnicode) -> ClassUnicode {
        if self.flags.ignore_case {
            class.case_fold_simple();
        }
        class
    }
}

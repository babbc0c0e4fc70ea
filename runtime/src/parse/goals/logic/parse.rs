//! Reading a formula.

use super::{Expression, MAX_DEPTH};

/// What is wrong with a formula.
#[derive(Clone, Debug)]
pub struct SyntaxError {
    /// The byte at which it goes wrong.
    pub at: usize,
    /// What should have stood there.
    pub expected: &'static str,
}

/// Longer ones come before their prefixes.
const SYMBOLS: [&str; 17] =
    ["<->", "<=>", "->", "=>", "==", "!=", "\\", ".", "(", ")", ",", "-", "!", "&", "^", "|", "="];

/// In first-order logic these are letters.
const DRT_SYMBOLS: [&str; 4] = ["+", "[", "]", ":"];

/// How loosely each construction binds. An operator joins only inside a looser one.
const LAMBDA: u8 = 1;
const NOT: u8 = 2;
const APPLICATION: u8 = 3;
const QUANTIFIER: u8 = 5;
const WHOLE: u8 = 10;

fn operator(token: &str) -> Option<(&'static str, u8)> {
    Some(match token {
        "=" | "==" | "!=" => ("=", 4),
        "&" | "^" | "and" => ("&", 6),
        "+" => ("+", 6),
        "|" | "or" => ("|", 7),
        "->" | "=>" | "implies" => ("->", 8),
        "<->" | "<=>" | "iff" => ("<->", 9),
        _ => return None,
    })
}

fn binder(token: &str) -> Option<(&'static str, u8)> {
    Some(match token {
        "\\" => ("\\", LAMBDA),
        "all" | "forall" => ("all ", QUANTIFIER),
        "some" | "exists" | "exist" => ("exists ", QUANTIFIER),
        "iota" => ("iota ", QUANTIFIER),
        _ => return None,
    })
}

struct FormulaReader<'a> {
    length: usize,
    rest: &'a str,
    drt: bool,
}

type Read = Result<Expression, SyntaxError>;

impl Expression {
    /// Reads a formula. It is one of DRT if it has a DRS, or a `+` that can only be a merge.
    pub fn parse(text: &str) -> Read {
        let read = |drt| {
            let mut reader = FormulaReader { length: text.len(), rest: text.trim_start(), drt };
            let formula = reader.expression(WHOLE, 0)?;
            if reader.rest.is_empty() { Ok(formula) } else { Err(reader.error("an operator")) }
        };
        let opens_drs = |(at, _)| text[..at].trim_end().ends_with('(');
        if text.match_indices('[').any(opens_drs) || text.contains("+?") {
            return read(true);
        }
        read(false).or_else(|fault| if text.contains('+') { read(true) } else { Err(fault) })
    }
}

impl<'a> FormulaReader<'a> {
    fn error(&self, expected: &'static str) -> SyntaxError {
        SyntaxError { at: self.length - self.rest.len(), expected }
    }

    fn peek(&self) -> &'a str {
        let symbol = |text: &str| {
            let mut symbols = SYMBOLS.iter().chain(DRT_SYMBOLS.iter().filter(|_| self.drt));
            symbols.find(|&symbol| text.starts_with(symbol)).copied()
        };
        let ends = |&(at, c): &(usize, char)| {
            c.is_whitespace() || !c.is_alphanumeric() && symbol(&self.rest[at..]).is_some()
        };
        let end = || self.rest.char_indices().find(ends).map_or(self.rest.len(), |pair| pair.0);
        symbol(self.rest).unwrap_or_else(|| &self.rest[..end()])
    }

    fn at_name(&self) -> bool {
        let token = self.peek();
        if DRT_SYMBOLS.contains(&token) {
            return !self.drt;
        }
        !(token.is_empty() || token == "not" || SYMBOLS.contains(&token))
            && operator(token).or(binder(token)).is_none()
    }

    fn expect(&mut self, token: &str, expected: &'static str) -> Result<(), SyntaxError> {
        if self.eat(token) { Ok(()) } else { Err(self.error(expected)) }
    }

    fn take(&mut self) -> &'a str {
        let token = self.peek();
        self.rest = self.rest[token.len()..].trim_start();
        token
    }

    fn eat(&mut self, token: &str) -> bool {
        self.peek() == token && !self.take().is_empty()
    }

    /// One more level, counting chains of operators too, since they nest in the result.
    fn deeper(&self, depth: u32) -> Result<u32, SyntaxError> {
        if depth < MAX_DEPTH {
            Ok(depth + 1)
        } else {
            Err(self.error("the end: it is nested too deeply"))
        }
    }

    fn expression(&mut self, context: u8, depth: u32) -> Read {
        let mut depth = self.deeper(depth)?;
        let mut left = self.operand(depth)?;
        loop {
            let token = self.peek();
            left = match operator(token).filter(|_| self.drt || token != "+") {
                Some((operator, looseness)) if looseness < context => {
                    self.take();
                    let joined = Expression::Join(
                        operator,
                        Box::new([left, self.expression(looseness, depth)?]),
                    );
                    if token == "!=" { Expression::Not(Box::new(joined)) } else { joined }
                }
                None if token == "(" && context >= APPLICATION => self.arguments(left, depth)?,
                _ => return Ok(left),
            };
            depth = self.deeper(depth)?;
        }
    }

    fn operand(&mut self, mut depth: u32) -> Read {
        if self.drt && self.peek().eq_ignore_ascii_case("DRS") {
            self.take();
            self.expect("(", "`(`")?;
            return self.drs(depth);
        }
        if self.at_name() {
            let name = Expression::Name(self.take().to_owned());
            if self.drt && self.eat(":") {
                let label = Expression::Apply(Box::new([Expression::Name("prop".into()), name]));
                return Ok(Expression::Apply(Box::new([
                    label,
                    self.expression(QUANTIFIER, depth)?,
                ])));
            }
            return if self.peek() == "(" { self.arguments(name, depth) } else { Ok(name) };
        }
        if self.eat("(") {
            if self.drt && self.peek() == "[" {
                return self.drs(depth);
            }
            let inner = self.expression(WHOLE, depth)?;
            return if self.eat(")") { Ok(inner) } else { Err(self.error("`)`")) };
        }
        if self.eat("-") || self.eat("!") || self.eat("not") {
            return Ok(Expression::Not(Box::new(self.expression(NOT, depth)?)));
        }
        let (binder, looseness) = binder(self.peek()).ok_or_else(|| self.error("a formula"))?;
        self.take();
        let mut variables = Vec::new();
        while self.at_name() {
            variables.push(self.take().to_owned());
            depth = self.deeper(depth)?;
        }
        if variables.is_empty() {
            return Err(self.error("a variable"));
        }
        self.eat(".");
        let bind = |scope, variable| Expression::Bind(binder, variable, Box::new(scope));
        Ok(variables.into_iter().rev().fold(self.expression(looseness, depth)?, bind))
    }

    /// `[x, y], [p(x), q(y)])`, in which the commas may be left out.
    fn drs(&mut self, depth: u32) -> Read {
        let mut referents = Vec::new();
        let mut conditions = Vec::new();
        self.expect("[", "`[` and the referents")?;
        while self.at_name() {
            referents.push(self.take().to_owned());
            self.eat(",");
        }
        self.expect("]", "a referent or `]`")?;
        self.eat(",");
        self.expect("[", "`[` and the conditions")?;
        while !self.eat("]") {
            conditions.push(self.expression(WHOLE, depth)?);
            self.eat(",");
        }
        self.expect(")", "`)`")?;
        Ok(Expression::Drs(referents, conditions))
    }

    fn arguments(&mut self, mut function: Expression, mut depth: u32) -> Read {
        self.take();
        loop {
            depth = self.deeper(depth)?;
            function = Expression::Apply(Box::new([function, self.expression(WHOLE, depth)?]));
            if self.eat(")") {
                return Ok(function);
            } else if !self.eat(",") {
                return Err(self.error("`,` or `)`"));
            }
        }
    }
}

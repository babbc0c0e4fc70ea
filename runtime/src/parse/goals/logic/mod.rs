//! The lambda calculus over first-order logic and over discourse representation structures (DRSs),
//! in NLTK's notation.

mod parse;
mod reduce;
mod scope;

use std::fmt;

pub use parse::SyntaxError;

/// The deepest nesting of a formula. It bounds the stack.
pub const MAX_DEPTH: u32 = 500;

/// A formula or a term.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Expression {
    /// A variable or a constant.
    Name(String),
    /// A function and its argument.
    Apply(Box<[Expression; 2]>),
    /// A binder as it is printed (`\`, `all `, `exists `, `iota `), its variable and its scope.
    Bind(&'static str, String, Box<Expression>),
    /// A negation.
    Not(Box<Expression>),
    /// A connective, `=`, or the `+` that merges DRSs, between two others.
    Join(&'static str, Box<[Expression; 2]>),
    /// A DRS: its referents and its conditions.
    Drs(Vec<String>, Vec<Expression>),
}

impl Expression {
    /// Writes the operands of a chain of `&`, of `|` or of `+` without their brackets.
    fn write_chain(&self, f: &mut fmt::Formatter<'_>, operator: &str) -> fmt::Result {
        let Self::Join(own, sides) = self else { return write!(f, "{self}") };
        for (index, side) in sides.iter().enumerate() {
            if index == 1 {
                write!(f, " {own} ")?;
            }
            match side {
                Self::Join(inner @ ("&" | "|" | "+"), _) if *inner == operator => {
                    side.write_chain(f, operator)?
                }
                _ => write!(f, "{side}")?,
            }
        }
        Ok(())
    }
}

/// The order in which NLTK lists referents: constants, events, functions and individuals.
fn rank(name: &str) -> (u8, &str, Option<u64>) {
    let letters = name.trim_end_matches(|c: char| c.is_ascii_digit());
    let kind = match letters.as_bytes() {
        b"e" => 1,
        [b'A'..=b'Z'] => 2,
        [b'a'..=b'z'] => 3,
        _ => return (0, name, None),
    };
    (kind, letters, name[1..].parse().ok())
}

impl fmt::Display for Expression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Name(name) => f.write_str(name),
            Self::Not(inner) => write!(f, "-{inner}"),
            Self::Drs(referents, conditions) => {
                let mut referents: Vec<_> = referents.iter().map(String::as_str).collect();
                referents.sort_by_key(|name| rank(name));
                let conditions: Vec<_> = conditions.iter().map(Self::to_string).collect();
                write!(f, "([{}],[{}])", referents.join(","), conditions.join(", "))
            }
            Self::Join(operator, _) => {
                f.write_str("(")?;
                self.write_chain(f, operator)?;
                f.write_str(")")
            }
            Self::Bind(binder, variable, scope) => {
                write!(f, "{binder}{variable}")?;
                let mut scope = &**scope;
                while let Self::Bind(inner, variable, below) = scope
                    && inner == binder
                {
                    write!(f, " {variable}")?;
                    scope = below;
                }
                write!(f, ".{scope}")
            }
            Self::Apply(_) => {
                let mut function = self;
                let mut arguments = Vec::new();
                while let Self::Apply(parts) = function {
                    function = &parts[0];
                    arguments.push(parts[1].to_string());
                }
                arguments.reverse();
                match function {
                    Self::Bind(..) | Self::Not(_) => {
                        write!(f, "({function})({})", arguments.join(","))
                    }
                    _ => write!(f, "{function}({})", arguments.join(",")),
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Expression;

    fn reduced(text: &str) -> Option<String> {
        Some(Expression::parse(text).unwrap().instantiate(&[])?.to_string())
    }

    #[test]
    fn formulas_reduce_and_print_as_in_nltk() {
        for (text, normal) in [
            (r"(\P Q.all x.(P(x) -> Q(x)))(\x.dog(x))(\x.bark(x))", "all x.(dog(x) -> bark(x))"),
            (r"\x.\y.(see(x)(y))", r"\x y.see(x,y)"),
            (r"(\x.exists y.see(x,y))(y)", "exists z1.see(y,z1)"),
            ("a & b & (c & d) | not e", "((a & b & c & d) | -e)"),
            ("some x.P(x) and q implies r iff s", "(((exists x.P(x) & q) -> r) <-> s)"),
            ("x != y", "-(x = y)"),
            ("DRS([y x],[p(x)]) + ([x e],[q(x,e)])", "([e,x,y,z1],[p(x), q(z1,e)])"),
            (r"(\P.(([x],[]) + P(x) + Q(x)))(\y.([],[p(y)]))", "(([x],[p(x)]) + Q(x))"),
            (r"(\y.(([x],[]) -> ([],[p(x,y)])))(x)", "(([z1],[]) -> ([],[p(z1,x)]))"),
            ("P(x) + Q(x)", "(P(x) + Q(x))"),
        ] {
            assert_eq!(reduced(text).as_deref(), Some(normal), "{text}");
        }
    }

    #[test]
    fn variants_differ_only_in_bound_names() {
        for (a, b, same) in [
            (r"\x y.p(x,y)", r"\y x.p(y,x)", true),
            (r"\x y.p(x,y)", r"\y x.p(x,y)", false),
            (r"\x.p(x,y)", r"\y.p(y,y)", false),
            (r"\x.p(x)", "all x.p(x)", false),
            ("([x],[p(x)]) -> ([],[q(x)])", "([y],[p(y)]) -> ([],[q(y)])", true),
            ("([x],[p(x)])", "([y],[p(x)])", false),
        ] {
            let [a, b] = [a, b].map(|text| Expression::parse(text).unwrap());
            assert_eq!([a.is_variant_of(&b), b.is_variant_of(&a)], [same; 2], "{a} {b}");
        }
    }

    #[test]
    fn a_formula_with_no_normal_form_is_given_up() {
        assert_eq!(reduced(r"(\P.P(P))(\P.P(P))"), None);
        assert_eq!(reduced(r"(\P.f(P(P),P(P)))(\P.f(P(P),P(P)))"), None);
    }

    #[test]
    fn faults_are_placed() {
        for (text, at) in
            [("p(x", 3), (r"\.p", 1), ("a &", 3), ("a b", 2), (&"(".repeat(9999), 500)]
        {
            assert_eq!(Expression::parse(text).unwrap_err().at, at, "{text}");
        }
    }
}

//! NLTK's computed values, each spelled as one string: `<formula>`, `("a", "b")` or `{"a", "b"}`.
//!
//! An atom is a type. Its name is the atom as NLTK shows it: bare if it is a plain word, and
//! otherwise in single quotes.

use super::logic::Expression;
use crate::base::print::push_quoted;

/// The longest value, in bytes. A rule that doubles one reaches any limit in a few steps.
const MAX_BYTES: usize = 1 << 20;

/// How a value is made of its parts.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    /// The parts replace variables in a formula, which is then beta-reduced.
    Formula {
        /// The formula.
        text: String,
    },
    /// The parts are collected.
    Collection {
        /// Order and repeats do not count.
        is_set: bool,
        /// A part that is a collection of the same kind gives its items.
        splices: bool,
    },
}

/// A value with variables in it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Term {
    /// How it is made.
    pub shape: Shape,
    /// Each part's name, such as `?subj`, which stands for it if it stays unknown.
    pub parts: Vec<String>,
}

impl Term {
    /// The value with these parts, unless it outgrows a limit.
    pub fn make(&self, parts: &[Option<&str>]) -> Option<String> {
        let parts = self.parts.iter().zip(parts);
        let text = match self.shape {
            Shape::Formula { ref text } => {
                let known = parts.filter_map(|(name, part)| Some((&**name, formula((*part)?))));
                let formula =
                    Expression::parse(text).ok()?.instantiate(&known.collect::<Vec<_>>())?;
                format!("<{formula}>")
            }
            Shape::Collection { is_set, splices } => {
                let [open, close] = if is_set { ['{', '}'] } else { ['(', ')'] };
                let mut all = Vec::new();
                for part in parts.map(|(name, part)| part.unwrap_or(name)) {
                    match items(part).filter(|_| splices && part.starts_with(open)) {
                        Some(items) => all.extend(items),
                        None => all.push(plain(part)),
                    }
                }
                if is_set {
                    all.sort_unstable();
                    all.dedup();
                }
                let mut text = String::from(open);
                for (index, item) in all.iter().enumerate() {
                    text += if index == 0 { "" } else { ", " };
                    push_quoted(&mut text, item);
                }
                text + close.encode_utf8(&mut [0; 4])
            }
        };
        (text.len() <= MAX_BYTES).then_some(text)
    }
}

/// Whether two values are formulas that differ at most in the names of their bound variables.
pub fn same_formula(a: &str, b: &str) -> bool {
    let binds = |value: &str| value.starts_with('<') && value.contains(['.', '[']);
    binds(a) && binds(b) && formula(a).is_variant_of(&formula(b))
}

/// A value as part of a formula. Anything else than a formula is a constant there.
fn formula(value: &str) -> Expression {
    let parsed =
        value.strip_prefix('<').and_then(|rest| Expression::parse(rest.strip_suffix('>')?).ok());
    parsed.unwrap_or_else(|| Expression::Name(plain(value)))
}

/// The items of a value, if it is a sequence or a set.
pub fn items(value: &str) -> Option<Vec<String>> {
    let mut characters = value.strip_prefix(['(', '{'])?.chars();
    let mut items = Vec::new();
    while characters.any(|c| c == '"') {
        let mut item = String::new();
        while let Some(c) = characters.next().filter(|&c| c != '"') {
            item.extend(if c == '\\' { characters.next() } else { Some(c) });
        }
        items.push(item);
    }
    Some(items)
}

/// A value without its quotes, as NLTK shows it inside a collection.
pub fn plain(value: &str) -> String {
    match items(value) {
        Some(items) if value.starts_with('{') => format!("{{{}}}", items.join(", ")),
        Some(items) => format!("({})", items.join(", ")),
        None => {
            let inside = |open, close| value.strip_prefix(open)?.strip_suffix(close);
            inside('\'', '\'').or_else(|| inside('<', '>')).unwrap_or(value).to_owned()
        }
    }
}

//! An NLTK grammar as written. Everything is case-sensitive.

use crate::diagnostics::Span;
use crate::syntax::ast::Name;

/// A `.fcfg` or `.cfg` file.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Fcfg {
    /// From the last `%start`. Without one, NLTK starts from the first left-hand side.
    pub start: Option<FcfgStructure>,
    /// In the order of the file.
    pub productions: Vec<Production>,
    /// The lines that start with `#`.
    pub comments: Vec<Span>,
}

/// `lhs -> a b | c`.
#[derive(Clone, Debug, PartialEq)]
pub struct Production {
    /// The mother of every alternative.
    pub lhs: FcfgStructure,
    /// One or more.
    pub alternatives: Vec<Alternative>,
}

/// One right-hand side.
#[derive(Clone, Debug, PartialEq)]
pub struct Alternative {
    /// None in an empty production.
    pub items: Vec<FcfgItem>,
    /// Where it stands.
    pub span: Span,
}

/// A daughter.
#[derive(Clone, Debug, PartialEq)]
pub enum FcfgItem {
    /// A word, without its quotes. Backslashes mean nothing here.
    Terminal(Name),
    /// A category.
    Nonterminal(FcfgStructure),
    /// Any text that matches. NLTK has no such daughter.
    Pattern(FcfgPattern),
}

/// `^[0-9]+$`, or `?n=^[0-9]+$`.
#[derive(Clone, Debug, PartialEq)]
pub struct FcfgPattern {
    /// The variable that gets the matched text, without the `?`.
    pub variable: Option<Name>,
    /// The regular expression, from `^` to `$`.
    pub regex: Name,
}

/// `(1)NP[num=sg]/PP`, of which any part may be missing.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct FcfgStructure {
    /// The number by which [`FcfgValue::Reference`] names it.
    pub tag: Option<u32>,
    /// What stands before the bracket: NLTK's `*type*` feature.
    pub category: Option<Category>,
    /// No name comes twice. `+f` and `-f` have a [`FcfgValue::Bool`].
    pub features: Vec<(Name, FcfgValue)>,
    /// What follows the `/`: NLTK's `*slash*` feature, which is false where it is not given.
    pub slash: Option<Box<FcfgStructure>>,
    /// Where it stands.
    pub span: Span,
}

/// The name of a structure.
#[derive(Clone, Debug, PartialEq)]
pub enum Category {
    /// `NP`.
    Name(Name),
    /// `?x`, without the `?`.
    Variable(Name),
}

/// A feature's value.
#[derive(Clone, Debug, PartialEq)]
pub enum FcfgValue {
    /// `[num=sg]` or `NP[num=sg]`.
    Structure(Box<FcfgStructure>),
    /// `->(1)`. The tag is defined earlier in the same nonterminal, perhaps around this value.
    Reference(u32, Span),
    /// `?x`, without the `?`. Its scope is the left-hand side and one alternative.
    Variable(Name),
    /// `sg` or `'sg'`, which are equal; unescaped.
    Str(Name),
    /// `3`, which differs from `'3'`.
    Int(i64, Span),
    /// `True` or `False`.
    Bool(bool, Span),
    /// `None`.
    None(Span),
    /// `<\x.bark(x)>` or `<app(?f, ?x)>`: the text inside the brackets, byte for byte with its span.
    Logic(Name),
    /// Several values in brackets.
    Collection(Collection, Vec<FcfgValue>, Span),
}

impl FcfgValue {
    /// Where it stands.
    pub fn span(&self) -> Span {
        match self {
            Self::Structure(structure) => structure.span,
            Self::Variable(name) | Self::Str(name) | Self::Logic(name) => name.span,
            Self::Reference(_, span)
            | Self::Int(_, span)
            | Self::Bool(_, span)
            | Self::None(span)
            | Self::Collection(_, _, span) => *span,
        }
    }
}

/// How several values are put together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Collection {
    /// `[a, b]`, which unifies item by item.
    List,
    /// `(a, b)`, `()` or `(/)`.
    Tuple,
    /// `{a, b}`, `{}` or `{/}`.
    Set,
    /// `(?a + ?b)`. One `+` makes all the separators count as `+`.
    Concatenation,
    /// `{?a + ?b}`.
    Union,
}

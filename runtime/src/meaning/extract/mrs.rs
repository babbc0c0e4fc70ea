//! An MRS as data.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use grammarc_core::id::{Feature, Type};

/// The semantics of a reading. It displays as SimpleMRS on one line, or with `{:#}` indented.
///
/// ```
/// # let grammar = grammarc::Compiler::new("../grammars/english").compile()?.into_grammar();
/// let reading = grammar.parser().parse("the dogs bark").next().unwrap();
/// let mut predications = reading.mrs().unwrap().predications();
/// let bark = predications.find(|one| one.predicate() == "_bark_v_1").unwrap();
/// let barker = bark.argument("ARG1").unwrap().variable().unwrap();
/// assert_eq!((barker.sort(), barker.property("NUM")), ("x", Some("pl")));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Mrs<'g> {
    pub(crate) top: Option<u32>,
    pub(crate) index: Option<u32>,
    pub(crate) variables: Vec<Arc<Sort>>,
    pub(crate) predications: Vec<Relation>,
    pub(crate) arguments: Vec<Argument<'g>>,
    pub(crate) handles: Vec<Link<'g>>,
    /// `None` if the grammar does not enable them.
    pub(crate) individuals: Option<Vec<Link<'g>>>,
}

/// A variable's sort and properties, which many variables share.
#[derive(Debug)]
pub(crate) struct Sort {
    pub name: String,
    pub properties: Vec<(String, String)>,
    /// What SimpleMRS has after the variable's first mention.
    pub printed: String,
}

/// A predicate or a constant.
#[derive(Debug)]
pub(crate) struct Symbol {
    pub ty: Type,
    pub text: String,
    /// As SimpleMRS has it.
    pub printed: String,
    /// It is a predicate that only an idiom may bring.
    pub is_idiomatic: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Relation {
    pub predicate: Arc<Symbol>,
    pub span: [i32; 2],
    /// The label comes first, if there is one.
    pub arguments: Range<u32>,
    pub has_label: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Argument<'g> {
    pub feature: Feature,
    pub role: &'g str,
    pub value: Filler,
}

#[derive(Clone, Debug)]
pub(crate) enum Filler {
    Variable(u32),
    Constant(Arc<Symbol>),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Link<'g> {
    pub left: u32,
    pub relation: &'g str,
    pub right: u32,
}

/// A variable or handle of an [`Mrs`]. It displays as its name, such as `x3`.
#[derive(Clone, Copy, Debug)]
pub struct Variable<'a> {
    number: u32,
    sort: &'a Sort,
}

/// An elementary predication of an [`Mrs`].
#[derive(Clone, Copy, Debug)]
pub struct Predication<'a> {
    mrs: &'a Mrs<'a>,
    relation: &'a Relation,
}

/// What fills a role.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Value<'a> {
    /// A variable or a handle.
    Variable(Variable<'a>),
    /// A string, such as a name; or the name of a type that is no variable.
    Constant(&'a str),
}

/// A constraint between two handles or two individuals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Constraint<'a> {
    /// The first variable.
    pub left: Variable<'a>,
    /// Its relation to the second, such as `qeq`.
    pub relation: &'a str,
    /// The second variable.
    pub right: Variable<'a>,
}

impl Mrs<'_> {
    fn variable(&self, number: u32) -> Variable<'_> {
        Variable { number, sort: &self.variables[number as usize] }
    }

    /// The top handle.
    pub fn top(&self) -> Option<Variable<'_>> {
        self.top.map(|number| self.variable(number))
    }

    /// The main event or individual.
    pub fn index(&self) -> Option<Variable<'_>> {
        self.index.map(|number| self.variable(number))
    }

    /// The predications, in the grammar's order.
    pub fn predications(&self) -> impl ExactSizeIterator<Item = Predication<'_>> {
        self.predications.iter().map(|relation| Predication { mrs: self, relation })
    }

    /// The `HCONS`.
    pub fn handle_constraints(&self) -> impl Iterator<Item = Constraint<'_>> {
        self.handles.iter().map(|link| self.constraint(link))
    }

    /// The `ICONS`.
    pub fn individual_constraints(&self) -> impl Iterator<Item = Constraint<'_>> {
        self.individuals.iter().flatten().map(|link| self.constraint(link))
    }

    fn constraint<'a>(&'a self, link: &Link<'a>) -> Constraint<'a> {
        let (left, right) = (self.variable(link.left), self.variable(link.right));
        Constraint { left, relation: link.relation, right }
    }

    /// Whether some predicate needs an idiom's licence.
    pub(crate) fn has_idiom_parts(&self) -> bool {
        self.predications.iter().any(|relation| relation.predicate.is_idiomatic)
    }

    pub(crate) fn arguments_of(&self, relation: &Relation) -> &[Argument<'_>] {
        &self.arguments[relation.arguments.start as usize..relation.arguments.end as usize]
    }
}

impl<'a> Predication<'a> {
    /// The predicate, without quotes.
    pub fn predicate(self) -> &'a str {
        &self.relation.predicate.text
    }

    /// The characters of the input that it comes from, if the grammar records them.
    pub fn span(self) -> Option<Range<usize>> {
        let [from, to] = self.relation.span.map(|position| usize::try_from(position).ok());
        Some(from?..to?)
    }

    /// Its label.
    pub fn label(self) -> Option<Variable<'a>> {
        self.roles().next().filter(|_| self.relation.has_label)?.1.variable()
    }

    /// Each role, with what fills it.
    pub fn arguments(self) -> impl Iterator<Item = (&'a str, Value<'a>)> {
        self.roles().skip(self.relation.has_label.into())
    }

    /// What fills a role, such as `ARG1`.
    pub fn argument(self, role: &str) -> Option<Value<'a>> {
        self.arguments().find(|(name, _)| name.eq_ignore_ascii_case(role)).map(|pair| pair.1)
    }

    fn roles(self) -> impl Iterator<Item = (&'a str, Value<'a>)> {
        self.mrs.arguments_of(self.relation).iter().map(|argument| match &argument.value {
            Filler::Variable(number) => {
                (argument.role, Value::Variable(self.mrs.variable(*number)))
            }
            Filler::Constant(symbol) => (argument.role, Value::Constant(&symbol.text)),
        })
    }
}

impl<'a> Value<'a> {
    /// The variable, unless it is a constant.
    pub fn variable(self) -> Option<Variable<'a>> {
        if let Self::Variable(variable) = self { Some(variable) } else { None }
    }

    /// The string, if it is a constant.
    pub fn constant(self) -> Option<&'a str> {
        if let Self::Constant(text) = self { Some(text) } else { None }
    }
}

impl<'a> Variable<'a> {
    /// Its number, which no other variable of the MRS has.
    pub fn number(self) -> usize {
        self.number as usize
    }

    /// Its sort, such as `e`, `x` or `h`.
    pub fn sort(self) -> &'a str {
        &self.sort.name
    }

    /// Each property, with its value.
    pub fn properties(self) -> impl Iterator<Item = (&'a str, &'a str)> {
        self.sort.properties.iter().map(|(name, value)| (&**name, &**value))
    }

    /// The value of a property, such as `NUM`.
    pub fn property(self, name: &str) -> Option<&'a str> {
        self.properties().find(|pair| pair.0.eq_ignore_ascii_case(name)).map(|pair| pair.1)
    }
}

impl PartialEq for Variable<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.number == other.number
    }
}

impl Eq for Variable<'_> {}

impl fmt::Display for Variable<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.sort.name, self.number)
    }
}

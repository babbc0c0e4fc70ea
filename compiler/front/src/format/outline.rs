//! What the parser finds in a file: where the definitions stand, and what they say.

use std::ops::Range;

use crate::diagnostics::{Code, Diagnostic, Span};
use crate::syntax::ast::{Conjunction, Status, Tail, TdlTerm};
use crate::syntax::scan::FileText;
use crate::syntax::tdl::{Environment, Statements, TdlStatement, TdlTokenKind, tokens};

/// The reader that a file is written for.
#[derive(Clone, Copy, PartialEq)]
pub enum Dialect {
    Ace,
    LkbTypes,
    LkbInstances,
}

impl Dialect {
    pub fn is_lkb(self) -> bool {
        self != Self::Ace
    }
}

pub struct DefinitionPlace {
    pub range: Range<usize>,
    /// It drew a warning. In a slip that ACE reads past, blanks may count.
    pub has_slip: bool,
}

pub struct FileOutline<'a> {
    text: &'a str,
    pub dialect: Dialect,
    statements: Vec<TdlStatement>,
    pub definitions: Vec<DefinitionPlace>,
}

impl<'a> FileOutline<'a> {
    /// Fails if any statement cannot be read, even one that ACE would pass over.
    pub fn read(file: u32, text: &'a str, dialect: Dialect) -> Result<Self, Vec<Diagnostic>> {
        let outer = match dialect {
            Dialect::Ace | Dialect::LkbTypes => Environment::Type,
            Dialect::LkbInstances => Environment::Instance(Status::Plain),
        };
        let mut outline = Self { text, dialect, statements: Vec::new(), definitions: Vec::new() };
        let mut reader = Statements::new(FileText { file, all: text }, dialect.is_lkb());
        let mut open = Vec::new();
        let mut faults = Vec::new();
        let mut said = Vec::new();
        while let Some(statement) = reader.next(*open.last().unwrap_or(&outer), &mut said) {
            match &statement {
                TdlStatement::Begin(environment, _) => open.push(*environment),
                TdlStatement::End(..) => drop(open.pop()),
                TdlStatement::Definition(definition) => {
                    let Span { start, end, .. } = definition.span;
                    let range = start as usize..end as usize;
                    outline.definitions.push(DefinitionPlace { range, has_slip: !said.is_empty() });
                }
                _ => {}
            }
            // The LKB forgives a missing `&`, but that is no sign that the file is meant for it.
            let is_grave = |one: &Diagnostic| {
                one.is_error()
                    || one.code() == Code::MissingAmpersand
                    || matches!(statement, TdlStatement::Nothing)
            };
            faults.extend(said.drain(..).filter(is_grave));
            outline.statements.push(statement);
        }
        if faults.is_empty() { Ok(outline) } else { Err(faults) }
    }

    /// Whether another text has the same statements, docstrings and comments.
    pub fn survives_in(self, text: &str) -> bool {
        let Ok(other) = FileOutline::read(0, text, self.dialect) else { return false };
        self.comments().eq(other.comments())
            && self.statements.len() == other.statements.len()
            && self.statements.into_iter().zip(other.statements).all(|(a, b)| is_same(a, b))
    }

    fn comments(&self) -> impl Iterator<Item = &'a str> {
        let all = tokens(0, self.text, self.dialect.is_lkb());
        all.filter(|token| token.kind == TdlTokenKind::Comment).map(|token| token.text)
    }
}

/// Whether two statements differ only in their places.
fn is_same(mut one: TdlStatement, mut other: TdlStatement) -> bool {
    use TdlStatement::{Begin, Definition, End, Include, LetterSet, Setting};
    forget_places(&mut one);
    forget_places(&mut other);
    match (one, other) {
        (Definition(one), Definition(other)) => one == other,
        (LetterSet(one), LetterSet(other)) => one == other,
        (Setting(one), Setting(other)) => one == other,
        (Include(one), Include(other)) => one.text == other.text,
        (Begin(one, _), Begin(other, _)) => one == other,
        (End(one, _), End(other, _)) => one == other,
        _ => false,
    }
}

fn forget_places(statement: &mut TdlStatement) {
    match statement {
        TdlStatement::Definition(definition) => {
            definition.span = Span::default();
            definition.name.span = Span::default();
            if let Some(affix) = &mut definition.affix {
                affix.span = Span::default();
            }
            forget_places_in(&mut definition.body);
        }
        TdlStatement::LetterSet(set) => set.span = Span::default(),
        TdlStatement::Setting(setting) => {
            setting.key.span = Span::default();
            setting.values.iter_mut().for_each(|value| value.span = Span::default());
        }
        _ => {}
    }
}

fn forget_places_in(terms: &mut Conjunction) {
    for term in terms {
        let span = match term {
            TdlTerm::Type(name)
            | TdlTerm::Str(name)
            | TdlTerm::Regex(name)
            | TdlTerm::Coref(name) => &mut name.span,
            TdlTerm::Avm(pairs, span) => {
                for (path, value) in pairs {
                    path.iter_mut().for_each(|feature| feature.span = Span::default());
                    forget_places_in(value);
                }
                span
            }
            TdlTerm::List(items, Tail::Dotted(tail), span) => {
                items.iter_mut().chain([tail]).for_each(forget_places_in);
                span
            }
            TdlTerm::List(items, _, span)
            | TdlTerm::DiffList(items, span)
            | TdlTerm::Disjunction(items, span) => {
                items.iter_mut().for_each(forget_places_in);
                span
            }
            TdlTerm::Default(persistence, value) => {
                forget_places_in(value);
                &mut persistence.span
            }
        };
        *span = Span::default();
    }
}

//! An expanded grammar: what a front end makes, and the plan is made from.

use grammarc_core::graph::Unifier;
use grammarc_core::id::{Feature, RuleId, Table, Type};
use grammarc_core::plan::Root;

use grammarc_runtime::input::lexical::{LexiconSettings, Morphology};
use grammarc_runtime::parse::goals::Relation;

use super::catalogue::Catalogue;
use super::stages::Stages;
use crate::diagnostics::Span;

/// A grammar with those of its definitions that are well-formed.
pub struct CheckedGrammar {
    /// The hierarchy with its constraints, and the trees and strings that the graphs here use.
    pub unifier: Unifier<'static>,
    /// The rules, lexical and syntactic.
    pub rules: Table<RuleId, CheckedRule>,
    /// The file and the line of each, for generated code to cite.
    pub rule_places: Vec<String>,
    /// The lexical entries.
    pub entries: Vec<CheckedEntry>,
    /// The instances that can be start symbols.
    pub roots: Vec<Root>,
    /// The spelling rules. The plan fills in their sequences.
    pub morphology: Morphology,
    /// How entries meet tokens.
    pub lexicon: LexiconSettings,
    /// The features that a rule's mother loses: its daughters.
    pub deleted: Vec<Feature>,
    /// The features that packing ignores.
    pub restrictor: Vec<Feature>,
    /// The type of the variables of its semantics, if it has any.
    pub variable_type: Option<Type>,
    /// The grammar's own quick-check paths.
    pub check_paths: Vec<Vec<Feature>>,
    /// The paths whose values prediction is to tell apart, if the grammar names any.
    pub prediction_paths: Vec<Vec<Feature>>,
    /// The relations that goals name.
    pub relations: Vec<(Type, Relation)>,
    /// Edges are packed only if they are equivalent, and with no restrictor.
    pub exact: bool,
    /// Equal atoms are one value.
    pub plain_atoms: bool,
    /// An entry can be a whole reading.
    pub bare_entries: bool,
    /// Cyclic structures are allowed.
    pub cycles: bool,
    /// Where its parts were written.
    pub catalogue: Catalogue,
    /// The stages around the parser's core.
    pub stages: Stages,
}

/// A rule of any arity.
pub struct CheckedRule {
    /// Its name.
    pub name: String,
    /// Where it is defined.
    pub span: Span,
    /// It applies to words, before the chart.
    pub lexical: bool,
    /// It applies only across the whole input.
    pub spanning: bool,
    /// The number of daughters.
    pub arity: usize,
    /// The number of goals.
    pub goals: usize,
    /// See [`grammarc_core::plan::Rule::shape`].
    pub shape: Option<u32>,
    /// A canonical graph whose roots are the mother less its deleted daughters, the daughters, and
    /// the goals.
    pub graph: Vec<u32>,
    /// The graph of the mother with her deleted daughters; empty if none are deleted.
    pub undeleted: Vec<u32>,
}

/// A lexical entry.
pub struct CheckedEntry {
    /// Its name.
    pub name: String,
    /// Where it is defined.
    pub span: Span,
    /// Its type.
    pub ty: Type,
    /// The words under which it is looked up; none if it is generic.
    pub words: Vec<String>,
    /// The steps that make it from its type.
    pub description: Vec<u32>,
}

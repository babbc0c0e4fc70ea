//! The structures that can be traced.

use grammarc_core::id::Type;
use grammarc_runtime::base::names::EntryId;
use grammarc_runtime::{Constituent, LexicalItem, RuleId};

/// Something that has a feature structure.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TraceSubject {
    /// A type.
    Type(Type),
    /// An instance of any status, by its place in the catalogue.
    Instance(usize),
    /// An entry that has been looked up, and so has been given its tokens.
    Entry(EntryId),
    /// A rule that has been applied to these daughters. One that is `None`, or missing, is left open.
    Rule(RuleId, Vec<Option<Self>>),
    /// The start symbol with this name, and the sign that it is unified with.
    Root(String, Option<Box<Self>>),
}

impl TraceSubject {
    /// A node of a derivation, with all that lies below it.
    pub fn of_constituent(node: Constituent<'_>) -> Self {
        let daughters = node.children().map(|daughter| Some(Self::of_constituent(daughter)));
        match node.rule() {
            Some(rule) => Self::Rule(rule, daughters.collect()),
            None => Self::Entry(node.entry().expect("a node with no rule is an entry")),
        }
    }

    /// An entry of a forest, with the lexical rules above it.
    pub fn of_lexeme(lexeme: LexicalItem<'_, '_>) -> Self {
        match lexeme.rule() {
            Some(rule) => Self::Rule(rule, vec![lexeme.daughter().map(Self::of_lexeme)]),
            None => Self::Entry(lexeme.entry()),
        }
    }
}

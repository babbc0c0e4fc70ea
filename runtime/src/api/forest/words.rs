//! What lies below the edges: tokens, and the lexemes over them.

use std::ops::Range;

use grammarc_core::id::LeafId;

use super::{Forest, widen};
use crate::api::pipeline::Pipeline;
use crate::base::names::{EntryId, RuleId};
use crate::input::lexical::{Lexeme, Origin};
use crate::results::reading::write_token;

/// A token, after any token mapping. Several can lie between the same vertices.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LatticeToken<'a> {
    /// The text that is looked up.
    pub form: &'a str,
    /// Its vertices.
    pub span: Range<usize>,
    /// The characters of the input that it covers, if the tokeniser tells.
    pub characters: Option<Range<usize>>,
    /// The same in bytes, unless the input was in the YY format.
    pub range: Option<Range<usize>>,
}

/// A lexeme: an entry over some tokens, or a lexical rule over another lexeme.
#[derive(Clone, Copy)]
pub struct LexicalItem<'a, 'g> {
    pipeline: &'a Pipeline<'g>,
    id: LeafId,
}

impl<'g> Forest<'_, 'g> {
    /// The tokens.
    pub fn tokens(&self) -> impl ExactSizeIterator<Item = LatticeToken<'_>> {
        self.pipeline.lattice.tokens.iter().map(|token| LatticeToken {
            form: &token.form,
            span: widen(token.start..token.end),
            characters: token.span.map(|(from, to)| widen(from..to)),
            range: token.span.and_then(|span| self.pipeline.lattice.line.bytes(span)),
        })
    }

    /// The structure of the token at an index, as a derivation prints it. Only a grammar with token
    /// mapping has such structures.
    pub fn token_structure(&mut self, index: usize) -> Option<String> {
        let graph = self.pipeline.lattice.tokens.get(index)?.graph?;
        let engine = &mut self.pipeline.engine;
        engine.unifier.clear();
        let graph = graph.filled(&mut engine.store);
        let node = engine.load(graph)?;
        let mut text = String::new();
        write_token(&mut engine.unifier, node, &mut text);
        Some(text)
    }

    /// All the lexemes, each after its daughter.
    pub fn lexemes(&self) -> impl ExactSizeIterator<Item = LexicalItem<'_, 'g>> {
        self.pipeline.lexical.lexemes.keys().map(|id| self.lexeme(id))
    }

    /// The lexeme with an id.
    pub fn lexeme(&self, id: LeafId) -> LexicalItem<'_, 'g> {
        LexicalItem { pipeline: self.pipeline, id }
    }
}

impl<'a, 'g> LexicalItem<'a, 'g> {
    fn lexeme(self) -> &'a Lexeme {
        &self.pipeline.lexical.lexemes[self.id]
    }

    /// Its id.
    pub fn id(self) -> LeafId {
        self.id
    }

    /// The name of its last rule, or else of its entry.
    pub fn name(self) -> &'g str {
        let grammar = self.pipeline.grammar;
        match self.lexeme().origin {
            Origin::Entry { entry, .. } => grammar.entry_name(entry),
            Origin::Rule { rule, .. } => &grammar.plan().rules[rule].name,
        }
    }

    /// Its last rule, unless it is a bare entry.
    pub fn rule(self) -> Option<RuleId> {
        match self.lexeme().origin {
            Origin::Entry { .. } => None,
            Origin::Rule { rule, .. } => Some(RuleId(rule.0)),
        }
    }

    /// The lexeme that its last rule was applied to.
    pub fn daughter(self) -> Option<Self> {
        match self.lexeme().origin {
            Origin::Entry { .. } => None,
            Origin::Rule { daughter, .. } => Some(Self { id: daughter, ..self }),
        }
    }

    /// Itself, its daughter, and so on down to the entry.
    pub fn chain(self) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self), |item| item.daughter())
    }

    /// The entry at the foot of its chain.
    pub fn entry(self) -> EntryId {
        match self.lexeme().origin {
            Origin::Entry { entry, .. } => entry,
            Origin::Rule { daughter, .. } => Self { id: daughter, ..self }.entry(),
        }
    }

    /// The name of its entry's type.
    pub fn lexical_type(self) -> &'g str {
        let names = self.pipeline.grammar.names();
        names.ty(names.entry_type(self.entry()))
    }

    /// Its vertices.
    pub fn span(self) -> Range<usize> {
        widen(self.lexeme().start..self.lexeme().end)
    }

    /// The indices of its tokens among [`Forest::tokens`].
    pub fn tokens(self) -> impl Iterator<Item = usize> {
        self.token_numbers().iter().map(|&token| token as usize)
    }

    /// The forms of its tokens, joined by spaces.
    pub fn words(self) -> String {
        self.pipeline.lattice.words(self.token_numbers())
    }

    /// Whether it may go into the chart: it spells its tokens, and no filter has removed it.
    pub fn is_live(self) -> bool {
        self.lexeme().live
    }

    fn token_numbers(self) -> &'a [u32] {
        match &self.lexeme().origin {
            Origin::Entry { tokens, .. } => tokens,
            &Origin::Rule { daughter, .. } => Self { id: daughter, ..self }.token_numbers(),
        }
    }
}

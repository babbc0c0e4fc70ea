//! Derivation trees.

use std::ops::Range;
use std::sync::Arc;

use grammarc_core::id::Type;

use crate::base::names::{EntryId, Names, RuleId, TypeId};
use crate::input::lexical::TypedLine;

/// The tree of a reading. It displays in the UDF format.
///
/// ```
/// # let grammar = grammarc::Compiler::new("../grammars/english").compile()?.into_grammar();
/// let reading = grammar.parser().parse("the dog barks").next().unwrap();
/// let daughters = reading.derivation().root().children();
/// assert_eq!(daughters.map(|node| node.span()).collect::<Vec<_>>(), [0..2, 2..3]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Derivation<'g> {
    pub(super) names: &'g Names,
    /// In pre-order.
    pub(super) nodes: Vec<DerivationNode<'g>>,
    pub(super) line: TypedLine,
}

#[derive(Clone, Debug)]
pub(super) struct DerivationNode<'g> {
    pub name: &'g str,
    pub rule: Option<RuleId>,
    pub ty: Type,
    pub start: u32,
    pub end: u32,
    /// The number of nodes in its subtree, itself included.
    pub size: u32,
    pub score: f64,
    pub leaf: Option<Arc<Leaf>>,
    pub label: Option<Arc<str>>,
}

/// What lies below an entry. All the readings of a sentence share it.
#[derive(Debug)]
pub(super) struct Leaf {
    pub entry: EntryId,
    pub words: String,
    /// The words and their tokens, as UDF has them.
    pub printed: String,
    /// The characters of its tokens, if they are known.
    pub span: Option<(u32, u32)>,
}

/// A node of a [`Derivation`].
#[derive(Clone, Copy, Debug)]
pub struct Constituent<'a> {
    derivation: &'a Derivation<'a>,
    pub(super) nodes: &'a [DerivationNode<'a>],
}

impl Derivation<'_> {
    /// The top node.
    pub fn root(&self) -> Constituent<'_> {
        Constituent { derivation: self, nodes: &self.nodes }
    }

    /// The input that was parsed. There is none for YY tokens, or in generation.
    pub fn input(&self) -> Option<&str> {
        self.line.text()
    }

    /// Gives the nodes of a generated tree their vertices, one step for each word.
    #[cfg(feature = "generation")]
    pub(super) fn place_words(&mut self) {
        let mut at = 0;
        for node in &mut self.nodes {
            node.start = at;
            at += node.leaf.as_ref().map_or(0, |leaf| leaf.words.split(' ').count() as u32);
        }
        for index in 0..self.nodes.len() {
            let next = self.nodes.get(index + self.nodes[index].size as usize);
            self.nodes[index].end = next.map_or(at, |next| next.start);
        }
    }

    /// Moves it so many vertices to the right.
    pub(crate) fn shift(&mut self, vertices: u32) {
        for node in &mut self.nodes {
            node.start += vertices;
            node.end += vertices;
        }
    }
}

impl<'a> Constituent<'a> {
    /// The name of its rule or entry.
    pub fn name(self) -> &'a str {
        self.nodes[0].name
    }

    /// Its rule, unless it is an entry.
    pub fn rule(self) -> Option<RuleId> {
        self.nodes[0].rule
    }

    /// Its entry, unless it is a rule. In NLTK's grammars, several entries can have one name.
    pub fn entry(self) -> Option<EntryId> {
        self.nodes[0].leaf.as_ref().map(|leaf| leaf.entry)
    }

    /// The type of its rule or entry.
    pub fn ty(self) -> TypeId {
        TypeId(self.nodes[0].ty.0)
    }

    /// Its label, such as `NP`, if the grammar has labels and [`Options::labels`] is set. In one
    /// of NLTK's feature grammars it is the node's features, such as `NP[NUM=pl]`.
    ///
    /// [`Options::labels`]: crate::Options::labels
    pub fn label(self) -> Option<&'a str> {
        self.nodes[0].label.as_deref()
    }

    /// The vertices of the token lattice between which it lies.
    pub fn span(self) -> Range<usize> {
        self.nodes[0].start as usize..self.nodes[0].end as usize
    }

    /// The bytes of the [input](Derivation::input) that it covers, if there is one. A node with no
    /// words has an empty range, at the end of the word before it.
    ///
    /// ```
    /// # let grammar = grammarc::Compiler::new("../grammars/english").compile()?.into_grammar();
    /// let reading = grammar.parser().parse("The  dog barks").next().unwrap();
    /// let subject = reading.derivation().root().children().next().unwrap();
    /// assert_eq!((subject.range(), subject.text()), (Some(0..8), Some("The  dog")));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn range(self) -> Option<Range<usize>> {
        self.derivation.line.bytes(self.character_span()?)
    }

    /// The same range counted in characters, as an MRS's spans are. YY tokens bring their own.
    pub fn characters(self) -> Option<Range<usize>> {
        self.character_span().map(|(from, to)| from as usize..to as usize)
    }

    /// The part of the input that it covers, as it was typed.
    pub fn text(self) -> Option<&'a str> {
        self.derivation.line.slice(self.character_span()?)
    }

    fn character_span(self) -> Option<(u32, u32)> {
        let leaves =
            |nodes: &'a [DerivationNode<'a>]| nodes.iter().filter_map(|node| node.leaf.as_deref());
        let mut own = leaves(&self.nodes[..self.nodes[0].size as usize]);
        if let Some(first) = own.next() {
            let from = first.span?.0;
            return Some((from, own.next_back().unwrap_or(first).span?.1.max(from)));
        }
        let all = &self.derivation.nodes;
        let is_before =
            |node: &&DerivationNode<'_>| node.leaf.is_some() && node.end <= self.nodes[0].start;
        let at = match (all.iter().rfind(is_before), leaves(all).next()) {
            (Some(before), _) => before.leaf.as_ref()?.span?.1,
            (None, Some(after)) => after.span?.0,
            (None, None) => 0,
        };
        Some((at, at))
    }

    /// For an entry, the name of its type.
    pub fn lexical_type(self) -> Option<&'a str> {
        self.nodes[0].leaf.as_ref().map(|_| self.derivation.names.ty(self.nodes[0].ty))
    }

    /// For an entry, the tokens that it covers, joined by spaces.
    pub fn words(self) -> Option<&'a str> {
        self.nodes[0].leaf.as_ref().map(|leaf| &*leaf.words)
    }

    /// Each node from here down, with `true` before its daughters and with `false` after them.
    pub fn walk(self) -> impl Iterator<Item = (Constituent<'a>, bool)> {
        let nodes = &self.nodes[..self.nodes[0].size as usize];
        let mut next = 0;
        let mut open: Vec<usize> = Vec::new();
        std::iter::from_fn(move || {
            if let Some(index) =
                open.pop_if(|&mut index| index + nodes[index].size as usize == next)
            {
                return Some((Self { nodes: &nodes[index..], ..self }, false));
            }
            nodes.get(next)?;
            open.push(next);
            next += 1;
            Some((Self { nodes: &nodes[next - 1..], ..self }, true))
        })
    }

    /// Its daughters.
    pub fn children(self) -> impl Iterator<Item = Constituent<'a>> {
        let mut rest = &self.nodes[1..self.nodes[0].size as usize];
        std::iter::from_fn(move || {
            Some(Self { nodes: rest.split_off(..rest.first()?.size as usize)?, ..self })
        })
    }
}

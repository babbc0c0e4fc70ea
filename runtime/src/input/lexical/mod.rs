//! From tokens to lexical edges: spelling analysis, look-up and lexical rules.

mod automaton;
mod dependencies;
mod entries;
mod inflection;
mod lexicon;
mod line;
mod lookup;
#[cfg(feature = "text")]
mod order;
mod patterns;
mod spelling;
mod steps;
mod words;

pub use automaton::{Automaton, AutomatonState};
use grammarc_core::graph::{Store, Stored};
use grammarc_core::id::{FillsId, LeafId, RuleId, Table};
use grammarc_core::sort;
pub use lexicon::{Entry, Lexicon, LexiconSettings};
pub use line::TypedLine;
pub use lookup::LexicalParser;
#[cfg(feature = "text")]
pub(crate) use order::breadth_first;
pub use patterns::{PatternEntry, WordPattern};
pub use spelling::{Affix, Irregular, Letter, Morphology, fold_case};

use super::stencil::Stencilled;
use crate::base::error::{ParseError, UnknownWord};
use crate::base::names::EntryId;

/// An edge of the token lattice.
#[derive(Clone, Debug, Default)]
pub struct TokenEdge {
    /// The text to look up.
    pub form: String,
    /// The vertex where it starts.
    pub start: u32,
    /// The vertex where it ends.
    pub end: u32,
    /// The characters of the input that it covers, if known.
    pub span: Option<(u32, u32)>,
    /// Its feature structure, if the grammar has token mapping.
    pub graph: Option<Stencilled>,
    /// If the input gives the form as a stem: the spelling rules to apply, the innermost first.
    pub rules: Option<Vec<RuleId>>,
}

impl TokenEdge {
    /// Its structure. Without the feature `text` no token has one, and no code for that is linked.
    pub(crate) fn structure(&self) -> Option<Stencilled> {
        self.graph.filter(|_| cfg!(feature = "text"))
    }
}

/// Tokens between vertices, which are numbered from 0 so that every token leads forward.
#[derive(Clone, Debug, Default)]
pub struct Lattice {
    /// The tokens.
    pub tokens: Vec<TokenEdge>,
    /// The last vertex.
    pub end: u32,
    /// The text whose characters the tokens' spans count.
    pub line: TypedLine,
}

impl Lattice {
    /// The tokens that start where one ends.
    pub(crate) fn after(&self, token: u32) -> impl Iterator<Item = u32> {
        let vertex = self.tokens[token as usize].end;
        (0..).zip(&self.tokens).filter(move |(_, edge)| edge.start == vertex).map(|(next, _)| next)
    }

    /// The forms of some tokens, joined by spaces.
    pub fn words(&self, tokens: &[u32]) -> String {
        let forms = tokens.iter().map(|&token| &*self.tokens[token as usize].form);
        forms.collect::<Vec<_>>().join(" ")
    }
}

/// A lexical entry over some tokens, or a lexical rule over another lexeme.
#[derive(Clone, Debug)]
pub struct Lexeme {
    /// How it was made.
    pub origin: Origin,
    /// The vertex where it starts.
    pub start: u32,
    /// The vertex where it ends.
    pub end: u32,
    /// Its unrestricted structure.
    pub structure: Stencilled,
    /// Which of the plan's lists has the daughters that it can fill.
    pub fills: FillsId,
    /// It goes into the chart: it spells its tokens, and no filter has removed it.
    pub live: bool,
    /// What can save the chart some work.
    pub hints: Hints,
}

/// What lexical parsing has found out about a lexeme. The default says nothing.
#[derive(Clone, Copy, Debug, Default)]
pub struct Hints {
    /// The filters keep it from every syntactic rule, as with a stem that lacks its inflection.
    pub is_idle: bool,
}

/// The lexemes of a sentence, which are the leaves of its forest. Each comes after its daughter.
pub type Lexemes = Table<LeafId, Lexeme>;

impl Lexeme {
    /// Its structure, with the strings in it. Few lexemes are ever asked, so this makes a copy.
    pub fn graph(&self, store: &mut Store) -> Stored {
        self.structure.filled(store)
    }

    /// Its structure, if the word cache keeps the stencil.
    pub(crate) fn form(&self) -> Option<Stencilled> {
        Some(self.structure).filter(|form| form.stencil.is_kept())
    }

    /// Whether no rule has applied to it.
    pub fn is_entry(&self) -> bool {
        matches!(self.origin, Origin::Entry { .. })
    }
}

/// How a lexeme was made.
#[derive(Clone, Debug)]
pub enum Origin {
    /// By look-up.
    Entry {
        /// The entry's number.
        entry: EntryId,
        /// Its tokens, as indices into the lattice.
        tokens: Vec<u32>,
    },
    /// By a lexical rule.
    Rule {
        /// The rule's number.
        rule: RuleId,
        /// The index of the lexeme below.
        daughter: LeafId,
    },
}

/// Names the tokens in the way, if no chain of live lexemes leads across the lattice.
pub(crate) fn check_coverage(
    lattice: &Lattice,
    lexemes: &[Lexeme],
    unmet: &[usize],
) -> Result<(), ParseError> {
    // A word is known even if its chart dependencies are unmet.
    let known = lexemes.iter().filter(|l| l.live).chain(unmet.iter().map(|&index| &lexemes[index]));
    let mut spans: Vec<_> = known.map(|l| (l.start, l.end)).collect();
    spans.dedup();
    sort::by_key(&mut spans, |&span| span);
    let mut reached = vec![false; lattice.end as usize + 1];
    reached[0] = true;
    let mut unknown = Vec::new();
    let mut spans = spans.into_iter().peekable();
    let mut furthest = 0;
    for vertex in 0..lattice.end {
        while let Some((_, end)) = spans.next_if(|&(start, _)| start == vertex) {
            if reached[vertex as usize] {
                reached[end as usize] = true;
                furthest = furthest.max(end);
            }
        }
        let mut here = lattice.tokens.iter().filter(|token| token.start == vertex);
        if furthest == vertex
            && let Some(token) = here.next()
        {
            unknown.push(UnknownWord { form: token.form.clone(), position: vertex as usize });
            reached[token.end as usize] = true;
            furthest = token.end;
        }
    }
    if unknown.is_empty() { Ok(()) } else { Err(ParseError::UnknownWords(unknown)) }
}

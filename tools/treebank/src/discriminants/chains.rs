//! The chains of a forest, each stored once for each span.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::decision::{Property, PropertyKind};

/// An index into [`Chains`].
pub type ChainId = u32;

/// One step of a chain, and where it goes on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum ChainStep<'g> {
    Unary { rule: &'g str, below: ChainId },
    Branching { rule: &'g str },
    Entry { name: &'g str, lexical_type: &'g str },
}

#[derive(Default)]
pub struct Chains<'g> {
    /// Each chain's top step.
    tops: Vec<ChainStep<'g>>,
    ids: FxHashMap<(Range<usize>, ChainStep<'g>), ChainId>,
    by_span: FxHashMap<Range<usize>, Vec<ChainId>>,
    /// TDL ignores case, and the LKB writes its rules in capitals.
    ignores_case: bool,
}

impl<'g> Chains<'g> {
    pub fn new(ignores_case: bool) -> Self {
        Self { ignores_case, ..Self::default() }
    }

    pub fn len(&self) -> usize {
        self.tops.len()
    }

    pub fn add(&mut self, span: &Range<usize>, top: ChainStep<'g>) -> ChainId {
        *self.ids.entry((span.clone(), top)).or_insert_with(|| {
            let id = self.tops.len() as ChainId;
            self.tops.push(top);
            self.by_span.entry(span.clone()).or_default().push(id);
            id
        })
    }

    /// The chains over a span.
    pub fn at(&self, span: &Range<usize>) -> &[ChainId] {
        self.by_span.get(span).map_or(&[], Vec::as_slice)
    }

    /// Its names from the top down, as FFTB joins them.
    pub fn key(&self, chain: ChainId) -> String {
        let name = |step| match step {
            ChainStep::Unary { rule, .. } | ChainStep::Branching { rule } => rule,
            ChainStep::Entry { lexical_type, .. } => lexical_type,
        };
        self.steps(chain).map(name).collect::<Vec<_>>().join("@")
    }

    /// The name and the type of the entry that it ends in, if it does.
    pub fn entry(&self, chain: ChainId) -> Option<(&'g str, &'g str)> {
        match self.steps(chain).last()? {
            ChainStep::Entry { name, lexical_type } => Some((name, lexical_type)),
            _ => None,
        }
    }

    /// Whether a chain over a property's span has that property.
    pub fn has(&self, chain: ChainId, property: &Property) -> bool {
        let key = property.key.as_str();
        let is_key = |name: &str| match self.ignores_case {
            true => lower_case(name).eq(lower_case(key)),
            false => name == key,
        };
        match property.kind {
            PropertyKind::Chain => is_key(&self.key(chain)),
            PropertyKind::Entry => self.entry(chain).is_some_and(|(name, _)| is_key(name)),
            PropertyKind::LexicalType => self.entry(chain).is_some_and(|(_, ty)| is_key(ty)),
            PropertyKind::Rule => self.steps(chain).any(|step| match step {
                ChainStep::Unary { rule, .. } | ChainStep::Branching { rule } => is_key(rule),
                ChainStep::Entry { .. } => false,
            }),
        }
    }

    fn steps(&self, chain: ChainId) -> impl Iterator<Item = ChainStep<'g>> {
        let top = |chain: ChainId| self.tops[chain as usize];
        std::iter::successors(Some(top(chain)), move |step| match *step {
            ChainStep::Unary { below, .. } => Some(top(below)),
            _ => None,
        })
    }
}

fn lower_case(name: &str) -> impl Iterator<Item = char> {
    name.chars().flat_map(char::to_lowercase)
}

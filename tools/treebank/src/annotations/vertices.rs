//! Decisions are tied to vertices, which move when a grammar comes to cut its tokens otherwise. A
//! profile has the tokens of each parse in `p-tokens`, whose characters show where they went.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::ops::Range;

use grammarc_runtime::Forest;
use grammarc_runtime::base::print::push_quoted;
use grammarc_runtime::input::text::yy;

use crate::discriminants::Decision;

/// A forest's tokens, as `p-tokens` has them.
#[derive(Clone, Debug)]
pub struct StoredTokens {
    pub count: usize,
    pub text: String,
}

impl StoredTokens {
    pub fn of(forest: &Forest<'_, '_>) -> Self {
        let mut text = String::new();
        for (id, token) in (1..).zip(forest.tokens()) {
            let _ = write!(text, "({id}, {}, {}, ", token.span.start, token.span.end);
            if let Some(Range { start, end }) = token.characters {
                let _ = write!(text, "<{start}:{end}>, ");
            }
            text += "1, ";
            push_quoted(&mut text, token.form);
            text += ", 0, \"null\") ";
        }
        text.pop();
        Self { count: forest.tokens().len(), text }
    }
}

/// Where a lattice's vertices are in its text.
#[derive(Default)]
struct VertexPlaces {
    /// The first character after each vertex but the last.
    after: BTreeMap<usize, usize>,
    /// The end of the characters before each vertex but the first.
    before: BTreeMap<usize, usize>,
}

impl VertexPlaces {
    fn read(tokens: &str) -> Option<Self> {
        let mut places = Self::default();
        for token in yy::parse(tokens).ok()? {
            let (from, to) = (usize::try_from(token.from).ok()?, usize::try_from(token.to).ok()?);
            let after = places.after.entry(token.start as usize).or_insert(from);
            *after = from.min(*after);
            let before = places.before.entry(token.end as usize).or_insert(to);
            *before = to.max(*before);
        }
        Some(places)
    }

    /// The span of another lattice that covers the same characters as one of this.
    fn carry(&self, span: Range<usize>, other: &Self) -> Option<Range<usize>> {
        let (&from, &to) = (self.after.get(&span.start)?, self.before.get(&span.end)?);
        let at = |places: &BTreeMap<usize, usize>, character: usize| -> Vec<usize> {
            places.iter().filter(|place| *place.1 == character).map(|place| *place.0).collect()
        };
        // The parts of a token that was split may all have the whole's characters. Their order
        // then tells them apart.
        let earlier = at(&self.after, from).iter().filter(|&&it| it < span.start).count();
        let later = at(&self.before, to).iter().filter(|&&it| it > span.end).count();
        let starts = at(&other.after, *other.after.values().filter(|&&it| it <= from).max()?);
        let ends = at(&other.before, *other.before.values().filter(|&&it| it >= to).min()?);
        Some(starts[earlier.min(starts.len() - 1)]..ends[ends.len().saturating_sub(1 + later)])
    }
}

/// Moves decisions from the vertices of some tokens to those of others. They stay where they are if
/// there are as many vertices as before, or if any token's characters are not known.
pub fn realign(decisions: &mut [Decision], old_tokens: &str, new_tokens: &str) {
    let places = VertexPlaces::read(old_tokens).zip(VertexPlaces::read(new_tokens));
    let Some((old, new)) = places.filter(|(old, new)| old.after.len() != new.after.len()) else {
        return;
    };
    for Decision { property, .. } in decisions {
        if let Some(span) = old.carry(property.span(), &new).filter(|span| !span.is_empty()) {
            property.start = span.start;
            property.end = span.end;
        }
    }
}

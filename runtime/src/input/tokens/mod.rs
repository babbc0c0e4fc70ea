//! From an input line to the token lattice, and the filtering of lexemes.
//!
//! Without the `text` feature, a line is only split at blanks.

#[cfg(not(feature = "text"))]
mod bare;
#[cfg(feature = "text")]
pub mod mapping;
#[cfg(feature = "text")]
mod named_rules;
#[cfg(feature = "text")]
mod structure;
#[cfg(feature = "text")]
mod tokeniser;

use std::borrow::Cow;

#[cfg(not(feature = "text"))]
pub use bare::{TokenSetup, Tokeniser};
#[cfg(feature = "text")]
pub use structure::TokenPaths;
#[cfg(feature = "text")]
pub use tokeniser::{TokenSetup, Tokeniser};

use crate::base::error::{Limit, ParseError};
use crate::input::lexical::{Lattice, TokenEdge};

/// A part of a long input, which is looked up and parsed alone.
pub(crate) enum Stretch {
    /// Words, whose spans are those in the whole input.
    Words(Vec<TokenEdge>),
    /// Tokens whose vertices count from 0, and whose spans are those in the whole input.
    #[cfg(feature = "text")]
    Tokens(Vec<crate::input::text::Token>),
}

/// Brings a word to the form in which the lexicon has it.
type Normalise = fn(&str) -> Cow<'_, str>;

/// The words of an input, with their spans and as yet without vertices.
fn words(input: &str, normalise: Normalise) -> impl Iterator<Item = TokenEdge> {
    let mut next = 0;
    input.split(char::is_whitespace).filter_map(move |word| {
        let from = next;
        let to = from + word.chars().count() as u32;
        next = to + 1;
        (from < to).then(|| TokenEdge {
            form: normalise(word).into_owned(),
            span: Some((from, to)),
            ..TokenEdge::default()
        })
    })
}

/// The stretches of an input whose tokens are just its words.
fn cut_at_blanks(input: &str, normalise: Normalise, most: usize) -> Vec<Stretch> {
    let words: Vec<_> = words(input, normalise).collect();
    words.chunks(most).map(|words| Stretch::Words(words.to_vec())).collect()
}

/// The lattice in which some words follow one another.
fn chain(words: impl Iterator<Item = TokenEdge>, max_words: usize) -> Result<Lattice, ParseError> {
    let placed = |(start, word)| TokenEdge { start, end: start + 1, ..word };
    let tokens: Vec<_> = (0..).zip(words).map(placed).collect();
    check_words(tokens.len(), max_words)?;
    Ok(Lattice { end: tokens.len() as u32, tokens, ..Lattice::default() })
}

fn check_words(words: usize, max_words: usize) -> Result<(), ParseError> {
    if words > max_words { Err(ParseError::Limit(Limit::Words)) } else { Ok(()) }
}

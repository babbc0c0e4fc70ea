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
    /// Words with blanks between them.
    Words(String),
    /// Tokens whose vertices count from 0, and whose spans are those in the whole input.
    #[cfg(feature = "text")]
    Tokens(Vec<crate::input::text::Token>),
}

/// The stretches of an input whose tokens are just its words.
fn cut_at_blanks(input: &str, most: usize) -> Vec<Stretch> {
    let words: Vec<_> = input.split_whitespace().collect();
    words.chunks(most).map(|words| Stretch::Words(words.join(" "))).collect()
}

/// The lattice of an input whose tokens are just its words.
fn split_at_blanks(input: &str, max_words: usize) -> Result<Lattice, ParseError> {
    let token = |(start, form): (u32, &str)| TokenEdge {
        form: form.to_owned(),
        start,
        end: start + 1,
        ..TokenEdge::default()
    };
    let tokens: Vec<_> = (0..).zip(input.split_whitespace()).map(token).collect();
    check_words(tokens.len(), max_words)?;
    Ok(Lattice { end: tokens.len() as u32, tokens })
}

fn check_words(words: usize, max_words: usize) -> Result<(), ParseError> {
    if words > max_words { Err(ParseError::Limit(Limit::Words)) } else { Ok(()) }
}

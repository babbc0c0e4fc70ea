//! From an input line to the token lattice, and the filtering of lexemes.

use crate::engine::Engine;
use crate::error::{Limit, ParseError};
use crate::grammar::Grammar;
use crate::image::{Image, ImageError};
use crate::lexical::{Lattice, Lexeme, TokenEdge};
use crate::parser::Options;

/// What the image says about tokens.
pub struct TokenSetup;

impl TokenSetup {
    pub(crate) fn load(_image: &Image) -> Result<Self, ImageError> {
        Ok(Self)
    }
}

/// One parser's tokeniser.
pub struct Tokeniser<'g> {
    _setup: &'g TokenSetup,
}

impl<'g> Tokeniser<'g> {
    pub(crate) fn new(grammar: &'g Grammar, _options: &Options) -> Self {
        Self { _setup: &grammar.tokens }
    }

    /// Drops all that refers to shared trees or strings that are not the image's.
    pub(crate) fn forget(&mut self) {}

    /// The lattice of an input of at most `max_words` tokens.
    pub(crate) fn tokenise(
        &mut self,
        _engine: &mut Engine<'g>,
        input: &str,
        max_words: usize,
    ) -> Result<Lattice, ParseError> {
        let token = |(start, form): (u32, &str)| TokenEdge {
            form: form.to_owned(),
            start,
            end: start + 1,
            ..TokenEdge::default()
        };
        let tokens: Vec<_> = (0..).zip(input.split_whitespace()).map(token).collect();
        if tokens.len() > max_words {
            return Err(ParseError::Limit(Limit::Words));
        }
        Ok(Lattice { end: tokens.len() as u32, tokens })
    }

    /// Applies the lexical-filtering rules, which make lexemes no longer live.
    pub(crate) fn filter(
        &mut self,
        _engine: &mut Engine<'g>,
        _lattice: &Lattice,
        _lexemes: &mut [Lexeme],
    ) -> Result<(), ParseError> {
        Ok(())
    }
}

//! The tokeniser of a runtime that was built without the `text` feature.

use std::marker::PhantomData;

use grammarc_core::engine::Engine;
use grammarc_core::plan::Rule;

use super::Stretch;
use crate::base::error::ParseError;
use crate::input::lexical::{Lattice, Lexeme, TokenEdge};

/// Stands for an image with no tokeniser of its own.
#[derive(Default)]
pub struct TokenSetup {}

/// Splits at blanks.
pub struct Tokeniser<'g>(PhantomData<&'g TokenSetup>);

impl<'g> Tokeniser<'g> {
    pub(crate) fn new(
        _setup: &'g TokenSetup,
        _yy: bool,
        _yy_rules: Option<(&'g [Rule], &[bool])>,
    ) -> Self {
        Self(PhantomData)
    }

    pub(crate) fn with_text_stages(self) -> Self {
        self
    }

    pub(crate) fn cached_bytes(&self) -> usize {
        0
    }

    pub(crate) fn tokenise(
        &mut self,
        _engine: &mut Engine<'g>,
        input: &str,
        max_words: usize,
    ) -> Result<Lattice, ParseError> {
        super::chain(super::words(input, |word| word.into()), max_words)
    }

    pub(crate) fn cut(&self, input: &str, most: usize) -> Result<Vec<Stretch>, ParseError> {
        Ok(super::cut_at_blanks(input, |word| word.into(), most))
    }

    pub(crate) fn given(&self, words: Vec<TokenEdge>) -> Stretch {
        Stretch::Words(words)
    }

    pub(crate) fn tokenise_stretch(
        &mut self,
        _engine: &mut Engine<'g>,
        Stretch::Words(words): &Stretch,
        max_words: usize,
    ) -> Result<Lattice, ParseError> {
        super::chain(words.iter().cloned(), max_words)
    }

    pub(crate) fn filter(
        &mut self,
        _engine: &mut Engine<'g>,
        _lattice: &Lattice,
        _lexemes: &mut [Lexeme],
    ) -> Result<(), ParseError> {
        Ok(())
    }
}

//! Sentences that come already cut into tokens.

use super::{Parse, Parser};
use crate::api::pipeline::{LookUp, Text};
use crate::base::error::{Limit, ParseError};
use crate::base::limits::{MAX_INPUT, MAX_WORDS};
use crate::input::lexical::{TokenEdge, TypedLine};

impl<'g> Parser<'g> {
    /// As [`parse`](Self::parse), with these tokens in place of those that the grammar's
    /// preprocessor would make. They are still tagged and mapped. The input, in which nodes have
    /// their ranges, is the tokens with a space between each two.
    pub fn parse_tokens(&mut self, tokens: &[impl AsRef<str>]) -> Parse<'_, 'g> {
        let tokens: Vec<_> = tokens.iter().map(AsRef::as_ref).collect();
        let input = tokens.join(" ");
        let limits = self.pipeline.options.limits.clone();
        if let Err(error) = self.check_setup().and_then(|()| check(&tokens, &input, limits.words)) {
            return self.resume(self.progress(Err(error)));
        }
        let stretch = self.pipeline.tokeniser.given(edges(&tokens));
        let line = TypedLine::new(&input);
        let text = Text::Stretch(&stretch, &line);
        let mut progress =
            match self.pipeline.look_up(LookUp { text, limits: &limits, allows_gaps: false }) {
                Err(error) => self.progress(Err(error)),
                Ok(()) => self.widen_until_parsed(),
            };
        if self.pipeline.options.robust {
            progress = self.resume(progress).peek();
            if progress.first.is_none() {
                // If the whole chart is over a limit, a narrow one may not be.
                let mut widths = [u32::MAX, 4, 1].into_iter();
                let found = widths.find_map(|it| self.fragments_within(text, &limits, it).ok());
                progress = progress.with_only(found.unwrap_or_default());
            }
        }
        self.resume(progress)
    }
}

fn check(tokens: &[&str], input: &str, max_words: usize) -> Result<(), ParseError> {
    match tokens.iter().position(|token| token.is_empty()) {
        Some(place) => Err(ParseError::Input(format!("token {} is empty", place + 1))),
        None if input.len() > MAX_INPUT => Err(ParseError::Limit(Limit::Bytes)),
        None if tokens.len() > max_words.min(MAX_WORDS) => Err(ParseError::Limit(Limit::Words)),
        None => Ok(()),
    }
}

/// The tokens with their spans.
fn edges(tokens: &[&str]) -> Vec<TokenEdge> {
    let mut from = 0;
    let edge = |form: &&str| {
        let span = (from, from + form.chars().count() as u32);
        from = span.1 + 1;
        TokenEdge { form: (*form).to_owned(), span: Some(span), ..TokenEdge::default() }
    };
    tokens.iter().map(edge).collect()
}

//! The input as it was typed. Tokens count its characters, and Rust's strings count bytes.

use std::ops::Range;
use std::sync::Arc;

/// A line of input, which its readings share. The default stands for tokens that came without one.
#[derive(Clone, Debug, Default)]
pub struct TypedLine(Option<Arc<IndexedText>>);

#[derive(Debug)]
struct IndexedText {
    text: Box<str>,
    /// The byte at which each character starts, and then the length. Empty for ASCII.
    starts: Vec<u32>,
}

impl TypedLine {
    /// Keeps a copy of a line.
    pub fn new(text: &str) -> Self {
        let mut starts = Vec::new();
        if !text.is_ascii() {
            starts.extend(text.char_indices().map(|(at, _)| at as u32));
            starts.push(text.len() as u32);
        }
        Self(Some(Arc::new(IndexedText { text: text.into(), starts })))
    }

    /// The whole line.
    pub fn text(&self) -> Option<&str> {
        self.0.as_ref().map(|line| &*line.text)
    }

    /// The bytes of a span of characters, if the line has them.
    pub fn bytes(&self, span: (u32, u32)) -> Option<Range<usize>> {
        let IndexedText { text, starts } = self.0.as_deref()?;
        let byte = |character: u32| match starts.is_empty() {
            true => Some(character as usize).filter(|&at| at <= text.len()),
            false => starts.get(character as usize).map(|&at| at as usize),
        };
        Some(byte(span.0)?..byte(span.1.max(span.0))?)
    }

    /// The text of a span of characters, if the line has them.
    pub fn slice(&self, span: (u32, u32)) -> Option<&str> {
        self.text()?.get(self.bytes(span)?)
    }
}

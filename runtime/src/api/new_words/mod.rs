//! Words that a program adds to a grammar while it runs.

mod copy;

use std::fmt;

use super::grammar::Grammar;
use super::parser::Parser;
use crate::base::names::EntryId;
use crate::image::AddedEntry;
use crate::input::lexical::fold_case;

/// A word for [`Grammar::with_words`]: a copy of an entry, with another spelling.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NewWord {
    text: String,
    like: String,
    /// Paths, each with its value.
    values: Vec<(String, String)>,
}

impl NewWord {
    /// `text`, which may be several words, is to behave as `like` does. That is an entry's name, or
    /// else a spelling, all of whose entries are copied.
    ///
    /// Where the entry has its own spelling as a value, or binds a pattern, the copy has `text`.
    pub fn new(text: impl Into<String>, like: impl Into<String>) -> Self {
        Self { text: text.into(), like: like.into(), values: Vec::new() }
    }

    /// Gives the copy another value at a path, such as `SEM.ID`: a string, or where no string
    /// fits, the name of a type.
    #[must_use]
    pub fn with(mut self, path: impl Into<String>, value: impl Into<String>) -> Self {
        self.values.push((path.into(), value.into()));
        self
    }

    fn error(&self, cause: impl ToString) -> NewWordError {
        NewWordError { text: self.text.clone(), cause: cause.to_string() }
    }
}

/// Why a word cannot be added.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NewWordError {
    text: String,
    cause: String,
}

impl NewWordError {
    /// The text of the word.
    pub fn text(&self) -> &str {
        &self.text
    }
}

impl fmt::Display for NewWordError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "cannot add `{}`: {}", self.text, self.cause)
    }
}

impl std::error::Error for NewWordError {}

impl Grammar {
    /// A grammar that has these words too. It shares this one's generated code and procedures, and
    /// has a copy of its tables, so add many words at once. Generation does not use them.
    ///
    /// ```
    /// # let grammar = grammarc::Compiler::new("../grammars/english").compile()?.into_grammar();
    /// use grammarc_runtime::NewWord;
    ///
    /// let grammar = grammar.with_words([NewWord::new("sea lion", "dog")])?;
    /// assert_eq!(grammar.parser().parse("the sea lions bark").count(), 1);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn with_words(
        &self,
        words: impl IntoIterator<Item = NewWord>,
    ) -> Result<Self, NewWordError> {
        let mut parser = self.parser();
        let mut copier = copy::EntryCopier::new(self);
        let mut added = Vec::new();
        let mut last = NewWord::new("", "");
        for word in words {
            let spelling = spelling(&mut parser, &word.text).map_err(|cause| word.error(cause))?;
            if spelling.is_empty() {
                return Err(word.error("it has no letters"));
            }
            for original in originals(&mut parser, &word.like).map_err(|cause| word.error(cause))? {
                let description =
                    copier.copy(original, &word).map_err(|cause| word.error(cause))?;
                added.push(AddedEntry { original, words: spelling.clone(), description });
            }
            last = word;
        }
        self.with_entries(&added, copier.new_strings()).map(Self).map_err(|cause| last.error(cause))
    }
}

/// The words under which the parser would look a text up.
fn spelling(parser: &mut Parser<'_>, text: &str) -> Result<Vec<String>, String> {
    let folds_case = parser.grammar().sections.lexicon_settings.fold_case;
    let lattice = parser.pipeline().tokenise(text).map_err(|error| error.to_string())?;
    // Where token mapping offers several tokens, the first is the one least changed.
    let first = lattice.tokens.iter().position(|token| token.start == 0).map(|token| token as u32);
    let tokens = std::iter::successors(first, |&token| lattice.after(token).next());
    let forms = tokens.map(|token| &lattice.tokens[token as usize].form);
    Ok(forms.map(|form| if folds_case { fold_case(form) } else { form.clone() }).collect())
}

/// The entries that a name or a spelling stands for.
fn originals(parser: &mut Parser<'_>, like: &str) -> Result<Vec<EntryId>, String> {
    let grammar = parser.grammar();
    let lexicon = grammar.lexicon();
    if let Some(entry) = grammar.names().entry_named(like).filter(|_| !grammar.is_nltk()) {
        return Ok(vec![entry]);
    }
    let words = spelling(parser, like)?;
    let mut found = words.last().map_or(&[][..], |last| lexicon.ending_in(last)).to_vec();
    found.retain(|&entry| {
        lexicon.entry(entry).words.iter().map(|&stem| lexicon.stems.get(stem)).eq(&words)
    });
    if found.is_empty() {
        // NLTK's entries are named by their categories. A pattern has no spelling to go by.
        let patterns = grammar.patterns().iter().map(|pattern| pattern.entry);
        found.extend(patterns.filter(|&entry| grammar.entry_name(entry) == like));
    }
    match found.is_empty() {
        true if grammar.is_nltk() => {
            Err(format!("`{like}` is neither a word of the grammar nor the category of a pattern"))
        }
        true => Err(format!("no entry is named or spelled `{like}`")),
        false => Ok(found),
    }
}

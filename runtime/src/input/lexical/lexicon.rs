//! The lexicon, as it lies in the image.

use grammarc_core::flat::{Lists, Strings};
use grammarc_core::id::{Feature, FillsId, Type};

use crate::base::names::EntryId;

/// How entries meet tokens.
#[derive(Clone, Debug, Default)]
pub struct LexiconSettings {
    /// Tokens are looked up in lower case.
    pub fold_case: bool,
    /// The entries that are tried on every token.
    pub generics: Vec<EntryId>,
    /// The path to a sign's list of words.
    pub orth_path: Vec<Feature>,
    /// The path to an entry's list of tokens.
    pub tokens_path: Vec<Feature>,
    /// The path to an entry's last token.
    pub last_token_path: Vec<Feature>,
    /// The feature for a list's first item.
    pub first: Feature,
    /// The feature for the rest of a list.
    pub rest: Feature,
    /// The type of the empty list.
    pub null: Type,
    /// A generic entry's word is replaced by its token's form.
    pub generics_take_form: bool,
    /// Chart dependencies: a lexeme with a value at the first path needs another lexeme with a
    /// compatible value at the second.
    pub dependencies: Vec<(Vec<Feature>, Vec<Feature>)>,
}

/// The entries, and their index.
#[derive(Clone, Debug)]
pub struct Lexicon<'g> {
    /// The entries' names. A word that stands in a phrase-structure rule has an empty one.
    pub names: Strings<'g>,
    /// The entries, each as [`Entry::encode`] writes it.
    pub entries: Lists<'g>,
    /// The words that occur in entries.
    pub stems: Strings<'g>,
    /// For each stem, the entries that end in it.
    pub index: Lists<'g>,
}

/// A lexical entry.
#[derive(Clone, Copy, Debug)]
pub struct Entry<'a> {
    /// Its type.
    pub ty: Type,
    /// Which of the plan's lists has the daughters that it can fill.
    pub fills: FillsId,
    /// Its words, as numbers of stems.
    pub words: &'a [u32],
    /// Its constraints, as encoded [`Step`](grammarc_core::graph::Step)s.
    pub description: &'a [u32],
}

impl Entry<'_> {
    /// The entry as one list.
    pub fn encode(&self) -> Vec<u32> {
        [&[self.ty.0, self.fills.0, self.words.len() as u32], self.words, self.description].concat()
    }
}

impl Lexicon<'_> {
    /// All the entries.
    pub fn ids(&self) -> impl Iterator<Item = EntryId> + use<> {
        (0..self.names.count()).map(EntryId)
    }

    /// One entry.
    #[inline]
    pub fn entry(&self, id: EntryId) -> Entry<'_> {
        let list = self.entries.get(id.0);
        let (words, description) = list[3..].split_at(list[2] as usize);
        Entry { ty: Type(list[0]), fills: FillsId(list[1]), words, description }
    }

    /// The entries whose last word is this.
    pub fn ending_in(&self, stem: &str) -> &[EntryId] {
        self.stems.find(stem).map_or(&[], |number| bytemuck::cast_slice(self.index.get(number)))
    }
}

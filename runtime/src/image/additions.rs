//! A copy of an image with more lexical entries. They lie in the same tables as the grammar's own,
//! so no stage has to know of them.

use grammarc_core::flat::{Lists, Strings};
use rustc_hash::FxHashMap;

use super::Sections;
use super::source::words;
use crate::base::container::{Image, ImageError, ImageWriter, OwnedWords};
use crate::base::names::EntryId;
use crate::input::lexical::Entry;

/// An entry with the name and the type of another.
pub(crate) struct AddedEntry {
    pub original: EntryId,
    /// As they are looked up. There is at least one.
    pub words: Vec<String>,
    pub description: Vec<u32>,
}

fn texts<'a>(table: &'a Strings<'_>) -> Vec<&'a str> {
    (0..table.count()).map(|number| table.get(number)).collect()
}

fn lists<'a>(table: &'a Lists<'_>) -> Vec<&'a [u32]> {
    (0..table.count()).map(|number| table.get(number)).collect()
}

impl Sections {
    /// The image with some entries after its own. `strings` are those that their descriptions
    /// number after the grammar's.
    pub fn with_entries(
        &self,
        added: &[AddedEntry],
        strings: &[Box<str>],
    ) -> Result<OwnedWords, ImageError> {
        let lexicon = self.lexicon();
        let mut names = texts(&lexicon.names);
        let mut stems = texts(&lexicon.stems);
        let mut index: Vec<_> = lists(&lexicon.index).into_iter().map(<[u32]>::to_vec).collect();
        let mut new_stems = FxHashMap::default();
        let mut new_entries: Vec<Vec<u32>> = Vec::new();
        for entry in added {
            let mut words = Vec::new();
            for word in &entry.words {
                words.push(lexicon.stems.find(word).unwrap_or_else(|| {
                    *new_stems.entry(word).or_insert_with(|| {
                        stems.push(word);
                        index.push(Vec::new());
                        stems.len() as u32 - 1
                    })
                }));
            }
            let original = lexicon.entry(entry.original);
            let encoded =
                Entry { words: &words, description: &entry.description, ..original }.encode();
            let is_same = |&other: &u32| match other.checked_sub(lexicon.entries.count()) {
                Some(new) => new_entries[new as usize] == encoded,
                None => lexicon.entries.get(other) == encoded,
            };
            // A word that is added twice would double the readings.
            let homonyms = &mut index[words[words.len() - 1] as usize];
            if !homonyms.iter().any(is_same) {
                homonyms.push(names.len() as u32);
                names.push(lexicon.names.get(entry.original.0));
                new_entries.push(encoded);
            }
        }
        let mut entries = lists(&lexicon.entries);
        entries.extend(new_entries.iter().map(Vec::as_slice));
        let old_strings = self.types().strings;
        let mut all_strings = texts(&old_strings);
        all_strings.extend(strings.iter().map(|string| &**string));

        let mut tables = ImageWriter::default();
        tables.words("strings", &Strings::build(&all_strings).0);
        tables.words("entry names", &Strings::build(&names).0);
        tables.words("entries", &Lists::build::<u32>(entries.iter()).0);
        tables.words("stems", &Strings::build(&stems).0);
        tables.words("index", &Lists::build::<u32>(index.iter()).0);
        // Generation has a list for every entry. With an empty one, it never uses the entry.
        let predicates = Lists(words(&self.image, "entry predicates"));
        if predicates.is_sound() {
            let mut predicates = lists(&predicates);
            predicates.resize(entries.len(), &[]);
            tables.words("entry predicates", &Lists::build::<u32>(predicates.iter()).0);
        }
        let tables = Image::new(Box::new(OwnedWords(tables.finish())))?;
        Ok(OwnedWords(self.image.overlaid(&tables)))
    }
}

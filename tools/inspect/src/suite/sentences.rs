//! The sentences to be tested.

use std::path::{Path, PathBuf};

use grammarc_jobs::{Error, Input, Inputs};
use grammarc_treebank::{Item, Treebank};

use super::pairing::{ItemKey, pair_items};

/// The sentences of a file or of some profiles.
pub struct Suite {
    /// The sentences.
    pub items: Vec<SuiteItem>,
    /// The gold trees that cannot be read, each with its place and cause.
    pub warnings: Vec<String>,
    /// The profiles that it was read from.
    pub(super) profiles: Vec<PathBuf>,
}

/// A sentence, and what is known to be right for it.
pub struct SuiteItem {
    /// What the parser gets.
    pub input: Input,
    /// What is asked of it.
    pub item: Item,
}

impl Suite {
    /// From a file with a sentence on each line, where `*` stars one and `;` starts a comment.
    pub fn of_file(path: &Path) -> Result<Self, Error> {
        let mut lines = Inputs::open(Some(path))?;
        let mut items = Vec::new();
        while let Some(mut input) = lines.next(&mut || Ok(()))? {
            let line = input.text.trim();
            if line.is_empty() || line.starts_with(';') {
                continue;
            }
            let text = line.strip_prefix('*').unwrap_or(line).trim_start().to_owned();
            let item = Item { text, is_starred: line.starts_with('*'), ..Item::default() };
            input.text.clone_from(&item.text);
            items.push(SuiteItem { input, item });
        }
        Ok(Self { items, warnings: Vec::new(), profiles: Vec::new() })
    }

    /// From profiles. With `yy`, the sentences are their tokens.
    pub fn of_treebank(treebank: &Treebank, yy: bool) -> Result<Self, Error> {
        let items = treebank.read(yy)?;
        let warnings = items.iter().filter_map(|item| item.fault.clone()).collect();
        let items = items.into_iter().filter(|item| !item.is_lost());
        let items = items.map(|item| SuiteItem { input: Input::new(&item.text), item }).collect();
        Ok(Self { items, warnings, profiles: treebank.profiles().to_vec() })
    }

    /// Gives the sentences that have no gold tree those of another suite.
    pub fn adopt_gold(&mut self, other: &Self) {
        let origins = pair_items(&other.keys(), &self.keys());
        for (SuiteItem { item, .. }, origin) in self.items.iter_mut().zip(origins) {
            let Some(known) = origin.map(|origin| &other.items[origin].item) else { continue };
            if !item.is_treebanked() && item.text == known.text {
                item.gold.clone_from(&known.gold);
                item.gold_mrs.clone_from(&known.gold_mrs);
            }
        }
    }

    fn keys(&self) -> Vec<ItemKey<'_>> {
        self.items.iter().map(|it| (it.item.id, &*it.item.text)).collect()
    }
}

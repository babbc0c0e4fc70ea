//! The settings of an ACE configuration.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::ast::Name;
use crate::source::Span;

/// `key := value value.`
#[derive(Clone, Debug, PartialEq)]
pub struct Setting {
    /// In lower case.
    pub key: Name,
    /// Without quotes, in the case in which they were written.
    pub values: Vec<Name>,
}

/// A grammar's settings. Of two with one key, the later holds.
#[derive(Clone, Debug, Default)]
pub struct Config {
    settings: BTreeMap<String, Setting>,
    /// The folder of each file that holds a setting.
    folders: BTreeMap<u32, PathBuf>,
}

impl Config {
    /// The setting with this key.
    pub fn get(&self, key: &str) -> Option<&Setting> {
        self.settings.get(key)
    }

    /// A setting's values; none if it is absent.
    pub fn words(&self, key: &str) -> &[Name] {
        self.get(key).map_or(&[], |setting| &setting.values)
    }

    /// Whether a setting is `enabled`, `yes`, `true` or `on`.
    pub fn flag(&self, key: &str) -> bool {
        let is_on = |word: &Name| {
            ["enabled", "yes", "true", "on"].iter().any(|on| word.text.eq_ignore_ascii_case(on))
        };
        self.words(key).first().is_some_and(is_on)
    }

    /// A setting's values as paths, taken from the folder of the file that holds the setting.
    pub fn files(&self, key: &str) -> Vec<(PathBuf, Span)> {
        let path = |word: &Name| (self.folders[&word.span.file].join(&word.text), word.span);
        self.words(key).iter().map(path).collect()
    }

    /// The folder of the file that holds a setting.
    pub fn folder_of(&self, key: &str) -> Option<&Path> {
        Some(&self.folders[&self.get(key)?.key.span.file])
    }

    pub(super) fn set(&mut self, setting: Setting, folder: &Path) {
        self.folders.entry(setting.key.span.file).or_insert_with(|| folder.to_owned());
        self.settings.insert(setting.key.text.clone(), setting);
    }
}

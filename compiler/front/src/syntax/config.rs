//! The settings of an ACE configuration.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::ast::Name;
use super::setting::SettingKey;
use crate::diagnostics::Span;

/// The values of a flag that turn it on.
const ON: [&str; 5] = ["enabled", "yes", "true", "on", "t"];

/// `key := value value.`
#[derive(Clone, Debug, PartialEq)]
pub struct WrittenSetting {
    /// In lower case.
    pub key: Name,
    /// Without quotes, in the case in which they were written.
    pub values: Vec<Name>,
}

/// A grammar's settings. Of two with one key, the later holds.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Config {
    settings: BTreeMap<String, WrittenSetting>,
    /// The folder of each file that holds a setting.
    folders: BTreeMap<u32, PathBuf>,
}

impl Config {
    /// The setting with this key.
    pub fn get(&self, key: SettingKey) -> Option<&WrittenSetting> {
        self.settings.get(key.name())
    }

    /// A setting's values; none if it is absent.
    pub fn words(&self, key: SettingKey) -> &[Name] {
        self.get(key).map_or(&[], |setting| &setting.values)
    }

    /// Whether a setting is `enabled`, `yes`, `true`, `on` or `t`. As in ACE, all else is off,
    /// even one of these in quotes.
    pub fn flag(&self, key: SettingKey) -> bool {
        let [word] = self.words(key) else { return false };
        let is_quoted = (word.span.end - word.span.start) as usize == word.text.len() + 2;
        !is_quoted && ON.iter().any(|on| word.text.eq_ignore_ascii_case(on))
    }

    /// All the settings, by key.
    pub fn settings(&self) -> impl Iterator<Item = &WrittenSetting> {
        self.settings.values()
    }

    /// A setting's values as paths, taken from the folder of the file that holds the setting.
    pub fn files(&self, key: SettingKey) -> Vec<(PathBuf, Span)> {
        let path = |word: &Name| (self.folders[&word.span.file].join(&word.text), word.span);
        match self.words(key) {
            // To ACE all the words are one name, so this model is not found.
            words @ [first, _, ..] if key == SettingKey::MaxentModel => {
                let words: Vec<_> = words.iter().map(|word| &*word.text).collect();
                vec![path(&Name { text: words.join(" "), span: first.span })]
            }
            words => words.iter().map(path).collect(),
        }
    }

    /// The folder of the file that holds a setting.
    pub fn folder_of(&self, key: SettingKey) -> Option<&Path> {
        Some(&self.folders[&self.get(key)?.key.span.file])
    }

    /// Takes a setting out, even one with an unknown key.
    pub fn remove(&mut self, key: &str) -> Option<WrittenSetting> {
        self.settings.remove(key)
    }

    /// Adds a setting from a file in `folder`.
    pub fn set(&mut self, setting: WrittenSetting, folder: &Path) {
        self.folders.entry(setting.key.span.file).or_insert_with(|| folder.to_owned());
        self.settings.insert(setting.key.text.clone(), setting);
    }
}

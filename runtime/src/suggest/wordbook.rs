//! Every word that the grammar has, as it is typed.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::sync::Arc;

use grammarc_core::graph::Step;
use grammarc_core::graph::Unifier;
use grammarc_core::id::RuleId;
use rustc_hash::{FxHashMap, FxHashSet};

use super::categories::{Categories, CategoryId};
use super::paradigms::{CellId, Paradigms};
use super::relevance::Restrictor;
use super::stems::{StageId, Stems};
use crate::base::names::EntryId;
use crate::input::lexical::{Entry, Lexicon, Morphology, PatternEntry, WordPattern, fold_case};

/// The most strings that are spelled at a time. Affixes can make endlessly many.
const MAX_SPELLED: usize = 1 << 20;
/// Likewise for one answer, or one entry.
const MAX_RESPELLED: usize = 5_000;
/// About the work of spelling one.
const SPELLING_WORK: usize = 100;

/// A word, or the words of one entry with blanks between them.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct WordForm {
    /// As it is looked up.
    pub key: String,
    /// With its entry's capitals, if it has any.
    written: Option<String>,
    pub cell: CellId,
    /// Each affix has the spelling that generation would give it. The parser also takes `boxs`.
    pub is_usual: bool,
}

impl WordForm {
    pub fn text(&self) -> &str {
        self.written.as_deref().unwrap_or(&self.key)
    }
}

/// Some forms, in order.
#[derive(Default)]
pub(super) struct WordForms {
    pub forms: Vec<WordForm>,
    /// Those with the most affixes are missing.
    pub is_truncated: bool,
}

impl WordForms {
    pub fn starting_with(&self, text: &str) -> &[WordForm] {
        let rest = &self.forms[self.forms.partition_point(|form| *form.key < *text)..];
        &rest[..rest.partition_point(|form| form.key.starts_with(text))]
    }
}

/// What is known of an entry.
pub(super) struct Headword<'a> {
    pub entry: Entry<'a>,
    /// Its words. It has none if it stands for a whole kind of word.
    pub words: Vec<&'a str>,
    pub name: &'a str,
    /// Its words, if some are patterns.
    pub pattern: &'a [WordPattern],
}

impl<'a> Headword<'a> {
    pub fn all(
        lexicon: &'a Lexicon<'_>,
        patterns: &'a [PatternEntry],
        is_used: impl Fn(EntryId) -> bool,
    ) -> Vec<Self> {
        let patterns: FxHashMap<_, _> =
            patterns.iter().map(|it| (it.entry, &it.words[..])).collect();
        let headword = |id: EntryId| {
            let entry = lexicon.entry(id);
            let words = entry.words.iter().map(|&stem| lexicon.stems.get(stem)).collect();
            let pattern = patterns.get(&id).copied().unwrap_or_default();
            Self { entry, words, name: lexicon.names.get(id.0), pattern }
        };
        let can_be_typed = |word: &&str| !word.is_empty() && !word.contains(char::is_whitespace);
        let all = lexicon.ids().filter(|&id| is_used(id)).map(headword);
        all.filter(|headword| headword.words.iter().all(can_be_typed)).collect()
    }

    /// The words as the entry writes them, if that is not as they are looked up.
    fn written(&self, unifier: &Unifier<'_>) -> Option<String> {
        let strings = self.entry.description.iter().filter_map(|&step| match Step::decode(step) {
            Step::Type(ty) if unifier.types.is_string(ty) => Some(unifier.types.text(ty)),
            _ => None,
        });
        let written = |&word: &&'a str| match strings.clone().any(|string| string == word) {
            true => word,
            false => strings.clone().find(|string| fold_case(string) == word).unwrap_or(word),
        };
        let words: Vec<_> = self.words.iter().map(written).collect();
        (words != self.words).then(|| words.join(" "))
    }
}

/// An entry with a pattern among its words.
pub(super) struct PatternHeadword {
    /// One that stands in a phrase-structure rule has none.
    pub name: Option<String>,
    pub words: Vec<WordPattern>,
    /// Those of all that can be made of it.
    pub categories: Vec<CategoryId>,
    /// The forms of its last word, if that is a plain one.
    pub endings: WordForms,
}

pub(super) struct Wordbook<'g> {
    morphology: &'g Morphology,
    /// By their rules and their stems in lower case, as places in the morphology's table.
    irregulars: FxHashMap<(RuleId, String), Vec<usize>>,
    pub paradigms: Paradigms<'g>,
    stems: Vec<WordForm>,
    pub patterns: Arc<[PatternHeadword]>,
    /// The entries that are tried on any token, by name.
    pub generics: BTreeMap<String, Vec<CategoryId>>,
    /// Every category of word, with the fewest tokens that it takes.
    pub lengths: BTreeMap<CategoryId, u32>,
    /// The most tokens in an entry.
    pub longest: usize,
    pub is_loose: bool,
}

impl<'g> Wordbook<'g> {
    pub fn new(
        categories: &mut Categories<'_>,
        restrictor: &Restrictor,
        headwords: &[Headword<'_>],
        morphology: &'g Morphology,
        folds_case: bool,
    ) -> Self {
        let entries: Vec<_> = headwords.iter().map(|headword| headword.entry).collect();
        let Stems { stages, firsts, is_loose } = Stems::new(categories, restrictor, &entries);
        let mut irregulars = FxHashMap::<_, Vec<_>>::default();
        for (index, line) in morphology.irregulars.iter().enumerate() {
            irregulars.entry((line.rule, fold_case(&line.stem))).or_default().push(index);
        }
        let mut book = Self {
            morphology,
            irregulars,
            paradigms: Paradigms::new(stages, &morphology.spells),
            stems: Vec::new(),
            patterns: Arc::default(),
            generics: BTreeMap::new(),
            lengths: BTreeMap::new(),
            longest: 1,
            is_loose,
        };
        let mut patterns = Vec::new();
        let mut by_length = BTreeMap::<_, BTreeSet<_>>::new();
        for (headword, first) in headwords.iter().zip(firsts) {
            let Some(first) = first else { continue };
            let length = headword.words.len().max(headword.pattern.len()).max(1);
            by_length.entry(length).or_default().insert(first);
            if !headword.pattern.is_empty() {
                patterns.push(book.pattern(headword, first, folds_case));
            } else if headword.words.is_empty() {
                let categories = book.paradigms.derived([first]);
                book.generics.entry(headword.name.to_owned()).or_default().extend(categories);
            } else {
                let unifier = &categories.bench.engine.unifier;
                let written = folds_case.then(|| headword.written(unifier)).flatten();
                let cell = book.paradigms.cell([first].into());
                book.stems.push(WordForm {
                    key: headword.words.join(" "),
                    written,
                    cell,
                    is_usual: true,
                });
                book.longest = book.longest.max(length);
            }
        }
        for (length, stages) in by_length.into_iter().rev() {
            let derived = book.paradigms.derived(stages);
            book.lengths.extend(derived.into_iter().map(|category| (category, length as u32)));
        }
        Self { patterns: patterns.into(), ..book }
    }

    fn pattern(
        &mut self,
        headword: &Headword<'_>,
        first: StageId,
        folds_case: bool,
    ) -> PatternHeadword {
        let cell = self.paradigms.cell([first].into());
        let plain = headword.pattern.last().filter(|word| !word.is_pattern());
        let stem = plain.map(|word| WordForm {
            key: if folds_case { fold_case(&word.source) } else { word.source.clone() },
            written: Some(word.source.clone()),
            cell,
            is_usual: true,
        });
        PatternHeadword {
            name: Some(headword.name.to_owned()).filter(|name| !name.is_empty()),
            words: headword.pattern.to_vec(),
            categories: self.paradigms.derived([first]),
            endings: self.spell_stems(Vec::from_iter(stem), MAX_RESPELLED, |_| true),
        }
    }

    /// All the forms, or as many of those with the fewest affixes as some work allows.
    pub fn spell(&mut self, work: usize) -> WordForms {
        self.spell_stems(self.stems.clone(), (work / SPELLING_WORK).min(MAX_SPELLED), |_| true)
    }

    /// Forms on the way to one of some beginnings. Being few, they can have far more affixes.
    pub fn spell_towards(&mut self, beginnings: &[&str]) -> WordForms {
        let is_on_the_way = |form: &WordForm| {
            // The next affix may change the last letter.
            let kept = form.key.char_indices().next_back().map_or("", |last| &form.key[..last.0]);
            beginnings.iter().any(|&text| form.key.starts_with(text) || text.contains(kept))
        };
        let stems = self.stems.iter().filter(|stem| is_on_the_way(stem)).cloned().collect();
        self.spell_stems(stems, MAX_RESPELLED, is_on_the_way)
    }

    fn spell_stems(
        &mut self,
        stems: Vec<WordForm>,
        most: usize,
        is_kept: impl Fn(&WordForm) -> bool,
    ) -> WordForms {
        let mut queue: VecDeque<_> = stems.into_iter().map(|stem| (stem, 0)).collect();
        let mut seen = FxHashSet::default();
        let mut found = WordForms::default();
        while let Some((form, affixes)) = queue.pop_front() {
            let steps = match affixes < self.morphology.max_rules {
                true => self.paradigms.steps(form.cell).to_vec(),
                false => Vec::new(),
            };
            found.is_truncated |= !steps.is_empty() && seen.len() >= most;
            for (rule, cell) in steps.into_iter().filter(|_| !found.is_truncated) {
                let new = self.inflect(&form, rule, cell).into_iter().filter(&is_kept);
                let new = new.filter(|new| seen.insert((new.key.clone(), cell, new.is_usual)));
                queue.extend(new.map(|new| (new, affixes + 1)));
            }
            if !self.paradigms.categories(form.cell).is_empty() {
                found.forms.push(form);
            }
        }
        found.forms.sort_unstable();
        found.forms.dedup();
        found
    }

    /// All that a spelling rule makes of a form. A prefix goes on its first word, a suffix on its last.
    fn inflect(&self, form: &WordForm, rule: RuleId, cell: CellId) -> Vec<WordForm> {
        let key = &*form.key;
        let (start, end) = match key.find(' ').zip(key.rfind(' ')) {
            None => (0, key.len()),
            Some((first, _)) if self.morphology.is_prefix(rule) => (0, first),
            Some((_, last)) => (last + 1, key.len()),
        };
        let inflected = |(word, is_usual): (String, bool)| {
            let key = [&key[..start], &normalised(&word), &key[end..]].concat();
            let written = form.written.as_ref().map(|written| with_capitals(&key, written));
            WordForm { key, written, cell, is_usual: is_usual && form.is_usual }
        };
        self.spellings(rule, &key[start..end]).into_iter().map(inflected).collect()
    }

    /// The words in which the parser finds a stem and a rule, each with whether it is a usual one.
    fn spellings(&self, rule: RuleId, stem: &str) -> Vec<(String, bool)> {
        let morphology = self.morphology;
        let lines = self.irregulars.get(&(rule, stem.to_owned())).into_iter().flatten();
        let lines = lines.map(|&index| &morphology.irregulars[index]);
        let mut words: Vec<_> = lines.clone().map(|line| (line.form.clone(), true)).collect();
        if lines.clone().any(|line| line.stem == stem) {
            return words;
        }
        let mut usual = None;
        for affix in morphology.affixes.iter().rev().filter(|affix| affix.rule == rule) {
            if let Some(word) = morphology.attach(affix, stem) {
                words.push((word, affix.stem == *usual.get_or_insert(&affix.stem[..])));
            }
        }
        words
    }
}

/// A word with the capitals of its stem, as far as the two start alike.
fn with_capitals(word: &str, stem: &str) -> String {
    let is_same = |(own, written): &(char, char)| written.to_lowercase().eq([*own]);
    let mut same: String =
        word.chars().zip(stem.chars()).take_while(is_same).map(|it| it.1).collect();
    same.extend(word.chars().skip(same.chars().count()));
    same
}

/// Text as the tokeniser would pass it on.
pub(super) fn normalised(text: &str) -> std::borrow::Cow<'_, str> {
    #[cfg(feature = "text")]
    return crate::input::text::nfc(text);
    #[cfg(not(feature = "text"))]
    text.into()
}

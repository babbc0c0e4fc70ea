//! Spelling rules and irregular forms, run from a stem to its word, and backwards.

use grammarc_core::id::{RuleId, Table};
use grammarc_core::map::Map;

use crate::base::error::{Limit, ParseError};

/// The most stems, real or not, that one word may have.
const MAX_FORMS: usize = 20_000;

/// One place in an affix pattern.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Letter {
    /// A character.
    Literal {
        /// Which.
        letter: char,
    },
    /// Any character of a set, and the same one wherever the set recurs in the pattern pair.
    Variable {
        /// An index into [`Morphology::sets`].
        set: u32,
    },
    /// Any character of a set.
    WildCard {
        /// An index into [`Morphology::sets`].
        set: u32,
    },
}

/// A grammar's spelling changes.
#[derive(Clone, Debug, Default)]
pub struct Morphology {
    /// The letter sets.
    pub sets: Vec<Vec<char>>,
    /// The patterns of all spelling rules.
    pub affixes: Vec<Affix>,
    /// The irregular forms, sorted by form.
    pub irregulars: Vec<Irregular>,
    /// Their indices, sorted by rule and stem, and then as they were listed.
    pub irregulars_by_stem: Vec<u32>,
    /// For each rule, whether it changes spelling.
    pub spells: Table<RuleId, bool>,
    /// The most spelling rules on one word.
    pub max_rules: u32,
    /// Pairs of spelling rules where the second can apply above the first. Sorted.
    pub sequences: Vec<(RuleId, RuleId)>,
}

/// One pattern of a spelling rule. A suffix's letters are stored from the end backwards.
#[derive(Clone, Debug)]
pub struct Affix {
    /// The rule's number.
    pub rule: RuleId,
    /// It changes the start of a word, not the end.
    pub prefix: bool,
    /// What the stem has there.
    pub stem: Vec<Letter>,
    /// What the inflected form has there.
    pub inflected: Vec<Letter>,
}

/// A line of an irregular-forms table.
#[derive(Clone, Debug)]
pub struct Irregular {
    /// The inflected form.
    pub form: String,
    /// The rule's number.
    pub rule: RuleId,
    /// The stem, in the case in which it was written.
    pub stem: String,
}

/// A string on the way from a stem to the word.
#[derive(Clone, Debug)]
pub struct Form {
    /// The string.
    pub text: String,
    /// The fewest rules that lead from it to the word.
    pub distance: u32,
    /// Each rule that can apply to it, with the index of the form that results.
    pub steps: Vec<(RuleId, u32)>,
}

/// A word in lower case. Turkish `İ` becomes plain `i`, as in ACE, where Unicode adds a second dot.
pub fn fold_case(word: &str) -> String {
    word.chars().map(|it| if it == 'İ' { 'i' } else { it }).collect::<String>().to_lowercase()
}

impl Morphology {
    /// All the strings from which the rules lead to `word`, which comes first. Chains that meet
    /// share their forms, so the result stays small where the chains are exponentially many.
    pub fn analyse(&self, word: &str) -> Result<Vec<Form>, ParseError> {
        self.analyse_within(word, self.max_rules)
    }

    /// Likewise, for chains of up to `max_rules` rules.
    pub(super) fn analyse_within(
        &self,
        word: &str,
        max_rules: u32,
    ) -> Result<Vec<Form>, ParseError> {
        let mut forms = vec![Form { text: word.to_owned(), distance: 0, steps: Vec::new() }];
        let mut numbers = Map::default();
        numbers.add(word.to_owned(), 0);
        // A form is undone again whenever a new rule is found above it.
        let mut agenda = std::collections::VecDeque::from([(0, None)]);
        let mut stems = Vec::new();
        while let Some((at, above)) = agenda.pop_front() {
            let distance = forms[at].distance + 1;
            if distance > max_rules {
                continue;
            }
            let fits = |rule| above.is_none_or(|above| self.can_follow(rule, above));
            self.undo(&forms[at].text, fits, &mut stems);
            for (rule, stem) in stems.drain(..) {
                let number = *numbers.get_or_add(stem.clone(), || {
                    forms.push(Form { text: stem, distance, steps: Vec::new() });
                    forms.len() - 1
                });
                let steps = &mut forms[number].steps;
                if number != 0 && steps.iter().all(|step| step.0 != rule) {
                    agenda.push_back((number, Some(rule)));
                }
                if !steps.contains(&(rule, at as u32)) {
                    steps.push((rule, at as u32));
                }
            }
            if forms.len() > MAX_FORMS {
                return Err(ParseError::Limit(Limit::Spellings));
            }
        }
        Ok(forms)
    }

    /// Whether a rule has anything to say of a word that an entry writes with capitals. As in ACE,
    /// the irregular plural of "buffalo" is not one of "Buffalo".
    pub fn can_inflect(&self, rule: RuleId, word: &str) -> bool {
        let folded = fold_case(word);
        let fits = |affix| self.strip(affix, &affix.stem, &folded, &mut Vec::new()).is_some();
        self.is_irregular(rule, word) || self.affixes.iter().filter(|a| a.rule == rule).any(fits)
    }

    /// What a spelling rule makes of a stem: the irregular form that is listed first, or else
    /// what the last pattern that matches gives.
    pub fn inflect(&self, rule: RuleId, stem: &str) -> Option<String> {
        let line = |&index: &u32| &self.irregulars[index as usize];
        let by_stem = &self.irregulars_by_stem;
        let first = by_stem.partition_point(|at| (line(at).rule, &*line(at).stem) < (rule, stem));
        if let Some(line) =
            by_stem.get(first).map(line).filter(|l| l.rule == rule && l.stem == stem)
        {
            return Some(line.form.clone());
        }
        let mut affixes = self.affixes.iter().rev().filter(|affix| affix.rule == rule);
        affixes.find_map(|affix| self.attach(affix, stem))
    }

    /// What one pattern makes of a stem, if it matches.
    pub(crate) fn attach(&self, affix: &Affix, stem: &str) -> Option<String> {
        let mut bound = Vec::new();
        let rest = self.strip(affix, &affix.stem, stem, &mut bound)?;
        let letters = affix.inflected.iter().filter_map(|&letter| match letter {
            Letter::Literal { letter } => Some(letter),
            Letter::Variable { set } | Letter::WildCard { set } => {
                let known = bound.iter().find(|pair| pair.0 == set).map(|pair| pair.1);
                known.or_else(|| self.sets[set as usize].first().copied())
            }
        });
        Some(match affix.prefix {
            true => letters.chain(rest.chars()).collect(),
            false => rest.chars().chain(letters.rev()).collect(),
        })
    }

    /// Whether a spelling rule changes the start of a word.
    pub fn is_prefix(&self, rule: RuleId) -> bool {
        self.affixes.iter().any(|affix| affix.rule == rule && affix.prefix)
    }

    fn can_follow(&self, inner: RuleId, outer: RuleId) -> bool {
        self.sequences.binary_search(&(inner, outer)).is_ok()
    }

    /// Appends each rule that `fits` and can give `form`, with the stem that it would start from.
    fn undo(&self, form: &str, fits: impl Fn(RuleId) -> bool, stems: &mut Vec<(RuleId, String)>) {
        let first = self.irregulars.partition_point(|line| *line.form < *form);
        let lines = self.irregulars[first..].iter().take_while(|line| line.form == form);
        stems.extend(lines.filter(|l| fits(l.rule)).map(|line| (line.rule, fold_case(&line.stem))));
        let regular = stems.len();
        let mut bound = Vec::new();
        let ends = [form.chars().next_back(), form.chars().next()];
        for affix in &self.affixes {
            // Nearly all patterns fail on their outermost letter.
            if let Some(&Letter::Literal { letter }) = affix.inflected.first()
                && ends[usize::from(affix.prefix)] != Some(letter)
            {
                continue;
            }
            bound.clear();
            if let Some(rest) = self.strip(affix, &affix.inflected, form, &mut bound)
                && fits(affix.rule)
            {
                self.restore(affix, &affix.stem, rest.to_owned(), &bound, stems);
            }
        }
        #[cfg(feature = "text")]
        self.undo_accents(form, &fits, stems);
        let mut index = 0;
        stems.retain(|(rule, stem)| {
            index += 1;
            index <= regular || !self.is_irregular(*rule, stem)
        });
    }

    /// A suffix that starts with an accent, such as a tone, has been joined to the stem's last
    /// letter. It shows only when the word is taken apart again.
    #[cfg(feature = "text")]
    fn undo_accents(
        &self,
        form: &str,
        fits: impl Fn(RuleId) -> bool,
        stems: &mut Vec<(RuleId, String)>,
    ) {
        use unicode_normalization::UnicodeNormalization;
        use unicode_normalization::char::is_combining_mark;

        let is_accent = |affix: &&Affix| {
            let inner = affix.inflected.last().filter(|_| !affix.prefix && !form.is_ascii());
            matches!(inner, Some(&Letter::Literal { letter }) if is_combining_mark(letter))
        };
        for affix in self.affixes.iter().filter(is_accent).filter(|affix| fits(affix.rule)) {
            let Some((at, _)) = form.char_indices().nth_back(affix.inflected.len() - 1) else {
                continue;
            };
            let mut end = form[at..].chars();
            let apart: String =
                form[..at].chars().chain(end.next().into_iter().nfd()).chain(end).collect();
            let mut bound = Vec::new();
            if let Some(rest) = self.strip(affix, &affix.inflected, &apart, &mut bound) {
                self.restore(affix, &affix.stem, rest.nfc().collect(), &bound, stems);
            }
        }
    }

    /// Whether the table has a form for this rule and stem, which then blocks the regular one.
    fn is_irregular(&self, rule: RuleId, stem: &str) -> bool {
        let key = |&index: &u32| {
            let line = &self.irregulars[index as usize];
            (line.rule, &*line.stem)
        };
        self.irregulars_by_stem.binary_search_by_key(&(rule, stem), key).is_ok()
    }

    /// What is left of `form` without one side of the affix. Notes the letters of sets.
    fn strip<'a>(
        &self,
        affix: &Affix,
        side: &[Letter],
        form: &'a str,
        bound: &mut Vec<(u32, char)>,
    ) -> Option<&'a str> {
        // A stem that is generated from keeps its capitals. As in ACE, sets match them and literals do not.
        let has = |set: u32, letter: char| {
            self.sets[set as usize].contains(&letter.to_lowercase().next().unwrap_or(letter))
        };
        let mut rest = form.chars();
        for &wanted in side {
            let found = if affix.prefix { rest.next() } else { rest.next_back() }?;
            let matches = match wanted {
                Letter::Literal { letter } => letter == found,
                Letter::WildCard { set } => has(set, found),
                Letter::Variable { set } => {
                    bound.push((set, found));
                    has(set, found)
                        && bound.iter().all(|&(other, letter)| other != set || letter == found)
                }
            };
            if !matches {
                return None;
            }
        }
        Some(rest.as_str())
    }

    /// Puts the letters of the stem side back on, from the inside out, in every possible way.
    fn restore(
        &self,
        affix: &Affix,
        letters: &[Letter],
        text: String,
        bound: &[(u32, char)],
        stems: &mut Vec<(RuleId, String)>,
    ) {
        let Some((&next, outer)) = letters.split_last() else {
            return stems.extend((!text.is_empty()).then_some((affix.rule, text)));
        };
        let known = |set| bound.iter().find(|pair| pair.0 == set).map(|pair| &pair.1);
        let choices = match &next {
            Letter::Literal { letter } => std::slice::from_ref(letter),
            &Letter::Variable { set } => {
                known(set).map_or(&*self.sets[set as usize], std::slice::from_ref)
            }
            &Letter::WildCard { set } => &self.sets[set as usize],
        };
        for &letter in choices {
            if stems.len() > MAX_FORMS {
                return;
            }
            let mut text = text.clone();
            let mut bound = bound.to_vec();
            text.insert(if affix.prefix { 0 } else { text.len() }, letter);
            if let Letter::Variable { set } = next {
                bound.push((set, letter));
            }
            self.restore(affix, outer, text, &bound, stems);
        }
    }
}

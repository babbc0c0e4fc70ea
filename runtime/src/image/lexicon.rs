//! The tables of entries, and the `lexicon` and `morphology` sections.

use grammarc_core::flat::{Lists, Strings};
use grammarc_core::id::{FillsId, Type};
use grammarc_core::plan::RuleKind;

use super::source::{all_below, check_lists, count_strings, words};
use super::{Bounds, Check};
use crate::base::container::{Image, ImageError, Wire, WireReader, layout};
use crate::base::names::EntryId;
use crate::input::lexical::{Affix, Irregular, Letter, Lexicon, LexiconSettings, Morphology};

layout! {
    struct LexiconSettings {
        fold_case, generics, orth_path, tokens_path, last_token_path, first, rest, null,
        generics_take_form, dependencies,
    }
    struct Morphology {
        sets, affixes, irregulars, irregulars_by_stem, spells, max_rules, sequences,
    }
    struct Affix { rule, prefix, stem, inflected }
    struct Irregular { form, rule, stem }
}

layout! {
    enum Letter { Literal { letter } = 0, Variable { set } = 1, WildCard { set } = 2 }
}

impl Wire for EntryId {
    fn put(&self, out: &mut Vec<u32>) {
        out.push(self.0);
    }

    fn take(from: &mut WireReader<'_>) -> Option<Self> {
        from.next().map(Self)
    }
}

pub(super) fn tables(image: &Image) -> Lexicon<'_> {
    Lexicon {
        names: Strings(words(image, "entry names")),
        entries: Lists(words(image, "entries")),
        stems: Strings(words(image, "stems")),
        index: Lists(words(image, "index")),
    }
}

/// Checks the tables, and counts the entries. A description is checked when it is first run.
pub(super) fn check(image: &Image, bounds: &Bounds) -> Result<u32, ImageError> {
    let entries = count_strings(image, "entry names")?;
    let stems = count_strings(image, "stems")?;
    check_lists(image, "index", stems, |list| list.iter().all(|&entry| entry < entries))?;
    check_lists(image, "entries", entries, |entry| {
        let &[ty, fills, length, ref rest @ ..] = entry else { return false };
        let Some(words) = rest.get(..length as usize) else { return false };
        bounds.has_value(Type(ty))
            && bounds.sign_lists.get(FillsId(fills)) == Some(&true)
            && words.iter().all(|&word| word < stems)
    })?;
    Ok(entries)
}

impl Check for LexiconSettings {
    fn is_sound(&self, bounds: &Bounds) -> bool {
        self.generics.iter().all(|entry| entry.0 < bounds.entries)
            && (self.tokens_path.is_empty() || bounds.has_value(self.null))
    }
}

impl Check for Morphology {
    fn is_sound(&self, bounds: &Bounds) -> bool {
        let is_letter = |letter: &Letter| match *letter {
            Letter::Literal { .. } => true,
            Letter::Variable { set } | Letter::WildCard { set } => (set as usize) < self.sets.len(),
        };
        let is_affix = |affix: &Affix| {
            bounds.has_rule(affix.rule) && affix.stem.iter().chain(&affix.inflected).all(is_letter)
        };
        !bounds.rules.iter().skip(self.spells.len()).any(|&kind| kind == RuleKind::Lexical)
            && self.affixes.iter().all(is_affix)
            && self.irregulars.iter().all(|line| bounds.has_rule(line.rule))
            && all_below(&self.irregulars_by_stem, self.irregulars.len() as u32)
    }
}

//! Affix patterns, letter sets and irregular forms.

use grammarc_core::id::RuleId;
use grammarc_runtime::input::lexical::{Affix, Irregular, Letter, Morphology};
use grammarc_runtime::input::text::nfc;

use super::TdlContext;
use super::lexicon::fold_word;
use crate::diagnostics::{Code, Diagnostic};
use crate::grammar::checked::CheckedRule;
use crate::syntax::{self, SettingKey, ast};

/// ACE's value for `ortho-max-rules`, unless the grammar says.
const DEFAULT_MAX_RULES: u32 = 7;

/// The spelling rules with their accents composed; and as they are written, if that differs.
pub(super) fn compile(
    cx: &mut TdlContext<'_>,
    rules: &[CheckedRule],
    affixes: &[Option<&ast::WrittenAffix>],
) -> (Morphology, Option<Morphology>) {
    let lower = |set: &ast::LetterSet| {
        let written = String::from_iter(&set.letters);
        written.chars().chain(nfc(&written).chars()).map(fold).collect()
    };
    let mut morphology = Morphology {
        sets: cx.tdl.letter_sets.iter().map(lower).collect(),
        spells: affixes.iter().map(Option::is_some).collect(),
        // ACE gives up on a chain as soon as it is as long as the setting.
        max_rules: max_rules(cx).saturating_sub(1),
        ..Morphology::default()
    };
    for set in &mut morphology.sets {
        set.sort_unstable();
        set.dedup();
    }
    for (rule, affix) in
        RuleId::all().zip(affixes).filter_map(|(rule, affix)| Some((rule, (*affix)?)))
    {
        for (stem, inflected) in &affix.patterns {
            let both = letters(cx, affix, stem).zip(letters(cx, affix, inflected));
            let prefix = affix.prefix;
            morphology.affixes.extend(both.map(|(stem, inflected)| Affix {
                rule,
                prefix,
                stem,
                inflected,
            }));
        }
    }

    let suffix = cx.config.words(SettingKey::IrregularFormRuleSuffix).first();
    let suffix = suffix.map_or(String::new(), |suffix| suffix.text.to_lowercase());
    let mut capitals = Vec::new();
    for file in irregular_files(cx) {
        for line in syntax::irregs::read(file, cx.sources, cx.diagnostics) {
            cx.irregular_rules.push(line.rule.clone());
            let name = line.rule.text + &suffix;
            let Some(rule) = rules.iter().position(|rule| rule.lexical && rule.name == name) else {
                if cx.is_lost_rule(&name) {
                    continue;
                }
                cx.diagnostics.push(
                    Diagnostic::warning(
                        Code::UnknownRule,
                        format!("no lexical rule is named `{name}`"),
                    )
                    .at(line.rule.span, "this irregular form is passed over"),
                );
                continue;
            };
            // As in ACE, this makes it a spelling rule even if it has no affix.
            morphology.spells.raw[rule] = true;
            let form = line.form.text;
            let stem = line.stem.text;
            if nfc(&form) != fold_word(&form) {
                capitals.push(line.form.span);
            }
            morphology.irregulars.push(Irregular { form, rule: rule.into(), stem });
        }
    }
    if let Some(&first) = capitals.first() {
        let message =
            format!("irregular forms with capitals are never found; there are {}", capitals.len());
        let warning =
            Diagnostic::warning(Code::CapitalIrregular, message).at(first, "the first of them");
        cx.diagnostics
            .push(warning.hint("as in ACE, words are looked up in lower case; write the forms so"));
    }
    let mut written = morphology.clone();
    let mut differs = false;
    for affix in &mut morphology.affixes {
        for side in [&mut affix.stem, &mut affix.inflected] {
            let composed = compose(side, affix.prefix);
            differs |= std::mem::replace(side, composed) != *side;
        }
    }
    for word in morphology.irregulars.iter_mut().flat_map(|line| [&mut line.form, &mut line.stem]) {
        let composed = nfc(word).into_owned();
        differs |= std::mem::replace(word, composed) != *word;
    }
    [&mut morphology, &mut written].into_iter().for_each(sort_irregulars);
    (morphology, differs.then_some(written))
}

fn sort_irregulars(morphology: &mut Morphology) {
    let mut listed: Vec<_> =
        std::mem::take(&mut morphology.irregulars).into_iter().enumerate().collect();
    listed.sort_by(|a, b| a.1.form.cmp(&b.1.form));
    morphology.irregulars_by_stem = (0..listed.len() as u32).collect();
    // Generation takes the form that is listed first.
    morphology.irregulars_by_stem.sort_by_key(|&line| {
        let (place, line) = &listed[line as usize];
        (line.rule, &line.stem, place)
    });
    morphology.irregulars = listed.into_iter().map(|pair| pair.1).collect();
}

/// Without the setting, ACE reads `irregs.tab` from above the configuration's folder.
fn irregular_files(cx: &mut TdlContext<'_>) -> Vec<u32> {
    let is_set = cx.config.get(SettingKey::IrregularForms).is_some();
    let usual =
        cx.config.folder_of(SettingKey::GrammarTop).map(|folder| folder.join("../irregs.tab"));
    match usual.filter(|path| !is_set && cx.sources.is_file(path)) {
        Some(path) => {
            Vec::from_iter(cx.sources.read(&path).map_err(|error| cx.diagnostics.push(error)))
        }
        None => cx.read_files(SettingKey::IrregularForms),
    }
}

/// Words are looked up in lower case, so patterns must match them there.
fn fold(letter: char) -> char {
    letter.to_lowercase().next().unwrap_or(letter)
}

fn max_rules(cx: &mut TdlContext<'_>) -> u32 {
    let Some(value) = cx.config.words(SettingKey::OrthoMaxRules).first() else {
        return DEFAULT_MAX_RULES;
    };
    value.text.parse().unwrap_or_else(|_| {
        let error = Diagnostic::error(Code::BadSetting, "`ortho-max-rules` takes a whole number");
        cx.diagnostics.push(error.at(value.span, "not a number"));
        DEFAULT_MAX_RULES
    })
}

/// One side of a pattern, from the edge of the word inwards.
fn letters(
    cx: &mut TdlContext<'_>,
    affix: &ast::WrittenAffix,
    side: &[ast::WrittenLetter],
) -> Option<Vec<Letter>> {
    let mut letters = Vec::new();
    for &letter in side {
        let set =
            cx.tdl.letter_sets.iter().rposition(|set| set.name == letter).map(|set| set as u32);
        let (name, kind) = match (letter, set) {
            (ast::WrittenLetter::Literal(letter), _) => {
                letters.push(Letter::Literal { letter: fold(letter) });
                continue;
            }
            (ast::WrittenLetter::Set(_), Some(set)) => {
                letters.push(Letter::Variable { set });
                continue;
            }
            (ast::WrittenLetter::WildCard(_), Some(set)) => {
                letters.push(Letter::WildCard { set });
                continue;
            }
            (ast::WrittenLetter::Set(name), None) => (format!("!{name}"), "letter-set"),
            (ast::WrittenLetter::WildCard(name), None) => (format!("?{name}"), "wild-card"),
        };
        cx.diagnostics.push(
            Diagnostic::warning(Code::UnknownLetterSet, format!("`{name}` is not defined"))
                .at(affix.span, "the pattern that uses it is passed over")
                .hint(format!("define it with `%({kind} ({name} abc))`, or write `\\{name}` for the characters")),
        );
        return None;
    }
    if !affix.prefix {
        letters.reverse();
    }
    Some(letters)
}

/// Joins letters with their accents, as words are before they are analysed.
fn compose(letters: &[Letter], is_prefix: bool) -> Vec<Letter> {
    // A suffix is stored backwards.
    let turn = |mut letters: Vec<Letter>| {
        if !is_prefix {
            letters.reverse();
        }
        letters
    };
    let letters = turn(letters.to_vec());
    let literal = |letter: &Letter| match *letter {
        Letter::Literal { letter } => Some(letter),
        _ => None,
    };
    let runs = letters.chunk_by(|a, b| literal(a).and(literal(b)).is_some());
    let composed = runs.flat_map(|run| match run.iter().map(literal).collect::<Option<String>>() {
        Some(text) => nfc(&text).chars().map(|letter| Letter::Literal { letter }).collect(),
        None => run.to_vec(),
    });
    turn(composed.collect())
}

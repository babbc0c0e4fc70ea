//! The analyses of each token, and why a token has none.

use std::ops::Range;
use std::rc::Rc;

use grammarc_front::diagnostics::near;
use grammarc_runtime::{LexicalItem, ParseError, Stripping};

use super::answer::{AffixAccount, AffixFault, AffixStep, LookUpFailure, TokenAccount};
use super::inquiry::{Inquiry, MAX_CLASHES, SignTree, Tried};
use super::paradigms::{self, chain};

/// The most near spellings of a word.
const MAX_SPELLINGS: usize = 4;
/// The most strippings of a word that lead to an entry, and the most that do not.
const MAX_STRIPPINGS: usize = 24;
/// The most stems whose forms are listed for one word.
const MAX_STEMS: usize = 2;
/// The most signs that are made of each of their entries.
const MAX_SIGNS: usize = 300;
/// The most signs that rules without an affix make between two affixes.
const MAX_BETWEEN: usize = 200;
/// The most unknown words that are looked into, and the longest.
const MAX_UNKNOWN: usize = 10;
const MAX_LETTERS: usize = 80;

/// The tokens, from left to right.
pub(super) fn tokens(inquiry: &mut Inquiry<'_, '_>) -> Result<Vec<TokenAccount>, ParseError> {
    let tokens = inquiry.forest.tokens().map(|it| (it.span.start, it.span.end, it.form.to_owned()));
    let mut tokens: Vec<_> = tokens.collect();
    tokens.sort_unstable();
    tokens.dedup();
    let mut accounts = Vec::new();
    let mut unknown = 0;
    for (start, end, form) in tokens {
        let covers = |item: &LexicalItem<'_, '_>| {
            item.is_live() && item.span().start <= start && end <= item.span().end
        };
        let items = inquiry.forest.lexemes().filter(covers);
        let mut analyses: Vec<_> = items.map(|it| inquiry.lexeme(it.id()).full_name()).collect();
        analyses.sort_unstable();
        analyses.dedup();
        unknown += usize::from(analyses.is_empty());
        let failure = if !analyses.is_empty() {
            None
        } else if unknown > MAX_UNKNOWN || form.chars().count() > MAX_LETTERS {
            Some(LookUpFailure::default())
        } else {
            Some(failure(inquiry, &form, &(start..end))?)
        };
        accounts.push(TokenAccount { form, span: start..end, analyses, failure });
    }
    Ok(accounts)
}

fn failure(
    inquiry: &mut Inquiry<'_, '_>,
    word: &str,
    span: &Range<usize>,
) -> Result<LookUpFailure, ParseError> {
    let usual = inquiry.forest.strippings(word, false)?;
    let lenient = inquiry.forest.strippings(word, true)?;
    let others = lenient.iter().filter(|stripping| !usual.contains(stripping));
    let mut accounts = Vec::new();
    for stripping in usual.iter().chain(others) {
        if accounts.len() < MAX_STRIPPINGS {
            accounts.extend(put_on(inquiry, stripping, span)?);
        }
    }
    let mut failure = LookUpFailure::default();
    if accounts.is_empty() {
        failure.near_spellings = near_spellings(inquiry, word, &usual);
        accounts = with_letters_left_over(inquiry, &usual, span)?;
    }
    // The account that gets furthest is the likeliest to be the one that was meant.
    accounts.sort_by_key(|account| account.affixes.len() - account.applied);
    accounts.truncate(MAX_STRIPPINGS);
    let mut stems: Vec<&str> = Vec::new();
    for account in &accounts {
        if stems.len() < MAX_STEMS && !stems.contains(&&*account.stem) {
            stems.push(&account.stem);
            failure.paradigms.extend(paradigms::of_stem(inquiry, &account.stem, MAX_SIGNS)?);
        }
    }
    let is_lost =
        |it: &&Stripping| !it.affixes.is_empty() && inquiry.forest.entries(&it.stem).is_empty();
    let lost: Vec<_> = usual.iter().filter(is_lost).take(MAX_STRIPPINGS).collect();
    accounts.extend(lost.into_iter().map(|it| account(inquiry, it, None, 0, AffixFault::NoEntry)));
    Ok(LookUpFailure { strippings: accounts, ..failure })
}

fn near_spellings(inquiry: &Inquiry<'_, '_>, word: &str, strippings: &[Stripping]) -> Vec<String> {
    let stems = inquiry.forest.stems();
    // The slip may be in the stem of an inflected word.
    let inflected = strippings.iter().filter(|it| it.affixes.len() == 1).map(|it| &*it.stem);
    let mut texts: Vec<_> = std::iter::once(word).chain(inflected).collect();
    texts.dedup();
    let near_to = |text| near(text, stems.iter().map(String::as_str));
    let mut found: Vec<_> = texts.into_iter().take(8).flat_map(near_to).collect();
    found.sort_by_key(|pair| pair.0);
    let mut spellings = Vec::new();
    for (_, stem) in found {
        if spellings.len() < MAX_SPELLINGS && !spellings.iter().any(|known| known == stem) {
            spellings.push(stem.to_owned());
        }
    }
    spellings
}

/// The longest word that is left when letters are cut from one end of some stem. Those letters may
/// be an affix that the grammar lacks.
fn with_letters_left_over(
    inquiry: &mut Inquiry<'_, '_>,
    strippings: &[Stripping],
    span: &Range<usize>,
) -> Result<Vec<AffixAccount>, ParseError> {
    let mut stems: Vec<_> = strippings.iter().map(|it| &*it.stem).collect();
    stems.dedup();
    let mut cuts = Vec::new();
    for stem in stems.into_iter().take(8) {
        for (at, _) in stem.char_indices().skip(1) {
            let (front, back) = stem.split_at(at);
            cuts.extend([(front, back), (back, front)]);
        }
    }
    // Nearly any word starts or ends with some short one. That counts only at a hyphen or the like.
    let length = |text: &str| text.chars().count();
    let is_boundary = |letter: char| !letter.is_alphanumeric();
    cuts.retain(|(word, rest)| {
        length(word) >= length(rest).clamp(3, 4)
            || rest.starts_with(is_boundary)
            || rest.ends_with(is_boundary)
    });
    cuts.sort_by_key(|(word, rest)| (std::cmp::Reverse(length(word)), length(rest)));
    for (word, rest) in cuts {
        for stripping in inquiry.forest.strippings(word, false)? {
            for entry in inquiry.entries(&stripping.stem, span) {
                if let (applied, None) = apply(inquiry, &stripping, &entry)? {
                    let fault = AffixFault::Letters { left_over: rest.to_owned() };
                    return Ok(vec![account(inquiry, &stripping, Some(&entry), applied, fault)]);
                }
            }
        }
    }
    Ok(Vec::new())
}

/// Puts a stripping's affixes on each entry of its stem.
fn put_on(
    inquiry: &mut Inquiry<'_, '_>,
    stripping: &Stripping,
    span: &Range<usize>,
) -> Result<Vec<AffixAccount>, ParseError> {
    let mut accounts = Vec::new();
    for entry in inquiry.entries(&stripping.stem, span) {
        let (applied, fault) = apply(inquiry, stripping, &entry)?;
        let is_found =
            inquiry.forest.lexemes().any(|it| it.span() == *span && it.name() == entry.name);
        let fault = fault.unwrap_or(if applied > inquiry.forest.most_affixes() {
            AffixFault::TooManyAffixes
        } else if is_found {
            AffixFault::Filtered
        } else {
            AffixFault::TokenRefused
        });
        accounts.push(account(inquiry, stripping, Some(&entry), applied, fault));
    }
    Ok(accounts)
}

/// How many affixes can be put on an entry, and why the next cannot.
fn apply<'g>(
    inquiry: &mut Inquiry<'_, 'g>,
    stripping: &Stripping,
    entry: &Rc<SignTree<'g>>,
) -> Result<(usize, Option<AffixFault>), ParseError> {
    let mut signs = vec![entry.clone()];
    let mut stem = &stripping.stem;
    for (applied, (rule, form)) in stripping.affixes.iter().enumerate() {
        let daughters = without_affixes(inquiry, signs)?;
        let mut failures = Vec::new();
        signs = Vec::new();
        for daughter in &daughters {
            match inquiry.inflect(*rule, daughter, form, MAX_CLASHES)? {
                Ok(mother) => signs.push(mother),
                Err(tried) => failures.push(tried),
            }
        }
        let nearest = failures.into_iter().min_by_key(|tried| Tried::cost(tried));
        if let Some(tried) = nearest.filter(|_| signs.is_empty()) {
            let mut attempt = inquiry.describe(&tried, None);
            attempt.daughters[0].words.clone_from(stem);
            return Ok((applied, Some(AffixFault::Rule(attempt))));
        }
        if inquiry.forest.is_blocked(*rule, stem, form) {
            let form = inquiry.forest.spelling(*rule, stem).unwrap_or_default();
            return Ok((applied, Some(AffixFault::Irregular { form })));
        }
        stem = form;
    }
    Ok((stripping.affixes.len(), None))
}

/// Some signs, and all that the lexical rules without an affix make of them.
fn without_affixes<'g>(
    inquiry: &mut Inquiry<'_, 'g>,
    mut signs: Vec<Rc<SignTree<'g>>>,
) -> Result<Vec<Rc<SignTree<'g>>>, ParseError> {
    let mut next = 0;
    while let Some(sign) = signs.get(next).filter(|_| signs.len() < MAX_BETWEEN).cloned() {
        next += 1;
        for rule in inquiry.forest.takers(sign.part)? {
            let outline = inquiry.forest.outline(rule);
            if outline.is_lexical && !outline.spells && !chain(&sign).contains(&rule) {
                let tried = inquiry.try_rule(rule, vec![sign.clone()], 0)?;
                signs.extend(inquiry.mother(tried));
            }
        }
    }
    Ok(signs)
}

fn account(
    inquiry: &Inquiry<'_, '_>,
    stripping: &Stripping,
    entry: Option<&SignTree<'_>>,
    applied: usize,
    fault: AffixFault,
) -> AffixAccount {
    let affixes = stripping.affixes.iter().map(|(rule, form)| AffixStep {
        rule: inquiry.forest.outline(*rule).name.to_owned(),
        form: form.clone(),
    });
    AffixAccount {
        stem: stripping.stem.clone(),
        entry: entry.map(|entry| entry.name.to_owned()),
        affixes: affixes.collect(),
        applied,
        fault,
    }
}

//! The forms of a stem: what the lexical rules make of its entries.

use std::collections::{HashSet, VecDeque};
use std::ops::Range;
use std::rc::Rc;

use grammarc_runtime::{ParseError, RuleId, Trial};

use super::answer::{Paradigm, WordForm};
use super::inquiry::{Inquiry, Rebuilt, SignTree};

impl<'g> Inquiry<'_, 'g> {
    /// The entries that are just a stem, as if they lay across a span.
    pub(super) fn entries(&mut self, stem: &str, span: &Range<usize>) -> Vec<Rc<SignTree<'g>>> {
        let tree = |(name, part)| {
            let span = span.clone();
            SignTree { name, rule: None, is_lexical: true, span, daughters: Vec::new(), part }
        };
        self.forest.entries(stem).into_iter().map(tree).map(Rc::new).collect()
    }

    /// Applies a spelling rule that is to give a form, and gets past at most so many clashes.
    pub(super) fn inflect(
        &mut self,
        rule: RuleId,
        daughter: &Rc<SignTree<'g>>,
        form: &str,
        most: usize,
    ) -> Result<Rebuilt<'g>, ParseError> {
        let mut tried = self.try_rule(rule, vec![daughter.clone()], most)?;
        if let Trial::Mother(mother) = tried.trial {
            tried.trial = self.forest.try_spelling(mother, form)?;
        }
        Ok(self.mother(tried))
    }
}

/// The rules over an entry, from the inside out.
pub(super) fn chain(tree: &SignTree<'_>) -> Vec<RuleId> {
    let down = std::iter::successors(Some(tree), |tree| tree.daughters.first().map(|it| &**it));
    let mut rules: Vec<_> = down.filter_map(|tree| tree.rule).collect();
    rules.reverse();
    rules
}

/// The forms of each entry of a stem that some syntactic rule may take. At most so many signs are
/// made of each.
pub(super) fn of_stem(
    inquiry: &mut Inquiry<'_, '_>,
    stem: &str,
    most: usize,
) -> Result<Vec<Paradigm>, ParseError> {
    let entries = inquiry.entries(stem, &(0..0));
    entries.into_iter().map(|entry| of_entry(inquiry, stem, entry, most)).collect()
}

fn of_entry<'g>(
    inquiry: &mut Inquiry<'_, 'g>,
    stem: &str,
    entry: Rc<SignTree<'g>>,
    most: usize,
) -> Result<Paradigm, ParseError> {
    let mut paradigm = Paradigm {
        stem: stem.to_owned(),
        entry: entry.name.to_owned(),
        forms: Vec::new(),
        is_cut_short: false,
    };
    let mut listed = HashSet::new();
    let mut waiting = VecDeque::from([(entry, stem.to_owned())]);
    for _ in 0..most {
        let Some((tree, form)) = waiting.pop_front() else { break };
        let takers = inquiry.forest.takers(tree.part)?.into_iter();
        let takers: Vec<_> = takers.map(|rule| inquiry.forest.outline(rule)).collect();
        let rules: Vec<_> = chain(&tree).into_iter().map(|it| inquiry.forest.outline(it)).collect();
        let affixes: Vec<_> = rules.iter().filter(|it| it.spells).map(|it| it.id).collect();
        let has_room = affixes.len() < inquiry.forest.most_affixes();
        if takers.iter().any(|rule| !rule.is_lexical) && listed.insert(affixes) {
            add(&mut paradigm, &form, rules.iter().map(|it| it.name.to_owned()).collect());
        }
        for rule in takers.iter().filter(|rule| rule.is_lexical) {
            if !rule.spells && !rules.contains(rule) {
                let tried = inquiry.try_rule(rule.id, vec![tree.clone()], 0)?;
                waiting.extend(inquiry.mother(tried).map(|mother| (mother, form.clone())));
            } else if rule.spells
                && has_room
                && let Some(form) = inquiry.forest.spelling(rule.id, &form)
            {
                let mother = inquiry.inflect(rule.id, &tree, &form, 0)?;
                waiting.extend(mother.map(|mother| (mother, form)));
            }
        }
        if waiting.len() > most {
            paradigm.is_cut_short = true;
            waiting.truncate(most);
        }
    }
    paradigm.is_cut_short |= !waiting.is_empty();
    Ok(paradigm)
}

fn add(paradigm: &mut Paradigm, form: &str, chain: Vec<String>) {
    match paradigm.forms.iter_mut().find(|known| known.form == form) {
        Some(known) => known.chains.push(chain),
        None => paradigm.forms.push(WordForm { form: form.to_owned(), chains: vec![chain] }),
    }
}

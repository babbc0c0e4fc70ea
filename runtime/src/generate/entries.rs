//! The entries that an input can use: found in the semantic index, generic, or triggered.

use grammarc_core::engine::{Application, Engine};
use grammarc_core::graph::{Node, Unifier};
use grammarc_core::id::{Feature, Type};
use rustc_hash::FxHashMap;

use super::Knowledge;
use super::input::{Input, Predication};
use super::pairing::{Pairing, PredicationPattern};
use crate::base::error::ParseError;
use crate::base::names::EntryId;

/// An entry with what it covers.
pub(super) struct CandidateEntry {
    pub source: Source,
    pub pairing: Pairing,
    /// For a generic entry, how it is spelled.
    pub text: Option<String>,
    /// What a trigger rule demands of it.
    pub constraint: Option<Vec<u32>>,
}

/// An entry, and for a generic one the value that its first predication takes from the input.
#[derive(Clone, Copy)]
pub(super) struct Source {
    pub entry: EntryId,
    pub supplied: Option<Supplied>,
}

#[derive(Clone, Copy)]
pub(super) struct Supplied {
    feature: Feature,
    value: Type,
    /// What the entry has there is only a placeholder.
    overwrites: bool,
}

pub(super) struct Expanded {
    graph: Vec<u32>,
    goals: usize,
    pattern: PredicationPattern,
    /// Its words, joined by spaces.
    pub text: String,
}

/// Expands entries, and remembers them from one input to the next.
#[derive(Default)]
pub(super) struct GenerationEntries(FxHashMap<EntryId, Option<Expanded>>);

impl CandidateEntry {
    pub fn new(entry: EntryId, pairing: Pairing) -> Self {
        Self { source: Source { entry, supplied: None }, pairing, text: None, constraint: None }
    }
}

impl GenerationEntries {
    /// Clears the side table, if the entry is new.
    pub fn get(
        &mut self,
        engine: &mut Engine<'_>,
        knowledge: &Knowledge<'_>,
        entry: EntryId,
    ) -> Option<&Expanded> {
        self.0.entry(entry).or_insert_with(|| expand(engine, knowledge, entry)).as_ref()
    }

    /// An entry alone in the side table, as the lexicon has it but for a generic one's own value.
    pub fn load<'e, 'g>(
        &mut self,
        engine: &'e mut Engine<'g>,
        knowledge: &Knowledge<'_>,
        source: Source,
    ) -> Option<Application<'e, 'g>> {
        let expanded = self.get(engine, knowledge, source.entry)?;
        engine.build(|Engine { unifier, .. }| {
            let sign = unifier.load(&expanded.graph)?;
            unifier.goals.extend((1..=expanded.goals).map(|goal| sign.root(goal)));
            if let Some(Supplied { feature, value, overwrites }) = source.supplied {
                let first = *predications(unifier, knowledge, sign).first()?;
                let place = unifier.demand(first, &[feature])?;
                let is_done = match unifier.types.meet(unifier.type_of(place), value) {
                    Some(_) => unifier.constrain(place, value),
                    None => overwrites && unifier.replace(first, feature, value),
                };
                if !is_done {
                    return None;
                }
            }
            Some(sign)
        })
    }

    /// Each entry of the index whose predications all have partners, once for each pairing.
    pub fn look_up(
        &mut self,
        engine: &mut Engine<'_>,
        knowledge: &Knowledge<'_>,
        input: &Input,
    ) -> Result<Vec<CandidateEntry>, ParseError> {
        let index = &knowledge.index;
        let mut entries = Vec::new();
        for predication in &input.predications {
            let related = predication.predicate.related.iter();
            entries.extend(related.flat_map(|&predicate| index.entries(predicate)));
            let constant = predication.constant.map(|constant| engine.unifier.types.text(constant));
            entries.extend(constant.map_or(&[][..], |constant| index.entries_with(constant)));
        }
        entries.sort_unstable();
        entries.dedup();
        let is_wanted = |&predicate| {
            input.predications.iter().any(|one| one.predicate.is_related(Some(predicate)))
        };
        entries.retain(|&entry| index.predicates_of(entry).iter().all(is_wanted));
        let mut found = Vec::new();
        for entry in entries {
            let Some(expanded) = self.get(engine, knowledge, entry) else { continue };
            let pairings = expanded
                .pattern
                .pairings(input, |item, _, partner| partner.predicate.is_related(item.predicate))?;
            found.extend(pairings.into_iter().map(|pairing| CandidateEntry::new(entry, pairing)));
        }
        Ok(found)
    }

    /// The copies of some generic entries that spell a predication's constant.
    pub fn for_constant(
        &mut self,
        engine: &mut Engine<'_>,
        knowledge: &Knowledge<'_>,
        input: &Input,
        number: usize,
        generics: &[EntryId],
    ) -> Result<Vec<CandidateEntry>, ParseError> {
        let Predication { predicate, constant, .. } = &input.predications[number];
        let Some(value) = *constant else { return Ok(Vec::new()) };
        let text = engine.unifier.types.text(value).to_owned();
        let mut found = Vec::new();
        for &entry in generics {
            let Some(expanded) = self.get(engine, knowledge, entry) else { continue };
            let overwrites = knowledge.setup.generics.contains(&entry);
            let supplied = Supplied { feature: knowledge.semantics.constant, value, overwrites };
            let first = expanded.pattern.items.first().and_then(|first| first.predicate);
            if first.is_some_and(|first| predicate.own.contains(&first)) {
                found.extend(expanded.copies(entry, input, number, supplied, &text)?);
            }
        }
        Ok(found)
    }

    /// The generic entries for a predicate that no entry has: `_blicks/NNS_u_unknown`, which has a
    /// word form and its tag, or `_blick_n_1`, which has a stem and its part of speech.
    pub fn for_predicate(
        &mut self,
        engine: &mut Engine<'_>,
        knowledge: &Knowledge<'_>,
        input: &Input,
        number: usize,
    ) -> Result<Vec<CandidateEntry>, ParseError> {
        let setup = knowledge.setup;
        let name = &input.predications[number].predicate.name;
        let Some((word, tag, part_of_speech)) = take_apart(name) else { return Ok(Vec::new()) };
        let named = setup.generics_by_part_of_speech.iter().filter(|pair| pair.0 == part_of_speech);
        let mut generics: Vec<_> = named.map(|pair| pair.1).collect();
        // Of the other generic entries, one that has a predicate is for names or numbers.
        let overwrites = !generics.is_empty();
        if !overwrites {
            generics.clone_from(&knowledge.settings.generics);
        }
        let value = engine.unifier.types.intern(name);
        let supplied = Supplied { feature: knowledge.semantics.predicate, value, overwrites };
        let mut found = Vec::new();
        for entry in generics {
            let Some(expanded) = self.get(engine, knowledge, entry) else { continue };
            let unifier = &engine.unifier;
            let wanted = unifier.type_in(&expanded.graph, &setup.tag_path);
            let wanted =
                wanted.filter(|&ty| unifier.types.is_string(ty)).map(|ty| unifier.types.text(ty));
            let is_tagged =
                |tag: &str| wanted.is_some_and(|wanted| wanted.eq_ignore_ascii_case(tag));
            if setup.tag_path.is_empty() || tag.is_none_or(is_tagged) {
                let text = word.replace('+', " ");
                found.extend(expanded.copies(entry, input, number, supplied, &text)?);
            }
        }
        Ok(found)
    }
}

impl Expanded {
    /// The pairings of a generic entry in which its first predication is the input's `number`.
    fn copies(
        &self,
        entry: EntryId,
        input: &Input,
        number: usize,
        supplied: Supplied,
        text: &str,
    ) -> Result<Vec<CandidateEntry>, ParseError> {
        let Some(first) = self.pattern.items.first() else { return Ok(Vec::new()) };
        let pairings = self.pattern.pairings(input, |item, other, partner| {
            if std::ptr::eq(item, first) {
                other == number
            } else {
                partner.predicate.is_related(item.predicate)
            }
        })?;
        let copy = |pairing| CandidateEntry {
            source: Source { entry, supplied: Some(supplied) },
            text: Some(text.to_owned()),
            ..CandidateEntry::new(entry, pairing)
        };
        Ok(pairings.into_iter().map(copy).collect())
    }
}

/// The word, the tag and the part of speech of a surface predicate.
fn take_apart(predicate: &str) -> Option<(&str, Option<&str>, &str)> {
    let fields = predicate.strip_prefix('_')?;
    let fields = fields.strip_suffix("_rel").unwrap_or(fields);
    if let Some((word, tag)) =
        fields.strip_suffix("_u_unknown").and_then(|rest| rest.rsplit_once('/'))
    {
        return Some((word, Some(tag), "u"));
    }
    let mut fields = fields.split('_');
    Some((fields.next().filter(|word| !word.is_empty())?, None, fields.next().unwrap_or("")))
}

/// The predications of an entry.
pub(super) fn predications(
    unifier: &mut Unifier<'_>,
    knowledge: &Knowledge<'_>,
    sign: Node,
) -> Vec<Node> {
    knowledge.setup.paths.items(unifier, sign, &knowledge.setup.paths.in_entry)
}

fn expand(engine: &mut Engine<'_>, knowledge: &Knowledge<'_>, entry: EntryId) -> Option<Expanded> {
    let definition = knowledge.lexicon.entry(entry);
    let how = engine.copying();
    let unifier = &mut engine.unifier;
    unifier.clear();
    let sign = unifier.fresh(definition.ty)?;
    unifier.describe(sign, definition.description).ok()?;
    let items = predications(unifier, knowledge, sign);
    let mut pattern =
        PredicationPattern::new(unifier, knowledge.semantics, &knowledge.index, &items);
    // A generic entry's own constant is only a placeholder.
    let first = pattern.items.first_mut().filter(|_| knowledge.setup.generics.contains(&entry));
    first.into_iter().for_each(|first| first.constant = None);
    let words = knowledge.setup.paths.words(unifier, sign, &knowledge.settings.orth_path);
    let text = words.iter().map(|&word| unifier.types.text(word)).collect::<Vec<_>>().join(" ");
    let roots = [&[sign], &unifier.goals[..]].concat();
    Some(Expanded { graph: unifier.canonical(&roots, how)?, goals: roots.len() - 1, pattern, text })
}

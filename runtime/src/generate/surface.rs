//! From the words of a tree to its string.

use grammarc_core::engine::Engine;
use grammarc_core::forest::Source;
use grammarc_core::graph::Stored;
use grammarc_core::id::LeafId;
use rustc_hash::FxHashMap;

use super::Knowledge;
use super::words::Word;
use crate::base::error::{Limit, ParseError};
use crate::input::stencil::Stencilled;
use crate::input::tokens::mapping::{Mapper, MappingPhase};
use crate::results::unpack::{Replayer, Tree};

/// Makes strings.
pub(crate) struct Speller<'g> {
    /// If the grammar has post-generation mapping rules.
    mapper: Option<Mapper<'g>>,
    /// The signs of the input's words, with their spellings written in.
    signs: FxHashMap<LeafId, Stored>,
}

/// The words of a tree, in order.
pub(crate) fn leaves(replayer: &Replayer<'_, '_>, tree: Tree) -> Vec<LeafId> {
    let mut leaves = Vec::with_capacity(16);
    let mut stack = Vec::with_capacity(16);
    stack.push(tree);
    while let Some(tree) = stack.pop() {
        if let Source::Leaf(leaf) = replayer.forest.derivations[tree.derivation].source() {
            leaves.push(leaf);
        }
        let daughters = tree.daughters.into_iter().rev().filter_map(|instance| instance.some());
        stack.extend(daughters.map(|instance| replayer.instances[instance].tree));
    }
    leaves
}

impl<'g> Speller<'g> {
    pub fn new(knowledge: &Knowledge<'g>) -> Self {
        let setup = knowledge.setup;
        let new = || Mapper::new(MappingPhase::Tokens, &setup.mapping, setup.jumps.clone());
        Self { mapper: (!setup.mapping.rules.is_empty()).then(new), signs: FxHashMap::default() }
    }

    /// Starts on a new input.
    pub fn start(&mut self) {
        self.signs.clear();
    }

    /// The string of some words. Clears the side table.
    pub fn spell(
        &mut self,
        replayer: &mut Replayer<'_, 'g>,
        knowledge: &Knowledge<'g>,
        words: &[Word],
        leaves: &[LeafId],
    ) -> Result<String, ParseError> {
        let text = |leaf: &LeafId| &*words[leaf.index()].text;
        let Some(mapper) = &mut self.mapper else {
            return Ok(tidy(&leaves.iter().map(text).collect::<Vec<_>>().join(" ")));
        };
        let engine = &mut *replayer.engine;
        mapper.start(leaves.len() as u32);
        for (start, leaf) in (0..).zip(leaves) {
            let known = self.signs.get(leaf).copied();
            let graph = replayer.lexemes[*leaf].graph(&mut engine.store);
            let new = || spelled(engine, knowledge, graph, text(leaf));
            let sign = known.or_else(new).ok_or(ParseError::Limit(Limit::Structure))?;
            self.signs.insert(*leaf, sign);
            mapper.add(engine, Stencilled::plain(sign), start, start + 1);
        }
        mapper.run(engine)?;
        let (items, _) = mapper.finish();
        let mut surface = String::new();
        let mut at = 0;
        // Where the rules have left alternatives, the first is taken.
        while let Some(&(_, sign, _, end)) = items.iter().find(|item| item.2 == at && item.3 > at) {
            let sign = sign.filled(&mut engine.store);
            append_words(engine, knowledge, sign, &mut surface);
            at = end;
        }
        Ok(surface)
    }
}

/// A sign whose orthography is a list of the words of a text.
fn spelled(
    engine: &mut Engine<'_>,
    knowledge: &Knowledge<'_>,
    sign: Stored,
    text: &str,
) -> Option<Stored> {
    let settings = knowledge.settings;
    let written = engine.build(|engine| {
        let sign = engine.load(sign)?;
        let unifier = &mut engine.unifier;
        let cons = unifier.types.tables.introducer(settings.first)?;
        let (&last, above) = settings.orth_path.split_last()?;
        let mut holder = unifier.demand(sign, above)?;
        let mut feature = last;
        for word in text.split(' ') {
            let word = unifier.types.intern(word);
            let own = unifier.type_at(holder, &[feature]);
            if own.is_none_or(|own| !unifier.types.subsumes(cons, own)) {
                unifier.replace(holder, feature, cons);
            }
            (holder, feature) = (unifier.arc(holder, feature)?, settings.rest);
            unifier.replace(holder, settings.first, word);
        }
        unifier.replace(holder, feature, settings.null);
        Some(sign)
    });
    written?.finish()?.save_whole()
}

fn append_words(
    engine: &Engine<'_>,
    knowledge: &Knowledge<'_>,
    sign: Stored,
    surface: &mut String,
) {
    let settings = knowledge.settings;
    let unifier = &engine.unifier;
    let mut path = [&settings.orth_path[..], &[settings.first]].concat();
    while let Some(word) = unifier.type_in(engine.store.get(sign), &path) {
        if unifier.types.is_string(word) {
            surface.extend([if surface.is_empty() { "" } else { " " }, unifier.types.text(word)]);
        }
        path.insert(path.len() - 1, settings.rest);
    }
}

/// What ACE does for a grammar without mapping rules: a capital, and no space after a hyphen or
/// before a clitic.
fn tidy(words: &str) -> String {
    let mut surface = String::with_capacity(words.len());
    let mut has_begun = false;
    for (at, letter) in words.char_indices() {
        let is_clitic = || {
            words[at + 1..]
                .strip_prefix('\'')
                .is_some_and(|rest| !rest.is_empty() && !rest.starts_with(' '))
        };
        match letter {
            ' ' if words[..at].ends_with('-') || is_clitic() => {}
            '_' => surface.push(' '),
            _ if !has_begun && letter.is_alphanumeric() => {
                has_begun = true;
                // A letter such as ß has no capital of its own.
                let mut capital = letter.to_uppercase();
                surface.extend(if capital.len() == 1 { capital.next() } else { Some(letter) });
            }
            _ => surface.push(letter),
        }
    }
    surface
}

#[cfg(test)]
mod tests {
    use super::tidy;

    #[test]
    fn a_string_is_tidied_as_in_ace() {
        assert_eq!(tidy("(éa non- stop kim 's ' ice_cream"), "(Éa non-stop kim's ' ice cream");
        assert_eq!(tidy("3m x"), "3m x");
    }
}

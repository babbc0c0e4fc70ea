//! Entries as structures, with their tokens unified in.

use grammarc_core::engine::Engine;
use grammarc_core::graph::{Node, Stored};
use grammarc_core::map::Map;

use super::{Lexicon, LexiconSettings};
use crate::base::names::EntryId;

/// An entry that has been used.
struct Expanded {
    graph: Vec<u32>,
    goals: usize,
    /// What it demands of its first token. Most tokens fail on that, which is far smaller.
    token: Option<Vec<u32>>,
}

/// Expands each entry when it is first used.
pub(super) struct Entries<'g> {
    lexicon: Lexicon<'g>,
    settings: &'g LexiconSettings,
    disabled: Vec<EntryId>,
    expanded: Map<EntryId, Expanded>,
}

impl<'g> Entries<'g> {
    pub fn new(
        lexicon: Lexicon<'g>,
        settings: &'g LexiconSettings,
        disabled: Vec<EntryId>,
    ) -> Self {
        Self { lexicon, settings, disabled, expanded: Map::default() }
    }

    fn expand(&self, engine: &mut Engine<'g>, entry: EntryId) -> Option<Expanded> {
        let definition = self.lexicon.entry(entry);
        let how = engine.copying();
        let unifier = &mut engine.unifier;
        let root = unifier.fresh(definition.ty)?;
        unifier.describe(root, definition.description).ok()?;
        let roots = [&[root], &unifier.goals[..]].concat();
        let graph = unifier.canonical(&roots, how)?;
        let path = [&self.settings.tokens_path[..], &[self.settings.first]].concat();
        let token = (path.len() > 1)
            .then(|| unifier.load(&graph).and_then(|root| unifier.path(root, &path)))
            .flatten();
        let token = token.and_then(|token| unifier.canonical(&[token], how));
        unifier.clear();
        Some(Expanded { graph, goals: roots.len() - 1, token })
    }

    /// Loads an entry, and unifies in the structures of its tokens. A `form` replaces its first word.
    pub fn instantiate(
        &mut self,
        engine: &mut Engine<'g>,
        entry: EntryId,
        tokens: &[Stored],
        form: Option<&str>,
    ) -> Option<Node> {
        let settings = self.settings;
        if self.disabled.contains(&entry) {
            return None;
        }
        if self.expanded.get(&entry).is_none() {
            let expanded = self.expand(engine, entry)?;
            self.expanded.add(entry, expanded);
        }
        let Expanded { graph, goals, token } = &self.expanded[&entry];
        if let Some((wanted, &token)) = token.as_ref().zip(tokens.first()) {
            let wanted = engine.unifier.load(wanted)?;
            let token = engine.load(token)?;
            if !engine.unifier.unify(wanted, token) {
                return None;
            }
        }
        engine.unifier.clear();
        let root = engine.unifier.load(graph)?;
        engine.unifier.goals.extend((1..=*goals).map(|goal| root.root(goal)));
        let mut list = None;
        let mut last = None;
        for &graph in tokens.iter().filter(|_| !settings.tokens_path.is_empty()) {
            let token = engine.load(graph)?;
            let unifier = &mut engine.unifier;
            list = Some(match list {
                Some(list) => unifier.demand(list, &[settings.rest])?,
                None => unifier.demand(root, &settings.tokens_path)?,
            });
            let place = unifier.demand(list?, &[settings.first])?;
            if !unifier.unify(place, token) {
                return None;
            }
            last = Some(token);
        }
        if let Some(list) = list {
            let end = engine.unifier.demand(list, &[settings.rest])?;
            if !engine.unifier.constrain(end, settings.null) {
                return None;
            }
        }
        if let Some(form) = form {
            let form = engine.unifier.types.intern(form);
            if let Some(orth) = engine.unifier.path(root, &settings.orth_path) {
                engine.unifier.replace(orth, settings.first, form);
            }
        }
        if let Some(token) = last.filter(|_| !settings.last_token_path.is_empty()) {
            let place = engine.unifier.demand(root, &settings.last_token_path)?;
            if !engine.unifier.unify(place, token) {
                return None;
            }
        }
        Some(root)
    }
}

//! A token as a feature structure, and back.

use grammarc_core::engine::Engine;
use grammarc_core::graph::{Node, Stored, Unifier};
use grammarc_core::id::{Feature, Type};

use crate::input::lexical::TokenEdge;
use crate::input::text::Token;

/// Where a token's structure has its parts. A path that the grammar does not give is empty.
#[derive(Clone, Debug, Default)]
pub struct TokenPaths {
    /// The type of tokens.
    pub ty: Type,
    /// To the text.
    pub form: Vec<Feature>,
    /// To the first character's position.
    pub from: Vec<Feature>,
    /// To the position after the last character.
    pub to: Vec<Feature>,
    /// To the start of the difference list of identifiers.
    pub ids: Vec<Feature>,
    /// To its end.
    pub ids_end: Vec<Feature>,
    /// To the list of tags.
    pub tags: Vec<Feature>,
    /// To the list of their probabilities.
    pub probabilities: Vec<Feature>,
    /// The feature for a list's first item.
    pub first: Feature,
    /// The feature for the rest of a list.
    pub rest: Feature,
    /// The type of the empty list.
    pub null: Type,
}

fn put(unifier: &mut Unifier<'_>, node: Node, path: &[Feature], text: &str) -> Option<()> {
    if path.is_empty() {
        return Some(());
    }
    let place = unifier.demand(node, path)?;
    let string = unifier.types.intern(text);
    unifier.constrain(place, string).then_some(())
}

impl TokenPaths {
    /// The structure of a token, unless the grammar's types forbid it.
    pub(super) fn build(&self, engine: &mut Engine<'_>, token: &Token) -> Option<Stored> {
        engine.build(|engine| self.describe(&mut engine.unifier, token))?.finish()?.save_whole()
    }

    fn describe(&self, unifier: &mut Unifier<'_>, token: &Token) -> Option<Node> {
        let root = unifier.fresh(self.ty)?;
        put(unifier, root, &self.form, &token.form)?;
        put(unifier, root, &self.from, &token.from.to_string())?;
        put(unifier, root, &self.to, &token.to.to_string())?;
        if !self.ids.is_empty() {
            let tail = self.list(unifier, root, &self.ids, [&*token.id.to_string()])?;
            let end = unifier.demand(root, &self.ids_end)?;
            if !unifier.unify(tail, end) {
                return None;
            }
        }
        for (column, path) in [&self.tags, &self.probabilities].into_iter().enumerate() {
            if !path.is_empty() {
                let texts = token.tags.iter().map(|(tag, chance)| &**[tag, chance][column]);
                let tail = self.list(unifier, root, path, texts)?;
                if !unifier.constrain(tail, self.null) {
                    return None;
                }
            }
        }
        Some(root)
    }

    /// Writes strings into the list at a path, and returns what follows them.
    fn list<'a>(
        &self,
        unifier: &mut Unifier<'_>,
        root: Node,
        path: &[Feature],
        texts: impl IntoIterator<Item = &'a str>,
    ) -> Option<Node> {
        texts.into_iter().try_fold(unifier.demand(root, path)?, |list, text| {
            put(unifier, list, &[self.first], text)?;
            unifier.demand(list, &[self.rest])
        })
    }

    /// The lattice's edge for a mapped token.
    pub(super) fn read(
        &self,
        engine: &Engine<'_>,
        graph: Stored,
        start: u32,
        end: u32,
    ) -> Option<TokenEdge> {
        let unifier = &engine.unifier;
        let text = |path| Some(unifier.types.text(unifier.type_in(engine.store.get(graph), path)?));
        let number = |path| text(path)?.parse().ok();
        let span = number(&self.from).zip(number(&self.to));
        let form = text(&self.form)?.to_owned();
        Some(TokenEdge { form, start, end, span, graph: Some(graph), rules: None })
    }
}

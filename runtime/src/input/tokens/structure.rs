//! A token as a feature structure, and back.

use grammarc_core::engine::Engine;
use grammarc_core::graph::{Node, Unifier};
use grammarc_core::id::{Feature, Type};

use crate::input::lexical::TokenEdge;
use crate::input::stencil::{Stencil, Stencilled, StepCache};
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

fn put(unifier: &mut Unifier<'_>, node: Node, path: &[Feature], string: Type) -> Option<()> {
    if path.is_empty() {
        return Some(());
    }
    let place = unifier.demand(node, path)?;
    unifier.constrain(place, string).then_some(())
}

impl TokenPaths {
    /// The structure of a token, unless the grammar's types forbid it.
    pub(super) fn build(
        &self,
        engine: &mut Engine<'_>,
        cache: &mut StepCache<Stencil>,
        token: &Token,
    ) -> Option<Stencilled> {
        let types = &mut engine.unifier.types;
        let mut strings = vec![types.intern(&token.form)];
        let numbers = [token.from.into(), token.to.into(), i64::from(token.id)];
        strings.extend(numbers.map(|number| types.intern(&number.to_string())));
        strings
            .extend(token.tags.iter().flat_map(|tag| [&tag.0, &tag.1]).map(|it| types.intern(it)));
        cache.ask([token.tags.len() as u32, 0]);
        cache.strings(strings);
        let (stencil, strings) = cache.answer(engine, &mut |engine, given| {
            let built = engine.build(|engine| self.describe(&mut engine.unifier, given.strings));
            let graph = built?.finish()?.save_whole()?;
            Some(given.result(&mut engine.store, graph))
        });
        Some(stencil?.with(&mut engine.store, strings))
    }

    /// `strings` has the form, its two positions, its number, and then each tag with its probability.
    fn describe(&self, unifier: &mut Unifier<'_>, strings: &[Type]) -> Option<Node> {
        let (&[form, from, to, id], tags) = strings.split_first_chunk()?;
        let root = unifier.fresh(self.ty)?;
        put(unifier, root, &self.form, form)?;
        put(unifier, root, &self.from, from)?;
        put(unifier, root, &self.to, to)?;
        if !self.ids.is_empty() {
            let tail = self.list(unifier, root, &self.ids, [id])?;
            let end = unifier.demand(root, &self.ids_end)?;
            if !unifier.unify(tail, end) {
                return None;
            }
        }
        for (column, path) in [&self.tags, &self.probabilities].into_iter().enumerate() {
            if !path.is_empty() {
                let tail = self.list(unifier, root, path, tags.chunks(2).map(|tag| tag[column]))?;
                if !unifier.constrain(tail, self.null) {
                    return None;
                }
            }
        }
        Some(root)
    }

    /// Writes strings into the list at a path, and returns what follows them.
    fn list(
        &self,
        unifier: &mut Unifier<'_>,
        root: Node,
        path: &[Feature],
        strings: impl IntoIterator<Item = Type>,
    ) -> Option<Node> {
        strings.into_iter().try_fold(unifier.demand(root, path)?, |list, string| {
            put(unifier, list, &[self.first], string)?;
            unifier.demand(list, &[self.rest])
        })
    }

    /// The lattice's edge for a mapped token.
    pub(super) fn read(
        &self,
        engine: &Engine<'_>,
        graph: Stencilled,
        start: u32,
        end: u32,
    ) -> Option<TokenEdge> {
        let text = |path| {
            let value = engine.unifier.type_in(engine.store.get(graph.stencil), path)?;
            Some(engine.unifier.types.text(graph.value(&engine.store, value)))
        };
        let number = |path| text(path)?.parse().ok();
        let span = number(&self.from).zip(number(&self.to));
        let form = text(&self.form)?.to_owned();
        Some(TokenEdge { form, start, end, span, graph: Some(graph), rules: None })
    }
}

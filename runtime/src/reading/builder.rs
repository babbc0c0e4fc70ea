//! The last checks on a whole tree, and the making of its reading.

use super::tree::TreeBuilder;
use super::{Graph, Reading};
use crate::engine::Stored;
use crate::error::{Limit, ParseError};
use crate::grammar::Grammar;
use crate::graph::{Node, Unifier};
use crate::parser::Options;
use crate::plan::Root;
use crate::semantics::{Extractor, Mrs};
use crate::unpack::{Replayer, Tree};

/// Turns whole trees into readings.
pub(crate) struct ReadingBuilder<'g> {
    semantics: Option<Extractor<'g>>,
    trees: TreeBuilder<'g>,
    structures: bool,
    snapshot: Vec<u32>,
}

/// A tree that has passed every check.
struct Accepted<'g> {
    sign: Node,
    root: &'g Root,
    /// Its MRS, if the checks needed that.
    mrs: Option<Mrs<'g>>,
}

impl<'g> ReadingBuilder<'g> {
    pub fn new(grammar: &'g Grammar, options: &Options) -> Self {
        Self {
            semantics: grammar.semantics.as_ref().map(|setup| Extractor::new(grammar, setup)),
            trees: TreeBuilder::new(grammar.labels.as_ref().filter(|_| options.labels)),
            structures: options.structures,
            snapshot: Vec::new(),
        }
    }

    /// Starts on a new sentence.
    pub fn start(&mut self) {
        self.trees.start();
    }

    /// Drops all that refers to shared trees or strings that are not the image's.
    pub fn forget(&mut self) {
        self.semantics.iter_mut().for_each(Extractor::forget);
    }

    /// Whether a tree is a reading.
    pub fn accepts(
        &mut self,
        replayer: &mut Replayer<'_, 'g>,
        tree: Tree,
    ) -> Result<Option<()>, ParseError> {
        Ok(self.check(replayer, tree)?.map(|_| ()))
    }

    /// The reading of a tree, if it is one.
    pub fn build(
        &mut self,
        replayer: &mut Replayer<'_, 'g>,
        tree: Tree,
    ) -> Result<Option<Reading<'g>>, ParseError> {
        let Some(Accepted { sign, root, mrs }) = self.check(replayer, tree)? else {
            return Ok(None);
        };
        let engine = &mut *replayer.engine;
        let grammar = engine.grammar;
        let mrs = mrs.or_else(|| self.semantics.as_mut()?.extract(&mut engine.unifier, sign));
        let graph =
            self.structures.then(|| Graph::new(grammar, &mut engine.unifier, sign)).flatten();
        let kept = self.trees.wants_labels().then(|| engine.keep(sign, engine.copying())).flatten();
        if engine.unifier.fault.is_some() {
            return Err(ParseError::Limit(Limit::Structure));
        }
        let mut derivation = self.trees.build(replayer, tree, kept.unwrap_or(Stored::EMPTY));
        let score = grammar.model().map(|model| {
            let scores = model.score_tree(grammar, derivation.root());
            derivation.nodes.iter_mut().zip(&scores).for_each(|(node, &score)| node.score = score);
            scores[0]
        });
        Ok(Some(Reading { derivation, mrs, graph, score, root: &root.name }))
    }

    /// Replays a tree, finds a start symbol for it, and checks its idioms.
    fn check(
        &mut self,
        replayer: &mut Replayer<'_, 'g>,
        tree: Tree,
    ) -> Result<Option<Accepted<'g>>, ParseError> {
        let Some(sign) = replayer.finish(tree)? else { return Ok(None) };
        let unifier = &mut replayer.engine.unifier;
        self.snapshot.clear();
        self.snapshot.extend_from_slice(unifier.snapshot());
        // A start symbol only tests: it leaves no trace in the structure.
        let unifies = |unifier: &mut Unifier<'_>, graph: &[u32]| {
            let unifies = unifier.load(graph).is_some_and(|root| unifier.unify(sign, root));
            unifier.restore(&self.snapshot);
            unifies
        };
        let mut roots = replayer.engine.roots.iter();
        let Some(&root) = roots.find(|root| unifies(unifier, &root.graph)) else { return Ok(None) };

        let checked = self.semantics.as_mut().filter(|with| !with.setup().idioms.is_empty());
        let Some(semantics) = checked else { return Ok(Some(Accepted { sign, root, mrs: None })) };
        let (setup, mrs) = (semantics.setup(), semantics.extract(unifier, sign));
        let is_sound = mrs.as_ref().is_none_or(|mrs| {
            !mrs.has_idiom_parts()
                || setup.non_idiom.as_ref().is_some_and(|graph| unifies(unifier, graph))
                || mrs.is_licensed(&setup.idioms, &unifier.types)
        });
        Ok(is_sound.then_some(Accepted { sign, root, mrs }))
    }
}

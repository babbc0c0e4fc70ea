//! The last checks on a whole tree, and the making of its reading.

use grammarc_core::graph::{Checkpoint, Node, Unifier};
use grammarc_core::plan::Root;

use super::scores::Scorer;
use super::tree::{Labeller, TreeBuilder};
use super::{Graph, Reading};
use crate::base::error::{Limit, ParseError};
use crate::meaning::extract::Mrs;
use crate::meaning::semanticist::Semanticist;
use crate::results::unpack::{Replayer, Tree};

/// Turns whole trees into readings.
pub(crate) struct ReadingBuilder<'g> {
    semantics: Option<Box<dyn Semanticist<'g> + 'g>>,
    trees: TreeBuilder<'g>,
    structures: bool,
    scorer: Option<Scorer<'g>>,
    checkpoint: Checkpoint,
}

/// What goes into a reading.
pub(crate) struct ReadingSetup<'g> {
    pub semantics: Option<Box<dyn Semanticist<'g> + 'g>>,
    /// Present if nodes are to carry their labels.
    pub labeller: Option<Labeller<'g>>,
    pub scorer: Option<Scorer<'g>>,
    pub structures: bool,
}

/// A tree that has passed every check.
struct Accepted<'g> {
    sign: Node,
    root: &'g str,
    /// Its MRS, if the checks needed that.
    mrs: Option<Mrs<'g>>,
}

impl<'g> ReadingBuilder<'g> {
    pub fn new(setup: ReadingSetup<'g>) -> Self {
        let ReadingSetup { semantics, labeller, scorer, structures } = setup;
        Self {
            semantics,
            trees: TreeBuilder::new(labeller),
            structures,
            scorer,
            checkpoint: Checkpoint::default(),
        }
    }

    /// Starts on a new sentence.
    pub fn start(&mut self) {
        self.trees.start();
    }

    /// Whether a whole sign is a reading.
    pub fn accepts(
        &mut self,
        replayer: &mut Replayer<'_, 'g>,
        _: Tree,
        sign: Node,
    ) -> Result<Option<()>, ParseError> {
        Ok(self.check(replayer, sign)?.map(|_| ()))
    }

    /// The start symbol of a whole sign, if it is a reading.
    pub fn root_of(
        &mut self,
        replayer: &mut Replayer<'_, 'g>,
        sign: Node,
    ) -> Result<Option<&'g str>, ParseError> {
        Ok(self.check(replayer, sign)?.map(|accepted| accepted.root))
    }

    /// The reading of a whole sign, if it is one.
    pub fn build(
        &mut self,
        replayer: &mut Replayer<'_, 'g>,
        tree: Tree,
        sign: Node,
    ) -> Result<Option<Reading<'g>>, ParseError> {
        self.check(replayer, sign)?
            .map(|accepted| self.make(replayer, tree, accepted, 0))
            .transpose()
    }

    /// The reading of a generated sign, if a start symbol accepts it and its MRS passes a test. As
    /// in ACE, idioms are not checked.
    #[cfg(feature = "generation")]
    pub fn realise(
        &mut self,
        replayer: &mut Replayer<'_, 'g>,
        tree: Tree,
        sign: Node,
        mut passes: impl FnMut(&Unifier<'_>, &Mrs<'g>) -> bool,
    ) -> Result<Option<Reading<'g>>, ParseError> {
        let Some(root) = self.find_root(replayer, sign) else { return Ok(None) };
        let unifier = &mut replayer.engine.unifier;
        let Some(semantics) = &mut self.semantics else { return Ok(None) };
        let Some(mrs) = semantics.extract(unifier, sign) else { return Ok(None) };
        if !passes(unifier, &mrs) {
            // The input may be what a parse gave, after the cleanup rules.
            if !semantics.has_cleanup() {
                return Ok(None);
            }
            let mut cleaned = mrs.clone();
            semantics.clean(unifier, &mut cleaned)?;
            if !passes(unifier, &cleaned) {
                return Ok(None);
            }
        }
        let mrs = Some(mrs);
        let mut reading = self.make(replayer, tree, Accepted { sign, root, mrs }, 0)?;
        reading.derivation.place_words();
        Ok(Some(reading))
    }

    /// The name of the first start symbol that accepts a sign.
    #[cfg(feature = "generation")]
    fn find_root(&mut self, replayer: &mut Replayer<'_, 'g>, sign: Node) -> Option<&'g str> {
        let unifier = &mut replayer.engine.unifier;
        unifier.save(&mut self.checkpoint);
        let root = replayer.engine.roots.iter().find(|root| {
            let unifies = root.accepts(unifier, sign);
            unifier.restore(&self.checkpoint);
            unifies
        });
        root.map(|root| &*root.name)
    }

    /// The reading of any sign, whose tree starts at a vertex.
    pub fn fragment(
        &mut self,
        replayer: &mut Replayer<'_, 'g>,
        tree: Tree,
        sign: Node,
        start: u32,
    ) -> Result<Reading<'g>, ParseError> {
        self.make(replayer, tree, Accepted { sign, root: "", mrs: None }, start)
    }

    fn make(
        &mut self,
        replayer: &mut Replayer<'_, 'g>,
        tree: Tree,
        accepted: Accepted<'g>,
        start: u32,
    ) -> Result<Reading<'g>, ParseError> {
        let Accepted { sign, root, mrs } = accepted;
        let engine = &mut *replayer.engine;
        let names = replayer.names;
        let mut mrs = mrs.or_else(|| self.semantics.as_mut()?.extract(&mut engine.unifier, sign));
        if let Some((mrs, semantics)) = mrs.as_mut().zip(self.semantics.as_mut()) {
            semantics.clean(&mut engine.unifier, mrs)?;
        }
        let graph = self.structures.then(|| Graph::new(names, &mut engine.unifier, sign)).flatten();
        let kept = self.trees.wants_labels().then(|| engine.save(sign, engine.copying())).flatten();
        if engine.unifier.fault.is_some() {
            return Err(ParseError::Limit(Limit::Structure));
        }
        let mut derivation = self.trees.build(replayer, tree, kept.unwrap_or_default(), start);
        let weight = replayer.model_weight();
        let score = self.scorer.as_ref().map(|scorer| scorer.score(&mut derivation, weight));
        Ok(Reading { derivation, mrs, graph, score, root })
    }

    /// Finds a start symbol for a sign, and checks its idioms.
    fn check(
        &mut self,
        replayer: &mut Replayer<'_, 'g>,
        sign: Node,
    ) -> Result<Option<Accepted<'g>>, ParseError> {
        let unifier = &mut replayer.engine.unifier;
        unifier.save(&mut self.checkpoint);
        // A start symbol only tests: it leaves no trace in the structure.
        let unifies = |unifier: &mut Unifier<'_>, root: &Root| {
            let unifies = root.accepts(unifier, sign);
            unifier.restore(&self.checkpoint);
            unifies
        };
        let mut roots = replayer.engine.roots.iter();
        let Some(root) = roots.find(|root| unifies(unifier, root)) else { return Ok(None) };
        let root = &*root.name;

        let checked = self.semantics.as_mut().filter(|semantics| semantics.has_idioms());
        let Some(semantics) = checked else { return Ok(Some(Accepted { sign, root, mrs: None })) };
        let mrs = semantics.extract(unifier, sign);
        let is_sound = match mrs.as_ref().filter(|mrs| mrs.has_idiom_parts()) {
            Some(mrs) => {
                // The checkpoint is older than the nodes that the extractor still points at.
                let is_plain = |root: &Root| unifier.trial(|unifier| root.accepts(unifier, sign));
                semantics.non_idiom().is_some_and(is_plain) || semantics.licenses(unifier, mrs)?
            }
            None => true,
        };
        Ok(is_sound.then_some(Accepted { sign, root, mrs }))
    }
}

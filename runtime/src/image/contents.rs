//! What a loaded grammar consists of, as the stages, the compiler and the tools see it.

use grammarc_core::engine::Engine;
use grammarc_core::graph::Unifier;
use grammarc_core::id::{Feature, Type};
use grammarc_core::plan::{Backend, Passes, Plan};
use grammarc_core::types::TypeTables;

use super::stages;
use super::{AddedEntry, Hints, Sections};
use crate::base::container::{Image, ImageError};
use crate::base::error::ParseError;
use crate::base::limits::Limits;
use crate::base::names::{EntryId, Names};
use crate::base::passes::Pass;
use crate::input::lexical::{LexicalParser, Lexicon, Morphology, PatternEntry};
use crate::meaning::semanticist::Semanticist;
use crate::parse::goals::{Procedure, Relation};
use crate::results::ranking::Model;
use crate::results::reading::Labeller;
use crate::results::search::Ranker;

/// An image, with the code that was generated for it and the procedures that it calls.
pub struct Contents {
    pub(crate) sections: Sections,
    backend: &'static Backend,
    pub(crate) procedures: Vec<(String, Procedure)>,
    /// Read when the first generator is made.
    #[cfg(feature = "generation")]
    pub(crate) generation:
        std::sync::OnceLock<Result<crate::generate::Prepared, crate::generate::GenerateError>>,
}

impl Contents {
    pub(crate) fn new(sections: Sections, backend: &'static Backend) -> Self {
        Self {
            sections,
            backend,
            procedures: Vec::new(),
            #[cfg(feature = "generation")]
            generation: Default::default(),
        }
    }

    /// The same with more entries, whose descriptions may name some new strings.
    pub(crate) fn with_entries(
        &self,
        added: &[AddedEntry],
        strings: &[Box<str>],
    ) -> Result<Self, ImageError> {
        let image = self.sections.with_entries(added, strings)?;
        let sections = self.sections.read_like(Image::new(Box::new(image))?)?;
        Ok(Self { procedures: self.procedures.clone(), ..Self::new(sections, self.backend) })
    }

    /// What the grammar calls its own version.
    pub fn version(&self) -> Option<&str> {
        self.sections.version.as_deref()
    }

    /// What to tell whoever forces these passes on or off, if one of them cannot apply.
    pub fn pass_warning(&self, forced: &[(Pass, bool)]) -> Option<&'static str> {
        let is_forced =
            |pass| forced.iter().rfind(|choice| choice.0 == pass).is_some_and(|choice| choice.1);
        if is_forced(Pass::PackedLexicon) && !self.can_pack_lexicon() {
            return Some(
                "`packed-lexicon` stays off: it cannot apply to a grammar with disjunctions, \
                 tables, procedures or NLTK's computed values",
            );
        }
        (is_forced(Pass::WordCache) && !self.can_cache_words()).then_some(
            "`word-cache` stays off: it cannot apply to an NLTK grammar, or to one with \
             disjunctions, tables or procedures",
        )
    }

    /// The procedures that the grammar calls and that have not been supplied.
    pub fn missing_procedures(&self) -> impl Iterator<Item = &str> {
        let is_supplied = |name| self.procedures.iter().any(|pair| pair.0 == name);
        self.sections.relations.iter().filter_map(move |(_, relation)| match relation {
            Relation::Procedure { name, .. } if !is_supplied(&**name) => Some(&**name),
            _ => None,
        })
    }

    /// The relations that goals name, each by a string.
    pub fn relations(&self) -> &[(Type, Relation)] {
        &self.sections.relations
    }

    /// Whether it was written in NLTK's notation.
    pub fn is_nltk(&self) -> bool {
        self.sections.names.is_nltk
    }

    /// The name of a type that is not a string.
    #[inline]
    pub fn type_name(&self, ty: Type) -> &str {
        self.sections.names.ty(ty)
    }

    /// The name of a feature.
    #[inline]
    pub fn feature_name(&self, feature: Feature) -> &str {
        self.sections.names.feature(feature)
    }

    /// The name of a lexical entry.
    #[inline]
    pub fn entry_name(&self, entry: EntryId) -> &str {
        self.sections.names.entry(entry)
    }

    /// The names that results borrow.
    pub fn names(&self) -> &Names {
        &self.sections.names
    }

    /// The ranking model, if there is one.
    pub fn model(&self) -> Option<Model<'_>> {
        self.ranker().map(|ranker| ranker.model)
    }

    /// The model, with the search by its scores.
    pub fn ranker(&self) -> Option<Ranker<'_>> {
        (self.sections.links.ranker)(&self.sections.image)
    }

    pub(crate) fn semanticist<'g>(
        &'g self,
        limits: &Limits,
    ) -> Option<Box<dyn Semanticist<'g> + 'g>> {
        (self.sections.links.semanticist)(&self.sections, limits)
    }

    /// A lexical parser that leaves some entries out.
    pub(crate) fn lexical_parser(&self, disabled: Vec<EntryId>) -> LexicalParser<'_> {
        let Sections { lexicon_settings, morphology, links, .. } = &self.sections;
        let ranks = self.sections.entry_ranks();
        let plain =
            LexicalParser::new(self.lexicon(), lexicon_settings, morphology, ranks, disabled);
        (links.patterns)((links.dependencies)(plain), self.patterns())
    }

    pub(crate) fn labeller(&self) -> Option<Labeller<'_>> {
        Labeller::new(self.names(), self.sections.labels.as_ref())
    }

    /// The names of the [`stages`] that a program with this image has to link.
    pub fn stages(&self) -> Vec<&'static str> {
        stages::needed(&self.sections)
    }

    /// The image.
    pub fn image(&self) -> &Image {
        &self.sections.image
    }

    /// The generated code, or what stands in for it.
    pub fn backend(&self) -> &Backend {
        self.backend
    }

    /// The rules and passes.
    #[inline]
    pub fn plan(&self) -> &Plan {
        &self.sections.plan
    }

    /// Each rule's file and line, as far as the image has them.
    pub fn rule_places(&self) -> Vec<String> {
        self.sections.rule_places()
    }

    /// What the compiler has seen of the grammar at work, as far as the image has that.
    pub fn hints(&self) -> Hints {
        self.sections.hints()
    }

    /// The spelling rules.
    pub fn morphology(&self) -> &Morphology {
        &self.sections.morphology
    }

    /// A new engine for its rules.
    pub fn engine(&self, mut passes: Passes) -> Engine<'_> {
        passes.packed_lexicon &= self.can_pack_lexicon();
        passes.word_cache &= self.can_cache_words();
        let solver = (self.sections.links.solver)(&self.sections.relations, &self.procedures);
        Engine::new(&self.sections.plan, self.backend, passes, self.unifier(), solver)
    }

    /// The hierarchy.
    pub fn types(&self) -> TypeTables<'_> {
        self.sections.types()
    }

    /// A new unifier for this grammar's graphs.
    pub fn unifier(&self) -> Unifier<'_> {
        let mut unifier = self.sections.unifier();
        unifier.types.synonyms = self.sections.links.synonyms;
        unifier
    }

    /// The entries.
    pub fn lexicon(&self) -> Lexicon<'_> {
        self.sections.lexicon()
    }

    /// The entries whose spelling is a pattern.
    pub fn patterns(&self) -> &[PatternEntry] {
        &self.sections.patterns
    }

    /// The settings of generation and the entries by their predicates, if the grammar has them.
    #[cfg(feature = "generation")]
    pub fn generation_tables(
        &self,
    ) -> Result<
        Option<(crate::generate::GenerationSetup, crate::generate::SemanticIndex<'_>)>,
        ImageError,
    > {
        Ok(self.sections.generation()?.map(|setup| (setup, self.sections.semantic_index())))
    }

    /// A goal could read a hole, and an exact forest cannot take a more general edge.
    fn can_cache_words(&self) -> bool {
        self.relations().is_empty() && !self.plan().exact
    }

    /// Packed words have no room for goals.
    fn can_pack_lexicon(&self) -> bool {
        self.relations().is_empty()
    }

    /// Fails once parsing has come upon a malformed part of the image.
    #[inline]
    pub(crate) fn check_image(&self) -> Result<(), ParseError> {
        self.sections.malformed().map_or(Ok(()), |section| Err(ParseError::MalformedImage(section)))
    }

    /// The plan's passes, with some forced on or off. Later items win.
    pub fn passes(&self, forced: &[(Pass, bool)]) -> Passes {
        let mut passes = self.plan().passes;
        forced.iter().for_each(|&(pass, on)| pass.set(&mut passes, on));
        passes
    }
}

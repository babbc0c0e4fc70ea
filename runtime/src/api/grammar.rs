//! A compiled grammar.

use std::fmt;

use grammarc_core::engine::Engine;
use grammarc_core::plan::{Backend, Passes, Plan};
use grammarc_core::{Feature, Type, TypeTables, Unifier};

use crate::base::container::{Bytes, Image, ImageError, OwnedWords};
use crate::base::error::ParseError;
use crate::base::names::{EntryId, FeatureId, Names, RuleId, TypeId};
use crate::base::passes::Pass;
use crate::image::{Hints, Sections};
use crate::input::lexical::{Lexicon, Morphology};
use crate::meaning::transfer::{TransferError, TransferOptions, Transferer};
use crate::parse::goals::{Procedure, Relation, Solver};
use crate::parse::pruning::{self, Pruner, PrunerError};
use crate::results::ranking::Model;

/// A compiled grammar. It is immutable, so threads can share one and each make a [`Parser`].
///
/// [`Parser`]: crate::Parser
///
/// ```
/// let image = grammarc::Compiler::new("../grammars/english").compile()?.image().to_vec();
/// let grammar = grammarc_runtime::Grammar::from_bytes(image)?;
/// std::thread::scope(|scope| {
///     for sentence in ["the dog barks", "I sleep"] {
///         let grammar = &grammar;
///         scope.spawn(move || assert_eq!(grammar.parser().parse(sentence).count(), 1));
///     }
/// });
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Grammar {
    pub(crate) sections: Sections,
    backend: &'static Backend,
    procedures: Vec<(String, Procedure)>,
    /// Read when the first generator is made.
    #[cfg(feature = "generation")]
    pub(crate) generation:
        std::sync::OnceLock<Result<crate::generate::Prepared, crate::generate::GenerateError>>,
}

impl Grammar {
    /// Loads an image that `grammarc compile` wrote.
    pub fn open(path: impl AsRef<std::path::Path>) -> Result<Self, ImageError> {
        Self::from_bytes(std::fs::read(path).map_err(ImageError::Io)?)
    }

    /// Loads an image from a vector, a static slice or a memory map, and uses it in place.
    pub fn from_bytes(bytes: impl AsRef<[u8]> + Send + Sync + 'static) -> Result<Self, ImageError> {
        Self::with_backend(Box::new(bytes), &Backend::TABLES)
    }

    /// Loads the image that the compiler has just built.
    #[doc(hidden)]
    pub fn from_words(words: Vec<u32>) -> Result<Self, ImageError> {
        Self::from_bytes(OwnedWords(words))
    }

    /// Loads an image together with the code that was generated for it.
    #[doc(hidden)]
    pub fn with_backend(bytes: Bytes, backend: &'static Backend) -> Result<Self, ImageError> {
        Ok(Self {
            sections: Sections::read(bytes)?,
            backend,
            procedures: Vec::new(),
            #[cfg(feature = "generation")]
            generation: Default::default(),
        })
    }

    /// Whether it is a transfer grammar, which rewrites MRSs and parses nothing.
    pub fn is_transfer(&self) -> bool {
        self.sections.transfer.is_some()
    }

    /// A transferer with the default options, if this is a transfer grammar.
    pub fn transferer(&self) -> Result<Transferer<'_>, TransferError> {
        self.transferer_with(&TransferOptions::default())
    }

    /// A transferer with these options.
    pub fn transferer_with(
        &self,
        options: &TransferOptions,
    ) -> Result<Transferer<'_>, TransferError> {
        let setup = self.sections.transfer.as_ref().ok_or(TransferError::NoRules)?;
        Transferer::new(setup, self.unifier(), options)
    }

    /// Refuses a pruner that was trained for a grammar with other rules or types.
    pub fn check_pruner(&self, pruner: &Pruner) -> Result<(), PrunerError> {
        let is_ours = pruner.is_for(pruning::fingerprint(self.plan(), &self.types()));
        is_ours.then_some(()).ok_or(PrunerError::OtherGrammar)
    }

    /// Fails once parsing has come upon a malformed part of the image.
    #[inline]
    pub(crate) fn check_image(&self) -> Result<(), ParseError> {
        self.sections.malformed().map_or(Ok(()), |section| Err(ParseError::MalformedImage(section)))
    }

    /// What the grammar calls its own version.
    #[doc(hidden)]
    pub fn version(&self) -> Option<&str> {
        self.sections.version.as_deref()
    }

    /// What to tell whoever forces these passes on or off, if one of them cannot apply.
    #[doc(hidden)]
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

    /// A goal could read a hole, and an exact forest cannot take a more general edge.
    fn can_cache_words(&self) -> bool {
        self.relations().is_empty() && !self.plan().exact
    }

    /// Packed words have no room for goals.
    fn can_pack_lexicon(&self) -> bool {
        self.relations().is_empty()
    }

    /// Supplies a procedure that the grammar calls; a generated module has a trait for this.
    ///
    /// It gets the inputs in the order of the `procedures` setting. It returns its solutions, each
    /// with a string for every other feature of the call's type, in alphabetical order of those.
    /// It must give the same for the same inputs.
    #[must_use]
    pub fn with_procedure(
        mut self,
        name: &str,
        procedure: impl Fn(&[&str]) -> Vec<Vec<String>> + Send + Sync + 'static,
    ) -> Self {
        self.procedures.push((name.to_owned(), Box::new(procedure)));
        self
    }

    /// The procedures that the grammar calls and that have not been supplied.
    #[doc(hidden)]
    pub fn missing_procedures(&self) -> impl Iterator<Item = &str> {
        let is_supplied = |name| self.procedures.iter().any(|pair| pair.0 == name);
        self.sections.relations.iter().filter_map(move |(_, relation)| match relation {
            Relation::Procedure { name, .. } if !is_supplied(&**name) => Some(&**name),
            _ => None,
        })
    }

    /// The relations that goals name, each by a string.
    #[doc(hidden)]
    pub fn relations(&self) -> &[(Type, Relation)] {
        &self.sections.relations
    }

    /// Whether it was written in NLTK's notation.
    #[doc(hidden)]
    pub fn is_nltk(&self) -> bool {
        self.sections.names.is_nltk
    }

    /// The names of the instances that [`Options::roots`](crate::Options::roots) can name.
    pub fn root_names(&self) -> impl Iterator<Item = &str> {
        self.sections.plan.roots.iter().map(|root| &*root.name)
    }

    /// The rule with a name.
    pub fn rule(&self, name: &str) -> Option<RuleId> {
        let named = |rule: &grammarc_core::plan::Rule| !name.is_empty() && rule.name == name;
        self.sections.plan.rules.position(named).map(|id| RuleId(id.0))
    }

    /// The feature with a name. TDL's features are found in either case.
    pub fn feature(&self, name: &str) -> Option<FeatureId> {
        self.sections.names.feature_named(name).map(|feature| FeatureId(feature.0))
    }

    /// The type with a name. TDL's types are found in either case.
    pub fn type_named(&self, name: &str) -> Option<TypeId> {
        self.sections.names.type_named(name).map(|ty| TypeId(ty.0))
    }

    /// The name of a type that is not a string.
    #[doc(hidden)]
    #[inline]
    pub fn type_name(&self, ty: Type) -> &str {
        self.sections.names.ty(ty)
    }

    /// The name of a feature.
    #[doc(hidden)]
    #[inline]
    pub fn feature_name(&self, feature: Feature) -> &str {
        self.sections.names.feature(feature)
    }

    /// The name of a lexical entry.
    #[doc(hidden)]
    #[inline]
    pub fn entry_name(&self, entry: EntryId) -> &str {
        self.sections.names.entry(entry)
    }

    /// The names that results borrow.
    #[doc(hidden)]
    pub fn names(&self) -> &Names {
        &self.sections.names
    }

    /// The ranking model, if there is one.
    #[doc(hidden)]
    pub fn model(&self) -> Option<Model<'_>> {
        self.sections.model()
    }

    /// The image.
    #[doc(hidden)]
    pub fn image(&self) -> &Image {
        &self.sections.image
    }

    /// The generated code, or what stands in for it.
    #[doc(hidden)]
    pub fn backend(&self) -> &Backend {
        self.backend
    }

    /// The rules and passes.
    #[doc(hidden)]
    #[inline]
    pub fn plan(&self) -> &Plan {
        &self.sections.plan
    }

    /// Each rule's file and line, as far as the image has them.
    #[doc(hidden)]
    pub fn rule_places(&self) -> Vec<String> {
        self.sections.rule_places()
    }

    /// What the compiler has seen of the grammar at work, as far as the image has that.
    #[doc(hidden)]
    pub fn hints(&self) -> Hints {
        self.sections.hints()
    }

    /// The spelling rules.
    #[doc(hidden)]
    pub fn morphology(&self) -> &Morphology {
        &self.sections.morphology
    }

    /// A new engine for its rules.
    #[doc(hidden)]
    pub fn engine(&self, mut passes: Passes) -> Engine<'_> {
        passes.packed_lexicon &= self.can_pack_lexicon();
        passes.word_cache &= self.can_cache_words();
        let solver = Box::new(Solver::new(&self.sections.relations, &self.procedures));
        Engine::new(&self.sections.plan, self.backend, passes, self.unifier(), solver)
    }

    /// The hierarchy.
    #[doc(hidden)]
    pub fn types(&self) -> TypeTables<'_> {
        self.sections.types()
    }

    /// A new unifier for this grammar's graphs.
    #[doc(hidden)]
    pub fn unifier(&self) -> Unifier<'_> {
        let mut unifier = self.sections.unifier();
        unifier.types.synonyms = self.is_nltk().then_some(crate::parse::goals::terms::same_formula);
        unifier
    }

    /// The entries.
    #[doc(hidden)]
    pub fn lexicon(&self) -> Lexicon<'_> {
        self.sections.lexicon()
    }
}

impl fmt::Debug for Grammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Grammar")
            .field("rules", &self.sections.plan.rules.len())
            .finish_non_exhaustive()
    }
}

//! The sections of an image: how each is laid out, and what is checked before it is used.
//!
//! This is the only module that reads an image. A checksum shows only that the bytes are those
//! that were written, and anyone can write them. So the stages may count on what is checked here:
//! every number that indexes a table is in range, and every graph is one that a copy could make.
//!
//! # Adding a section
//!
//! 1. In a new file here, list the fields of its structs with `layout!`. That order is the format.
//!    A released layout never changes: new data goes in a new section.
//! 2. In the same file, implement [`Check`]. [`Bounds`] has the tests for types, rules and graphs.
//!    Features need none, since no type carries a feature that does not exist.
//! 3. Add a field to [`Sections`], and fill it in [`Sections::read`] with `source.optional(name)`.
//!    That decodes and checks it, and gives `None` for an image without it.
//! 4. Have the compiler write it with `ImageWriter::value`.
//! 5. Make sure that a grammar in `compiler/tests/library/forged.rs` has it and uses it.
//!
//! `labels.rs` is the shortest example.

mod additions;
mod bounds;
mod contents;
#[cfg(feature = "generation")]
mod generation;
mod graphs;
mod hierarchy;
mod hints;
mod idioms;
mod labels;
mod lexicon;
mod model;
mod patterns;
mod plan;
mod programs;
mod relations;
mod rewrite;
mod rules;
mod semantics;
mod source;
#[cfg(feature = "text")]
mod text;
#[cfg(feature = "text")]
mod tokens;

use std::sync::Arc;

pub(crate) use additions::AddedEntry;
use bounds::{Bounds, Check};
pub use contents::Contents;
use grammarc_core::graph::Unifier;
use grammarc_core::id::Type;
use grammarc_core::plan::Plan;
use grammarc_core::types::TypeTables;
use hierarchy::Hierarchy;
pub use hints::Hints;
pub use plan::PlanSection;
pub use programs::Programs;
use source::Source;

use crate::base::container::{Bytes, Image, ImageError};
use crate::base::names::Names;
use crate::input::lexical::{Lexicon, LexiconSettings, Morphology, PatternEntry};
use crate::input::tokens::TokenSetup;
#[cfg(feature = "text")]
use crate::input::{text::Tagger, tokens::mapping::Jumps};
use crate::meaning::extract::{Semantics, Variables};
use crate::meaning::rewrite::ReadingRules;
use crate::meaning::transfer::TransferSetup;
use crate::parse::goals::Relation;
use crate::results::ranking::Model;
use crate::results::reading::Labels;

/// What an image holds, checked. Small sections are decoded into fields; big ones are used in
/// place, through the methods.
pub(crate) struct Sections {
    pub image: Arc<Image>,
    hierarchy: Hierarchy,
    pub names: Names,
    pub plan: Plan,
    pub relations: Vec<(Type, Relation)>,
    pub morphology: Morphology,
    pub lexicon_settings: LexiconSettings,
    pub patterns: Vec<PatternEntry>,
    pub tokens: TokenSetup,
    #[cfg(feature = "text")]
    pub jumps: Jumps,
    pub semantics: Option<Semantics>,
    pub variables: Variables,
    pub reading_rules: ReadingRules,
    pub labels: Option<Labels>,
    pub transfer: Option<TransferSetup>,
    /// What the grammar calls its own version.
    pub version: Option<String>,
}

impl Sections {
    pub fn read(bytes: Bytes) -> Result<Self, ImageError> {
        let image = Arc::new(Image::new(bytes)?);
        // Each of these three is checked against what came before.
        let mut bounds = hierarchy::check(&image)?;
        let PlanSection(mut plan, relations) = Source::new(&image, &bounds).required("plan")?;
        bounds.add_plan(&plan);
        plan.allowed = image.decode("allowed")?.unwrap_or_default();
        source::demand("allowed", rules::can_allow(&bounds, &plan.allowed))?;
        if let Some(programs) = image.decode::<Programs>("programs")? {
            source::demand("programs", programs.install(&bounds, &mut plan).is_some())?;
        }
        bounds.entries = lexicon::check(&image, &bounds)?;
        model::check(&image)?;

        let source = Source::new(&image, &bounds);
        #[cfg(feature = "text")]
        tokens::check_tagger(&image)?;
        #[cfg(not(feature = "text"))]
        if image.section("tokens").is_some() {
            return Err(ImageError::NeedsFeature("text"));
        }
        let range = |name| image.range(name).unwrap_or_default();
        let names = ["types", "features", "entry names", "entries"].map(range);
        let variables = source.optional("variables")?.unwrap_or_default();
        let (semantics, reading_rules) = match source
            .optional::<idioms::OldSemantics>("semantics")?
        {
            Some(old) => {
                let (semantics, rules) = old.migrate(&variables);
                source::demand("semantics", rules.is_sound(&bounds))?;
                (Some(semantics), rules)
            }
            None => (source.optional("mrs")?, source.optional("mrs rules")?.unwrap_or_default()),
        };
        Ok(Self {
            names: Names::new(image.clone(), names, image.section("nltk").is_some()),
            plan,
            relations,
            morphology: source.required("morphology")?,
            lexicon_settings: source.required("lexicon")?,
            patterns: source.optional("patterns")?.unwrap_or_default(),
            #[cfg(feature = "text")]
            tokens: source.optional("tokens")?.unwrap_or_default(),
            #[cfg(not(feature = "text"))]
            tokens: TokenSetup,
            #[cfg(feature = "text")]
            jumps: source.optional("jumps")?.unwrap_or_default(),
            semantics,
            variables,
            reading_rules,
            labels: source.optional("labels")?,
            transfer: source.optional("transfer")?,
            version: source.optional("version")?,
            hierarchy: Hierarchy::new(bounds),
            image,
        })
    }

    pub fn types(&self) -> TypeTables<'_> {
        hierarchy::tables(&self.image, self.hierarchy.bounds.string)
    }

    /// A unifier that has each constraint and glb checked when it first uses it.
    pub fn unifier(&self) -> Unifier<'_> {
        let mut unifier = Unifier::new(self.types(), &source::words(&self.image, "trees"));
        unifier.types.audit_with(&self.hierarchy);
        unifier
    }

    /// The section in which such a late check has found a fault.
    #[inline]
    pub fn malformed(&self) -> Option<&'static str> {
        self.hierarchy.malformed.get().copied()
    }

    /// Reads and checks the settings of generation, which parsing does without.
    #[cfg(feature = "generation")]
    pub fn generation(&self) -> Result<Option<crate::generate::GenerationSetup>, ImageError> {
        generation::read(&self.image, &self.hierarchy.bounds)
    }

    /// The features that generation ignores when it looks for loops.
    #[cfg(feature = "generation")]
    pub fn ignored_in_loops(&self) -> Result<Vec<grammarc_core::Feature>, ImageError> {
        let source = Source::new(&self.image, &self.hierarchy.bounds);
        Ok(source.optional("loop features")?.unwrap_or_default())
    }

    /// The semantic index, if [`generation`](Self::generation) has found settings.
    #[cfg(feature = "generation")]
    pub fn semantic_index(&self) -> crate::generate::SemanticIndex<'_> {
        generation::index(&self.image)
    }

    pub fn lexicon(&self) -> Lexicon<'_> {
        lexicon::tables(&self.image)
    }

    /// What entries with one stem are sorted by. Any numbers will do, and there may be none.
    pub fn entry_ranks(&self) -> &[u32] {
        self.image.section("entry ranks").unwrap_or_default()
    }

    /// Each rule's file and line. They are only comments, so a faulty section counts as none.
    pub fn rule_places(&self) -> Vec<String> {
        Source::new(&self.image, &self.hierarchy.bounds)
            .optional("rule places")
            .ok()
            .flatten()
            .unwrap_or_default()
    }

    /// They are only guesses, so a faulty section counts as none.
    pub fn hints(&self) -> Hints {
        let source = Source::new(&self.image, &self.hierarchy.bounds);
        source.optional("hints").ok().flatten().unwrap_or_default()
    }

    pub fn model(&self) -> Option<Model<'_>> {
        model::view(&self.image)
    }

    #[cfg(feature = "text")]
    pub fn tagger(&self) -> Option<Tagger<'_>> {
        self.image.section("tagger").and_then(Tagger::new)
    }
}

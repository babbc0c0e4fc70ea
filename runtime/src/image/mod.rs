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
//! 3. Add a field to [`Sections`], and fill it with `source.optional(name)`, which decodes and checks
//!    it: in one of the [`stages`], so that only the programs that need it link it.
//! 4. Have the compiler write it with `ImageWriter::value`.
//! 5. Make sure that a grammar in `compiler/tests/library/forged.rs` has it and uses it.
//!
//! `labels.rs` is the shortest example.

mod additions;
mod bounds;
mod common;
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
pub mod pruner;
mod relations;
mod rewrite;
mod rules;
mod semantics;
mod source;
pub mod stages;
#[cfg(feature = "text")]
mod text;
#[cfg(feature = "text")]
mod tokens;

use std::sync::Arc;

pub(crate) use additions::AddedEntry;
use bounds::{Bounds, Check};
use common::Common;
pub use contents::Contents;
use grammarc_core::graph::Unifier;
use grammarc_core::id::Type;
use grammarc_core::plan::Plan;
use grammarc_core::types::TypeTables;
use hierarchy::LateChecks;
pub use hints::Hints;
pub use plan::PlanSection;
pub use programs::Programs;
use source::SectionReader;
use stages::{Stage, StageLinks};

use crate::base::container::{Image, ImageError};
use crate::base::names::Names;
use crate::input::lexical::{Lexicon, LexiconSettings, Morphology, PatternEntry};
use crate::input::tokens::TokenSetup;
#[cfg(feature = "text")]
use crate::input::{text::Tagger, tokens::mapping::Jumps};
use crate::meaning::extract::{Semantics, Variables};
use crate::meaning::rewrite::ReadingRules;
use crate::meaning::transfer::TransferSetup;
use crate::parse::goals::Relation;
use crate::results::reading::Labels;

/// What an image holds, checked. Small sections are decoded into fields; big ones are used in
/// place, through the methods.
pub(crate) struct Sections {
    pub image: Arc<Image>,
    /// The supertype of all strings.
    string: Type,
    /// The checks that are left for later, unless the image needs none.
    hierarchy: Option<LateChecks>,
    stages: &'static [Stage],
    pub links: StageLinks,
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
    /// Reads an image that may come from anywhere.
    pub fn read(image: Image) -> Result<Self, ImageError> {
        let common = Common::decode(&image)?;
        let hierarchy = LateChecks::new(common.check(&image)?);
        Self::new(image, common, Some(hierarchy), stages::ALL)
    }

    /// Reads an image that is part of the program. It was checked when its code was generated.
    pub fn read_embedded(image: Image, stages: &'static [Stage]) -> Result<Self, ImageError> {
        let common = Common::decode(&image)?;
        Self::new(image, common, None, stages)
    }

    /// Reads a changed copy of this image, with the same stages and checks.
    pub fn read_like(&self, image: Image) -> Result<Self, ImageError> {
        let common = Common::decode(&image)?;
        let bounds = self.hierarchy.as_ref().map(|_| common.check(&image)).transpose()?;
        Self::new(image, common, bounds.map(LateChecks::new), self.stages)
    }

    fn new(
        image: Image,
        common: Common,
        hierarchy: Option<LateChecks>,
        stages: &'static [Stage],
    ) -> Result<Self, ImageError> {
        let image = Arc::new(image);
        let PlanSection(mut plan, relations) = common.plan;
        if let Some(programs) = common.programs {
            programs.install(&mut plan);
        }
        let range = |name| image.range(name).unwrap_or_default();
        let names = ["types", "features", "entry names", "entries"].map(range);
        let mut sections = Self {
            names: Names::new(image.clone(), names, image.section("nltk").is_some()),
            plan,
            relations,
            morphology: common.morphology,
            lexicon_settings: common.lexicon_settings,
            tokens: TokenSetup::default(),
            patterns: Vec::new(),
            #[cfg(feature = "text")]
            jumps: Jumps::default(),
            semantics: None,
            variables: Variables::default(),
            reading_rules: ReadingRules::default(),
            labels: None,
            transfer: None,
            version: image.decode("version")?,
            string: image.decode("string type")?.unwrap_or(Type::NONE),
            hierarchy,
            stages,
            links: StageLinks::NONE,
            image,
        };
        stages.iter().try_for_each(|stage| stage.0(&mut sections))?;
        Ok(sections)
    }

    fn bounds(&self) -> Option<&Bounds> {
        self.hierarchy.as_ref().map(|hierarchy| &hierarchy.bounds)
    }

    fn source(&self) -> SectionReader<'_> {
        SectionReader::new(&self.image, self.bounds())
    }

    pub fn types(&self) -> TypeTables<'_> {
        hierarchy::tables(&self.image, self.string)
    }

    /// A unifier that has each constraint and glb checked when it first uses it.
    pub fn unifier(&self) -> Unifier<'_> {
        let mut unifier = Unifier::new(self.types(), &source::words(&self.image, "trees"));
        if let Some(hierarchy) = &self.hierarchy {
            unifier.types.audit_with(hierarchy);
        }
        unifier
    }

    /// The section in which such a late check has found a fault.
    #[inline]
    pub fn malformed(&self) -> Option<&'static str> {
        self.hierarchy.as_ref()?.malformed.get().copied()
    }

    /// Reads and checks the settings of generation, which parsing does without.
    #[cfg(feature = "generation")]
    pub fn generation(&self) -> Result<Option<crate::generate::GenerationSetup>, ImageError> {
        generation::read(&self.image, self.bounds())
    }

    /// The features that generation ignores when it looks for loops.
    #[cfg(feature = "generation")]
    pub fn ignored_in_loops(&self) -> Result<Vec<grammarc_core::Feature>, ImageError> {
        Ok(self.source().optional("loop features")?.unwrap_or_default())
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
        self.source().optional("rule places").ok().flatten().unwrap_or_default()
    }

    /// They are only guesses, so a faulty section counts as none.
    pub fn hints(&self) -> Hints {
        self.source().optional("hints").ok().flatten().unwrap_or_default()
    }

    #[cfg(feature = "text")]
    pub fn tagger(&self) -> Option<Tagger<'_>> {
        self.image.section("tagger").and_then(Tagger::new)
    }
}

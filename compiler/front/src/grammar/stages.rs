//! What the stages around the parser's core need. The plan does not look at these.

use grammarc_core::id::Feature;
use grammarc_runtime::generate::{GenerationSetup, SemanticIndex};
use grammarc_runtime::input::lexical::PatternEntry;
use grammarc_runtime::input::tokens::TokenSetup;
use grammarc_runtime::input::tokens::mapping::Jumps;
use grammarc_runtime::meaning::extract::{Semantics, Variables};
use grammarc_runtime::meaning::rewrite::ReadingRules;
use grammarc_runtime::meaning::transfer::TransferSetup;
use grammarc_runtime::results::ranking::ModelTables;
use grammarc_runtime::results::reading::Labels;

/// The stages, each absent or empty if the grammar has no use for it.
#[derive(Default)]
pub struct Stages {
    /// The grammar is in NLTK's notation.
    pub is_nltk: bool,
    /// From text to tokens.
    pub tokens: TokenStage,
    /// The entries whose spelling is a pattern.
    pub patterns: Vec<PatternEntry>,
    /// From a sign to its MRS.
    pub mrs: Option<MrsStage>,
    /// From an MRS to sentences.
    pub generation: Option<GenerationStage>,
    /// The labels of a tree's nodes.
    pub labels: Option<Labels>,
    /// The ranking model.
    pub model: Option<ModelTables>,
    /// From an MRS to others.
    pub transfer: Option<TransferSetup>,
    /// The grammar's name for itself.
    pub version: Option<String>,
}

/// REPP, the tagger and chart mapping.
#[derive(Default)]
pub struct TokenStage {
    /// The rules.
    pub setup: Option<TokenSetup>,
    /// Where they jump to.
    pub jumps: Option<Jumps>,
    /// The tagger's table.
    pub tagger: Option<Vec<u32>>,
    /// The order in which lexical filtering meets the entries.
    pub entry_ranks: Option<Vec<u32>>,
}

/// How a reading's MRS is made.
pub struct MrsStage {
    /// Where a sign has its parts.
    pub semantics: Semantics,
    /// What its variables are.
    pub variables: Variables,
    /// The rules for idioms and cleanup.
    pub rules: ReadingRules,
}

/// What generation needs.
pub struct GenerationStage {
    /// The entries, by what they mean.
    pub index: SemanticIndex<'static>,
    /// The settings and the rules.
    pub setup: GenerationSetup,
    /// The features that do not count when a chain of rules is tested for a loop.
    pub loop_features: Vec<Feature>,
}

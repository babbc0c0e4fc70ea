//! From expanded definitions to a checked grammar, which is what the back end plans from.

pub mod catalogue;
mod checked;
pub mod model;
pub mod nltk;
mod stages;
pub mod tdl;
mod word_pattern;

pub use checked::{CheckedEntry, CheckedGrammar, CheckedRule};
pub use stages::{GenerationStage, MrsStage, Stages, TokenStage};

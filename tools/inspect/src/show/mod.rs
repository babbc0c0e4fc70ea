//! `grammarc show`: finds a grammar's definitions, and shows them as the compiler sees them.

mod answer;
mod daughters;
mod definition;
mod holdings;
mod portrait;
mod search;
mod text;

pub use answer::{
    FoundName, ShownDaughter, ShownDefinition, ShownStructure, SignatureTest, SourceExcerpt,
};
pub use definition::WantedParts;
pub use holdings::GrammarBrowser;
pub use portrait::Portrait;

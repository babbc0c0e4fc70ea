//! Parsers and readings that keep their grammar alive, and so borrow nothing.

mod parser;
mod reading;
mod readings;
mod suggester;

pub use parser::{OwnedParse, OwnedParser};
pub use reading::OwnedReading;
pub use readings::OwnedReadings;
pub use suggester::OwnedSuggester;

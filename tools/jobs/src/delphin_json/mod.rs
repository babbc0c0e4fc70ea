//! Meanings in the JSON that PyDelphin reads and writes.

mod read;
mod write;

pub(crate) use read::meaning;
pub use write::{dmrs, eds, mrs};

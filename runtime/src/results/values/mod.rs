//! From a feature structure to a program's own values: the generated types, or serde's.
//!
//! A structure is a graph and a value is a tree, so a shared node is read once for each path to it.

mod cursor;
#[cfg(feature = "serde")]
mod deserializer;
mod error;
mod typed;

pub use cursor::Cursor;
pub use error::StructureError;
pub use typed::{FromCursor, UntypedValue, from_reading, from_structure};

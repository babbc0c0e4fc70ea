//! Why a structure is not a value of some Rust type.

use std::fmt;

/// How many steps at each end of a long path are displayed.
const SHOWN: usize = 6;

/// A feature structure does not fit the Rust type that it was read as.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StructureError {
    /// The last step first, as steps are added on the way out.
    steps: Vec<String>,
    message: String,
}

impl StructureError {
    pub(super) fn new(message: impl Into<String>) -> Self {
        Self { steps: Vec::new(), message: message.into() }
    }

    /// The same fault, seen from one step further up.
    pub(super) fn below(mut self, step: impl fmt::Display) -> Self {
        self.steps.push(step.to_string());
        self
    }

    /// The features that lead to the value at fault. An item of a list goes by its index.
    pub fn path(&self) -> impl Iterator<Item = &str> {
        self.steps.iter().rev().map(String::as_str)
    }
}

impl fmt::Display for StructureError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut path: Vec<_> = self.path().collect();
        if path.len() > 2 * SHOWN {
            path.splice(SHOWN..path.len() - SHOWN, ["…"]);
        }
        if !path.is_empty() {
            write!(f, "at {}: ", path.join("."))?;
        }
        f.write_str(&self.message)
    }
}

impl std::error::Error for StructureError {}

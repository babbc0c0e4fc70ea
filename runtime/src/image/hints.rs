//! The `hints` section: what the compiler has seen of the grammar at work, for the code generator.

use grammarc_core::filter::Vector;
use grammarc_core::id::{RuleId, Table};

use super::{Bounds, Check};
use crate::base::container::layout;

/// Guesses that shape the generated code. None can change a result.
#[derive(Clone, Debug, Default)]
pub struct Hints {
    /// How often each rule was applied.
    pub heat: Table<RuleId, u32>,
    /// The vectors of some edges.
    pub vectors: Vec<Vector>,
}

layout! {
    struct Hints { heat, vectors }
}

impl Check for Hints {
    fn is_sound(&self, _: &Bounds) -> bool {
        true
    }
}

/// The rules' files and lines are only ever shown.
impl Check for Vec<String> {
    fn is_sound(&self, _: &Bounds) -> bool {
        true
    }
}

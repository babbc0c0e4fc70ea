//! A bounded walk down a structure, which knows the way back for its errors.

use std::cell::Cell;
use std::fmt::Display;

use super::StructureError;
use crate::results::reading::Structure;

/// Reading, printing and dropping a value all recurse. This also ends a cycle.
const MAX_DEPTH: u32 = 256;
/// A tree can be exponentially larger than the graph that it spells out.
const MAX_STEPS: u32 = 1_000_000;

/// A node, during one walk.
#[derive(Clone, Copy)]
pub struct Cursor<'a, 'walk> {
    pub(super) node: Structure<'a>,
    depth: u32,
    steps: &'walk Cell<u32>,
}

impl<'a> Cursor<'a, '_> {
    /// Starts a walk at a node.
    pub(super) fn walk<T>(node: Structure<'a>, read: impl FnOnce(Cursor<'a, '_>) -> T) -> T {
        read(Cursor { node, depth: 0, steps: &Cell::new(0) })
    }

    /// Goes one level down, within the limits.
    pub(super) fn descend(self, node: Structure<'a>) -> Result<Self, StructureError> {
        self.steps.set(self.steps.get().saturating_add(1));
        if self.depth == MAX_DEPTH {
            let message = format!("the value is cyclic, or over {MAX_DEPTH} levels deep");
            return Err(StructureError::new(message));
        }
        if self.steps.get() > MAX_STEPS {
            return Err(StructureError::new(format!("the value has over {MAX_STEPS} parts")));
        }
        Ok(Self { node, depth: self.depth + 1, steps: self.steps })
    }

    /// Reads the node that a feature or an index leads to.
    pub(super) fn within<T>(
        self,
        step: impl Display,
        node: Structure<'a>,
        read: impl FnOnce(Self) -> Result<T, StructureError>,
    ) -> Result<T, StructureError> {
        self.descend(node).and_then(read).map_err(|error| error.below(step))
    }

    pub(super) fn items(self) -> Result<Vec<Structure<'a>>, StructureError> {
        self.node.items().ok_or_else(|| self.expected("a list"))
    }

    /// The error for a node that is something else.
    pub(super) fn expected(self, what: &str) -> StructureError {
        let name = self.node.name();
        StructureError::new(match self.node.string() {
            Some(text) => format!("expected {what}, found the string {text:?}"),
            None if self.node.is_open() => {
                format!("expected {what}, found an underspecified `{name}`")
            }
            None => format!("expected {what}, found `{name}`"),
        })
    }
}

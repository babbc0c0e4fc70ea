//! The operations that generated code specialises.

use super::Code;
use crate::filter::{ClassSet, Reader, Vector};
use crate::id::ProgramId;
use crate::word::Word;

/// The hot operations of one grammar.
pub struct Backend {
    /// Adds the classes whose signatures an edge gets past. Without it, they are read from the plan.
    pub signatures: Option<fn(&Vector, &mut ClassSet)>,
    /// Reads a whole structure's vector.
    pub quick_check: fn(&mut Reader<'_, '_, '_>, Word),
    /// Each program's code. One that has none, or lies beyond the end, is interpreted.
    pub programs: &'static [Option<Code>],
}

impl Backend {
    /// The back end that reads everything from the plan.
    pub const TABLES: Self = Self {
        signatures: None,
        quick_check: |reader, root| reader.read_root(root),
        programs: &[],
    };

    /// A program's code, unless it is to be interpreted.
    #[inline(always)]
    pub fn code(&self, program: ProgramId) -> Option<Code> {
        self.programs.get(program.index()).copied().flatten()
    }
}

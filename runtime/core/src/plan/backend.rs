//! The operations that generated code specialises.

use super::{Code, Matcher, Program};
use crate::filter::{ClassSet, Reader, Vector};
use crate::graph::Entered;
use crate::id::{ProgramId, Table};
use crate::word::Word;

/// Runs one of a plan's programs on a tuple of daughters, and returns the mother's word.
pub type Interpreter = fn(
    &Table<ProgramId, Program>,
    ProgramId,
    &mut Matcher<'_, '_>,
    &mut [Word; Program::MAX_REGISTERS],
    Entered,
) -> Option<Word>;

/// The hot operations of one grammar.
pub struct Backend {
    /// Adds the classes whose signatures an edge gets past. Without it, they are read from the plan.
    pub signatures: Option<fn(&Vector, &mut ClassSet)>,
    /// Reads a whole structure's vector.
    pub quick_check: fn(&mut Reader<'_, '_, '_>, Word),
    /// Each program's code. One that has none, or lies beyond the end, is interpreted.
    pub programs: &'static [Option<Code>],
    /// For the programs that have no code.
    pub interpreter: Interpreter,
}

impl Backend {
    /// The back end that reads everything from the plan.
    pub const TABLES: Self = Self {
        signatures: None,
        quick_check: |reader, root| reader.read_root(root),
        programs: &[],
        interpreter: Self::INTERPRETER,
    };

    /// The interpreter.
    pub const INTERPRETER: Interpreter =
        |all, id, matcher, registers, daughters| all[id].run(all, matcher, registers, daughters);

    /// Stands in its place where every program has code, so that it is not linked.
    pub const NO_INTERPRETER: Interpreter = |_, _, _, _, _| unreachable!("every program has code");

    /// A program's code, unless it is to be interpreted.
    #[inline(always)]
    pub fn code(&self, program: ProgramId) -> Option<Code> {
        self.programs.get(program.index()).copied().flatten()
    }
}

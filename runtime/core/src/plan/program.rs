//! A rule as a function from its daughters to its mother and the mother's vector.
//!
//! Most of a rule only repeats its types' constraints, which a well-formed edge already meets. A
//! program does just the rest, and never loads the rule's graph. It works in three stretches:
//!
//! 1. It unifies where daughters meet, tests the types that the rule asks for, and runs its folds.
//! 2. It takes out the values that pass straight to the mother, now that they can change no more.
//! 3. It builds the mother from constants and those values, and probes them for its vector.
//!
//! The tables interpret the instructions here. Generated Rust calls the same steps in a row.

use super::{MAX_FOLD_INPUTS, Matcher};
use crate::filter::{Side, Vector};
use crate::graph::{Entered, RESERVE};
use crate::id::{PathId, ProgramId, Table, Type};
use crate::word::{Header, Slot, Word};

/// Where a program keeps a value. Register 0 has the tuple of the daughters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Register(pub u16);

impl Register {
    /// Its place among the registers.
    #[inline(always)]
    pub fn index(self) -> usize {
        self.0.into()
    }
}

/// A slot of a node that a program has entered.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Site {
    /// The node's register.
    pub node: Register,
    /// The slot.
    pub slot: Slot,
}

/// An immediate, or what a register holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Operand(pub Word);

impl Operand {
    /// The operand for a register. It is spelled as a pointer.
    pub fn of(register: Register) -> Self {
        Self(Word::pointer(register.index()))
    }

    /// Its register, unless it is an immediate.
    #[inline(always)]
    pub fn register(self) -> Option<Register> {
        self.0.is_pointer().then(|| Register(self.0.address() as u16))
    }
}

/// One step. Each that gives a value puts it in the next register.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs, reason = "the matcher's method of the same name describes each")]
pub enum Instruction {
    Enter {
        site: Site,
        header: Header,
    },
    Open {
        site: Site,
        header: Header,
    },
    Test {
        site: Site,
        ty: Type,
    },
    Capture {
        site: Site,
    },
    Meet {
        site: Site,
        variable: Register,
    },
    Pass {
        site: Site,
    },
    Take {
        site: Site,
    },
    /// Its sites start at `sites` in [`Program::sites`].
    Fold {
        fold: ProgramId,
        sites: u16,
        count: u16,
    },
    Variable {
        word: Word,
    },
    /// Its operands start at `cells` in [`Program::operands`].
    Node {
        header: Header,
        cells: u32,
    },
    Goal {
        operand: Operand,
    },
    /// Adds to a vector what a register gives at and below a path.
    Probe {
        vector: u16,
        path: PathId,
        register: Register,
    },
    /// Likewise for just that path's type checks.
    Check {
        path: PathId,
        register: Register,
    },
}

impl Instruction {
    /// Whether it fills a register.
    pub fn gives_value(self) -> bool {
        use Instruction::{Check, Goal, Meet, Probe, Test};
        !matches!(self, Test { .. } | Meet { .. } | Goal { .. } | Probe { .. } | Check { .. })
    }

    /// The one site that it works on, if it has one.
    pub fn site(self) -> Option<Site> {
        use Instruction::{Capture, Enter, Meet, Open, Pass, Take, Test};
        match self {
            Enter { site, .. } | Open { site, .. } | Test { site, .. } => Some(site),
            Capture { site } | Meet { site, .. } | Pass { site } | Take { site } => Some(site),
            _ => None,
        }
    }
}

/// A compiled rule, a group's compiled key daughter, or a fold.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Program {
    /// The steps.
    pub instructions: Vec<Instruction>,
    /// The cells of the nodes that it builds.
    pub operands: Vec<Operand>,
    /// The inputs of its folds.
    pub sites: Vec<Site>,
    /// The mother. A group has none, and gives the top type.
    pub mother: Operand,
    /// The constant part of each vector: a rule's mother's, or those of a group's other daughters.
    pub vectors: Vec<Vector>,
    /// What type checks add to the constant part of a mother's.
    pub checked: Vector,
    /// The vectors are of daughters.
    pub wants: bool,
}

/// Where a program works.
pub type Registers = [Word; Program::MAX_REGISTERS];

impl Program {
    /// A rule that needs more is left to the general unifier.
    pub const MAX_REGISTERS: usize = 1 << 11;
    /// The most registers of a fold, and the most words that it builds.
    const MAX_FOLD: usize = 1 << 7;

    /// The most words that its nodes and boxes take.
    fn words(&self) -> usize {
        let words = |step: &Instruction| match *step {
            Instruction::Node { header, .. } => 1 + header.width() as usize,
            Instruction::Fold { .. } => Self::MAX_FOLD + 2 * (1 + MAX_FOLD_INPUTS),
            _ => 1,
        };
        self.instructions.iter().map(words).sum()
    }

    /// Whether its registers, and the nodes and boxes that it makes, are sure to find room.
    pub fn fits(&self, registers: usize) -> bool {
        registers <= Self::MAX_REGISTERS && self.words() < RESERVE / 2
    }

    /// Whether it is small enough to be a fold. One that has a fold itself is not.
    pub fn fits_as_fold(&self) -> bool {
        self.words() < Self::MAX_FOLD
    }

    /// The inputs of one of its folds.
    #[inline(always)]
    pub fn fold_sites(&self, first: u16, count: u16) -> &[Site] {
        &self.sites[first.into()..][..count.into()]
    }

    /// The operands of one of its nodes.
    #[inline(always)]
    pub fn cells(&self, header: Header, first: u32) -> &[Operand] {
        &self.operands[first as usize..][..header.width() as usize]
    }

    /// Runs it on a tuple of daughters, and returns the mother's word. `all` has its folds.
    pub(crate) fn run<const N: usize>(
        &self,
        all: &Table<ProgramId, Self>,
        matcher: &mut Matcher<'_, '_>,
        registers: &mut [Word; N],
        daughters: Entered,
    ) -> Option<Word> {
        let side = if self.wants { Side::Daughter } else { Side::Edge };
        let mut last = 0;
        let mut matcher = matcher.inlined();
        registers[0] = daughters.to_register();
        for instruction in &self.instructions {
            let get = |register: Register| {
                debug_assert!(register.index() <= last);
                registers[register.index() % N]
            };
            let at = |site: Site| Entered::from_register(get(site.node)).at(site.slot);
            let value = |operand: &Operand| operand.register().map_or(operand.0, get);
            let result = match *instruction {
                Instruction::Enter { site, header } => {
                    matcher.enter(at(site), header)?.to_register()
                }
                Instruction::Open { site, header } => matcher.open(at(site), header)?.to_register(),
                Instruction::Capture { site } => matcher.capture(at(site)),
                Instruction::Pass { site } => matcher.pass(at(site)),
                Instruction::Take { site } => matcher.take(at(site)),
                Instruction::Variable { word } => matcher.variable(word),
                Instruction::Node { header, cells } => {
                    matcher.unifier.node_by(header, self.cells(header, cells), value)
                }
                Instruction::Fold { fold, sites, count } => {
                    let sites = self.fold_sites(sites, count);
                    let last = sites.len() - 1;
                    let places: [_; MAX_FOLD_INPUTS] =
                        [at(sites[0]), at(sites[last.min(1)]), at(sites[last])];
                    matcher.fold_with(fold, &places[..sites.len()], &mut |matcher, inputs| {
                        all[fold].run(all, matcher, &mut [Word::BLANK; Self::MAX_FOLD], inputs)
                    })?
                }
                Instruction::Test { site, ty } => {
                    matcher.test(at(site), ty)?;
                    continue;
                }
                Instruction::Meet { site, variable } => {
                    matcher.meet(at(site), get(variable))?;
                    continue;
                }
                Instruction::Goal { operand } => {
                    matcher.goal(value(&operand));
                    continue;
                }
                Instruction::Probe { vector, path, register } => {
                    matcher.reader(side, vector.into()).read(path, get(register));
                    continue;
                }
                Instruction::Check { path, register } => {
                    let mut reader = matcher.mother_vector();
                    let found = reader.find(get(register));
                    reader.check_types(path, found);
                    continue;
                }
            };
            last += 1;
            registers[last % N] = result;
        }
        Some(
            self.mother
                .register()
                .map_or(self.mother.0, |register| registers[register.index() % N]),
        )
    }
}

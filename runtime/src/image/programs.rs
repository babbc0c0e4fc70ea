//! The `programs` section: the compiled rules.
//!
//! They only repeat what the plan's graphs say. So a release that changes the instructions gives
//! the section a new name, and leaves the rules of older images to the general unifier.

use grammarc_core::id::{GroupId, ProgramId, RuleId, Table, Type};
use grammarc_core::plan::{
    Instruction, MAX_FOLD_INPUTS, Operand, Plan, Program, Register, Site, Template,
};
use grammarc_core::word::{Header, Slot, Word};

use super::Bounds;
use crate::base::container::{Wire, WireReader, layout};

/// A plan's programs, and which is whose.
pub struct Programs {
    programs: Table<ProgramId, Program>,
    /// For the rule as written, and under the restrictor.
    rules: Table<RuleId, (Option<ProgramId>, Option<ProgramId>)>,
    /// For all the members, and for each alone.
    groups: Table<GroupId, (Option<ProgramId>, Vec<Option<ProgramId>>)>,
}

layout! {
    struct Programs { programs, rules, groups }
    struct Program { instructions, operands, sites, mother, vectors, checked, wants }
}

layout! {
    enum Instruction {
        Enter { site, header } = 0,
        Open { site, header } = 1,
        Test { site, ty } = 2,
        Capture { site } = 3,
        Meet { site, variable } = 4,
        Pass { site } = 5,
        Variable { word } = 6,
        Node { header, cells } = 7,
        Goal { operand } = 8,
        Probe { vector, path, register } = 9,
        Check { path, register } = 10,
        Fold { fold, sites, count } = 11,
        Take { site } = 12
    }
}

impl Wire for Site {
    fn put(&self, out: &mut Vec<u32>) {
        out.push(u32::from(self.node.0) << 16 | u32::from(self.slot.0));
    }

    fn take(from: &mut WireReader<'_>) -> Option<Self> {
        let word: u32 = from.next()?;
        Some(Self { node: Register((word >> 16) as u16), slot: Slot(word as u8) })
    }
}

impl Wire for Register {
    fn put(&self, out: &mut Vec<u32>) {
        self.0.put(out);
    }

    fn take(from: &mut WireReader<'_>) -> Option<Self> {
        from.next().map(Self)
    }
}

impl Wire for Operand {
    fn put(&self, out: &mut Vec<u32>) {
        self.0.put(out);
    }

    fn take(from: &mut WireReader<'_>) -> Option<Self> {
        from.next().map(Self)
    }
}

impl Programs {
    /// Those of a plan.
    pub fn of(plan: &Plan) -> Self {
        let restricted = |template: &Option<Template>| template.as_ref()?.program;
        Self {
            programs: plan.programs.clone(),
            rules: plan
                .rules
                .iter()
                .map(|it| (it.full.program, restricted(&it.restricted)))
                .collect(),
            groups: plan.groups.iter().map(|it| (it.start.program, it.alone.clone())).collect(),
        }
    }

    /// Fails unless each fits its template in a plan that has been checked.
    pub(super) fn check(&self, bounds: &Bounds, plan: &Plan) -> Option<()> {
        let Self { programs, rules, groups } = self;
        let folds = vec![0; programs.len()];
        let mut checker = Checker { bounds, paths: plan.paths.len(), programs, folds };
        for (rule, &(full, restricted)) in plan.rules.iter().zip(rules) {
            let templates = std::iter::once(&rule.full).chain(&rule.restricted);
            for (template, id) in templates.zip([full, restricted]) {
                checker.program(template, id, rule.daughters.len(), None)?;
            }
        }
        for (group, (start, alone)) in plan.groups.iter().zip(groups) {
            let members = group.members.len();
            require(alone.len() == members || alone.is_empty() && members == 1)?;
            checker.program(&group.start, *start, 1, Some(members))?;
            alone.iter().try_for_each(|&id| checker.program(&group.start, id, 1, Some(1)))?;
        }
        Some(())
    }

    /// Gives them to their plan.
    pub(super) fn install(self, plan: &mut Plan) {
        for (rule, (full, restricted)) in plan.rules.iter_mut().zip(self.rules) {
            rule.full.program = full;
            if let Some(template) = &mut rule.restricted {
                template.program = restricted;
            }
        }
        for (group, (start, alone)) in plan.groups.iter_mut().zip(self.groups) {
            group.start.program = start;
            group.alone = alone;
        }
        plan.programs = self.programs;
    }
}

fn require(holds: bool) -> Option<()> {
    holds.then_some(())
}

/// What a register holds.
#[derive(Clone, Copy, PartialEq)]
enum RegisterContent {
    /// A node that was entered, with so many slots.
    Entered(u32),
    /// A pointer that may be used any number of times.
    Variable,
    /// A value for one cell of the mother.
    Value,
    /// A new node with this header.
    Built(Header),
}

struct Checker<'a> {
    bounds: &'a Bounds,
    paths: usize,
    programs: &'a Table<ProgramId, Program>,
    /// For each program, the number of inputs with which it has passed as a fold.
    folds: Vec<u16>,
}

impl Checker<'_> {
    /// A rule has one or no vectors, and a group one for each of its `members`.
    fn program(
        &mut self,
        template: &Template,
        id: Option<ProgramId>,
        daughters: usize,
        members: Option<usize>,
    ) -> Option<()> {
        let Some(id) = id else { return Some(()) };
        let program = self.programs.get(id)?;
        require(
            members.map_or(program.vectors.len() <= 1, |count| program.vectors.len() == count),
        )?;
        self.steps(template, program, daughters as u32)
    }

    fn fold(&mut self, id: ProgramId, inputs: u16) -> Option<()> {
        let program = self.programs.get(id)?;
        require((1..=MAX_FOLD_INPUTS).contains(&inputs.into()))?;
        if self.folds[id.index()] != inputs {
            require(program.fits_as_fold() && program.vectors.is_empty())?;
            let plain = Template { graph: vec![Word::BLANK.0], ..Template::default() };
            self.steps(&plain, program, inputs.into())?;
            self.folds[id.index()] = inputs;
        }
        Some(())
    }

    fn steps(&mut self, template: &Template, program: &Program, daughters: u32) -> Option<()> {
        let bounds = self.bounds;
        let paths = self.paths;
        let graph = &template.graph;
        // Only the template can vouch for the length of a tuple.
        let is_header = |header: Header| match header.ty() {
            Type::TUPLE => {
                graph.iter().any(|&word| bounds.tuple(graph, word) == Some(header.width()))
            }
            ty => bounds.has_type(ty) && bounds.width(ty) == header.width(),
        };
        let is_immediate = |word: Word| match word.is_leaf() {
            true => bounds.has_value(word.ty()),
            false => {
                word.is_shared()
                    && bounds.headers.get(word.address()).is_some_and(|it| it.is_node())
            }
        };
        let mut registers = Vec::with_capacity(program.instructions.len() + 1);
        registers.push(RegisterContent::Entered(daughters));
        let mut goals = 0;
        let mut is_unifying = true;
        for &instruction in &program.instructions {
            let get = |register: Register| registers.get(register.index()).copied();
            let has = |Site { node, slot }| {
                require(
                    matches!(get(node)?, RegisterContent::Entered(slots) if u32::from(slot.0) < slots),
                )
            };
            let is_value =
                |register| !matches!(get(register), None | Some(RegisterContent::Entered(_)));
            let is_operand =
                |it: &Operand| it.register().map_or_else(|| is_immediate(it.0), is_value);
            let result = match instruction {
                Instruction::Enter { site, header } | Instruction::Open { site, header } => {
                    has(site).and(require(is_header(header)))?;
                    RegisterContent::Entered(header.width())
                }
                Instruction::Capture { site } => has(site).map(|()| RegisterContent::Variable)?,
                Instruction::Pass { site } | Instruction::Take { site } => {
                    is_unifying = false;
                    has(site).map(|()| RegisterContent::Value)?
                }
                Instruction::Fold { fold, sites, count } => {
                    let sites = program.sites.get(sites.into()..)?.get(..count.into())?;
                    sites.iter().copied().try_for_each(has)?;
                    self.fold(fold, count).map(|()| RegisterContent::Value)?
                }
                Instruction::Variable { word } => {
                    is_immediate(word).then_some(RegisterContent::Variable)?
                }
                Instruction::Node { header, cells } => {
                    let cells =
                        program.operands.get(cells as usize..)?.get(..header.width() as usize)?;
                    (is_header(header) && cells.iter().all(is_operand))
                        .then_some(RegisterContent::Built(header))?
                }
                Instruction::Test { site, ty } => {
                    has(site).and(require(is_unifying && bounds.has_value(ty)))?;
                    continue;
                }
                Instruction::Meet { site, variable } => {
                    has(site)
                        .and(require(is_unifying && get(variable)? == RegisterContent::Variable))?;
                    continue;
                }
                Instruction::Goal { operand } => {
                    require(is_operand(&operand) && form(bounds, &registers, operand)? == Some(2))?;
                    goals += 1;
                    continue;
                }
                Instruction::Probe { vector, path, register } => {
                    let has_vector = usize::from(vector) < program.vectors.len();
                    require(has_vector && path.index() < paths && is_value(register))?;
                    continue;
                }
                Instruction::Check { path, register } => {
                    let is_built = matches!(get(register)?, RegisterContent::Built(_));
                    require(is_built && !program.vectors.is_empty() && path.index() < paths)?;
                    continue;
                }
            };
            registers.push(result);
        }
        require(program.mother.register().is_some() || is_immediate(program.mother.0))?;
        require(form(bounds, &registers, program.mother)? == bounds.tuple(graph, graph[0]))?;
        require(goals == template.goals.len() && program.fits(registers.len()))
    }
}

/// If an operand is a value at all, how many slots it has as a tuple.
fn form(bounds: &Bounds, registers: &[RegisterContent], operand: Operand) -> Option<Option<u32>> {
    let Some(register) = operand.register() else { return Some(bounds.tuple(&[], operand.0.0)) };
    match *registers.get(register.index())? {
        RegisterContent::Entered(_) => None,
        RegisterContent::Built(header) if header.ty() == Type::TUPLE => Some(Some(header.width())),
        _ => Some(None),
    }
}

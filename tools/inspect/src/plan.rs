//! `grammarc plan`: the steps that the compiler has made of a rule, for whoever debugs the compiler.

use std::collections::{BTreeMap, BTreeSet};

use grammarc_core::filter::{Side, Vector};
use grammarc_core::graph::Unifier;
use grammarc_core::id::{Feature, PathId, ProgramId, RuleId, Table, Type};
use grammarc_core::plan::{Instruction, Operand, Plan, Program, RuleKind, Site};
use grammarc_core::word::{Slot, Word};
use grammarc_runtime::Grammar;

/// The plan of the rule that has this name, or else why there is none.
pub fn plan(grammar: &Grammar, name: &str) -> Result<String, String> {
    let plan = grammar.plan();
    let mut rules = plan.rules.keys().filter(|&rule| plan.rules[rule].kind != RuleKind::Partial);
    let exact = rules.clone().find(|&rule| plan.rules[rule].name == name);
    let rule = exact
        .or_else(|| rules.find(|&rule| plan.rules[rule].name == name.to_lowercase()))
        .ok_or_else(|| format!("no rule is named `{name}`"))?;

    let mut listing = PlanListing::new(grammar);
    let steps: Vec<_> = std::iter::successors(Some(rule), |&rule| before(plan, rule)).collect();
    for &step in steps.iter().rev() {
        listing.rule(step);
    }
    for fold in std::mem::take(&mut listing.folds) {
        listing.program("fold", Some(fold));
    }
    Ok(listing.lines[1..].join("\n") + "\n")
}

/// The partial rule that makes a rule's first daughter.
fn before(plan: &Plan, rule: RuleId) -> Option<RuleId> {
    let first = plan.rules[rule].daughters.first()?;
    plan.rules.position(|it| it.kind == RuleKind::Partial && plan.fills[it.fills].contains(first))
}

struct PlanListing<'a> {
    plan: &'a Plan,
    unifier: Unifier<'a>,
    /// Each quick-check path, spelled out.
    paths: Table<PathId, String>,
    /// Those that the programs so far call.
    folds: BTreeSet<ProgramId>,
    lines: Vec<String>,
}

impl<'a> PlanListing<'a> {
    fn new(grammar: &'a Grammar) -> Self {
        let plan = grammar.plan();
        let mut paths: Table<PathId, _> = vec!["(root)".to_owned(); plan.paths.len()].into();
        for (parent, node) in plan.paths.iter_enumerated() {
            for &child in &node.children {
                let name = grammar.feature_name(plan.paths[child].feature);
                paths[child] = match parent {
                    PathId::ROOT => name.to_owned(),
                    _ => format!("{}.{name}", paths[parent]),
                };
            }
        }
        Self { plan, unifier: grammar.unifier(), paths, folds: BTreeSet::new(), lines: Vec::new() }
    }

    fn rule(&mut self, number: RuleId) {
        let plan = self.plan;
        let rule = &plan.rules[number];
        self.lines.push(String::new());
        self.lines.push(match rule.kind {
            RuleKind::Syntactic => format!("rule {}: {}", number.index(), rule.name),
            RuleKind::Lexical => format!("lexical rule {}: {}", number.index(), rule.name),
            RuleKind::Partial => format!("partial rule {}", number.index()),
        });
        for (index, &class) in rule.daughters.iter().enumerate() {
            self.lines.push(format!("  daughter {}: class {}", index + 1, class.index()));
            self.bits(&plan.signatures[class], Side::Daughter);
        }
        let filled = plan.fills[rule.fills].iter().map(|class| class.index().to_string());
        let filled = filled.reduce(|all, one| all + " " + &one);
        self.lines.push(format!("  fills classes: {}", filled.as_deref().unwrap_or("none")));

        for (id, group) in plan.groups.iter_enumerated() {
            if let Some(member) = group.members.iter().position(|&(rule, _)| rule == number) {
                let key = group.key + 1;
                let id = id.index();
                self.lines.push(format!("  key: daughter {key}, as member {member} of group {id}"));
                self.program("wants", group.start.program);
            }
        }
        match &rule.restricted {
            Some(restricted) => {
                self.program("chart", restricted.program);
                self.program("replay", rule.full.program);
            }
            None => self.program("whole", rule.full.program),
        }
    }

    /// What each bit of a vector says of the structure that it is taken from.
    fn bits(&mut self, vector: &Vector, side: Side) {
        for (path, node) in self.plan.paths.iter_enumerated() {
            let mut by_verb: BTreeMap<_, Vec<_>> = BTreeMap::new();
            for probe in node.probes.iter().filter(|probe| vector.has(probe.bit)) {
                let is_check = node.type_checks.iter().any(|check| check.bit == probe.bit);
                let verb = match (side, probe.mirrored) {
                    (Side::Daughter, false) | (Side::Edge, true) => "is",
                    (Side::Edge, false) if is_check => "cannot become",
                    _ => "clashes with",
                };
                let text = format!("{} ({})", self.type_name(probe.ty), probe.bit.0);
                by_verb.entry(verb).or_default().push(text);
            }
            for (verb, types) in by_verb {
                self.lines.push(format!("    {} {verb} {}", self.paths[path], types.join(", ")));
            }
        }
    }

    fn program(&mut self, purpose: &str, id: Option<ProgramId>) {
        self.lines.push(String::new());
        let Some(id) = id else {
            return self
                .lines
                .push(format!("{purpose}: no program, so the general unifier runs it"));
        };
        let program = &self.plan.programs[id];
        self.lines.push(format!("{purpose}: program {}", id.index()));
        // Only the types of entered nodes are ever read.
        let mut registers = vec![Type::TUPLE];
        for &instruction in &program.instructions {
            let text = self.instruction(program, instruction, &registers);
            if !instruction.gives_value() {
                self.lines.push(format!("  {text}"));
                continue;
            }
            self.lines.push(format!("  r{} = {text}", registers.len()));
            registers.push(match instruction {
                Instruction::Enter { header, .. } | Instruction::Open { header, .. } => header.ty(),
                _ => Type::TOP,
            });
            if let Instruction::Fold { fold, .. } = instruction {
                self.folds.insert(fold);
            }
        }
        if !program.wants {
            self.lines.push(format!("  return {}", self.operand(program.mother)));
        }
        for (index, vector) in program.vectors.iter().enumerate() {
            let mut constant = *vector;
            constant.add(&program.checked);
            if constant.bits().next().is_some() {
                self.lines.push(format!("  vector {index} starts with"));
                self.bits(&constant, if program.wants { Side::Daughter } else { Side::Edge });
            }
        }
    }

    fn instruction(
        &self,
        program: &Program,
        instruction: Instruction,
        registers: &[Type],
    ) -> String {
        let at = |site: Site| {
            let slot = self.slot_name(registers[site.node.index()], site.slot);
            format!("r{}.{slot}", site.node.0)
        };
        match instruction {
            Instruction::Enter { site, header } => {
                format!("enter {} as {}", at(site), self.type_name(header.ty()))
            }
            Instruction::Open { site, header } => {
                format!("open {} as {}", at(site), self.type_name(header.ty()))
            }
            Instruction::Test { site, ty } => {
                format!("test {} is {}", at(site), self.type_name(ty))
            }
            Instruction::Capture { site } => format!("capture {}", at(site)),
            Instruction::Meet { site, variable } => {
                format!("meet {} with r{}", at(site), variable.0)
            }
            Instruction::Pass { site } => format!("pass {}", at(site)),
            Instruction::Take { site } => format!("take {}", at(site)),
            Instruction::Fold { fold, sites, count } => {
                let inputs: Vec<_> =
                    program.fold_sites(sites, count).iter().map(|&it| at(it)).collect();
                format!("fold {} of {}", fold.index(), inputs.join(", "))
            }
            Instruction::Variable { word } => format!("variable {}", self.immediate(word)),
            Instruction::Node { header, cells } => {
                let cells = header.slots().zip(program.cells(header, cells));
                let cells: Vec<_> = cells
                    .filter(|(_, operand)| operand.0 != Word::BLANK)
                    .map(|(slot, &it)| {
                        format!("{} {}", self.slot_name(header.ty(), slot), self.operand(it))
                    })
                    .collect();
                format!("node {} [ {} ]", self.type_name(header.ty()), cells.join(", "))
            }
            Instruction::Goal { operand } => format!("goal {}", self.operand(operand)),
            Instruction::Probe { vector, path, register } => {
                format!("probe r{} at {} for vector {vector}", register.0, self.paths[path])
            }
            Instruction::Check { path, register } => {
                format!("check r{} at {}", register.0, self.paths[path])
            }
        }
    }

    fn operand(&self, operand: Operand) -> String {
        match operand.register() {
            Some(register) => format!("r{}", register.0),
            None => self.immediate(operand.0),
        }
    }

    fn immediate(&self, word: Word) -> String {
        let name = self.type_name(self.unifier.word_type(word));
        if word.is_shared() { name + " [ … ]" } else { name }
    }

    fn type_name(&self, ty: Type) -> String {
        let types = &self.unifier.types;
        if types.is_string(ty) {
            format!("{:?}", types.text(ty))
        } else {
            types.text(ty).to_owned()
        }
    }

    /// A tuple's slots have no features, and are counted from 1 as daughters are.
    fn slot_name(&self, ty: Type, slot: Slot) -> String {
        let types = &self.unifier.types;
        match types.features(ty).get(slot.index()) {
            Some(&feature) if feature != Feature::NONE => {
                types.tables.feature_name(feature).to_owned()
            }
            _ => (slot.index() + 1).to_string(),
        }
    }
}

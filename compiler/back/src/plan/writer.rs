//! Writes the instructions of one program.

use grammarc_core::id::ProgramId;
use grammarc_core::plan::{Instruction, Operand, Program, Register, Site};
use grammarc_core::word::{Graph, Word};
use rustc_hash::{FxHashMap, FxHashSet};

use super::folds::RulePart;
use super::sites::Sites;

pub(super) struct ProgramWriter<'a> {
    graph: Graph<'a>,
    sites: &'a Sites,
    program: Program,
    /// The mother may be a little too general.
    is_loose: bool,
    registers: usize,
    /// The register of each site that has been entered, and that the rule has not touched since.
    entered: FxHashMap<usize, Register>,
    /// The sites whose types have been tested, by entering them.
    tested: FxHashSet<usize>,
    /// The register of each node of the rule; none while it is being built.
    values: FxHashMap<Word, Option<Register>>,
}

impl<'a> ProgramWriter<'a> {
    /// A writer that goes on with a program that has no instructions yet.
    pub fn new(graph: Graph<'a>, sites: &'a Sites, program: Program, is_loose: bool) -> Self {
        Self {
            graph,
            sites,
            program,
            is_loose,
            registers: 1,
            entered: FxHashMap::default(),
            tested: FxHashSet::default(),
            values: FxHashMap::default(),
        }
    }

    /// The program, unless it is too large.
    pub fn finish(self) -> Option<Program> {
        self.program.fits(self.registers).then_some(self.program)
    }

    /// The register of a node of the rule.
    pub fn register(&self, word: Word) -> Option<Register> {
        *self.values.get(&word)?
    }

    pub fn push(&mut self, instruction: Instruction) {
        self.program.instructions.push(instruction);
    }

    /// Adds an instruction that gives a value.
    fn define(&mut self, instruction: Instruction) -> Register {
        self.push(instruction);
        self.registers += 1;
        Register((self.registers - 1) as u16)
    }

    /// A site's place, entering the nodes above it as needed. That tests their types.
    fn place(&mut self, site: usize) -> Site {
        let sites = self.sites;
        let above = sites.upwards(site).skip(1).take_while(|site| !self.entered.contains_key(site));
        for index in above.collect::<Vec<_>>().into_iter().rev() {
            let site = self.below_entered(index);
            let header = sites.list[index].header;
            let is_test = self.tested.insert(index) && sites.list[index].test.is_some();
            let register = self.define(match is_test {
                true => Instruction::Enter { site, header },
                false => Instruction::Open { site, header },
            });
            self.entered.insert(index, register);
        }
        self.below_entered(site)
    }

    fn below_entered(&self, site: usize) -> Site {
        let site = &self.sites.list[site];
        Site { node: self.entered.get(&site.parent).copied().unwrap_or_default(), slot: site.slot }
    }

    /// A site's place, to be captured or met. The nodes at and below it will then have another route
    /// to them, which an entered node knows only if it is entered again.
    fn touch(&mut self, site: usize) -> Site {
        let sites = self.sites;
        if self.entered.contains_key(&site) {
            self.entered.retain(|&other, _| sites.upwards(other).all(|above| above != site));
        }
        self.place(site)
    }

    fn capture(&mut self, home: usize) -> Register {
        let word = self.sites.list[home].word;
        self.register(word).unwrap_or_else(|| {
            let site = self.touch(home);
            let register = self.define(Instruction::Capture { site });
            self.values.insert(word, Some(register));
            register
        })
    }

    /// Does all the unifying, and leaves a register for each variable and fold below the `outputs`.
    pub fn match_daughters(&mut self, outputs: &[Word], folds: &[(RulePart, ProgramId)]) {
        let sites = self.sites;
        let list = &sites.list;
        let inputs: FxHashSet<_> = folds.iter().flat_map(|(part, _)| &part.inputs).collect();
        let is_own = |&site: &usize| !sites.upwards(site).any(|above| inputs.contains(&above));
        let own: Vec<_> = (1..list.len()).filter(is_own).collect();

        // What gets past the filters mostly fails where the daughters meet, if it fails at all.
        let mut meetings: Vec<_> =
            own.iter().filter_map(|&site| Some((site, list[site].meets?))).collect();
        meetings.sort_by_key(|&(site, home)| (list[site].daughter == list[home].daughter, home));
        for (site, home) in meetings {
            let variable = self.capture(home);
            let site = self.touch(site);
            self.push(Instruction::Meet { site, variable });
        }

        let parents = sites.parents(self.graph, outputs);
        // How many cells of what is built point to a site.
        let count = |site: usize| match sites.homes.get(&list[site].word) {
            Some(&home) if home == site => parents.get(&list[site].word).map_or(0, Vec::len),
            _ => 0,
        };
        let mut passed = Vec::new();
        for &site in own.iter().filter(|&&site| count(site) > 0) {
            let is_taken = |site: usize| self.values.contains_key(&list[site].word);
            let mut above = sites.upwards(site).skip(1);
            let is_met = sites.upwards(site).any(is_taken);
            if count(site) > 1
                || is_taken(site)
                || above.any(|site| count(site) > 0)
                || is_met && !self.is_loose
            {
                self.capture(site);
            } else {
                passed.push((site, is_met));
            }
        }

        // Entering a node tests it too. So the rest are tested last, and the deepest of them first.
        let read = folds.iter().flat_map(|(part, _)| &part.inputs);
        for &site in passed.iter().map(|(site, _)| site).chain(read) {
            self.place(site);
        }
        for &index in own.iter().rev() {
            if let Some(ty) = list[index].test.filter(|_| !self.tested.contains(&index)) {
                let site = self.place(index);
                self.push(Instruction::Test { site, ty });
            }
        }

        for &(RulePart { ref inputs, output }, fold) in folds {
            let first = self.program.sites.len() as u16;
            let count = inputs.len() as u16;
            let places: Vec<_> = inputs.iter().map(|&site| self.place(site)).collect();
            self.program.sites.extend(places);
            let register = self.define(Instruction::Fold { fold, sites: first, count });
            self.values.extend(output.map(|word| (word, Some(register))));
        }
        for (index, is_met) in passed {
            let site = self.place(index);
            let register = self.define(if is_met {
                Instruction::Take { site }
            } else {
                Instruction::Pass { site }
            });
            self.values.insert(list[index].word, Some(register));
        }
    }

    /// Builds the mother and the goals. Fails on a cycle.
    pub fn build_mother(&mut self, mother: Word, goals: &[Word]) -> Option<()> {
        self.program.mother = self.build(mother, 0)?;
        for &goal in goals {
            let operand = self.build(goal, 0)?;
            self.push(Instruction::Goal { operand });
        }
        Some(())
    }

    fn build(&mut self, word: Word, depth: usize) -> Option<Operand> {
        if !word.is_pointer() {
            return Some(Operand(word));
        }
        if !self.values.contains_key(&word) {
            if depth >= Program::MAX_REGISTERS {
                return None;
            }
            self.values.insert(word, None);
            let graph = self.graph;
            let content = graph.content(word);
            let register = if let Some(header) = content.as_header() {
                let operands = graph.cells(word).iter().map(|&cell| self.build(cell, depth + 1));
                let operands = operands.collect::<Option<Vec<_>>>()?;
                let cells = self.program.operands.len() as u32;
                self.program.operands.extend(operands);
                self.define(Instruction::Node { header, cells })
            } else {
                self.define(Instruction::Variable { word: content })
            };
            self.values.insert(word, Some(register));
        }
        self.register(word).map(Operand::of)
    }
}

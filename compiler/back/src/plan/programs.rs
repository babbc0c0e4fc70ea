//! `matchers`: compiles each rule to a [`Program`], by partial evaluation of its unification.

use grammarc_core::filter::{Extractor, PathNode, Side, Vector};
use grammarc_core::graph::{Copying, Node, Unifier};
use grammarc_core::id::{Feature, PathId, ProgramId, Table};
use grammarc_core::plan::{Group, Instruction, Plan, Program, RuleKind, Template};
use grammarc_core::word::{Graph, Word};
use rustc_hash::{FxHashMap, FxHashSet};

use super::folds::{self, RulePart};
use super::sites::Sites;
use super::survey::Survey;
use super::writer::ProgramWriter;
use super::{groups, view, wants};

/// What a program is to give.
#[derive(Clone, Copy, PartialEq)]
enum Product {
    /// A mother, from so many daughters; and perhaps its vector.
    Mother { daughters: usize, vector: bool },
    /// From a group's key daughter, the vectors of so many other daughters.
    Wants(usize),
}

/// What makes parts of different rules one fold.
#[derive(PartialEq, Eq, Hash)]
struct FoldKey {
    /// Its roots are the output and the inputs.
    graph: Vec<u32>,
    inputs: usize,
}

struct RuleCompiler<'a> {
    unifier: &'a mut Unifier<'static>,
    deleted: &'a [Feature],
    survey: &'a Survey,
    paths: &'a Table<PathId, PathNode>,
    /// Without the type checks, and with them.
    extractors: [Extractor<'a>; 2],
    programs: Table<ProgramId, Program>,
    numbers: FxHashMap<Program, ProgramId>,
    /// The program of each part that has been cut out, if it is worth being a fold.
    folds: FxHashMap<FoldKey, Option<ProgramId>>,
    plain_paths: FxHashMap<Vec<Feature>, bool>,
}

/// `deleted` are the features that mothers lack.
pub(super) fn run(
    unifier: &mut Unifier<'static>,
    plan: &mut Plan,
    deleted: &[Feature],
    survey: &Survey,
) {
    let alone = |group: &Group| {
        let members = group.members.chunks(1).filter(|_| group.members.len() > 1);
        let graph = |member| groups::fold(unifier, plan, group.key as usize, member);
        members.map(graph).map(|graph| Template { graph, ..Template::default() }).collect()
    };
    let alone: Vec<Vec<_>> = plan.groups.iter().map(alone).collect();
    let paths = &plan.paths;
    let mut compiler = RuleCompiler {
        unifier,
        deleted,
        survey,
        paths,
        extractors: [false, true].map(|type_checks| Extractor::new(paths, type_checks)),
        programs: Table::new(),
        numbers: FxHashMap::default(),
        folds: FxHashMap::default(),
        plain_paths: FxHashMap::default(),
    };
    for rule in &mut plan.rules {
        let daughters = rule.daughters.len();
        let has_goals = !rule.full.goals.is_empty();
        // A goal may change the mother, and a replay has no use for its vector.
        let vector = rule.kind != RuleKind::Partial && !has_goals;
        let whole = Product::Mother { daughters, vector: vector && rule.restricted.is_none() };
        rule.full.program = compiler.compile(&rule.full, whole, false);
        if let Some(template) = &mut rule.restricted {
            template.program =
                compiler.compile(template, Product::Mother { daughters, vector }, !has_goals);
        }
    }
    for (group, alone) in plan.groups.iter_mut().zip(alone) {
        group.start.program =
            compiler.compile(&group.start, Product::Wants(group.members.len()), !plan.exact);
        group.alone = alone
            .iter()
            .map(|start| compiler.compile(start, Product::Wants(1), !plan.exact))
            .collect();
    }
    plan.programs = compiler.programs;
}

impl RuleCompiler<'_> {
    /// The program for a template, unless it is too large or its mother is cyclic. If it
    /// `is_loose`, its result may be a little too general, and so it can have folds.
    fn compile(
        &mut self,
        template: &Template,
        product: Product,
        is_loose: bool,
    ) -> Option<ProgramId> {
        let graph = Graph::of(&template.graph);
        let (matched, probed, side) = match product {
            Product::Mother { daughters, vector } => {
                (daughters, 0..usize::from(vector), Side::Edge)
            }
            Product::Wants(members) => (1, 2..2 + members, Side::Daughter),
        };
        let mut sites = Sites::of(self.unifier, graph, 1..1 + matched, self.deleted)?;
        let roots: Vec<_> = probed.map(|root| graph.root(root)).collect();
        let mut known: FxHashSet<_> = sites.homes.keys().copied().collect();
        let goals: Vec<_> = template.goals.iter().map(|&root| graph.root(root as usize)).collect();
        let outputs = match product {
            Product::Mother { .. } => [&[graph.root(0)], &goals[..]].concat(),
            Product::Wants(_) => {
                let (_, probes) = self.probe(graph, &roots, side, &known);
                let probed: Vec<_> = probes.iter().map(|probe| (probe.word, probe.path)).collect();
                wants::trim(&mut sites, self.paths, &probed);
                probed.into_iter().map(|(word, _)| word).collect()
            }
        };
        let folds = if is_loose { self.folds(graph, &sites, &outputs) } else { Vec::new() };
        known.extend(folds.iter().filter_map(|(part, _)| part.output));
        let (mut program, probes) = self.probe(graph, &roots, side, &known);
        program.wants = side == Side::Daughter;

        let mut writer = ProgramWriter::new(graph, &sites, program, is_loose);
        writer.match_daughters(&outputs, &folds);
        if side == Side::Edge {
            writer.build_mother(graph.root(0), &goals)?;
        }
        for Probed { vector, path, word, is_check } in probes {
            let register = writer.register(word)?;
            writer.push(match is_check {
                true => Instruction::Check { path, register },
                false => Instruction::Probe { vector, path, register },
            });
        }
        writer.finish().map(|program| self.number(program))
    }

    fn number(&mut self, program: Program) -> ProgramId {
        let new = |program: &Program| self.programs.push_and_get_key(program.clone());
        *self.numbers.entry(program).or_insert_with_key(new)
    }

    /// The parts of a rule that are worth being folds, with their programs.
    fn folds(
        &mut self,
        graph: Graph<'_>,
        sites: &Sites,
        outputs: &[Word],
    ) -> Vec<(RulePart, ProgramId)> {
        let is_plain = |site| {
            let mut path: Vec<_> = sites.path(site).collect();
            path.pop();
            path.reverse();
            let is_plain = |path: &Vec<_>| {
                !path.contains(&Feature::NONE) && self.survey.is_plain(&self.unifier.types, path)
            };
            *self.plain_paths.entry(path).or_insert_with_key(is_plain)
        };
        let parts = folds::find(graph, sites, outputs, is_plain).into_iter();
        parts.filter_map(|part| self.fold(graph, sites, &part).map(|id| (part, id))).collect()
    }

    fn fold(&mut self, rule: Graph<'_>, sites: &Sites, part: &RulePart) -> Option<ProgramId> {
        let is_alone = |site: usize| sites.list.iter().all(|it| it.parent != site);
        if matches!(part.inputs[..], [only] if is_alone(only)) {
            return None;
        }
        view::load(self.unifier, bytemuck::cast_slice(rule.0));
        let inputs = part.inputs.iter().map(|&site| sites.list[site].word);
        let node = |word: Word| {
            if word.is_pointer() { Some(Node::of(word)) } else { self.unifier.load(&[word.0]) }
        };
        let roots = [part.output.unwrap_or_default()].into_iter().chain(inputs).map(node);
        let roots: Vec<_> = roots.collect::<Option<_>>()?;
        let key = FoldKey {
            graph: view::canonical(self.unifier, &roots, Copying::default()),
            inputs: part.inputs.len(),
        };
        if let Some(&known) = self.folds.get(&key) {
            return known;
        }
        let graph = Graph::of(&key.graph);
        let program =
            Sites::of(self.unifier, graph, 1..roots.len(), self.deleted).and_then(|sites| {
                let mut writer = ProgramWriter::new(graph, &sites, Program::default(), true);
                writer.match_daughters(&[graph.root(0)], &[]);
                writer.build_mother(graph.root(0), &[])?;
                writer.finish().filter(Program::fits_as_fold)
            });
        let id = program.map(|program| self.number(program));
        *self.folds.entry(key).or_insert(id)
    }

    /// Splits the vectors of some roots into their constant parts, which it gives as a program, and
    /// the rest. That lies at the nodes that are `known` only when the rule applies.
    fn probe(
        &mut self,
        graph: Graph<'_>,
        roots: &[Word],
        side: Side,
        known: &FxHashSet<Word>,
    ) -> (Program, Vec<Probed>) {
        view::load(self.unifier, bytemuck::cast_slice(graph.0));
        let mut program = Program::default();
        let mut found = Vec::new();
        for (vector, &root) in (0..).zip(roots) {
            let [(plain, _), (checked, probes)] = self.extractors.each_mut().map(|extractor| {
                let mut constant = Vector::default();
                let mut probes = Vec::new();
                let mut reader = extractor.reader(self.unifier, side, &mut constant);
                let mut stack = Vec::from_iter(self.paths.first().map(|_| (PathId::ROOT, root)));
                while let Some((path, word)) = stack.pop() {
                    if known.contains(&word) {
                        probes.push(Probed { vector, path, word, is_check: false });
                    // No daughter reaches this node, so no unification can change it.
                    } else if let Some(node) = reader.visit(path, word) {
                        if reader.needs_checks(path, node) {
                            probes.push(Probed { vector, path, word, is_check: true });
                        }
                        let below = |&child: &PathId| {
                            Some((child, reader.value_if_any(node, child, self.paths[child].slot)?))
                        };
                        stack.extend(self.paths[path].children.iter().rev().filter_map(below));
                    }
                }
                (constant, probes)
            });
            program.vectors.push(plain);
            program.checked = checked.without(&plain);
            found.extend(probes);
        }
        (program, found)
    }
}

/// A part of a vector that is known only when the rule applies.
struct Probed {
    vector: u16,
    path: PathId,
    word: Word,
    is_check: bool,
}

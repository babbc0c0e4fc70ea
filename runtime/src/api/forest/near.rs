//! Rules and edges that the chart did not join, although the filters have little against them.
//!
//! The parser drops a pair of edges at the first bit in which their vectors clash. Here the paths
//! of those bits are counted, which ranks all the pairs for no more than a few parses cost.

use std::ops::Range;
use std::rc::Rc;

use grammarc_core::filter::{Side, Vector};
use grammarc_core::forest::{Derivation, Source};
use grammarc_core::graph::Stored;
use grammarc_core::id::{self, ClassId, EdgeId, FillsId};
use grammarc_core::plan::{Plan, RuleKind};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Forest;
use crate::base::error::ParseError;
use crate::base::names::RuleId;

/// The greatest distance of a near way, and of a daughter that does not fit its rule.
const MAX_DISTANCE: u32 = 6;
const MAX_MISFIT: u32 = 3;
/// The most choices of daughters that are given for one rule and one division of a span.
const MAX_CHOICES: usize = 8;
/// Likewise, if some daughter does not fit.
const MAX_MISFIT_CHOICES: usize = 3;
/// The most ways to go on from a step of a long rule.
const MAX_CONTINUATIONS: usize = 32;

/// A rule over adjacent edges that is no [`Way`](super::Way) of the forest.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct NearWay {
    /// The rule.
    pub rule: RuleId,
    /// Its daughters, from left to right.
    pub daughters: Vec<EdgeId>,
    /// At how many paths the filters see a clash. Only a trial tells how many there are.
    pub distance: u32,
    /// Some daughter would not fit the rule beside any others.
    pub has_misfit: bool,
    /// How many choices of daughters with the same spans are nearer for this rule.
    pub rank: usize,
}

/// An edge, and at how many paths the filters keep it from a class of daughters.
#[derive(Clone, Copy)]
struct Applicant {
    edge: EdgeId,
    distance: u32,
}

struct NearSearch<'f, 'p, 'g> {
    forest: &'f mut Forest<'p, 'g>,
    plan: &'g Plan,
    /// The path of each bit of a vector.
    paths: Vec<u32>,
    /// The applications that the chart has made.
    made: FxHashSet<(id::RuleId, Vec<EdgeId>)>,
    applicants: FxHashMap<(Range<usize>, ClassId), Rc<[Applicant]>>,
    /// What a rule wants of one daughter, given the side and the graph of the other.
    wants: FxHashMap<(id::RuleId, usize, Stored), Option<Vector>>,
    found: Vec<NearWay>,
}

impl Forest<'_, '_> {
    /// The near ways across each of some spans in turn. Most have a misfit, so once there are
    /// `enough` in all, only those without one are added. A long rule is listed with the span that
    /// ends at the daughter that fails.
    pub fn near_ways(
        &mut self,
        spans: &[Range<usize>],
        enough: usize,
    ) -> Result<Vec<NearWay>, ParseError> {
        let mut search = NearSearch::new(self);
        for span in spans {
            search.across(span.clone(), enough)?;
        }
        Ok(search.found)
    }
}

impl<'f, 'p, 'g> NearSearch<'f, 'p, 'g> {
    fn new(forest: &'f mut Forest<'p, 'g>) -> Self {
        let plan = forest.pipeline.engine.plan;
        let mut paths = vec![0; Vector::BITS];
        for (id, path) in plan.paths.iter_enumerated() {
            path.probes.iter().for_each(|probe| paths[probe.bit.0 as usize] = id.0);
        }
        let derivations = forest.packed().derivations.iter();
        let made = derivations.filter_map(|it| Some((it.rule()?, it.edges().to_vec()))).collect();
        Self {
            forest,
            plan,
            paths,
            made,
            applicants: FxHashMap::default(),
            wants: FxHashMap::default(),
            found: Vec::new(),
        }
    }

    fn across(&mut self, span: Range<usize>, enough: usize) -> Result<(), ParseError> {
        let has_edges = |span| self.forest.pipeline.chart.edges_at(span).next().is_some();
        let middles: Vec<_> = (span.start + 1..span.end)
            .filter(|&middle| has_edges(span.start..middle) && has_edges(middle..span.end))
            .collect();
        let is_whole = span == (0..self.forest.last_vertex());
        for (id, rule) in self.plan.rules.iter_enumerated() {
            if rule.kind == RuleKind::Lexical || rule.spanning && !is_whole {
                continue;
            }
            self.forest.pipeline.engine.tick(|| 0)?;
            let takes_misfits = self.found.len() < enough;
            let taken = |applicants: &[Applicant]| {
                applicants.partition_point(|it| takes_misfits || it.distance == 0)
            };
            match rule.daughters[..] {
                [class] if takes_misfits => {
                    let applicants = self.applicants(span.clone(), class);
                    let choice = |it: &Applicant| (it.distance, true, vec![it.edge]);
                    self.keep(id, span.end, applicants.iter().map(choice));
                }
                [left, right] => {
                    for &middle in &middles {
                        let left = self.applicants(span.start..middle, left);
                        if taken(&left) > 0 {
                            let right = self.applicants(middle..span.end, right);
                            self.pair(
                                id,
                                span.end,
                                [&left[..taken(&left)], &right[..taken(&right)]],
                            );
                        }
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Holds each edge that fits one daughter against all the applicants for the other.
    fn pair(&mut self, rule: id::RuleId, end: usize, sides: [&[Applicant]; 2]) {
        let mut choices = Vec::new();
        for side in 0..2 {
            // Two edges that both fit are paired only once.
            let others = sides[1 - side];
            let others = &others[others.partition_point(|it| side == 1 && it.distance == 0)..];
            for own in sides[side].iter().take_while(|it| it.distance == 0 && !others.is_empty()) {
                let wants = self.wants(rule, side, own.edge);
                for other in others {
                    let vector = &self.forest.pipeline.chart.packer.vectors[other.edge];
                    let distance = match &wants {
                        Some(wants) => self.distance(wants, vector).max(other.distance),
                        None if other.distance == 0 => 1,
                        None => continue,
                    };
                    if distance <= MAX_DISTANCE {
                        let mut edges = [own.edge, other.edge];
                        edges.rotate_left(side);
                        choices.push((distance, wants.is_none() || other.distance > 0, edges));
                    }
                }
            }
        }
        // One clash often shows at several paths, so a fit counts for more than the distance.
        choices.sort_unstable_by_key(|&(distance, misfit, edges)| (misfit, distance, edges));
        let choices = choices.into_iter();
        self.keep(rule, end, choices.map(|(far, misfit, edges)| (far, misfit, edges.to_vec())));
    }

    /// Keeps the first choices of daughters, each with its distance and whether it has a misfit.
    fn keep(
        &mut self,
        step: id::RuleId,
        end: usize,
        choices: impl Iterator<Item = (u32, bool, Vec<EdgeId>)>,
    ) {
        let new = choices.filter(|choice| !self.made.contains(&(step, choice.2.clone())));
        let new: Vec<_> = new.take(MAX_CHOICES).collect();
        for (rank, (distance, has_misfit, mut daughters)) in new.into_iter().enumerate() {
            if has_misfit && rank >= MAX_MISFIT_CHOICES {
                break;
            }
            while self.forest.is_partial(daughters[0]) {
                let matched = self.forest.packed().first_derivation(daughters[0]);
                daughters.splice(..1, matched.map_or(&[][..], |it| it.edges()).iter().copied());
            }
            let way = NearWay { rule: RuleId(step.0), daughters, distance, has_misfit, rank };
            self.finish(way, end, self.found.len() + MAX_CONTINUATIONS);
        }
    }

    /// Adds a way, or for a step of a long rule what edges that fit can make of it, until `most`
    /// ways have been found.
    fn finish(&mut self, way: NearWay, end: usize, most: usize) {
        let plan = self.plan;
        let step = &plan.rules[id::RuleId(way.rule.0)];
        if step.kind != RuleKind::Partial {
            return self.found.push(way);
        }
        for (id, next) in plan.rules.iter_enumerated() {
            let [first, class] = next.daughters[..] else { continue };
            if !plan.fills[step.fills].contains(&first) {
                continue;
            }
            for further in end..=self.forest.last_vertex() {
                let span = if further == end { 0..0 } else { end..further };
                let applicants = self.applicants(span, class);
                for fitting in applicants.iter().take_while(|it| it.distance == 0) {
                    if self.found.len() >= most {
                        return;
                    }
                    let daughters = [&way.daughters[..], &[fitting.edge]].concat();
                    self.finish(NearWay { rule: RuleId(id.0), daughters, ..way }, further, most);
                }
            }
        }
    }

    /// The edges of a span that fit a class or nearly do, the nearest first.
    fn applicants(&mut self, span: Range<usize>, class: ClassId) -> Rc<[Applicant]> {
        let key = (span.clone(), class);
        if let Some(known) = self.applicants.get(&key) {
            return known.clone();
        }
        let edges = self.forest.pipeline.chart.edges_at(span);
        let apply = |edge| Some(Applicant { edge, distance: self.misfit(edge, class)? });
        let mut applicants: Vec<_> = edges.filter_map(apply).collect();
        applicants.sort_by_key(|it| it.distance);
        self.applicants.entry(key).or_insert(applicants.into()).clone()
    }

    /// How far an edge is from fitting a class, unless it is too far.
    fn misfit(&self, edge: EdgeId, class: ClassId) -> Option<u32> {
        let plan = self.plan;
        let pipeline = &self.forest.pipeline;
        let packed = self.forest.packed();
        let has_class = |fills: FillsId| plan.fills[fills].binary_search(&class).is_ok();
        let fills = |derivation: &Derivation| match derivation.source() {
            Source::Rule(rule) => plan.rules[rule].fills,
            Source::Leaf(leaf) => pipeline.lexical.lexemes[leaf].fills,
        };
        let first = packed.first_derivation(edge)?;
        if self.forest.is_partial(edge) || !has_class(FillsId::ALL) {
            return has_class(fills(first)).then_some(0);
        }
        let distance = self.distance(&plan.signatures[class], &pipeline.chart.packer.vectors[edge]);
        if distance > 0 {
            return Some(distance).filter(|&distance| distance <= MAX_MISFIT);
        }
        let mut derivations = packed.derivations_of(edge).map(|id| &packed.derivations[id]);
        Some(u32::from(!derivations.any(|derivation| has_class(fills(derivation)))))
    }

    fn wants(&mut self, rule: id::RuleId, side: usize, edge: EdgeId) -> Option<Vector> {
        let graph = self.forest.packed().edges[edge].graph;
        let engine = &mut self.forest.pipeline.engine;
        *self.wants.entry((rule, side, graph)).or_insert_with(|| {
            engine.unifier.clear();
            let template = engine.plan.rules[rule].template(engine.passes.packing);
            let mother = engine.unifier.load(&template.graph)?;
            let daughter = engine.load(graph)?;
            let fits = engine.unifier.unify_roots(daughter, mother.root(1 + side));
            fits.then(|| engine.vector(Side::Daughter, mother.root(2 - side)))
        })
    }

    /// At how many paths two vectors clash, counted to just past the greatest distance.
    fn distance(&self, wants: &Vector, has: &Vector) -> u32 {
        let mut paths = [0; MAX_DISTANCE as usize];
        let mut count = 0;
        for (word, (wants, has)) in wants.0.iter().zip(has.0).enumerate() {
            let mut both = wants & has;
            while both != 0 {
                let path = self.paths[64 * word + both.trailing_zeros() as usize];
                both &= both - 1;
                if !paths[..count].contains(&path) {
                    let Some(free) = paths.get_mut(count) else { return MAX_DISTANCE + 1 };
                    *free = path;
                    count += 1;
                }
            }
        }
        count as u32
    }
}

//! Near misses: applications of rules that only a value or two stand in the way of.
//!
//! Most failures are no news, so they are ranked. A miss is likely if each daughter fits the rule
//! on its own, if little clashes, and above all if the sentence parses once it is let through.

use std::cmp::Reverse;
use std::ops::Range;

use grammarc_core::graph::Stored;
use grammarc_core::id::{ClassId, EdgeId, FillsId, LeafId};
use grammarc_core::plan::{Plan, Rule, RuleKind};
use grammarc_runtime::Pipeline;
use grammarc_runtime::base::names::EntryId;
use grammarc_runtime::input::lexical::{Lexeme, Origin};
use grammarc_runtime::parse::chart::Chart;

use super::trial::{self, Fault};
use super::{Miss, Question, constituents, edge_name, lexeme_name, stretch};

/// The most applications that are tried, and the most of those that are followed through.
const MAX_TRIALS: usize = 300_000;
const MAX_FOLLOWED: usize = 400;
/// The most edges that following misses through may build in all.
const MAX_EDGES: usize = 400_000;
/// The most clashes in a near miss, and in an application that was asked about.
const NEAR: usize = 2;
const ASKED: usize = 5;

/// An edge, or for a lexical rule a lexeme.
#[derive(Clone, Copy)]
struct Piece {
    number: u32,
    graph: Stored,
    start: u32,
    end: u32,
}

struct Candidate<'g> {
    rule: &'g Rule,
    pieces: Vec<Piece>,
    faults: Vec<Fault>,
    /// The mother, with the clashing values left out.
    mother: Option<Stored>,
    /// How many daughters do not fit even on their own.
    misfits: usize,
    completes: bool,
}

impl Candidate<'_> {
    fn span(&self) -> Range<u32> {
        self.pieces[0].start..self.pieces[self.pieces.len() - 1].end
    }
}

/// The likeliest misses, given the spans of the largest constituents.
pub(super) fn find(
    parser: &mut Pipeline<'_>,
    question: &Question,
    largest: &[Range<usize>],
) -> Vec<Miss> {
    let is_asked = question.rule.is_some() || !question.spans.is_empty();
    let mut candidates = collect(parser, question, largest, is_asked);
    let types = &parser.engine.unifier.types;
    // Dropping a whole structure forgives far more than dropping an atom does.
    let weight = |fault: &Fault| 1 + 2 * usize::from(!types.features(fault.types.0).is_empty());
    let cost = |c: &Candidate<'_>| {
        c.faults.iter().map(weight).sum::<usize>() + c.misfits + 9 * usize::from(c.mother.is_none())
    };
    candidates.sort_by_cached_key(|c| (cost(c), Reverse(c.span().len()), Reverse(c.pieces.len())));

    let (mut chart, mut edges) = (Chart::new(parser.engine.plan), 0);
    let mut lexemes = parser.lexical.lexemes.clone();
    for candidate in candidates.iter_mut().filter(|c| !c.faults.is_empty()).take(MAX_FOLLOWED) {
        let Some(graph) = candidate.mother.filter(|_| edges < MAX_EDGES) else { continue };
        let (Range { start, end }, fills) = (candidate.span(), candidate.rule.fills);
        let origin = Origin::Entry { entry: EntryId::NONE, tokens: Vec::new() };
        lexemes.push(Lexeme {
            origin,
            start,
            end,
            graph,
            fills,
            live: true,
            hints: Default::default(),
        });
        let mark = parser.engine.store.add(&[]);
        let is_done = chart
            .parse(&mut parser.engine, &lexemes, parser.lattice.end, Default::default())
            .is_ok();
        candidate.completes =
            is_done && parser.chart.forest().roots.is_empty() && !chart.forest().roots.is_empty();
        parser.engine.store.discard(mark);
        edges += chart.forest().edges.len();
        lexemes.pop();
    }
    if !is_asked && candidates.iter().any(|candidate| candidate.completes) {
        candidates.retain(|candidate| candidate.completes);
    }

    let mut misses: Vec<Miss> = Vec::new();
    for miss in candidates.iter().map(|candidate| describe(parser, candidate)) {
        if misses.len() == question.most {
            break;
        }
        // The same clash comes back in every rule of a family, and with every variant of an edge.
        if !misses
            .iter()
            .any(|known| if is_asked { *known == miss } else { known.faults == miss.faults })
        {
            misses.push(miss);
        }
    }
    misses
}

fn collect<'g>(
    parser: &mut Pipeline<'g>,
    question: &Question,
    largest: &[Range<usize>],
    is_asked: bool,
) -> Vec<Candidate<'g>> {
    let (plan, most) = (parser.engine.plan, if is_asked { ASKED } else { NEAR });
    let (forest, mut edges) = (parser.chart.forest(), Vec::new());
    for ((start, end), cell) in parser.chart.spans() {
        let piece =
            |edge: EdgeId| Piece { number: edge.0, graph: forest.edges[edge].graph, start, end };
        edges.extend(cell.filter(|&edge| forest.first_derivation(edge).is_some()).map(piece));
    }
    edges.sort_by_key(|piece| (Reverse(piece.end - piece.start), piece.number));
    let lexemes = (0..).zip(&parser.lexical.lexemes);
    let lexemes: Vec<_> = lexemes
        .map(|(number, l)| Piece { number, graph: l.graph, start: l.start, end: l.end })
        .collect();
    let is_wanted = |rule: &&Rule| match &question.rule {
        Some(name) => final_name(plan, rule).eq_ignore_ascii_case(name),
        None => is_asked || rule.kind != RuleKind::Lexical,
    };
    let rules: Vec<_> = plan.rules.iter().filter(is_wanted).collect();
    let mut found = Vec::new();
    for &rule in &rules {
        let (graph, mut trials) = (&rule.template(true).graph, MAX_TRIALS / rules.len());
        let mut fitting = Vec::new();
        for (index, &class) in rule.daughters.iter().enumerate() {
            let pieces = if rule.kind == RuleKind::Lexical { &lexemes } else { &edges };
            let fit = |&piece: &Piece| {
                let trial = is_offered(parser, rule, piece, class).then(|| {
                    trial::run(&mut parser.engine, graph, &[(1 + index, piece.graph)], 1)
                })?;
                (is_asked || trial.result.is_some())
                    .then_some((piece, usize::from(!trial.faults.is_empty())))
            };
            fitting.push(pieces.iter().take(trials).filter_map(fit).collect::<Vec<_>>());
        }
        let choices: Box<dyn Iterator<Item = Vec<(Piece, usize)>>> = match &fitting[..] {
            [only] => Box::new(only.iter().map(|&piece| vec![piece])),
            [left, right] => Box::new(left.iter().flat_map(|&l| {
                right.iter().filter(move |r| r.0.start == l.0.end).map(move |&r| vec![l, r])
            })),
            _ => continue,
        };
        for choice in choices {
            let (pieces, misfits): (Vec<_>, Vec<_>) = choice.into_iter().unzip();
            let mut candidate = Candidate {
                rule,
                pieces,
                faults: Vec::new(),
                mother: None,
                misfits: misfits.iter().sum(),
                completes: false,
            };
            let span = candidate.span();
            let is_relevant = if is_asked {
                has_spans(parser, &candidate, &question.spans)
            } else {
                // What lies within a constituent has already found a use.
                let within = |piece: &Range<usize>| {
                    piece.start <= span.start as usize
                        && span.end as usize <= piece.end
                        && piece.len() > span.len()
                };
                candidate.misfits < 2 && (largest.len() == 1 || !largest.iter().any(within))
            };
            if !is_relevant || rule.spanning && span != (0..parser.lattice.end) {
                continue;
            }
            let Some(left) = trials.checked_sub(1) else { break };
            trials = left;
            let graphs: Vec<_> =
                (1..).zip(candidate.pieces.iter().map(|piece| piece.graph)).collect();
            let trial = trial::run(&mut parser.engine, graph, &graphs, most);
            if is_asked || trial.result.is_some() && !trial.faults.is_empty() {
                let engine = &mut parser.engine;
                candidate.mother =
                    trial.result.and_then(|mother| engine.save(mother, engine.copying()));
                found.push(Candidate { faults: trial.faults, ..candidate });
            }
        }
    }
    parser.engine.unifier.clash = None;
    found
}

/// Whether a piece is the right sort of thing: the partial match that a step continues, or else none.
fn is_offered(parser: &Pipeline<'_>, rule: &Rule, piece: Piece, class: ClassId) -> bool {
    let (plan, forest) = (parser.engine.plan, parser.chart.forest());
    let maker = || Some(&plan.rules[forest.first_derivation(EdgeId(piece.number))?.rule()?]);
    let partial = (rule.kind != RuleKind::Lexical)
        .then(maker)
        .flatten()
        .filter(|maker| maker.kind == RuleKind::Partial);
    plan.fills[partial.map_or(FillsId::ALL, |maker| maker.fills)].contains(&class)
}

/// The name of a rule, or of one that a partial rule is the start of.
fn final_name<'g>(plan: &'g Plan, rule: &'g Rule) -> &'g str {
    let continues = |next: &&Rule| {
        next.daughters.first().is_some_and(|class| plan.fills[rule.fills].contains(class))
    };
    let next =
        (rule.kind == RuleKind::Partial).then(|| plan.rules.iter().find(continues)).flatten();
    next.map_or(&rule.name, |next| final_name(plan, next))
}

/// Whether the daughters have the spans asked for. One span may also be the mother's.
fn has_spans(parser: &Pipeline<'_>, candidate: &Candidate<'_>, spans: &[Range<u32>]) -> bool {
    if spans.len() < 2 || candidate.rule.kind == RuleKind::Lexical {
        return spans.iter().all(|span| *span == candidate.span());
    }
    let edges =
        candidate.pieces.iter().flat_map(|piece| constituents(parser, EdgeId(piece.number)));
    let own: Vec<_> = edges.map(|edge| parser.chart.span(edge)).collect();
    own == spans || candidate.rule.kind == RuleKind::Partial && spans.starts_with(&own)
}

fn describe(parser: &Pipeline<'_>, candidate: &Candidate<'_>) -> Miss {
    let mut daughters = Vec::new();
    for piece in &candidate.pieces {
        if candidate.rule.kind == RuleKind::Lexical {
            daughters.push(format!(
                "{} ({})",
                stretch(parser, piece.start..piece.end),
                lexeme_name(parser, LeafId(piece.number))
            ));
        } else {
            daughters.extend(
                constituents(parser, EdgeId(piece.number))
                    .into_iter()
                    .map(|edge| edge_name(parser, edge)),
            );
        }
    }
    let fault = |fault: &Fault| {
        let piece = candidate.pieces[fault.daughter];
        fault.describe(&parser.engine, &stretch(parser, piece.start..piece.end))
    };
    let remark = match (&candidate.faults[..], candidate.mother) {
        ([], Some(_)) => Some("these unify"),
        ([], None) => Some("the result would be cyclic"),
        _ => candidate
            .completes
            .then_some("but for this, there would be a constituent that a start symbol accepts"),
    };
    let name = final_name(parser.engine.plan, candidate.rule).to_owned();
    Miss { name, daughters, faults: candidate.faults.iter().map(fault).collect(), remark }
}

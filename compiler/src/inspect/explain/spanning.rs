//! Why constituents across the whole input are no readings.

use grammarc_runtime::Parser;
use grammarc_runtime::engine::Stored;
use grammarc_runtime::graph::NONE;

use super::trial;
use super::{Miss, constituents, edge_name, stretch};

/// The most clashes that are listed for one start symbol.
const MAX_FAULTS: usize = 3;
/// The most edges that are looked at.
const MAX_EDGES: usize = 500;

/// The nearest refusals.
pub(super) fn refusals(parser: &mut Parser<'_>, most: usize) -> Vec<Miss> {
    let forest = &parser.chart.forest;
    let spans_all = |&edge: &u32| {
        let found = &forest.edges[edge as usize];
        (found.start, found.end) == (0, parser.lattice.end)
            && found.first != NONE
            && constituents(parser, edge) == [edge]
    };
    // An edge that a start symbol accepts in the chart came nearer than any that it does not.
    let accepted = !forest.roots.is_empty();
    let edges: Vec<_> = if accepted {
        forest.roots.clone()
    } else {
        (0..forest.edges.len() as u32).filter(spans_all).collect()
    };
    let mut misses = Vec::new();
    for edge in edges.into_iter().take(MAX_EDGES) {
        let graph = if accepted {
            replay(parser, edge)
        } else {
            Ok(parser.chart.forest.edges[edge as usize].graph)
        };
        match graph {
            Ok(graph) => misses.extend(refusal(parser, edge, graph)),
            Err(miss) => misses.push(miss),
        }
    }
    parser.engine.unifier.clash = None;
    misses.sort_by_key(|miss| miss.faults.len());
    let mut kept: Vec<Miss> = Vec::new();
    for miss in misses {
        kept.extend(kept.iter().all(|known| known.faults != miss.faults).then_some(miss));
    }
    kept.truncate(most);
    kept
}

/// What the start symbol that comes nearest to an edge has against it.
fn refusal(parser: &mut Parser<'_>, edge: u32, graph: Stored) -> Option<Miss> {
    let roots = parser.engine.roots.clone().into_iter();
    let trials = roots
        .map(|root| (root, trial::run(&mut parser.engine, &root.graph, &[(0, graph)], MAX_FAULTS)));
    let (root, trial) =
        trials.min_by_key(|(_, trial)| (trial.result.is_none(), trial.faults.len()))?;
    let faults: Vec<_> =
        trial.faults.iter().map(|fault| fault.describe(&parser.engine, "it")).collect();
    let forest = &parser.chart.forest;
    let lexeme = forest.derivations[forest.edges[edge as usize].first as usize].lexeme();
    let remark = match lexeme {
        _ if !faults.is_empty() => None,
        Some(lexeme) if parser.lexical.lexemes[lexeme as usize].is_entry() => {
            Some("as in ACE, an entry is no sentence until some rule has applied to it")
        }
        _ => Some("they unify, but no idiom rule licenses it, or one of its goals has no solution"),
    };
    Some(Miss { name: root.name.clone(), daughters: vec![edge_name(parser, edge)], faults, remark })
}

/// The unrestricted structure of an edge's first tree, or the step at which that fails.
fn replay(parser: &mut Parser<'_>, edge: u32) -> Result<Stored, Miss> {
    let forest = &parser.chart.forest;
    let derivation = forest.derivations[forest.edges[edge as usize].first as usize];
    if let Some(lexeme) = derivation.lexeme() {
        return Ok(parser.lexical.lexemes[lexeme as usize].graph);
    }
    let (rule, edges) = (&parser.engine.plan.rules[derivation.rule as usize], derivation.edges());
    let graphs = (1..).zip(edges).map(|(root, &edge)| Ok((root, replay(parser, edge)?)));
    let graphs = graphs.collect::<Result<Vec<_>, _>>()?;
    let engine = &mut parser.engine;
    let trial = trial::run(engine, &rule.full.graph, &graphs, 0);
    let daughters = |mother: grammarc_runtime::graph::Node| {
        graphs.iter().map(|pair| mother.root(pair.0)).collect::<Vec<_>>()
    };
    trial.result.and_then(|mother| engine.keep_whole(mother, &daughters(mother))).ok_or_else(|| {
        let fault = |fault: &trial::Fault| {
            let edge = &parser.chart.forest.edges[edges[fault.daughter] as usize];
            fault.describe(&parser.engine, &stretch(parser, edge.start..edge.end))
        };
        let remark = match trial.faults[..] {
            [] => "the result is cyclic",
            _ => "the chart ignores this, by the packing restrictor, so it fails only in unpacking",
        };
        Miss {
            name: rule.name.clone(),
            daughters: edges
                .iter()
                .flat_map(|&edge| constituents(parser, edge))
                .map(|edge| edge_name(parser, edge))
                .collect(),
            faults: trial.faults.iter().map(fault).collect(),
            remark: Some(remark),
        }
    })
}

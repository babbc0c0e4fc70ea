//! Why constituents across the whole input are no readings.

use grammarc_core::forest::Source;
use grammarc_core::graph::Stored;
use grammarc_core::id::EdgeId;
use grammarc_runtime::Pipeline;

use super::{Miss, constituents, edge_name, first_derivation, stretch, trial};

/// The most clashes that are listed for one start symbol.
const MAX_FAULTS: usize = 3;
/// The most edges that are looked at.
const MAX_EDGES: usize = 500;

/// The nearest refusals.
pub(super) fn refusals(parser: &mut Pipeline<'_>, most: usize) -> Vec<Miss> {
    let forest = parser.chart.forest();
    let is_sign = |&edge: &EdgeId| {
        forest.first_derivation(edge).is_some() && constituents(parser, edge) == [edge]
    };
    // An edge that a start symbol accepts in the chart came nearer than any that it does not.
    let accepted = !forest.roots.is_empty();
    let edges: Vec<_> = if accepted {
        forest.roots.clone()
    } else {
        let whole = parser.chart.spans().filter(|(span, _)| *span == (0, parser.lattice.end));
        whole.flat_map(|(_, edges)| edges).filter(is_sign).collect()
    };
    let mut misses = Vec::new();
    for edge in edges.into_iter().take(MAX_EDGES) {
        let graph = if accepted {
            replay(parser, edge)
        } else {
            Ok(parser.chart.forest().edges[edge].graph)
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
fn refusal(parser: &mut Pipeline<'_>, edge: EdgeId, graph: Stored) -> Option<Miss> {
    let roots = parser.engine.roots.clone().into_iter();
    let trials = roots
        .map(|root| (root, trial::run(&mut parser.engine, &root.graph, &[(0, graph)], MAX_FAULTS)));
    let (root, trial) =
        trials.min_by_key(|(_, trial)| (trial.result.is_none(), trial.faults.len()))?;
    let faults: Vec<_> =
        trial.faults.iter().map(|fault| fault.describe(&parser.engine, "it")).collect();
    let remark = match first_derivation(parser, edge).source() {
        _ if !faults.is_empty() => None,
        Source::Leaf(lexeme) if parser.lexical.lexemes[lexeme].is_entry() => {
            Some("as in ACE, an entry is no sentence until some rule has applied to it")
        }
        _ => Some("they unify, but no idiom rule licenses it, or one of its goals has no solution"),
    };
    Some(Miss { name: root.name.clone(), daughters: vec![edge_name(parser, edge)], faults, remark })
}

/// The unrestricted structure of an edge's first tree, or the step at which that fails.
fn replay(parser: &mut Pipeline<'_>, edge: EdgeId) -> Result<Stored, Miss> {
    let derivation = *first_derivation(parser, edge);
    let (rule, edges) = match derivation.source() {
        Source::Leaf(lexeme) => return Ok(parser.lexical.lexemes[lexeme].graph),
        Source::Rule(rule) => (&parser.engine.plan.rules[rule], derivation.edges()),
    };
    let graphs = (1..).zip(edges).map(|(root, &edge)| Ok((root, replay(parser, edge)?)));
    let graphs = graphs.collect::<Result<Vec<_>, _>>()?;
    let engine = &mut parser.engine;
    let trial = trial::run(engine, &rule.full.graph, &graphs, 0);
    let saved = trial.result.and_then(|mother| {
        let roots: Vec<_> = (0..=edges.len()).map(|index| mother.root(index)).collect();
        (engine.plan.cycles || engine.unifier.acyclic(&roots)).then_some(())?;
        engine.save(mother, engine.copying())
    });
    saved.ok_or_else(|| {
        let fault = |fault: &trial::Fault| {
            let span = parser.chart.span(edges[fault.daughter]);
            fault.describe(&parser.engine, &stretch(parser, span))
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

//! Tomabechi's table 1: incremental copying, QD and QDS on the unifications of the same parses.

use grammarc_core::budget::Counters;
use grammarc_core::engine::{Event, Observer};
use grammarc_core::graph::{Copying, Unifier};
use grammarc_core::word::{Graph, Word};
use grammarc_runtime::{Grammar, Options, Pass};

use crate::incremental::{Graphs, spelled_out};
use crate::{Outcome, race};

/// About how many unifications are compared.
const PAIRS: u64 = 20_000;

/// Keeps one unification in so many, whether or not it succeeds.
struct Recorder {
    stride: u64,
    pairs: Vec<[Vec<u32>; 2]>,
}

impl Observer for Recorder {
    fn wants(&self, event: Event, counters: &Counters) -> bool {
        event != Event::NotSubsumed && counters.unifications.is_multiple_of(self.stride)
    }

    fn record(&mut self, _: Event, daughter: Vec<u32>, edge: &[u32]) {
        self.pairs.push([daughter, edge.to_vec()]);
    }
}

/// The nodes and the arcs that a copy made. What it shares is an arc, but no new node.
fn size(graph: &[u32], shares: bool) -> [usize; 2] {
    let graph = Graph::of(graph);
    let mut size = [0, 0];
    let mut seen = vec![false; graph.0.len()];
    let mut stack = vec![graph.root(0)];
    while let Some(word) = stack.pop() {
        if !word.is_pointer() {
            size[0] += usize::from(!shares);
        } else if !std::mem::replace(&mut seen[word.address()], true) {
            let cells = if graph.content(word).is_node() { graph.cells(word) } else { &[] };
            size =
                [size[0] + 1, size[1] + cells.iter().filter(|&&cell| cell != Word::BLANK).count()];
            stack.extend(cells.iter().filter(|&&cell| cell != Word::BLANK));
        }
    }
    size
}

fn quasi_destructive(
    unifier: &mut Unifier<'_>,
    pair: &[Vec<u32>; 2],
    share: bool,
    out: &mut Vec<u32>,
) -> bool {
    unifier.clear();
    out.clear();
    let Some((a, b)) = unifier.load(&pair[0]).zip(unifier.load(&pair[1])) else { return false };
    unifier.unify(a, b)
        && unifier.copy_to(&[a], Copying { share, cycles: true, ..Copying::default() }, out)
}

pub fn run(grammar: &Grammar, sentences: &[String]) -> Outcome {
    // His parser had no filters; the rule filter stands in for the categories of its rules.
    let mut options = Options::default();
    options.passes = [Pass::Signatures, Pass::QuickCheck, Pass::CorefCheck, Pass::Prediction]
        .map(|pass| (pass, false))
        .into();
    println!(
        "| Filters | Unifications | Succeed | Method | Time | Nodes | Arcs |\n|---|--:|--:|---|--:|--:|--:|"
    );
    for (filters, options) in [("rule filter", options), ("all", Options::default())] {
        let mut parser = grammar.parser_with(&options);
        sentences.iter().for_each(|sentence| drop(parser.parse(sentence)));
        let stride = parser.stats().0.unifications.div_ceil(PAIRS).max(1);
        parser = grammar.parser_with(&options);
        parser.pipeline().engine.watch(Recorder { stride, pairs: Vec::new() });
        for sentence in sentences {
            _ = (!parser.pipeline().is_worn()).then(|| drop(parser.parse(sentence)));
        }
        let recorded =
            parser.pipeline().engine.unwatch::<Recorder>().ok_or("nothing was recorded")?.pairs;
        let unifier = &mut parser.pipeline().engine.unifier;
        let plain: Vec<_> = recorded
            .iter()
            .map(|pair| pair.each_ref().map(|graph| spelled_out(unifier, graph)))
            .collect();
        let mut share = |graph: &Vec<u32>| {
            unifier.clear();
            let root = unifier.load(graph)?;
            unifier.canonical(&[root], Copying { lazy: false, cycles: true, ..Copying::default() })
        };
        let shared: Vec<_> = plain
            .iter()
            .map(|pair| pair.each_ref().map(|graph| share(graph).unwrap_or_default()))
            .collect();
        let mut graphs = Graphs::new(grammar.unifier());
        let roots: Vec<_> =
            plain.iter().map(|pair| pair.each_ref().map(|graph| graphs.add(graph))).collect();

        let mut out = Vec::new();
        let mut made = [[0; 2]; 3];
        let mut successes = 0;
        for index in 0..plain.len() {
            let expected = graphs.unify(roots[index][0], roots[index][1]);
            for (method, pair) in [(1, &plain[index]), (2, &shared[index])] {
                let pooled = unifier.trees.words().len();
                if quasi_destructive(unifier, pair, method == 2, &mut out) != expected {
                    return Err("the unifiers disagree".into());
                }
                let [nodes, arcs] = if expected { size(&out, method == 2) } else { [0; 2] };
                let new = &unifier.trees.words()[pooled..];
                let trees = new.iter().filter(|word| word.is_node()).count();
                made[method] =
                    [made[method][0] + nodes + trees, made[method][1] + arcs + new.len() - trees];
            }
            successes += usize::from(expected);
        }
        made[0] = graphs.made;
        let times = race(3, 5, |method| match method {
            0 => roots.iter().for_each(|pair| _ = graphs.unify(pair[0], pair[1])),
            _ => [&plain, &shared][method - 1]
                .iter()
                .for_each(|pair| _ = quasi_destructive(unifier, pair, method == 2, &mut out)),
        });
        for (method, name) in ["incremental copying", "QD", "QDS"].into_iter().enumerate() {
            let [nodes, arcs] =
                [0, 1].map(|kind| 100.0 * made[method][kind] as f64 / made[0][kind] as f64);
            let count = plain.len();
            let time = 100.0 * times[method] / times[0];
            println!(
                "| {filters} | {count} | {}% | {name} | {time:.1}% | {nodes:.1}% | {arcs:.1}% |",
                100 * successes / count.max(1)
            );
        }
    }
    Ok(())
}

//! How long a treebanker waits for a decision, with the new discriminants and their counts.

use std::time::Instant;

use grammarc_runtime::{Grammar, Options};
use grammarc_treebank::{Annotator, Decision, DecisionError};

use crate::Outcome;

/// Decides each sentence down to its last tree. Yes and no take turns, on the discriminant that
/// divides the trees most evenly.
pub fn run(grammar: &Grammar, sentences: &[String]) -> Outcome {
    let mut options = Options::default();
    options.structures = false;
    options.labels = true;
    let mut parser = grammar.parser_with(&options);
    let milliseconds = |start: Instant| 1e3 * start.elapsed().as_secs_f64();
    println!("tokens\ttrees\tdiscriminants\topening ms\tdecisions\tmedian ms\tslowest ms");
    for sentence in sentences {
        let start = Instant::now();
        let mut annotator = match Annotator::new(&mut parser, sentence) {
            Ok(annotator) => annotator,
            Err(error) => {
                eprintln!("{sentence}: {error}");
                continue;
            }
        };
        let mut list = annotator.discriminants(None);
        let opening = milliseconds(start);
        print!("{}\t{}\t{}\t{opening:.0}", list.words.len(), list.trees, list.discriminants.len());
        let mut times = Vec::new();
        let mut refused = Vec::new();
        loop {
            let open = list.discriminants.iter().filter(|it| !refused.contains(&it.property));
            let Some(even) = open.min_by_key(|it| it.trees.abs_diff(it.trees_without)) else {
                break;
            };
            let is_yes = times.len() % 2 == 0;
            let promised = if is_yes { even.trees } else { even.trees_without };
            let decision = Decision { is_yes, ..Decision::yes(even.property.clone()) };
            let start = Instant::now();
            match annotator.decide(decision) {
                Err(DecisionError::NoReading(decision, _)) => refused.push(decision.property),
                decided => {
                    decided?;
                    let left = annotator.trees();
                    assert!(left == promised || left < promised && annotator.is_exact());
                }
            }
            list = annotator.discriminants(None);
            times.push(milliseconds(start));
        }
        times.sort_by(f64::total_cmp);
        let [median, slowest] =
            [times.get(times.len() / 2), times.last()].map(|it| it.unwrap_or(&0.0));
        println!("\t{}\t{median:.1}\t{slowest:.1}", times.len());
    }
    Ok(())
}

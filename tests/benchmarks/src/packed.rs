//! Miyao's experiment: all the entries of one word against rules' daughters, packed and one by one.

use grammarc_core::packed::{Entries, Packed};
use grammarc_runtime::Grammar;

use crate::{Outcome, race};

pub fn run(grammar: &Grammar, words: &[&str]) -> Outcome {
    println!(
        "| Word | Entries | Unifications | Succeed | Speed-up | With the time to pack | If failures were free |"
    );
    println!("|---|--:|--:|--:|--:|--:|--:|");
    let plan = grammar.plan();
    for word in words {
        let mut parser = grammar.parser();
        parser.look_up(word)?;
        let pipeline = parser.pipeline();
        let engine = &mut pipeline.engine;
        let lexemes = pipeline.lexical.lexemes.iter().filter(|lexeme| lexeme.live);
        let lexemes = lexemes.take(Packed::MAX_ENTRIES);
        let (graphs, fills): (Vec<_>, Vec<_>) =
            lexemes.map(|word| (word.graph(&mut engine.store), &plan.fills[word.fills])).unzip();
        let entries: Vec<_> = graphs.into_iter().map(|graph| engine.store.get(graph)).collect();
        // Each daughter of each rule meets the entries that the rule filter lets through.
        let mut trials = Vec::new();
        for rule in &plan.rules {
            for (root, class) in (1..).zip(&rule.daughters) {
                let admitted = fills.iter().rev().map(|fills| Entries::from(fills.contains(class)));
                let admitted = admitted.fold(0, |all, bit| all << 1 | bit);
                trials.extend((admitted != 0).then_some((&rule.full.graph, root, admitted)));
            }
        }
        let unifier = &mut engine.unifier;
        let mut packed = Packed::new(unifier, entries.iter().copied());
        let mut verdicts: [Vec<Entries>; 4] = Default::default();
        // Apart; packed anew; packed beforehand, as for a lexicon; and only those that succeed.
        let times = race(4, 30, |method| {
            match method {
                1 => packed = Packed::new(unifier, entries.iter().copied()),
                2 => packed.forget(),
                _ => {}
            }
            let trial =
                |(number, &(rule, root, admitted)): (usize, &(&Vec<u32>, usize, Entries))| {
                    let mut left = admitted;
                    let mut fitting = 0;
                    let mut loaded = None;
                    if method == 3 {
                        left = verdicts[0][number];
                    } else if method > 0 && left.count_ones() > 2 {
                        unifier.clear();
                        loaded = unifier.load(rule);
                        left =
                            loaded.map_or(0, |rule| packed.fitting(unifier, rule.root(root), left));
                    }
                    while left != 0 {
                        let entry = left.trailing_zeros();
                        let rule = loaded.take().or_else(|| {
                            unifier.clear();
                            unifier.load(rule)
                        });
                        let both = rule.zip(unifier.load(entries[entry as usize]));
                        let fits =
                            both.is_some_and(|(rule, entry)| unifier.unify(rule.root(root), entry));
                        (left, fitting) =
                            (left & (left - 1), fitting | Entries::from(fits) << entry);
                    }
                    fitting
                };
            verdicts[method] = trials.iter().enumerate().map(trial).collect();
        });
        if verdicts.iter().any(|verdict| *verdict != verdicts[0]) {
            return Err("the ways disagree".into());
        }
        let attempts: u32 = trials.iter().map(|trial| trial.2.count_ones()).sum();
        let successes: u32 = verdicts[0].iter().map(|fitting| fitting.count_ones()).sum();
        println!(
            "| {word} | {} | {attempts} | {}% | {:.1} | {:.1} | {:.1} |",
            entries.len(),
            100 * successes / attempts.max(1),
            times[0] / times[2],
            times[0] / times[1],
            times[0] / times[3],
        );
    }
    Ok(())
}

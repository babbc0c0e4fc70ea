//! What is lost without each pass, and what each does alone.

use grammarc_runtime::{Grammar, Options, Pass, Stats};

use crate::{Outcome, race};

/// "Alone" keeps these, which change the size of the chart and not how it is searched.
const BASE: [Pass; 2] = [Pass::Packing, Pass::LazyConstraints];
/// The passes that stop unifications.
const FILTERS: [Pass; 5] =
    [Pass::RuleFilter, Pass::Signatures, Pass::QuickCheck, Pass::TypeCheck, Pass::Prediction];

type Setting = Vec<(Pass, bool)>;

pub fn switched(grammar: &Grammar, sentences: &[String]) -> Outcome {
    let planned = |pass: Pass| pass.is_in(grammar.plan().passes);
    let switches = Pass::ALL.iter().map(|&pass| vec![(pass, !planned(pass))]);
    let costs =
        measure(grammar, sentences, &[Vec::new()].into_iter().chain(switches).collect::<Vec<_>>())?;
    println!("{} sentences take {:.3} s.\n", sentences.len(), costs[0].0);
    println!("| Pass | Switched | Time |\n|---|---|--:|");
    for (&pass, (time, _)) in Pass::ALL.iter().zip(&costs[1..]) {
        let state = if planned(pass) { "off" } else { "on" };
        println!("| {pass} | {state} | {:.0}% |", 100.0 * time / costs[0].0);
    }
    Ok(())
}

pub fn alone(grammar: &Grammar, sentences: &[String]) -> Outcome {
    let only = |on: &[Pass]| -> Setting {
        Pass::ALL.iter().map(|&pass| (pass, BASE.contains(&pass) || on.contains(&pass))).collect()
    };
    let mut settings = vec![only(&[])];
    // A type check only adds bits to the vectors that signatures read.
    settings.extend(FILTERS.map(|pass| match pass {
        Pass::TypeCheck => only(&[pass, Pass::Signatures]),
        _ => only(&[pass]),
    }));
    settings.push(Vec::new());
    let costs = measure(grammar, sentences, &settings)?;

    let groups = &grammar.plan().groups;
    let binary = groups.iter().map(|group| group.members.len()).sum::<usize>();
    println!(
        "{} sentences; {binary} binary rules and steps in {} groups.\n",
        sentences.len(),
        groups.len()
    );
    println!("| Pass | Failures caught | Time left |\n|---|--:|--:|");
    let failures = |stats: &Stats| stats.0.unifications_failed.max(1) as f64;
    for (name, (time, stats)) in
        FILTERS.map(Pass::name).iter().chain(&["the plan"]).zip(&costs[1..])
    {
        let caught = 100.0 - 100.0 * failures(stats) / failures(&costs[0].1);
        println!("| {name} | {caught:.1}% | {:.0}% |", 100.0 * time / costs[0].0);
    }
    Ok(())
}

/// Each setting's seconds and counts, for one reading of each sentence.
fn measure(
    grammar: &Grammar,
    sentences: &[String],
    settings: &[Setting],
) -> Result<Vec<(f64, Stats)>, &'static str> {
    let parser = |passes: &Setting| {
        let mut options = Options::default();
        (options.passes, options.structures) = (passes.clone(), false);
        grammar.parser_with(&options)
    };
    // The best time is taken for each sentence, so that a slow spell of the machine touches all alike.
    let mut best = vec![vec![f64::MAX; settings.len()]; sentences.len()];
    let mut parsers = Vec::new();
    for round in 0..3 {
        // A parser that had met the sentence before would know all its word forms.
        parsers.clear();
        parsers.extend(settings.iter().map(parser));
        for (sentence, best) in sentences.iter().zip(&mut best) {
            let mut found = Vec::new();
            // The first to meet a sentence fetches its entries from memory, so that falls to each in turn.
            let mut times = race(settings.len(), 1, |turn| {
                let parser = &mut parsers[(turn + round) % settings.len()];
                found.push(parser.parse(sentence).take(1).count());
            });
            times.rotate_right(round);
            if found.iter().any(|&count| count != found[0]) {
                return Err("the passes disagree");
            }
            best.iter_mut().zip(times).for_each(|(best, time)| *best = best.min(time));
        }
    }
    let time = |index: usize| best.iter().map(|times| times[index]).sum();
    Ok(parsers
        .iter()
        .enumerate()
        .map(|(index, parser)| (time(index), parser.stats().clone()))
        .collect())
}

//! Types sentences a character at a time, and asks for suggestions after each.

use std::time::Instant;

use grammarc_runtime::{Grammar, Options, Pass};

use crate::Outcome;

/// Each starts with a new suggester. A keystroke's best time counts, as noise only ever adds.
const ROUNDS: usize = 5;

pub fn run(grammar: &Grammar, lines: &[String]) -> Outcome {
    let sentences: Vec<_> = lines.iter().filter(|line| !line.starts_with([';', '*'])).collect();
    let mut prefixes = Vec::new();
    for sentence in sentences {
        prefixes.extend(sentence.char_indices().map(|(at, _)| &sentence[..at]));
        prefixes.push(sentence);
    }
    if prefixes.is_empty() {
        return Err("there is no sentence to type".into());
    }
    println!("{} keystrokes; times in milliseconds\n", prefixes.len());
    println!("| | Set-up | Mean | 99th percentile | Slowest | Words offered | Loose answers |");
    println!("|---|--:|--:|--:|--:|--:|--:|");
    let mut reference = None;
    for without in [None, Some(Pass::Prediction), Some(Pass::PackedLexicon)] {
        let mut options = Options::default();
        options.passes.extend(without.map(|pass| (pass, false)));
        let mut setup = f64::MAX;
        let mut times = vec![f64::MAX; prefixes.len()];
        let mut answers = Vec::new();
        for _ in 0..ROUNDS {
            let start = Instant::now();
            let mut suggester = grammar.suggester_with(&options);
            setup = setup.min(milliseconds(start));
            answers.clear();
            for (prefix, time) in prefixes.iter().zip(&mut times) {
                let start = Instant::now();
                answers.push(suggester.suggest(prefix)?);
                *time = time.min(milliseconds(start));
            }
        }
        times.sort_by(f64::total_cmp);
        let loose = answers.iter().filter(|answer| answer.loose).count();
        println!(
            "| {} | {setup:.0} | {:.3} | {:.2} | {:.2} | {} | {loose} |",
            without.map_or("As it is".to_owned(), |pass| format!("Without `{}`", pass.name())),
            times.iter().sum::<f64>() / times.len() as f64,
            times[times.len() * 99 / 100],
            times[times.len() - 1],
            answers.iter().map(|answer| answer.words.len()).sum::<usize>(),
        );
        let reference = reference.get_or_insert_with(|| answers.clone());
        if reference.iter().zip(&answers).any(|(a, b)| !a.loose && !b.loose && a != b) {
            return Err("the ways disagree".into());
        }
    }
    Ok(())
}

fn milliseconds(since: Instant) -> f64 {
    since.elapsed().as_secs_f64() * 1000.0
}

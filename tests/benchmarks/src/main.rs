//! Benchmarks. Each checks that the things it compares give the same results.

mod decisions;
mod incremental;
mod keystrokes;
mod model;
mod packed;
mod passes;
mod unifiers;

use std::time::Instant;

use grammarc_runtime::Grammar;

type Outcome = Result<(), Box<dyn std::error::Error>>;

const USAGE: &str = "\
usage: benchmarks passes GRAMMAR SENTENCES
       benchmarks filters GRAMMAR SENTENCES
       benchmarks unifiers GRAMMAR SENTENCES
       benchmarks packed-lexicon GRAMMAR WORD...
       benchmarks keystrokes GRAMMAR SENTENCES
       benchmarks decisions IMAGE SENTENCES
       benchmarks model GRAMMAR SENTENCES";

fn main() -> Outcome {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["passes", grammar, sentences] => passes::switched(&compile(grammar)?, &lines(sentences)?),
        ["filters", grammar, sentences] => passes::alone(&compile(grammar)?, &lines(sentences)?),
        ["unifiers", grammar, sentences] => unifiers::run(&compile(grammar)?, &lines(sentences)?),
        ["packed-lexicon", grammar, ref words @ ..] => packed::run(&compile(grammar)?, words),
        ["keystrokes", grammar, sentences] => {
            keystrokes::run(&compile(grammar)?, &lines(sentences)?)
        }
        ["decisions", image, sentences] => {
            decisions::run(&Grammar::open(image)?, &lines(sentences)?)
        }
        ["model", grammar, sentences] => model::run(grammar, &lines(sentences)?),
        _ => {
            eprintln!("{USAGE}");
            std::process::exit(2)
        }
    }
}

fn compile(path: impl Into<std::path::PathBuf>) -> Result<Grammar, grammarc::Report> {
    Ok(grammarc::Compiler::new(path).compile()?.into_grammar())
}

fn lines(path: &str) -> std::io::Result<Vec<String>> {
    Ok(std::fs::read_to_string(path)?
        .lines()
        .filter(|line| !line.is_empty())
        .map(str::to_owned)
        .collect())
}

/// The seconds that each of `count` contestants takes. They take turns, and each one's best counts:
/// on a shared machine, noise only ever adds.
fn race(count: usize, rounds: usize, mut run: impl FnMut(usize)) -> Vec<f64> {
    let mut best = vec![f64::MAX; count];
    for contestant in (0..count * rounds).map(|turn| turn % count) {
        let start = Instant::now();
        run(contestant);
        best[contestant] = best[contestant].min(start.elapsed().as_secs_f64());
    }
    best
}

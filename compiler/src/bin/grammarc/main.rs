//! The `grammarc` binary.

use std::error::Error;

use grammarc::Compiler;
use grammarc_runtime::{Grammar, Options, Pass};

fn main() -> Result<(), Box<dyn Error>> {
    let args: Vec<_> = std::env::args().collect();
    let values = |flag: &'static str| args.windows(2).filter(move |w| w[0] == flag).map(|w| &*w[1]);
    let has = |flag: &str| args.iter().any(|arg| arg == flag);
    let path = args.get(2).ok_or("usage: grammarc compile|parse GRAMMAR")?;
    if args[1] == "compile" {
        let compiled = Compiler::new(path).compile()?;
        eprint!("{}", compiled.report());
        return Ok(std::fs::write(values("-o").next().ok_or("-o is missing")?, compiled.image())?);
    }
    let grammar = match Grammar::open(path) {
        Ok(grammar) => grammar,
        Err(_) => Compiler::new(path).compile()?.into_grammar(),
    };
    let mut options = Options::default();
    options.structures = false;
    for name in values("--without") {
        let passes = if name == "all" { Pass::ALL.to_vec() } else { vec![name.parse()?] };
        options.passes.extend(passes.into_iter().map(|pass| (pass, false)));
    }
    let most = values("-n").next().map_or(Ok(usize::MAX), str::parse)?;
    let mut parser = grammar.parser_with(&options);
    for line in std::io::stdin().lines() {
        let input = line?;
        let mut parse = parser.parse(&input);
        let counted = if has("--count") { parse.count_readings() } else { 0 };
        let result = |reading: grammarc_runtime::Reading<'_>| {
            let derivation = reading.derivation().to_string();
            serde_json::json!({ "derivation": derivation, "mrs": "", "score": reading.score() })
        };
        let results: Vec<_> = parse.by_ref().take(most).map(result).collect();
        let (readings, error) =
            (counted as usize + results.len(), parse.error().map(ToString::to_string));
        println!(
            "{}",
            serde_json::json!({ "input": input, "readings": readings, "results": results, "error": error })
        );
    }
    if has("--stats") {
        parser.stats().counters().for_each(|(name, value)| eprintln!("{name}: {value}"));
    }
    Ok(())
}

//! Ranking under a made-up model of a million features, with up to three ancestors.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::time::Instant;

use grammarc_runtime::{Constituent, Grammar, Options};

use crate::{Outcome, compile, race};

const FEATURES: usize = 1_000_000;

fn local_trees(
    grammar: &Grammar,
    node: Constituent<'_>,
    above: &mut Vec<String>,
    found: &mut BTreeSet<String>,
) {
    let name = |node: Constituent<'_>| {
        if node.rule().is_some() {
            node.name().to_owned()
        } else {
            grammar.type_name(grammarc_core::Type(node.ty().0)).to_owned()
        }
    };
    let daughters: Vec<_> = node.children().map(name).collect();
    above.push(name(node));
    for count in (0..above.len().min(4)).filter(|_| !daughters.is_empty()) {
        found.insert(format!(
            "({count}) {} {}",
            above[above.len() - 1 - count..].join(" "),
            daughters.join(" ")
        ));
    }
    node.children().for_each(|daughter| local_trees(grammar, daughter, above, found));
    above.pop();
}

pub fn run(config: &str, sentences: &[String]) -> Outcome {
    let plain = compile(config)?;
    let mut features = BTreeSet::new();
    let mut rng = fastrand::Rng::with_seed(1);
    let mut options = Options::default();
    options.structures = false;
    // Features that these sentences really have, and then random ones over the same rules.
    let mut parser = plain.parser_with(&options);
    for sentence in sentences {
        let readings = parser.parse(sentence).take(200);
        readings.for_each(|reading| {
            local_trees(
                &plain,
                reading.derivation().root(),
                &mut vec!["^".to_owned()],
                &mut features,
            )
        });
    }
    let real = features.len();
    let rules = Vec::from_iter(
        plain.plan().rules.iter().map(|rule| &*rule.name).filter(|name| !name.is_empty()),
    );
    for _ in real..FEATURES {
        let ancestors = rng.usize(1..4);
        features.insert(format!(
            "({ancestors}) {}",
            (0..ancestors + 3)
                .map(|_| rules[rng.usize(..rules.len())])
                .collect::<Vec<_>>()
                .join(" ")
        ));
    }
    let folder = tempfile::tempdir()?;
    let mut text = String::new();
    features
        .iter()
        .try_for_each(|feature| writeln!(text, "(0) [1 {feature}] {:.4}", rng.f64() - 0.5))?;
    std::fs::write(folder.path().join("m.mem"), text)?;
    let included = std::path::absolute(config)?.display().to_string().replace('\\', "/");
    std::fs::write(
        folder.path().join("config.tdl"),
        format!(
            ":begin :config. :include \"{included}\". :end :config. maxent-model := \"m.mem\"."
        ),
    )?;

    let start = Instant::now();
    let image = compile(folder.path())?.image().bytes().to_vec();
    let compiling = start.elapsed();
    let size = image.len() >> 20;
    let start = Instant::now();
    let ranked = Grammar::from_bytes(image)?;
    println!("{} features, {real} of them from these sentences", features.len());
    println!(
        "compiled in {compiling:.1?}; an image of {size} MiB, loaded in {:.0?}",
        start.elapsed()
    );
    let mut parsed = [0; 2];
    let times = race(2, 3, |index| {
        let mut parser = [&plain, &ranked][index].parser_with(&options);
        parsed[index] =
            sentences.iter().filter(|sentence| parser.parse(sentence).next().is_some()).count();
    });
    println!(
        "the best reading takes {:.2} times as long as any reading ({:.2} s)",
        times[1] / times[0],
        times[0]
    );
    if parsed[0] == parsed[1] { Ok(()) } else { Err("the model changed what parses".into()) }
}

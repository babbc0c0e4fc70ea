//! Ranking, against scores that are worked out the slow way.

use std::collections::BTreeMap;

use grammarc_runtime::{Constituent, Grammar};

use crate::{files, own, place};

const SENTENCES: [&str; 3] = [
    "the dog sees the cat in the park with the dog in the park",
    "the dog and the cat and the dogs bark in the park",
    "she sees her",
];

/// The features of a tree, with up to three ancestors, as a model spells them.
fn features(
    grammar: &Grammar,
    node: Constituent<'_>,
    above: &mut Vec<String>,
    found: &mut Vec<String>,
) {
    let name = |node: Constituent<'_>| {
        if node.rule().is_some() {
            node.name().to_owned()
        } else {
            grammar.type_name(grammarc_core::Type(node.ty().0)).to_owned()
        }
    };
    let daughters: Vec<_> =
        node.children().map(name).chain(node.words().map(|words| format!("{words:?}"))).collect();
    above.push(name(node));
    for count in 0..above.len().min(4) {
        found.push(format!(
            "[1 ({count}) {} {}]",
            above[above.len() - 1 - count..].join(" "),
            daughters.join(" ")
        ));
    }
    node.children().for_each(|daughter| features(grammar, daughter, above, found));
    above.pop();
}

#[test]
fn the_best_come_first_with_the_scores_of_their_features() {
    let plain = own("english");
    let rng = &mut fastrand::Rng::with_seed(1);
    let all = |grammar, reading: &grammarc_runtime::Reading<'_>| {
        let mut found = Vec::new();
        features(grammar, reading.derivation().root(), &mut vec!["^".to_owned()], &mut found);
        found
    };
    let trees = SENTENCES.map(|sentence| {
        plain.parser().parse(sentence).map(|reading| all(&plain, &reading)).collect::<Vec<_>>()
    });
    assert!(trees[0].len() > 10);
    // Half of the features are left out, so that contexts must fall back on shorter ones.
    let mut weights: BTreeMap<_, _> = trees
        .iter()
        .flatten()
        .flatten()
        .map(|feature| (feature, f64::from(rng.i32(-640..640)) / 64.0))
        .collect();
    weights.retain(|_, _| rng.bool());
    let model: String =
        weights.iter().map(|(feature, weight)| format!("(0) {feature} {weight}\n")).collect();
    let config = place("grammars/english/config.tdl").to_string_lossy().replace('\\', "/");
    let config =
        format!(":begin :config. :include \"{config}\". :end :config. maxent-model := \"m.mem\".");
    let ranked = files(&[("config.tdl", &config), ("m.mem", &model)]).1.unwrap().into_grammar();

    let score = |features: &Vec<String>| {
        features.iter().filter_map(|feature| weights.get(feature)).sum::<f64>()
    };
    for options in crate::settings() {
        for (sentence, trees) in SENTENCES.iter().zip(&trees) {
            let mut expected: Vec<_> = trees.iter().map(score).collect();
            expected.sort_by(|a, b| b.total_cmp(a));
            let mut parser = ranked.parser_with(&options);
            let mut parse = parser.parse(sentence);
            let readings: Vec<_> = parse.by_ref().collect();
            assert_eq!(
                readings.iter().map(|reading| reading.score().unwrap()).collect::<Vec<_>>(),
                expected
            );
            assert!(
                readings
                    .iter()
                    .all(|reading| reading.score() == Some(score(&all(&ranked, reading))))
            );
            let total: f64 = readings.iter().map(|reading| parse.probability(reading)).sum();
            assert!((total - 1.0).abs() < 1e-9, "{total}");
        }
    }

    let mut parser = ranked.parser();
    let mut parse = parser.parse(&("the dog sees the cat".to_owned() + &" in the park".repeat(14)));
    assert!(parse.by_ref().take(3).count() == 3 && parse.packed_trees() > 1_000_000);
    assert!(parser.stats().0.replays < 300, "the forest is not enumerated");
}

#[test]
fn a_fourth_ancestor_counts_only_if_it_is_the_top() {
    let text = crate::LISTS.to_owned()
        + r#"sign := *top* & [ ORTH string, ARGS list ]. word := sign. phrase := sign.
        :begin :instance :status rule. r := phrase & [ ARGS < sign, word > ]. :end :instance.
        :begin :instance :status lex-entry. w := word & [ ORTH "w" ]. :end :instance.
        :begin :instance. root := phrase. :end :instance."#;
    let model = "(0) [1 (3) r r r r word word] 1.0\n(1) [1 (4) ^ r r r r word word] 10.0\n\
        (2) [1 (4) r r r r r word word] 100.0\n(3) [1 (5) ^ r r r r r word word] 1000.0\n";
    let config = r#"grammar-top := "g.tdl". maxent-model := "m.mem"."#;
    let all = [("config.tdl", config), ("g.tdl", &text), ("m.mem", model)];
    let grammar = files(&all).1.unwrap().into_grammar();
    let score = |words| grammar.parser().parse(&"w ".repeat(words)).next().unwrap().score();
    assert_eq!([5, 6].map(score), [Some(11.0), Some(1.0)]);
}

//! The objective, against differences and against the parser's own scores.

use std::path::Path;

use grammarc_back::{Compiler, with_model_text};
use grammarc_runtime::{Grammar, Options};
use grammarc_treebank::{Item, Treebank};

use super::fit::Objective;
use super::forest::BLANK;
use super::study::Student;

pub fn english() -> (Grammar, Vec<Item>) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../grammars/english");
    let items = Treebank::find(&folder.join("treebank")).unwrap().read(false).unwrap();
    (Compiler::new(folder).compile().unwrap().into_grammar(), items)
}

/// A student whose features are chosen, and a weight for each that a file can hold exactly.
fn studied<'g>(grammar: &'g Grammar, items: &[Item]) -> (Student<'g>, Vec<f64>) {
    let mut student = Student::new(grammar, &Options::default(), items, Some(3));
    student.features.select();
    let mut random = fastrand::Rng::with_seed(1);
    let weights = student.features.expected().map(|_| f64::from(random.i8(-8..=8)) / 8.0);
    let mut weights: Vec<_> = weights.collect();
    weights[BLANK as usize] = 0.0;
    (student, weights)
}

#[test]
fn the_gradient_is_the_slope_of_the_objective() {
    const STEP: f64 = 1e-5;
    let (grammar, items) = english();
    let (student, weights) = studied(&grammar, &items);
    let objective = Objective { features: &student.features, variance: 2.0 };
    let (_, gradient) = objective.at(&weights);
    let mut from_data = 0;
    for index in (1..weights.len()).step_by(7) {
        let [below, above] = [-STEP, STEP].map(|step| {
            let mut moved = weights.clone();
            moved[index] += step;
            objective.at(&moved).0
        });
        let slope = (above - below) / (2.0 * STEP);
        assert!((slope - gradient[index]).abs() < 1e-5, "{slope} and {}", gradient[index]);
        from_data += usize::from((slope - weights[index] / 2.0).abs() > 0.01);
    }
    assert!(from_data > 50, "only {from_data} slopes are more than the prior's");
}

#[test]
fn the_parser_gives_a_gold_tree_the_score_that_training_gave_it() {
    let (grammar, items) = english();
    let (Student { features, vocabulary, .. }, weights) = studied(&grammar, &items);
    let text = features.write(&weights, &vocabulary).0;
    let (ranked, warnings) = with_model_text(&grammar, "random.mem", text).unwrap();
    assert!(warnings.is_empty() && features.forests.len() == items.len());
    let scores = features.scores(&weights);
    let mut parser = ranked.parser();
    for (item, forest) in items.iter().zip(&features.forests) {
        let labels = forest.gold.iter().map(|&way| forest.ways[way as usize].label);
        let score = labels.map(|label| scores[label as usize]).sum();
        let gold = parser.parse(&item.text).find(|it| item.is_gold(it.derivation().root()));
        assert_eq!(gold.unwrap().score(), Some(score), "{}", item.text);
    }
}

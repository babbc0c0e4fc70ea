//! The forest view.

use grammarc_runtime::{
    Counterpart, Forest, Grammar, LexicalItem, Options, Part, Pass, Refusal, Selection, Trial,
};

use crate::{inline, own, sentences, with};

const AGREEMENT: &str = "% start S
S -> NP[NUM=?n, CASE=nom] V[NUM=?n] NP[CASE=acc] Adv
NP[NUM=sg, CASE=nom] -> 'she'
NP[NUM=pl, CASE=acc] -> 'them'
V[NUM=sg] -> 'sees'
V[NUM=pl] -> 'see'
Adv -> 'now' | ";

fn agreement() -> Grammar {
    inline("g.fcfg", AGREEMENT)
}

/// The edge over one word that is no bare terminal.
fn category(forest: &Forest<'_, '_>, at: usize) -> Part {
    Part::Edge(forest.edges_at(at..at + 1).last().unwrap())
}

#[test]
fn a_long_rule_has_all_its_daughters() {
    let grammar = agreement();
    let mut parser = grammar.parser();
    for (sentence, last) in [("she sees them now", 3..4), ("she sees them", 0..0)] {
        let expected = parser.parse(sentence).next().unwrap().derivation().to_string();
        let mut forest = parser.forest();
        let top = forest.roots()[0];
        let [way] = &forest.ways(top)[..] else { panic!("one way was expected") };
        let spans: Vec<_> = way.daughters().iter().map(|&edge| forest.span(edge)).collect();
        assert_eq!(spans, [0..1, 1..2, 2..3, last]);
        assert!(forest.edges_at(0..2).next().is_none());
        let reading = forest.rebuild(top, |forest, edge| forest.ways(edge).remove(0)).unwrap();
        assert_eq!(reading.derivation().to_string(), expected);
    }
}

#[test]
fn a_rule_is_tried_with_every_clash() {
    let grammar = agreement();
    let mut options = Options::default();
    options.passes.push((Pass::Prediction, false));
    let mut parser = grammar.parser_with(&options);
    let rule =
        parser.parse("she sees them now").next().unwrap().derivation().root().rule().unwrap();
    parser.parse("she sees them now see");
    let mut forest = parser.forest();
    let [she, sees, them, now, see] = [0, 1, 2, 3, 4].map(|at| category(&forest, at));
    let mut clashes = |daughters: &[Part]| match forest.try_rule(rule, daughters, 9).unwrap() {
        Trial::Mismatches { found: all, .. } => {
            let each = all.iter().map(|it| {
                format!("{} {}: {} for {}", it.daughter, it.path.join("."), it.found, it.wanted)
            });
            each.collect::<Vec<_>>().join("; ")
        }
        Trial::Mother(mother) => {
            forest.structure(mother).unwrap().unwrap().root().name().to_owned()
        }
        other => format!("{other:?}"),
    };
    assert_eq!(clashes(&[she, sees, them, now]), "S");
    assert_eq!(clashes(&[them, sees, them, now]), "0 CASE: acc for nom; 1 NUM: sg for pl");
    assert_eq!(clashes(&[she, see, them, now]), "1 NUM: pl for sg");
    assert_eq!(clashes(&[she, sees, she, now]), "2 CASE: nom for acc");
    assert_eq!(clashes(&[she, sees]), "Arity(4)");
}

#[test]
fn a_clash_names_the_daughter_that_has_the_other_value() {
    let grammar = agreement();
    let mut parser = grammar.parser_with(&with([(Pass::Prediction, false)]));
    assert_eq!(parser.parse("she see them now").count(), 0);
    let mut forest = parser.forest();
    let mut near = forest.near_ways(&[0..2, 0..3, 0..4], 1000).unwrap();
    near.retain(|way| way.daughters.len() == 4 && forest.span(way.daughters[3]) == (3..4));
    let way = near.iter().min_by_key(|way| (way.has_misfit, way.distance)).unwrap();
    let daughters: Vec<_> = way.daughters.iter().map(|&edge| Part::Edge(edge)).collect();
    let Trial::Mismatches { found, forgiven: Some(mother) } =
        forest.try_rule(way.rule, &daughters, 1).unwrap()
    else {
        panic!("one clash was expected");
    };
    assert_eq!(found[0].counterpart, Counterpart::Daughter { index: 0, path: vec!["NUM".into()] });
    // The mother is a sentence only across the whole input.
    let prospects = forest.suppose(1, &[(mother, 0..4), (mother, 0..3), (mother, 2..4)]).unwrap();
    assert_eq!(prospects.iter().map(Option::is_some).collect::<Vec<_>>(), [true, false, false]);
}

#[test]
fn a_supposed_lexeme_leads_to_a_reading_only_if_it_is_in_one() {
    let grammar = own("english");
    let mut parser = grammar.parser();
    let mut counts = [0; 2];
    for (sentence, _) in sentences("english").iter().step_by(9) {
        parser.look_up(sentence).unwrap();
        let forest = parser.forest();
        let is_first = |item: &LexicalItem<'_, '_>| item.is_live() && item.span().start == 0;
        let first: Vec<_> =
            forest.lexemes().filter(is_first).map(|it| (it.id(), it.span())).collect();
        let signs: Vec<_> =
            first.iter().map(|(id, span)| (Part::Lexeme(*id), span.clone())).collect();
        let prospects = parser.forest().suppose(0, &signs).unwrap();
        for ((id, _), prospect) in first.iter().zip(prospects) {
            let is_taken = |other| other == *id || first.iter().all(|pair| pair.0 != other);
            parser.combine(Selection::default().lexemes(&is_taken)).unwrap();
            let mut forest = parser.forest();
            let roots = forest.roots().to_vec();
            let parses = forest.best_fragment(&roots).unwrap().is_some();
            assert_eq!(prospect.is_some(), parses, "{sentence}");
            counts[usize::from(parses)] += 1;
        }
    }
    assert!(counts.iter().all(|&count| count > 3), "{counts:?}");
}

/// The trees of an edge, each as the index of every node's way, the mother's first.
fn choices(forest: &Forest<'_, '_>, edge: grammarc_runtime::EdgeId) -> Vec<Vec<usize>> {
    let mut all = Vec::new();
    for (index, way) in forest.ways(edge).iter().enumerate() {
        let mut trees = vec![vec![index]];
        for &daughter in way.daughters() {
            let below = choices(forest, daughter);
            let longer =
                trees.iter().flat_map(|left| below.iter().map(move |it| [&left[..], it].concat()));
            trees = longer.collect();
        }
        all.extend(trees);
    }
    all
}

#[test]
fn the_trees_that_can_be_rebuilt_are_the_readings() {
    let grammar = own("english");
    let mut parser = grammar.parser();
    let mut rebuilt = 0;
    for (sentence, _) in sentences("english").iter().step_by(3) {
        let mut parse = parser.parse(sentence);
        let packed = parse.packed_trees();
        let mut expected: Vec<_> = parse.by_ref().map(|it| it.derivation().to_string()).collect();
        drop(parse);
        let mut forest = parser.forest();
        assert_eq!(forest.count_trees(forest.roots(), |_, _| true), packed, "{sentence}");
        let mut found = Vec::new();
        for top in forest.roots().to_vec() {
            for tree in choices(&forest, top) {
                let mut indices = tree.into_iter();
                match forest.rebuild(top, |it, edge| it.ways(edge).remove(indices.next().unwrap()))
                {
                    Ok(reading) => found.push(reading.derivation().to_string()),
                    Err(refusal) => assert!(!matches!(refusal, Refusal::Error(_))),
                }
            }
        }
        expected.sort();
        found.sort();
        assert_eq!(found, expected, "{sentence}");
        rebuilt += found.len();
    }
    assert!(rebuilt > 20);
}

#[test]
fn lexemes_have_their_chains_and_structures() {
    let grammar = own("english");
    let mut parser = grammar.parser();
    parser.look_up("wug dogs").unwrap();
    let mut forest = parser.forest();
    assert_eq!(forest.tokens().map(|token| token.form).collect::<Vec<_>>(), ["wug", "dogs"]);
    assert_eq!(forest.edges().count(), 0);
    let dogs = forest.lexemes().find(|it| it.is_live() && it.span() == (1..2)).unwrap();
    assert_eq!(dogs.words(), "dogs");
    assert_eq!(dogs.chain().map(|it| it.rule().is_some()).collect::<Vec<_>>(), [true, false]);
    let structure = forest.structure(Part::Lexeme(dogs.id())).unwrap().unwrap();
    assert_eq!(structure.root().at("SYN.HEAD").unwrap().name(), "noun");
}

#[test]
fn a_selection_holds_for_one_forest() {
    let grammar = inline("g.cfg", "S -> 'a' | S S");
    let mut parser = grammar.parser();
    parser.look_up("a a a a").unwrap();
    let mut trees = |selection: Selection<'_>| {
        parser.combine(selection).unwrap();
        let forest = parser.forest();
        forest.count_trees(forest.roots(), |_, _| true)
    };
    assert_eq!(trees(Selection::default().spans(&|span| span.start == 0)), 1);
    assert_eq!(trees(Selection::default().lexemes(&|lexeme| lexeme.index() > 0)), 0);
    assert_eq!(trees(Selection::default()), 5);
}

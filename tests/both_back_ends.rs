//! What each consumer crate tests of its generated modules.

use grammarc_runtime::{Grammar, Options, Parser, Pass, Reading, Stats};

use super::{english, hostile, ranked, sums};

const SENTENCES: &str = include_str!("../grammars/english/sentences.txt");

/// Each reading's derivation, structure and MRS, sorted.
fn readings(parser: &mut Parser<'_>, sentence: &str) -> Vec<String> {
    let show = |reading: Reading<'_>| {
        let mrs = reading.mrs().map(ToString::to_string).unwrap_or_default();
        format!("{} {} {mrs}", reading.derivation(), reading.structure().unwrap())
    };
    let mut readings: Vec<_> = parser.parse(sentence).map(show).collect();
    readings.sort();
    readings
}

/// Holds generated code against the tables: the same readings by the same work, with each pass off in
/// turn and with all on. Returns each sentence's number of readings, and the work with all on.
pub fn compare(generated: &Grammar, sentences: &[&str]) -> (Vec<usize>, Stats) {
    let tables = Grammar::from_bytes(generated.image().bytes().to_vec()).unwrap();
    let all_on = Pass::ALL.iter().map(|&pass| (pass, true)).collect();
    let settings = Pass::ALL.iter().map(|&pass| vec![(pass, false)]).chain([Vec::new(), all_on]);
    let outcomes = settings.map(|passes| {
        let mut options = Options::default();
        options.passes = passes;
        let [mut code, mut interpreter] = [generated, &tables].map(|it| it.parser_with(&options));
        let count = |sentence: &&str| {
            let found = readings(&mut code, sentence);
            assert_eq!(found, readings(&mut interpreter, sentence), "{sentence}");
            found.len()
        };
        let counts = sentences.iter().map(count).collect();
        let [own, other] = [&code, &interpreter].map(|it| it.stats().0.named().collect::<Vec<_>>());
        assert_eq!(own, other, "with {:?}", options.passes);
        (counts, code.stats().clone())
    });
    outcomes.reduce(|_, last| last).unwrap()
}

#[test]
fn generated_code_agrees_with_the_tables() {
    let lines = SENTENCES.lines().filter(|line| !line.is_empty() && !line.starts_with(';'));
    let sentences: Vec<_> = lines.clone().map(|line| line.trim_start_matches('*')).collect();
    let (readings, stats) = compare(english::grammar(), &sentences);
    lines
        .zip(readings)
        .for_each(|(line, count)| assert_eq!(count == 0, line.starts_with('*'), "{line}"));
    assert!(stats.0.folding_saved > 0 && stats.0.signatures_rejected > 0, "{stats:?}");
}

#[test]
fn an_embedded_grammar_generates() {
    let reading = english::grammar().parser().parse("Kim chases Lee").next().unwrap();
    let mut generator = english::grammar().generator().unwrap();
    let found = generator.generate(&reading.mrs().unwrap().into());
    let mut found: Vec<_> = found.map(|one| one.surface().to_owned()).collect();
    found.sort();
    assert_eq!(found, ["Kim chases Lee", "Lee is chased by Kim"]);
}

#[test]
fn typed_names_are_patterns() {
    let mut parser = english::grammar().parser();
    let mut kind = |sentence| match parser.parse(sentence).next()?.derivation().root().rule()? {
        english::rules::SUBJECT_HEAD => Some("statement"),
        english::rules::IMPERATIVE => Some("command"),
        _ => None,
    };
    assert_eq!(
        [kind("the dog barks"), kind("chase the cat")],
        [Some("statement"), Some("command")]
    );
    assert_eq!(english::grammar().feature("ARGS"), Some(english::features::ARGS));
    assert_eq!(english::grammar().type_named("sign"), Some(english::types::SIGN));
}

#[test]
fn hostile_names_stay_names() {
    use hostile::{features, rules, types};
    let grammar = hostile::grammar();
    for (name, constant) in [
        ("self", types::SELF),
        ("3sg", types::_3SG),
        ("-", types::MINUS),
        ("名詞", types::名詞),
        ("🦀", types::U1F980),
        ("back\\slash", types::BACK_U005C_SLASH),
        ("a-b", types::A_B__35C2229E),
        ("a_b", types::A_B__28CB39EA),
    ] {
        assert_eq!(grammar.type_named(name), Some(constant), "{name}");
    }
    assert_eq!(grammar.feature("+FORM"), Some(features::PLUS_FORM));
    assert_eq!(grammar.rule("match"), Some(rules::MATCH));
    let reading = grammar.parser().parse("\"*/\\ sleeps").next().unwrap();
    assert_eq!(reading.derivation().root().rule(), Some(rules::SUBJECT_VERB));
    assert_eq!(rules::Rule::of(reading.derivation().root()), Some(rules::Rule::SubjectVerb));
    let subject = reading.structure().unwrap().at("ARGS.FIRST").unwrap();
    let hostile::ast::Sign::Noun { orth, num } = subject.try_into().unwrap() else { panic!() };
    assert_eq!((&*orth, num), ("\"*/\\", hostile::ast::Number::Sg));
}

#[test]
fn procedures_are_a_trait() {
    struct Arithmetic;
    impl sums::Procedures for Arithmetic {
        fn add(&self, left: &str, right: &str) -> Vec<[String; 1]> {
            let terms = left.parse::<u32>().ok().zip(right.parse::<u32>().ok());
            terms.map(|(left, right)| [(left + right).to_string()]).into_iter().collect()
        }

        fn even(&self, number: &str) -> bool {
            number.ends_with(['0', '2', '4', '6', '8'])
        }
    }
    let grammar = sums::grammar(Arithmetic);
    let reading = grammar.parser().parse("x plus 1 where even 2").next().unwrap();
    assert_eq!(
        reading.structure().unwrap().get(sums::features::VALUE).unwrap().string(),
        Some("3")
    );
    assert_eq!(grammar.parser().parse("even 3").count(), 0);
}

#[test]
fn a_model_from_a_file_ranks_the_readings() {
    let mut parser = ranked::grammar().parser();
    let scores: Vec<_> = parser.parse("a").map(|reading| reading.score()).collect();
    assert_eq!(scores, [Some(1.5), Some(0.0), Some(-0.25)]);
}

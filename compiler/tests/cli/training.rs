//! `grammarc train`, and what uses its results.

use std::fs;
use std::io::Write;
use std::path::Path;

use crate::{ENGLISH, Run, TINY, grammarc, piped, scratch};

pub const TREEBANK: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../grammars/english/treebank");
const AMBIGUOUS: &str = "Kim saw the dog in the park with the telescope near the river";

/// The number after each place where some words stand in a report.
fn numbers(report: &str, before: &str) -> Vec<u32> {
    let number = |rest: &str| rest.split(' ').next().unwrap().parse().unwrap();
    report.split(before).skip(1).map(number).collect()
}

/// Copies the treebank, with each table's text put through a function.
pub fn copy_treebank(folder: &str, edit: impl Fn(&str, String) -> String) {
    fs::create_dir(folder).unwrap();
    for table in ["relations", "item", "parse", "preference", "result"] {
        let text = fs::read_to_string(Path::new(TREEBANK).join(table)).unwrap();
        fs::write(Path::new(folder).join(table), edit(table, text)).unwrap();
    }
}

pub fn train(profile: &str, output: &str, options: &[&str]) -> crate::Ran {
    grammarc(&["train", ENGLISH, profile, "-o", output]).args(options).run()
}

#[test]
fn accuracy_on_what_is_held_out_rises() {
    let (_folder, model) = scratch("english.mem");
    let report = train(TREEBANK, &model, &["--hold-out", "40"]).ok();
    let [before, after] = numbers(&report, "exact match ")[..] else { panic!("{report}") };
    assert!(after >= before + 3 && after >= 32, "{report}");

    let exact = |options: &[&str]| {
        let summary = grammarc(&["test", ENGLISH, TREEBANK]).args(options).run().ok();
        assert!(summary.contains("(100.0%)\novergeneration: 0 of 0"), "{summary}");
        numbers(&summary, "exact match: ")[0]
    };
    assert!(exact(&["--model", &model]) >= exact(&[]) + 20);
}

#[test]
fn an_image_ranks_and_prunes_as_the_two_files_do() {
    let (folder, image) = scratch("english.image");
    let [model, pruner] = ["m", "p"].map(|name| folder.path().join(name).display().to_string());
    train(TREEBANK, &image, &["--image"]).ok();
    train(TREEBANK, &model, &[]).ok();
    train(TREEBANK, &pruner, &["--pruner"]).ok();
    let parse =
        |options: &[&str]| grammarc(&["parse", "--format=ace"]).args(options).arg(AMBIGUOUS).run();
    let pruned = parse(&[&image]).ok();
    assert_eq!(pruned, parse(&[ENGLISH, "--model", &model, "--pruner", &pruner]).ok());
    let whole = parse(&[&image, "--boldness=0"]).ok();
    assert_eq!(whole, parse(&[ENGLISH, "--model", &model]).ok());
    assert!(pruned.len() < whole.len());
    assert_eq!(parse(&[&image, "-n1"]).err, "");
    parse(&[ENGLISH, "--boldness=0.5"]).fails(1, "needs a pruner");
}

#[test]
fn a_choice_among_unranked_readings_is_noted_once() {
    let notes = |arguments: &[&str]| {
        let ran = grammarc(&["parse", ENGLISH]).args(arguments).run();
        ran.err.matches("no ranking model").count()
    };
    assert_eq!(notes(&["-n1", AMBIGUOUS, AMBIGUOUS]), 1);
    assert_eq!(notes(&["-n1", "Kim sleeps"]), 0);
    assert_eq!(notes(&["-n1000", AMBIGUOUS]), 0);
    assert_eq!(notes(&[AMBIGUOUS]), 0);
}

#[test]
fn the_same_trees_give_the_same_files() {
    let (_folder, packed) = scratch("packed");
    copy_treebank(&packed, |_, text| format!("\u{feff}{}", text.replace('\n', "\r\n")));
    let result = Path::new(&packed).join("result");
    let file = fs::File::create(result.with_extension("gz")).unwrap();
    let mut encoder = flate2::write::GzEncoder::new(file, Default::default());
    encoder.write_all(&fs::read(&result).unwrap()).unwrap();
    encoder.finish().unwrap();
    fs::remove_file(result).unwrap();
    for kind in [&[][..], &["--pruner"]] {
        let files = [(TREEBANK, "1"), (&*packed, "3")].map(|(profile, threads)| {
            let (_folder, output) = scratch("output");
            train(profile, &output, &[kind, &["--threads", threads]].concat()).ok();
            fs::read(output).unwrap()
        });
        assert!(files[0] == files[1]);
    }
}

#[test]
fn every_way_to_name_a_model_gives_the_same_scores() {
    let ((_one, model), (_two, image)) = (scratch("english.mem"), scratch("english.image"));
    train(TREEBANK, &model, &[]).ok();
    grammarc(&["compile", ENGLISH, "--model", &model, "-o", &image]).run().ok();
    let parse = |arguments: &[&str]| {
        grammarc(&["parse", "--format", "ace", "-n", "1"]).args(arguments).given(AMBIGUOUS).ok()
    };
    let ranked = parse(&[ENGLISH, "--model", &model]);
    assert_ne!(ranked, parse(&[ENGLISH]));
    assert_eq!(ranked, parse(&[&image]));
    let ace = ["-g", ENGLISH, "-1", &format!("--maxent={model}")];
    assert_eq!(ranked, piped(env!("CARGO_BIN_EXE_grammarc-ace"), &ace).given(AMBIGUOUS).ok());
    grammarc(&["parse", TINY, "--model", &image, "a"]).run().fails(1, "error");
}

#[test]
fn trees_that_are_not_licensed_are_counted_by_cause() {
    let ((_one, profile), (_two, model)) = (scratch("profile"), scratch("english.mem"));
    let edits = [
        ("kim_name", "kimberly_name"),
        ("verb-pp", "verb-adjunct"),
        ("subject-head", "specifier-head"),
        ("past-verb", "third-sg-verb"),
        ("(2 ", "(("),
    ];
    copy_treebank(&profile, |table, text| {
        let edits =
            edits.iter().filter(|_| table == "result").chain([&("", "")].into_iter().cycle());
        text.lines().zip(edits).map(|(row, (old, new))| row.replacen(old, new, 1) + "\n").collect()
    });
    let report = train(&profile, &model, &["--hold-out", "0"]).ok();
    insta::assert_snapshot!(report.replace(&profile, "PROFILE").split("wrote").next().unwrap());
}

#[test]
fn only_the_last_verdict_of_a_treebanker_counts() {
    let (_folder, profile) = scratch("profile");
    copy_treebank(&profile, |table, text| match table {
        "relations" => text + "\ntree:\n  parse-id :integer\n  t-version :integer # A comment\n",
        // The first is to be passed over. The second is ill-formed, but has a tree.
        "item" => {
            text.replacen("@1\n", "@2\n", 1).replacen("@1\n", "@0\n", 1) + "900@the dogs barks@0\n"
        }
        _ => text,
    });
    fs::write(Path::new(&profile).join("tree"), "2@1\n3@2\n4@2\n").unwrap();
    let summary = grammarc(&["test", ENGLISH, &profile]).run().ok();
    let [parsed, starred, treebanked] = numbers(&summary, " of ")[..] else { panic!("{summary}") };
    let all = fs::read_to_string(Path::new(TREEBANK).join("item")).unwrap().lines().count() as u32;
    assert_eq!([parsed, starred, treebanked], [all - 1, 1, all - 3]);
}

#[test]
fn what_cannot_be_learnt_from_is_refused() {
    let ((_one, profile), (_two, output)) = (scratch("profile"), scratch("output"));
    train(&profile, &output, &[]).fails(1, "cannot read");
    train(env!("CARGO_MANIFEST_DIR"), &output, &[]).fails(1, "it has no file `relations`");
    train(TINY, &output, &[]).fails(1, "only a pruner can learn from plain text");
    train(TREEBANK, &output, &["--hold-out", "999"]).fails(1, "leaves none");
    train(TREEBANK, &format!("{output}/model"), &[]).fails(1, "no such folder");
    let other = ["train", TINY, TREEBANK, "-o", &output];
    grammarc(&other).run().fails(1, "the grammar licenses none of the trees");
    copy_treebank(&profile, |table, text| text + if table == "item" { "999@cut" } else { "" });
    train(&profile, &output, &[]).fails(1, "the row has 2 fields, and `relations` has 3");
    train(&profile, &format!("{profile}/result"), &[]).fails(1, "would destroy");
    assert!(!Path::new(&output).exists());
}

#[test]
fn a_pruner_saves_work_and_loses_no_sentence() {
    let (_folder, pruner) = scratch("english.pruner");
    let report = train(TREEBANK, &pruner, &["--pruner"]).ok();
    let edges = numbers(&report.replace(", exact", ""), "%), ");
    assert!(4 * edges[1] < 3 * edges[0], "{report}");
    // These have many constructions that the treebank lacks.
    let sentences = format!("{ENGLISH}/sentences.txt");
    for boldness in ["0.02", "1"] {
        grammarc(&["test", ENGLISH, &sentences, "--pruner", &pruner, "--boldness", boldness])
            .run()
            .ok();
    }
    let count = |options: &[&str]| {
        let mut parse = grammarc(&["parse", ENGLISH, "--format", "jsonl", "--count", AMBIGUOUS]);
        parse.args(options).run().json()[0]["readings"].as_u64().unwrap()
    };
    assert_eq!(count(&["--pruner", &pruner, "--boldness", "0"]), count(&[]));
    assert!((1..count(&[])).contains(&count(&["--pruner", &pruner, "--boldness", "0.3"])));
}

#[test]
fn a_pruner_that_drops_nothing_gives_every_reading_in_the_order_of_its_own_scores() {
    let (_folder, image) = scratch("english.image");
    train(TREEBANK, &image, &["--image"]).ok();
    let grammar = grammarc_runtime::Grammar::open(&image).unwrap();
    let mut options = grammarc_runtime::Options::default();
    options.pruner = grammar.pruner().unwrap();
    options.boldness = 1e-30;
    let mut parsers = [grammar.parser_with(&options), grammar.parser()];
    let sentences = fs::read_to_string(format!("{ENGLISH}/sentences.txt")).unwrap();
    for sentence in sentences.lines().chain([AMBIGUOUS, ""]) {
        let [judged, plain] = parsers.each_mut().map(|parser| {
            let mut parse = parser.parse(sentence);
            let readings: Vec<_> = parse.by_ref().collect();
            let scores: Vec<_> = readings.iter().map(|it| it.score().unwrap()).collect();
            assert!(scores.is_sorted_by(|a, b| a + 1e-9 >= *b), "{sentence}: {scores:?}");
            let total: f64 = readings.iter().map(|it| parse.probability(it)).sum();
            let is_whole = parse.packed_trees() == readings.len() as u128;
            assert!(!is_whole || readings.is_empty() || (total - 1.0).abs() < 1e-6, "{sentence}");
            let mut meanings: Vec<_> =
                readings.iter().map(|it| it.mrs().unwrap().to_string()).collect();
            meanings.sort();
            (meanings, scores)
        });
        assert_eq!(judged.0, plain.0, "{sentence}");
        assert!(sentence != AMBIGUOUS || judged.1.len() > 10 && judged.1 != plain.1);
    }
}

#[test]
fn a_pruner_that_does_not_fit_is_refused() {
    let (_folder, pruner) = scratch("english.pruner");
    train(TREEBANK, &pruner, &["--pruner"]).ok();
    grammarc(&["parse", TINY, "--pruner", &pruner, "a"]).run().fails(1, "for another grammar");
    let bytes = fs::read(&pruner).unwrap();
    let newer = [&bytes[..16], &[9], &bytes[17..]].concat();
    for (bytes, message) in
        [(&newer[..], "has format 9"), (&bytes[..999], "truncated"), (&bytes[1..], "not a pruner")]
    {
        fs::write(&pruner, bytes).unwrap();
        grammarc(&["parse", ENGLISH, "--pruner", &pruner, "a"]).run().fails(1, message);
    }
}

#[test]
fn a_pruner_learns_from_plain_text_with_long_and_empty_rules() {
    let ((_one, grammar), (_two, text)) = (scratch("g.cfg"), scratch("text.txt"));
    let rules = "S -> NP V NP End | NP V End\nEnd -> | '.'\nNP -> N | NP 'and' NP | N N\n\
                 N -> 'fish' | 'people'\nV -> 'fish' | 'like'\n";
    fs::write(&grammar, rules).unwrap();
    let lines = "people like fish .\npeople and fish like people\n\npeople fish\nlike like\n";
    fs::write(&text, lines.repeat(10)).unwrap();
    let pruner = format!("{text}.pruner");
    let report = grammarc(&["train", "--pruner", &grammar, &text, "-o", &pruner]).run().ok();
    assert!(report.starts_with("plain sentences parsed: 30 of 40"), "{report}");
    assert!(report.contains("learnt from: 27 of 27"), "{report}");
    assert!(report.contains("held out, pruned: coverage 3 of 3 (100.0%), exact match 3 of 3"));
}

#[test]
fn a_robust_parser_has_fragments_where_it_has_no_reading() {
    let long = format!("Kim saw the dog{}", " in the park".repeat(40));
    for (limit, sentence, error) in [
        ("--max-words=150", "the dog the wug barks", "unknown word"),
        ("--max-words=5", &long, "words"),
        ("--max-chart-megabytes=0", &long, "memory"),
        ("--timeout=0", &long, "time"),
    ] {
        let mut parse = grammarc(&["parse", ENGLISH, "--robust", "--format", "jsonl", "-n", "1"]);
        let answer = &parse.args([limit, sentence]).run().json()[0];
        assert!(answer["readings"] == 0 && answer["error"].as_str().unwrap().contains(error));
        let meanings = answer["fragments"].as_array().unwrap().iter();
        let meanings: String = meanings.map(|piece| piece["mrs"].as_str().unwrap()).collect();
        assert_eq!(meanings.matches("_the_q").count(), sentence.matches("the ").count(), "{limit}");
    }
    let answers =
        grammarc(&["parse", ENGLISH, "--robust", "--format", "ace"]).given("I sleep\nI I");
    let lines: Vec<_> = answers.out.lines().filter_map(|line| line.split(' ').next()).collect();
    assert_eq!(lines, ["SENT:", "[", "", "", "SKIP:", "FRAGMENT:", "FRAGMENT:", "", ""]);
}

#[test]
fn a_sentence_of_any_number_of_words_has_fragments() {
    let sentence = "Kim sleeps ".repeat(1100);
    let token = |(at, word)| format!("({at}, {at}, {}, 1, \"{word}\", 0, \"null\") ", at + 1);
    let lattice: String = sentence.split_whitespace().take(1200).enumerate().map(token).collect();
    for (arguments, clauses) in [
        (&[TINY, &sentence][..], 1100),
        (&[ENGLISH, &sentence], 1100),
        (&[TINY, "--yy", &lattice], 600),
    ] {
        let mut parse = grammarc(&["parse", "--robust", "--format", "jsonl"]);
        let answer = &parse.args(arguments).run().json()[0];
        assert_eq!(answer["error"], "reached the limit on words");
        let pieces = answer["fragments"].as_array().unwrap();
        let last = pieces.last().unwrap()["derivation"].as_str().unwrap();
        assert_eq!(pieces.len(), clauses);
        assert!(last.contains(&format!(" {} {} (", 2 * clauses - 2, 2 * clauses)), "{last}");
    }
    let mut hasty = grammarc(&["parse", TINY, "--robust", "--format", "jsonl", "--timeout=0"]);
    let answer = &hasty.arg(&sentence).run().json()[0];
    assert_eq!(answer["error"], "reached the limit on time");
    assert_eq!(answer["fragments"].as_array().unwrap().len(), 150);
}

#[test]
fn too_small_a_variance_is_blamed() {
    let (_folder, model) = scratch("english.mem");
    train(TREEBANK, &model, &["--variance", "1e-6"]).fails(1, "with `--variance 0.000001`");
}

#[test]
fn a_model_that_does_not_fit_says_so() {
    let (_folder, model) = scratch("other.mem");
    let parse = |features: &[&str]| {
        let line = |names| format!("(0) [1 (0) {names}] 0.5 {{0 0 0 0}} [0 0]\n");
        fs::write(&model, features.iter().map(line).collect::<String>()).unwrap();
        grammarc(&["parse", ENGLISH, "--model", &model, "I sleep"]).run()
    };
    let [ours, theirs] = ["subject-head specifier-head verb-pp", "subject-head nomen verb-pp"];
    parse(&[theirs]).fails(1, "the grammar has no `nomen`");
    parse(&[ours, theirs, theirs]).fails(0, "2 of the model's 3 features name a rule or a type");
    assert_eq!(parse(&[ours, theirs]).err, "");

    let config = format!("{model}.tdl");
    fs::write(&model, format!("(0) [1 (0) {theirs}] 0.5 {{0 0 0 0}} [0 0]\n")).unwrap();
    fs::write(&config, format!("grammar-top := {TINY:?}.\nmaxent-model := {model:?}.\n")).unwrap();
    grammarc(&["parse", &config, "Kim sleeps"]).run().fails(0, "every feature of");
}

//! `grammarc explain`, and the reasons that a round trip gives.

use std::fs;
use std::path::Path;
use std::sync::LazyLock;

use serde_json::Value;

use crate::{ENGLISH, Ran, Run, TINY, grammarc, scratch};

/// Compiled once. An image cites no lines, so these answers do not change when the grammar's do.
static IMAGE: LazyLock<String> = LazyLock::new(|| {
    let path = concat!(env!("CARGO_TARGET_TMPDIR"), "/explain-english.image");
    grammarc(&["compile", ENGLISH, "-o", path]).run().ok();
    path.to_owned()
});

fn ask(arguments: &[&str]) -> Ran {
    grammarc(&["explain", &IMAGE]).args(arguments).run()
}

fn json(grammar: &str, arguments: &[&str]) -> Value {
    let out = grammarc(&["explain", grammar, "--format", "json"]).args(arguments).run().ok();
    serde_json::from_str(&out).unwrap()
}

#[track_caller]
fn assert_has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "no {part:?} in\n{text}");
    }
}

/// A copy of the English grammar, with a text replaced in each of some files.
fn edited(edits: &[[&str; 3]]) -> (tempfile::TempDir, String) {
    let (folder, config) = scratch("config.tdl");
    for file in fs::read_dir(ENGLISH).unwrap().map(|entry| entry.unwrap().path()) {
        if file.is_file() {
            fs::copy(&file, folder.path().join(file.file_name().unwrap())).unwrap();
        }
    }
    for [file, old, new] in edits {
        let text = fs::read_to_string(folder.path().join(file)).unwrap();
        assert!(text.contains(old), "{file} has no {old}");
        fs::write(folder.path().join(file), text.replace(old, new)).unwrap();
    }
    (folder, config)
}

#[test]
fn sentences_that_do_not_parse() {
    let pinned = ["the dog barks", "--rule", "head-complement", "--spans", "0-2,2-3"];
    let questions: [&[&str]; 4] = [&["the dogs barks"], &["the dgo barks"], &["the dog"], &pinned];
    let answers = questions.map(|question| ask(&[question, &["-n", "1"]].concat()).ok());
    insta::assert_snapshot!(answers.join("\n"));
}

#[test]
fn questions_about_what_is_not_there_are_refused() {
    let sentence = "the dog barks";
    ask(&[sentence, "--rule", "none"]).fails(1, "no rule is named `none`");
    ask(&[sentence, "--spans", "2-9"]).fails(1, "2-9 is no span of the sentence, which is 0-3");
    ask(&[sentence, "--spans", "0-1,2-3"]).fails(1, "the span after vertex 1");
    ask(&[sentence, "--reading", "2"]).fails(1, "there is no reading 2, only 1");
    ask(&[sentence, "--node", "1-3"]).fails(1, "no node `1-3`");
    ask(&[sentence, "--path", "SYN.HAED"]).fails(1, "has no feature `HAED`; it has HEAD");
    ask(&["--forms", "wug"]).fails(1, "no entry has the stem `wug`");
    ask(&[sentence, "--from", "dog the"]).fails(1, "`dog the` has no reading 1");
}

#[test]
fn a_wrong_category_hides_no_other_clash() {
    let pets = Path::new(ENGLISH).join("../../examples/pets/pets.tdl");
    let answer = json(pets.to_str().unwrap(), &["Rex cats"]);
    let clashes = answer["misses"][0]["clashes"].as_array().unwrap().iter();
    let values = clashes.map(|it| [&it["found"]["value"], &it["wanted"]["value"]]);
    assert_eq!(values.collect::<Vec<_>>(), [["noun", "verb"], ["pl", "sg"]]);
}

#[test]
fn both_sides_of_a_clash_are_cited() {
    // A clash between daughters, one with a start symbol, and one of an affix.
    for (sentence, place) in [
        ("him sleeps", "/misses/0"),
        ("the dog", "/refusals/0"),
        ("the doged", "/tokens/1/failure/strippings/0/fault"),
    ] {
        let answer = json(ENGLISH, &[sentence]);
        for side in ["found", "wanted"] {
            let side = &answer.pointer(place).unwrap()["clashes"][0][side];
            let cited = &side["sources"][0]["place"];
            let file = fs::read_to_string(cited["file"].as_str().unwrap()).unwrap();
            let line = file.lines().nth(cited["line"].as_u64().unwrap() as usize - 1).unwrap();
            assert!(line.contains(side["value"].as_str().unwrap()), "{sentence}: {side}");
        }
    }
    let clash = &json(&IMAGE, &["him sleeps"])["misses"][0]["clashes"][0];
    assert_eq!(clash["found"]["sources"], serde_json::json!([]));
}

#[test]
fn the_word_that_selects_is_the_one_that_wants() {
    let subject = ask(&["him sleeps"]).ok();
    assert_has(&subject, &["1-2 \"sleeps\" wants `nominative`", "0-1 \"him\" has `accusative`"]);
    let object = ask(&["Kim sees he"]).ok();
    assert_has(&object, &["1-2 \"sees\" wants `accusative`", "2-3 \"he\" has `nominative`"]);
}

#[test]
fn a_reading_is_promised_only_if_there_would_be_one() {
    let outcome = |sentence| {
        let answer = json(&IMAGE, &[sentence, "--rule", "subject-head", "--spans", "0-1,1-2"]);
        answer["misses"][0]["outcome"]["kind"].clone()
    };
    assert_eq!(outcome("him sleeps and Kim sings"), "would_parse");
    assert_eq!(outcome("him sleeps and Kim sing"), "clashes");
}

#[test]
fn what_the_chart_ignores_still_counts() {
    let restrictor = "parsing-packing-restrictor := ";
    let (_folder, grammar) = edited(&[["config.tdl", restrictor, &format!("{restrictor}CASE ")]]);
    let refusal = &json(&grammar, &["him sleeps"])["refusals"][0];
    assert_eq!(refusal["outcome"]["kind"], "fails_in_unpacking");
    assert_eq!(refusal["clashes"][0]["found"]["value"], "accusative");
    // But for the number, the second chart has a root. No tree of it can be rebuilt.
    let question = ["Kim sleep and him sings", "--rule", "subject-head", "--spans", "0-1,1-2"];
    let miss = &json(&grammar, &question)["misses"][0];
    assert_eq!(miss["clashes"][0]["found"]["value"], "third-sg");
    assert_eq!(miss["outcome"]["kind"], "clashes");
}

#[test]
fn a_list_that_is_too_short_is_given_one_more_item() {
    let outcome = |sentence| {
        let answer = json(&IMAGE, &[sentence, "--rule", "head-complement", "--spans", "1-2,2-3"]);
        answer["misses"][0]["outcome"]["kind"].clone()
    };
    assert_eq!(outcome("Kim sleeps Lee"), "would_parse");
    assert_eq!(outcome("Kim sleeps Lee Sandy"), "clashes");
}

#[test]
fn a_long_rule_is_a_near_miss_as_a_whole() {
    let (_folder, grammar) = scratch("g.fcfg");
    let text = "% start S\nS -> N[NUM=?n] Adv V[NUM=?n] Adv\nN[NUM=sg] -> 'she'\n\
                V[NUM=pl] -> 'sing'\nAdv -> 'now'\n";
    fs::write(&grammar, text).unwrap();
    let miss = &json(&grammar, &["she now sing now"])["misses"][0];
    assert_eq!(miss["daughters"].as_array().unwrap().len(), 4);
    let clash = &miss["clashes"][0];
    assert_eq!([&clash["wanted"]["daughter"], &clash["found"]["daughter"]], [0, 2]);
    assert_eq!(miss["outcome"]["kind"], "would_parse");
}

#[test]
fn unknown_words_have_their_affixes_put_on() {
    insta::assert_snapshot!(ask(&["dogss sleeped barkly"]).ok());
}

#[test]
fn a_stem_has_its_forms() {
    let answer = json(&IMAGE, &["--forms", "Sleep"]);
    let forms = answer[0]["forms"].as_array().unwrap().iter().map(|it| &it["form"]);
    assert_eq!(forms.collect::<Vec<_>>(), ["sleep", "sleeps", "slept", "sleeping"]);
}

#[test]
fn any_node_has_its_structure() {
    let value = |node, path| {
        let answer = json(&IMAGE, &["the dog barks", "--node", node, "--path", path]);
        answer["reading"]["structure"]["text"].clone()
    };
    assert_eq!(value("2-3", "syn.subj.first.head.case"), "nominative");
    assert_eq!(value("specifier-head", "SYN.HOOK.INDEX.AGR"), "third-sg");
    assert_eq!(value("1", "SYN.SUBJ"), "null");
    let tiny = grammarc(&["explain", TINY, "Kim sleeps", "--node", "3", "--path", "NUM"]).run();
    assert!(tiny.ok().ends_with("at NUM\n  sg\n"));
}

#[test]
fn a_node_is_built_from_its_own_entry_among_those_with_one_name() {
    let (_folder, grammar) = scratch("g.fcfg");
    let text = "% start S\nS -> N[NUM=pl]\nN[NUM=sg] -> 'fish'\nN[NUM=pl] -> 'fish'\n";
    fs::write(&grammar, text).unwrap();
    let answer = json(&grammar, &["fish", "--node", "2", "--path", "NUM"]);
    assert_eq!(answer["reading"]["structure"]["text"], "pl");
}

#[test]
fn why_not_this_string() {
    let why = |string, from| {
        let answer = json(&IMAGE, &[string, "--from", from]);
        let reasons = answer["reasons"].as_array().unwrap().iter();
        reasons.map(|it| it["message"].as_str().unwrap().to_owned()).collect::<Vec<_>>()
    };
    assert!(why("Lee is chased by Kim", "Kim chases Lee").is_empty());
    assert_eq!(why("Kim sleep", "Kim sleeps"), ["the string does not parse"]);
    let other = why("Lee sleeps", "Kim sleeps").join("\n");
    assert_has(&other, &["the MRS has `named(\"Kim\")`", "the string has `named(\"Lee\")`"]);
    assert_has(&why("Lee chases Kim", "Kim chases Lee")[0], &["means something else"]);
    let mrs = grammarc(&["parse", &IMAGE, "Kim sleeps"]).run().ok();
    let future = grammarc(&["explain", &IMAGE, "Kim will sleep", "--mrs", "-"]).given(mrs).ok();
    insta::assert_snapshot!(future);
}

#[test]
fn a_round_trip_says_why_not_and_what_makes_the_rest() {
    let ignoring = "generation-ignore-rules := \"ignored.txt\".\ngeneration-roots ";
    let (folder, grammar) = edited(&[
        [
            "triggers.mtr",
            "[ TENSE future ] ] !>, FLAGS.TRIGGER \"will",
            "[ TENSE past ] ] !>, FLAGS.TRIGGER \"will",
        ],
        ["triggers.mtr", "\"both_part\"", "\"either_part\""],
        [
            "config.tdl",
            ":= root_clause root_wh_question root_command.\ngeneration-t",
            ":= root_clause.\ngeneration-t",
        ],
        ["config.tdl", "generation-roots ", ignoring],
    ]);
    fs::write(folder.path().join("ignored.txt"), "progressive-verb\n").unwrap();
    let sentences = folder.path().join("sentences.txt");
    let text = "Kim will sleep\nboth Kim and Lee sleep\nwho sleeps\nKim is sleeping\n\
                Kim chases Lee\nLee chased Kim\nan owner barks\n";
    fs::write(&sentences, text).unwrap();
    let ran = grammarc(&["test", &grammar, sentences.to_str().unwrap(), "--round-trip"]).run();
    assert_eq!(ran.code, Some(1));
    insta::assert_snapshot!(ran.out);
}

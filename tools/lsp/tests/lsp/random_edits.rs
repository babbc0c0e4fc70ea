//! Random edits, held against a fresh check. `GRAMMARC_ROUNDS=20` makes twenty times as many.

use std::ops::Range;
use std::path::Path;

use fastrand::Rng;
use grammarc_back::Compiler;
use grammarc_back::compile::{compile_from, with_lints};
use grammarc_front::query::{GrammarInput, Rechecker, analyse};
use grammarc_front::report;
use grammarc_front::source::{Cancellation, Disk, FileSystem, Overlay};
use serde_json::{Value, json};

use crate::desk::{Desk, grammar_folder};
use crate::editor::position;

const SIGN_FILES: [&str; 4] = ["lexicon.tdl", "lexicon.tdl", "rules.tdl", "inflection.tdl"];
const OTHER_FILES: [&str; 5] =
    ["types.tdl", "verbs.tdl", "top.tdl", "ace/config.tdl", "irregs.tab"];

const PIECES: &[&str] = &[
    "[",
    "]",
    "<",
    ">",
    "<!",
    "!>",
    "(",
    ")",
    "|",
    "&",
    ",",
    ".",
    "...",
    " := ",
    " :+ ",
    "#",
    "#x",
    "\"",
    "\"\"\"",
    "#|",
    "|#",
    ";",
    "%",
    "^",
    "$",
    "/",
    "\\",
    " ",
    "\n",
    "\r\n",
    "\r",
    "𝄞",
    "é",
    "\u{feff}",
    "\0",
    ":end :instance.\n",
    ":begin :instance :status rule.\n",
    ":begin :type.\n",
    ":begin :instance :status generic-lex-entry.\n",
    ":include \"rules\".\n",
    "%(letter-set (!c x))\n",
];
const WORDS: &[&str] = &[
    "sg",
    "pl",
    "nom",
    "acc",
    "noun",
    "verb",
    "word",
    "stem",
    "pronoun",
    "pattern-word",
    "nuon",
    "dog",
    "mouse",
    "oak",
    "clause",
    "plural_rule",
    "root",
    "HEAD",
    "NUM",
    "CASE",
    "ARGS",
    "ODD",
    "( sg | nom )",
    "^[$",
];

fn rounds() -> u64 {
    std::env::var("GRAMMARC_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap())
}

/// Some bytes of a text, and what to put there.
fn random_edit(rng: &mut Rng, text: &str, original: &str) -> (Range<usize>, String) {
    // The protocol has no position between the two characters of a line end.
    let is_place = |&at: &usize| {
        text.is_char_boundary(at) && !(text[..at].ends_with('\r') && text[at..].starts_with('\n'))
    };
    let places: Vec<_> = (0..=text.len()).filter(is_place).collect();
    let index = rng.usize(..places.len());
    let at = places[index];
    let around = |is_edge: fn(char) -> bool| {
        let start = text[..at].char_indices().rfind(|pair| is_edge(pair.1));
        let start = start.map_or(0, |(start, edge)| start + edge.len_utf8());
        start..text[at..].find(is_edge).map_or(text.len(), |length| at + length)
    };
    let word = around(|it| !it.is_alphanumeric() && it != '-' && it != '_');
    let line = around(|it| it == '\n' || it == '\r');
    let pick = |rng: &mut Rng, all: &[&str]| all[rng.usize(..all.len())].to_owned();
    match rng.u8(..10) {
        0..=3 => (word, pick(rng, WORDS)),
        4 => (at..at, pick(rng, PIECES)),
        5 => (at..places[(index + rng.usize(..12)).min(places.len() - 1)], String::new()),
        6 => (line, String::new()),
        7 => {
            let copied = pick(rng, &original.lines().collect::<Vec<_>>());
            (line.start..line.start, copied + "\n")
        }
        // Errors would otherwise pile up, and hide the lints.
        _ => (0..text.len(), original.to_owned()),
    }
}

fn sorted_lines(text: &str) -> Vec<&str> {
    let mut lines: Vec<_> = text.lines().collect();
    lines.sort_unstable();
    lines
}

/// Gives the share of the edits that could be rechecked.
fn recheck_at_random(config: &Path, below: &Overlay, seeds: Range<u64>) -> f64 {
    let mut edits = 0;
    let mut rechecked = 0;
    let paths = SIGN_FILES.map(|name| grammar_folder().join(name));
    for seed in seeds {
        let mut rng = Rng::with_seed(seed);
        let mut files = below.clone();
        let originals = paths.clone().map(|path| std::fs::read_to_string(path).unwrap());
        let mut texts = std::collections::BTreeMap::new();
        let start = |files: &Overlay| {
            let analysed =
                Rechecker::analyse(config.into(), files.clone(), &Cancellation::default());
            analysed.unwrap().1.unwrap()
        };
        let mut rechecker = start(&files);
        for step in 0..25 {
            let file = rng.usize(..paths.len());
            let text = texts.entry(paths[file].clone()).or_insert_with(|| originals[file].clone());
            let (place, new) = random_edit(&mut rng, text, &originals[file]);
            text.replace_range(place, &new);
            files.set(&paths[file], &**text);
            edits += 1;
            let edited: Vec<_> = texts.keys().cloned().collect();
            let Some((sources, diagnostics)) = rechecker.recheck(files.clone(), &edited) else {
                rechecker = start(&files);
                continue;
            };
            rechecked += 1;
            let fresh = analyse(&GrammarInput::at(config), files.clone());
            assert_eq!(
                sorted_lines(&report::new(sources, diagnostics).json()),
                sorted_lines(&report::new(fresh.sources, fresh.diagnostics).json()),
                "seed {seed}, step {step}: {texts:#?}"
            );
        }
    }
    f64::from(rechecked) / f64::from(edits)
}

#[test]
fn a_recheck_says_what_an_analysis_says() {
    let config = grammar_folder().join("ace/config.tdl");
    let mut files = Overlay::over(Disk);
    assert!(recheck_at_random(&config, &files, 0..16 * rounds()) > 0.8);

    // With faulty types, many entries fail with nothing said of them.
    let types = grammar_folder().join("types.tdl");
    let faulty = std::fs::read_to_string(&types).unwrap().replace("stem := sign", "stem := sing");
    files.set(&types, faulty + "odd := word & [ HEAD sg ]. odd := word & [ HEAD ( sg | #x ) ].");
    assert!(recheck_at_random(&config, &files, 0..4 * rounds()) > 0.8);
}

#[test]
fn so_it_does_beside_instances_that_are_no_signs() {
    let mut files = Overlay::over(Disk);
    let others = "verb-word := word & [ HEAD verb ].
        :begin :instance :status post-generation-mapping-rule.
        dog := word. one := word. one :+ [ HEAD nuon ]. two := nuon. two :+ word. oak := word. oak := stem.
        :end :instance.";
    files.set(grammar_folder().join("verbs.tdl"), others);
    let config = grammar_folder().join("ace/config.tdl");
    assert!(recheck_at_random(&config, &files, 0..4 * rounds()) > 0.8);
}

#[test]
fn so_it_does_for_the_lkb() {
    let script = grammar_folder().join("script");
    let mut files = Overlay::over(Disk);
    let forms = r#"(read-tdl-type-files-aux (list (lkb-pathname (this-directory) "types.tdl")
            (lkb-pathname (this-directory) "verbs.tdl")))
        (read-tdl-lex-file-aux (lkb-pathname (this-directory) "lexicon.tdl"))
        (read-tdl-grammar-file-aux (lkb-pathname (this-directory) "rules.tdl"))
        (read-morph-file-aux (lkb-pathname (this-directory) "inflection.tdl"))"#;
    files.set(&script, forms);
    assert!(recheck_at_random(&script, &files, 0..4 * rounds()) > 0.7);
}

#[test]
fn an_edit_to_a_type_is_not_rechecked_and_an_analysis_can_be_cancelled() {
    let config = grammar_folder().join("ace/config.tdl");
    let cancellation = Cancellation::default();
    let analysed = Rechecker::analyse(config.clone(), Disk, &cancellation);
    let mut rechecker = analysed.unwrap().1.unwrap();
    for name in OTHER_FILES {
        let path = grammar_folder().join(name);
        let mut files = Overlay::over(Disk);
        files.set(&path, "");
        assert!(rechecker.recheck(files, &[path]).is_none(), "{name}");
    }
    cancellation.cancel();
    assert!(Rechecker::analyse(config, Disk, &cancellation).is_none());
}

/// What `grammarc check` says of the editor's texts: for each diagnostic, its place and headline.
fn fresh_check(desk: &Desk) -> Vec<String> {
    let mut files = Overlay::over(Disk);
    desk.texts.iter().for_each(|(name, text)| files.set(desk.root.join(name), &**text));
    let config = desk.root.join("ace/config.tdl");
    let report = match compile_from(&with_lints(Compiler::new(&config), true), files.clone()) {
        Ok(compiled) => compiled.report().json(),
        Err(report) => report.json(),
    };
    let line = |line: &str| {
        let said: Value = serde_json::from_str(line).unwrap();
        let path = files.real_path(said["file"].as_str().map_or(&config, Path::new));
        let name = path.strip_prefix(&desk.root).unwrap().to_str().unwrap();
        let text = desk.text(name).replace("\r\n", "\n").replace('\r', "\n");
        let place = |line: &str, column: &str| {
            let Some(line) = said[line].as_u64() else { return position("", 0) };
            let marks = text.chars().take_while(|&it| it == '\u{feff}' && line == 1).count();
            let before = text.split('\n').nth(line as usize - 1).unwrap().chars();
            let before = before.take(marks + said[column].as_u64().unwrap() as usize - 1);
            json!({"line": line - 1, "character": before.map(char::len_utf16).sum::<usize>()})
        };
        let range =
            json!({"start": place("line", "column"), "end": place("end_line", "end_column")});
        let headline = said["message"].as_str().unwrap().lines().next().unwrap();
        format!("{name} {range} {} {} {headline}", said["severity"] == "error", said["code"])
    };
    let mut lines: Vec<_> = report.lines().map(line).collect();
    lines.sort_unstable();
    lines
}

fn published(desk: &Desk) -> Vec<String> {
    let mut lines = Vec::new();
    for (address, published) in &desk.editor.published {
        for said in published["diagnostics"].as_array().unwrap() {
            let name = desk.name_of(address);
            let headline = said["message"].as_str().unwrap().lines().next().unwrap();
            let is_error = said["severity"] == 1;
            lines.push(format!("{name} {} {is_error} {} {headline}", said["range"], said["code"]));
        }
    }
    lines.sort_unstable();
    lines
}

/// None of them may fail, but for a renaming or a formatting that is refused.
fn ask_at_random(desk: &mut Desk, rng: &mut Rng, name: &str) {
    for method in [
        "hover",
        "completion",
        "definition",
        "references",
        "rename",
        "prepareTypeHierarchy",
        "codeAction",
        "documentSymbol",
        "foldingRange",
        "formatting",
        "semanticTokens/full",
    ] {
        let mut params = desk.document(name);
        let lines = desk.text(name).lines().count();
        params["position"] = json!({"line": rng.usize(..=lines), "character": rng.usize(..50)});
        params["range"] = json!({"start": position("", 0), "end": params["position"]});
        params["newName"] = "new".into();
        let answer = desk.editor.request(&format!("textDocument/{method}"), params);
        if let Err(error) = answer {
            let is_refusal = error.code == -32803 && !error.message.contains("meaning");
            assert!(
                is_refusal && ["rename", "formatting"].contains(&method),
                "{method}: {error:?}"
            );
        }
    }
}

#[test]
fn the_editor_ends_up_with_what_check_says() {
    for seed in 0..8 * rounds() {
        let mut rng = Rng::with_seed(seed);
        let mut desk = Desk::new();
        let names = [&SIGN_FILES[..], &SIGN_FILES, &OTHER_FILES].concat();
        names.iter().for_each(|name| desk.open(name));
        for step in 0..12 {
            // Several edits in a row cancel each other's work.
            let mut name = "";
            for _ in 0..rng.usize(1..4) {
                name = names[rng.usize(..names.len())];
                let original = std::fs::read_to_string(desk.root.join(name)).unwrap();
                let (place, new) = random_edit(&mut rng, &desk.text(name), &original);
                desk.splice(name, place, &new);
            }
            ask_at_random(&mut desk, &mut rng, name);
            desk.editor.settle();
            assert_eq!(published(&desk), fresh_check(&desk), "seed {seed}, step {step}");
        }
        assert_eq!(desk.editor.warnings, [Value::Null; 0]);
    }
}

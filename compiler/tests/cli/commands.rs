//! The subcommands and their options.

use std::fs;

use grammarc_runtime::generated::VERSION;

use crate::{ENGLISH, FAULTY, Run, TINY, grammarc, scratch};

const AMBIGUOUS: &str = "the dog sees the cat in the park with the dog";

#[test]
fn a_faulty_grammar_exits_1_and_a_faulty_command_2() {
    assert!(grammarc(&["check", TINY]).run().ok().contains("no errors"));
    let ran = grammarc(&["check", FAULTY]).run();
    assert!(!ran.err.contains('\x1b'));
    ran.fails(1, "faulty.tdl:5:");
    grammarc(&["parse", "nowhere.tdl"]).run().fails(1, "cannot find `nowhere.tdl`");
    grammarc(&["parse", TINY, "--root", "rot"]).run().fails(1, "the grammar has root");
    grammarc(&["parse", TINY, "--without", "magic"]).run().fails(2, "packing");
}

#[test]
fn diagnostics_as_json() {
    let ran = grammarc(&["check", FAULTY, "--message-format", "json"]).run();
    let error: serde_json::Value = serde_json::from_str(&ran.err).unwrap();
    assert_eq!((ran.code, error["line"].as_u64()), (Some(1), Some(5)));
}

#[test]
fn only_check_shows_warnings() {
    let (_folder, path) = scratch("twice.tdl");
    let again = ":begin :instance. root := clause. :end :instance.";
    fs::write(&path, fs::read_to_string(TINY).unwrap() + again).unwrap();
    assert!(grammarc(&["check", &path]).run().err.contains("`root` is defined twice"));
    let counted = grammarc(&["parse", &path]).run().err;
    assert!(counted.starts_with("note: the grammar has ") && counted.lines().count() == 1);
}

#[test]
fn the_formats() {
    let sentences = ["the dog barks", "the dog bark", "the wug barks"];
    for format in ["text", "jsonl", "ace"] {
        let output = grammarc(&["parse", ENGLISH, "--format", format]).args(sentences).run().ok();
        insta::assert_snapshot!(format, output);
    }
}

#[test]
fn counting_and_taking_the_best() {
    let parse = |options: &[&str]| {
        let mut command = grammarc(&["parse", ENGLISH, "--format", "jsonl", AMBIGUOUS]);
        command.args(options).run().json().remove(0)
    };
    let all = parse(&[]);
    let counted = parse(&["--count"]);
    let best = parse(&["-n", "2"]);
    let results = all["results"].as_array().unwrap();
    assert!(results.len() > 2 && all["readings"] == results.len());
    assert!(counted["readings"] == results.len() && counted["results"][0].is_null());
    assert_eq!(best["results"].as_array().unwrap(), &results[..2]);
    assert!(best["packed_trees"].as_u64() >= all["readings"].as_u64());
    assert_eq!(parse(&["--max-words", "3"])["error"], "reached the limit on words");
}

#[test]
fn an_image_parses_as_its_source_and_takes_passes() {
    let (folder, image) = scratch("english.image");
    grammarc(&["compile", ENGLISH, "-o", &image]).run().ok();
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    let parse = |grammar, options: &[&str]| {
        grammarc(&["parse", grammar, AMBIGUOUS, "--stats"]).args(options).run()
    };
    assert_eq!(parse(&image, &[]).ok(), parse(ENGLISH, &[]).ok());
    let packs = |options| !parse(&image, options).err.contains("\npackings: 0\n");
    assert!(packs(&["--without", "all", "--with", "packing"]));
    assert!(!packs(&["--with", "packing", "--without", "all"]));

    let bytes = fs::read(&image).unwrap();
    fs::write(&image, &bytes[..bytes.len() / 2]).unwrap();
    parse(&image, &[]).fails(1, "truncated");
}

#[test]
fn a_gzipped_image_is_an_image() {
    let (_folder, image) = scratch("tiny.image");
    grammarc(&["compile", TINY, "-o", &image]).run().ok();
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    std::io::copy(&mut fs::File::open(&image).unwrap(), &mut encoder).unwrap();
    let bytes = encoder.finish().unwrap();
    let zipped = format!("{image}.gz");
    let check = |grammar: &str| grammarc(&["check", grammar]).run();

    fs::write(&zipped, &bytes).unwrap();
    assert_eq!(check(&zipped).ok(), check(&image).ok().replace(&image, &zipped));
    fs::write(&zipped, &bytes[..bytes.len() - 20]).unwrap();
    check(&zipped).fails(1, &format!("cannot load `{zipped}`"));
}

#[test]
fn the_grammar_is_never_written_over() {
    let (_folder, path) = scratch("tiny.tdl");
    fs::copy(TINY, &path).unwrap();
    grammarc(&["compile", &path, "-o", &path]).run().fails(1, "the grammar itself");
}

#[test]
fn the_generated_module() {
    let (folder, module) = scratch("tiny.rs");
    let image = module.replace(".rs", ".image");
    let compile = |grammar| {
        grammarc(&["compile", grammar, "-o", &module]).run().ok();
        (fs::read_to_string(&module).unwrap(), fs::read(&image).unwrap())
    };
    let first = compile(TINY);
    assert!(first == compile(TINY) && first == compile(&image));
    assert_eq!(folder.path().read_dir().unwrap().count(), 2);
    insta::assert_snapshot!(first.0.replace(VERSION, "VERSION"));
}

#[test]
fn the_module_has_the_types_that_are_asked_for() {
    let (_folder, module) = scratch("tiny.rs");
    let image = module.replace(".rs", ".image");
    let compile = |grammar, output| grammarc(&["compile", grammar, "--ast", "word", "-o", output]);
    compile(TINY, &module).args(["--open", "NUM,word"]).run().ok();
    let code = fs::read_to_string(&module).unwrap();
    assert!(code.contains("pub enum Word {") && code.contains("Option<Number>"), "{code}");
    compile(TINY, &image).run().fails(1, "ends in .rs");
    compile(&image, &module).run().fails(1, "needs the grammar's source");
}

#[test]
fn building_without_a_toolchain_says_what_is_missing() {
    let (folder, parser) = scratch("parser");
    let mut build = grammarc(&["build", TINY, "-o", &parser]);
    build.env("GRAMMARC_CACHE", folder.path()).env("RUSTC", folder.path().join("rustc"));
    build.run().fails(1, "needs cargo and rustc");
}

#[test]
fn completions_know_the_options() {
    assert!(grammarc(&["completions", "bash"]).run().ok().contains("--max-words"));
}

//! What an output may not destroy.

use std::fs;

use crate::training::{TREEBANK, copy_treebank};
use crate::{ENGLISH, Run, TINY, grammarc, piped, scratch};

#[test]
fn no_file_of_the_grammar_is_replaced() {
    let (folder, _) = scratch("");
    let files = [
        ("config.tdl", "grammar-top := \"top.tdl\".\n".to_owned()),
        ("top.tdl", ":include \"empty\".\n:include \"tiny.image\".\n".to_owned()),
        ("empty.tdl", String::new()),
        ("tiny.image", fs::read_to_string(TINY).unwrap()),
        ("text.txt", "Kim sleeps\n".to_owned()),
    ];
    files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
    for mut command in [
        grammarc(&["compile", ".", "-o", "config.tdl"]),
        grammarc(&["compile", ".", "-o", "./top.tdl"]),
        grammarc(&["compile", ".", "-o", "tiny.rs"]),
        grammarc(&["build", ".", "-o", "top.tdl"]),
        grammarc(&["tune", ".", "text.txt", "-o", "top.tdl"]),
        grammarc(&["train", "--pruner", ".", "text.txt", "-o", "top.tdl"]),
        grammarc(&["test", ".", "text.txt", "--save", "empty.tdl"]),
        piped(env!("CARGO_BIN_EXE_grammarc-ace"), &["-g", "config.tdl", "-G", "top.tdl"]),
    ] {
        command.current_dir(&folder).run().fails(1, "it is a file of the grammar itself");
    }
    let compiled = grammarc::Compiler::new(folder.path()).compile().unwrap();
    assert!(compiled.write_module(folder.path().join("top.tdl")).is_err());
    for (name, text) in files {
        assert_eq!(fs::read_to_string(folder.path().join(name)).unwrap(), text);
    }
}

#[test]
fn no_file_of_a_treebank_is_replaced_or_hidden() {
    let (home, profile) = scratch("one");
    copy_treebank(&profile, |_, text| text);
    fs::create_dir(home.path().join("all")).unwrap();
    for (name, text) in [("all/virtual", "\"one\""), ("one/tree", ""), ("one/score.gz", "")] {
        fs::write(home.path().join(name), text).unwrap();
    }
    for arguments in [
        ["train", ENGLISH, "all", "-o", "all/virtual"],
        ["train", ENGLISH, "all", "-o", "one/score"],
        ["test", ENGLISH, "all", "--save", "one/tree"],
    ] {
        grammarc(&arguments).current_dir(&home).run().fails(1, "would destroy data");
    }
    let run = format!("{profile}/run.jsonl");
    for _ in 0..2 {
        grammarc(&["test", ENGLISH, &profile, "--save", &run]).run().ok();
    }
    assert!(
        grammarc(&["test", ENGLISH, TREEBANK, "--against", &run]).run().ok().contains("0 chan")
    );
}

#[cfg(unix)]
#[test]
fn a_file_that_is_replaced_keeps_its_mode() {
    use std::os::unix::fs::PermissionsExt;
    let (_folder, image) = scratch("g.image");
    for mode in [0o600, 0o664] {
        fs::write(&image, "old").unwrap();
        fs::set_permissions(&image, fs::Permissions::from_mode(mode)).unwrap();
        grammarc(&["compile", TINY, "-o", &image]).run().ok();
        let about = fs::metadata(&image).unwrap();
        assert!(about.len() > 3 && about.permissions().mode() & 0o777 == mode);
    }
}

#[test]
fn a_small_image_can_be_overwritten_while_it_is_in_use() {
    use std::io::{BufRead, BufReader, Write};
    let (_folder, image) = scratch("g.image");
    grammarc(&["compile", ENGLISH, "-o", &image]).run().ok();
    let mut child = grammarc(&["parse", &image, "--format=jsonl", "--count"]).spawn().unwrap();
    let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
    for sentence in ["Kim sleeps", "the dog barks"] {
        writeln!(child.stdin.as_mut().unwrap(), "{sentence}").unwrap();
        assert!(answers.next().unwrap().unwrap().contains("\"readings\":1"));
        fs::write(&image, "").unwrap();
    }
    assert!(child.wait().unwrap().success());
}

//! Configurations and includes.

use std::fs;
use std::path::Path;

use insta::assert_snapshot;
use tempfile::TempDir;

use super::{clean, joined, run};
use crate::load::tdl::{load, load_inline};
use crate::load::{Settled, WrittenGrammar};
use crate::report::render;
use crate::source::Sources;
use crate::syntax::{SettingKey, smi};

fn folder(files: &[(impl AsRef<Path>, impl AsRef<[u8]>)]) -> TempDir {
    let folder = TempDir::new().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    folder
}

fn portable(messages: &str, folder: &TempDir) -> String {
    messages.replace(folder.path().to_str().unwrap(), "DIR").replace('\\', "/")
}

fn read(folder: &TempDir, entry: &str) -> (WrittenGrammar, String) {
    let mut sources = Sources::default();
    let mut diagnostics = Vec::new();
    let loaded =
        load(&folder.path().join(entry), &Settled::default(), &mut sources, &mut diagnostics);
    (loaded, portable(&render(&diagnostics, &sources, false), folder))
}

fn names(loaded: &WrittenGrammar) -> String {
    let instances =
        joined(&loaded.tdl.instances, " ", |(status, i)| format!("{}:{status:?}", i.name.text));
    joined(&loaded.tdl.types, " ", |t| t.name.text.clone()) + "; " + &instances
}

fn grammar() -> TempDir {
    folder(&[
        (
            "ace/config.tdl",
            "Transfer := first. :include \"more/settings.common\".\ntransfer := Enabled. ; the later holds
             idiom-rules := ../idioms.mtr. parse-node-labels := \"../labels.tdl\".
             invent-ltop := .
             :begin :type. :include \"../extra\". :end :type.",
        ),
        ("ace/other-name.tdl", "roots := a.\n:begin :config. :include \"config\". :end :config."),
        ("ace/more/settings.common.tdl", "grammar-top := \"../../top.tdl\"."),
        (
            "top.tdl",
            "t := x. :begin :instance :status lex-entry. :include \"lex/all\". :end :instance.",
        ),
        ("lex/all.tdl", ":include \"nouns.tdl\"."),
        ("lex/nouns.tdl", "dog := t."),
        ("extra.tdl", "e := x."),
        ("idioms.mtr", "i := e."),
        ("labels.tdl", "np := t."),
    ])
}

#[test]
fn a_configuration_is_found_by_folder_name_or_content() {
    let folder = grammar();
    for entry in ["", "ace", "ace/config.tdl", "ace/other-name.tdl"] {
        let loaded = clean(read(&folder, entry));
        assert!(loaded.has_config);
        assert_eq!(names(&loaded), "e t; dog:LexEntry i:Idiom np:Label");
        assert!(
            loaded.config.flag(SettingKey::Transfer) && !loaded.config.flag(SettingKey::InventLtop)
        );
        assert!(
            loaded.config.get(SettingKey::InventLtop).is_some()
                && loaded.config.words(SettingKey::Version).is_empty()
        );
        assert_eq!(
            loaded.config.files(SettingKey::GrammarTop)[0].0,
            folder.path().join("ace/more/../../top.tdl")
        );
    }
    let plain = clean(read(&folder, "top.tdl"));
    assert_eq!((plain.has_config, &*names(&plain)), (false, "t; dog:LexEntry"));
}

#[test]
fn inline_text_names_files_from_its_base() {
    let folder = grammar();
    let mut sources = Sources::default();
    let mut diagnostics = Vec::new();
    let text =
        ":begin :config. irregular-forms := t.tab. :end :config. :include \"extra\". a := e.";
    let loaded = load_inline("inline", text, folder.path(), &mut sources, &mut diagnostics);
    assert_eq!((diagnostics, &*names(&loaded)), (vec![], "e a; "));
    assert_eq!(loaded.config.files(SettingKey::IrregularForms)[0].0, folder.path().join("t.tab"));
    assert_eq!(sources.paths().collect::<Vec<_>>(), [folder.path().join("extra.tdl")]);
}

#[test]
fn faulty_files() {
    let folder = folder(&[
        ("a.tdl", ":include \"lexicno\".\n:include \"lexicon\".\n"),
        ("lexicon.tdl", "dog := noun.\n:include \"a\".\n"),
        ("no-top/config.tdl", "roots := a.\n"),
        ("lost/config.tdl", "grammar-top := top.tdl.\nparse-node-labels := labels.tdl.\n"),
        ("empty/README", ""),
    ]);
    let entries = ["a.tdl", "no-top", "lost", "empty", "absent.tdl"];
    assert_snapshot!(entries.map(|entry| read(&folder, entry).1).concat());
}

#[test]
fn includes_are_limited() {
    let chain = |length, copies| {
        let file = |n| (format!("{n}.tdl"), format!(":include \"{}\".\n", n + 1).repeat(copies));
        let files: Vec<_> =
            (0..length).map(file).chain([(format!("{length}.tdl"), String::new())]).collect();
        read(&folder(&files), "0.tdl").1
    };
    assert_eq!(chain(64, 1), "");
    assert!(chain(65, 1).contains("deeper than the limit of 64"));
    assert_eq!(chain(5, 30).matches("more includes than the limit").count(), 1);
}

#[test]
fn a_semi_follows_its_includes() {
    let folder = folder(&[
        ("top.smi", "include: sub/a.smi\ninclude: lost.smi\n  _a_q < some_q.\ninclude : sub/b\n"),
        ("sub/b.smi", "_b_q < quant.\n"),
        ("sub/a.smi", "predicates:\n  _a_q < quant.\ninclude: ../top.smi\n"),
    ]);
    let (semi, messages) = run("unused", "", |_, sources, out| {
        smi::read(&[sources.read(&folder.path().join("top.smi")).unwrap()], sources, out)
    });
    let parents = |entry: &smi::SemiEntry| joined(&entry.parents, "&", |name| name.text.clone());
    assert_eq!(joined(&semi.predicates, " ", parents), "some_q quant");
    assert_snapshot!(portable(&messages, &folder));
}

//! The checks, on small trees that break the rules.

use std::fs;

use tempfile::TempDir;

use crate::modules::ModuleTree;
use crate::{checks, product, workspace};

fn folder(files: &[(&str, &str)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    folder
}

fn tree(files: &[(&str, &str)]) -> ModuleTree {
    ModuleTree::read(&folder(files).path().join("lib.rs"))
}

/// The breaches in a crate where `a` uses `b`, and `b` has this text.
fn cycles_with(text: &str) -> Vec<String> {
    let root = "mod a; mod b; pub use a::A as Renamed; pub struct Own;";
    checks::cycles(&tree(&[("lib.rs", root), ("a.rs", "use crate::b::B;"), ("b.rs", text)]))
}

#[test]
fn a_cycle_is_found_however_it_is_written() {
    for text in [
        "use crate::a::A;",
        "use super::{Own, a::{self, A}};",
        "use crate::a::*;",
        "use crate::Renamed;",
        "fn f() -> super::a::A {}",
        "fn f() { use crate::{Own, a}; }",
        "fn f() { assert!(crate::a::g()); }",
        "mod inner { use super::super::a; }",
        "#[cfg(feature = \"test\")] use crate::a;",
    ] {
        assert_eq!(cycles_with(text), ["in crate: a -> b -> a"], "{text}");
    }
}

#[test]
fn what_is_no_import_makes_no_cycle() {
    for text in [
        "use crate::Own;",
        "use other::a::A; use same::same;",
        "/// See [`crate::a::A`].\nconst B: &str = \"crate::a::A\";",
        "#[cfg(test)] mod tests { use super::*; use crate::a::A; }",
        "macro_rules! m { () => { mod inner { use super::*; } } }",
        "fn f() { quote!(super::a::A) }",
    ] {
        assert_eq!(cycles_with(text), [""; 0], "{text}");
    }
}

#[test]
fn a_glob_cannot_hide_a_cycle() {
    assert_eq!(cycles_with("use super::*;"), ["crate::b imports all of an ancestor"]);
}

#[test]
fn a_long_cycle_is_found_inside_a_folder() {
    let tree = tree(&[
        ("lib.rs", "mod outer;"),
        ("outer/mod.rs", "mod a; mod b; mod c; mod d; use a::A;"),
        ("outer/a.rs", "mod deep;"),
        ("outer/a/deep.rs", "use crate::outer::b::B;"),
        ("outer/b.rs", "use super::{c::C, d::D};"),
        ("outer/c.rs", "use super::A;"),
        ("outer/d.rs", ""),
    ]);
    assert_eq!(checks::cycles(&tree), ["in crate::outer: a -> b -> c -> a"]);
}

#[test]
fn a_folder_must_keep_its_place() {
    let tree = tree(&[("lib.rs", "mod a { use crate::b::B; } mod b {}")]);
    let folders = &checks::among_siblings(&tree)[&Vec::new()];
    assert_eq!(checks::out_of_order(folders, &["b", "a"]), [""; 0]);
    assert_eq!(checks::out_of_order(folders, &["a", "b"]), ["a uses b, which is above it"]);
    assert_eq!(checks::out_of_order(folders, &["a"]), ["b has no place in the order"]);
}

#[test]
fn a_crate_must_keep_its_place_except_in_its_tests() {
    let folder = folder(&[
        ("Cargo.toml", "workspace.members = ['a', 'b']"),
        ("a/Cargo.toml", "package.name = 'a'\ndependencies.b.path = '../b'"),
        ("b/Cargo.toml", "package.name = 'b'\ndev-dependencies.a.path = '../a'"),
        ("a/src/lib.rs", ""),
        ("b/src/lib.rs", ""),
    ]);
    let crates = product(&workspace::members(folder.path()));
    assert_eq!(checks::out_of_order(&crates, &["b", "a"]), [""; 0]);
    assert_eq!(checks::out_of_order(&crates, &["a", "b"]), ["a uses b, which is above it"]);
}

#[test]
fn hidden_items_are_counted_at_every_depth() {
    let tree = tree(&[
        ("lib.rs", "#[doc(hidden)] pub mod a; // #[doc(hidden)]"),
        ("a.rs", "pub struct A { #[doc(hidden)] pub x: u8 } impl A { #[doc(hidden)] fn f() {} }"),
    ]);
    assert_eq!(tree.hidden, 3);
}

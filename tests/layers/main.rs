//! Holds the repository to its layers. `made_up` shows that each check can fail.

mod checks;
mod made_up;
mod modules;
mod workspace;

use std::path::Path;
use std::sync::LazyLock;

use checks::Imports;
use workspace::Member;

/// A crate may depend only on those before it. Examples and tests may depend on any.
const CRATES: &[&str] = &[
    "runtime/core",
    "runtime",
    "compiler/front",
    "compiler/back",
    "tools/jobs",
    "tools/treebank",
    "tools/inspect",
    "tools/lsp",
    "tools/train",
    "tools/workbench",
    "tools/commands",
    "compiler",
    "macros",
    "tools/python",
];

/// Likewise for the folders of runtime/src.
const RUNTIME: &[&str] =
    &["base", "input", "meaning", "parse", "results", "generate", "image", "suggest", "api"];

static MEMBERS: LazyLock<Vec<Member>> =
    LazyLock::new(|| workspace::members(Path::new(env!("CARGO_MANIFEST_DIR"))));

fn product(members: &[Member]) -> Imports {
    let is_product = |member: &&Member| {
        !member.folder.starts_with("examples/") && !member.folder.starts_with("tests/")
    };
    members
        .iter()
        .filter(is_product)
        .map(|it| (it.folder.clone(), it.dependencies.clone()))
        .collect()
}

#[track_caller]
fn assert_none(breaches: &[String]) {
    assert!(breaches.is_empty(), "\n{}", breaches.join("\n"));
}

#[test]
fn crates_depend_downwards() {
    let crates = product(&MEMBERS);
    assert_eq!(crates.len(), CRATES.len(), "{:?}", crates.keys());
    assert_none(&checks::out_of_order(&crates, CRATES));
    // It is linked into built parsers, which have no compiler.
    assert!(crates["tools/jobs"].iter().all(|used| used.starts_with("runtime")));
}

#[test]
fn the_runtimes_folders_import_downwards() {
    let runtime = MEMBERS.iter().find(|member| member.folder == "runtime").unwrap();
    let folders = &checks::among_siblings(&runtime.crates[0])[&Vec::new()];
    assert_none(&checks::out_of_order(folders, RUNTIME));
    assert_eq!(folders.len(), RUNTIME.len(), "{:?}", folders.keys());
}

#[test]
fn sibling_modules_have_no_cycle() {
    let mut breaches = Vec::new();
    for member in MEMBERS.iter() {
        let cycles = member.crates.iter().flat_map(checks::cycles);
        breaches.extend(cycles.map(|cycle| format!("{}, {cycle}", member.folder)));
    }
    assert_none(&breaches);
}

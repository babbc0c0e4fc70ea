//! Finds the lock file, by which `grammarc build` compiles the runtime, and fingerprints the
//! compiler, so that the cache gives no image that another build has made.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

/// The runtime has a fingerprint of its own. In a published package only the first is here, and
/// their versions pin the others.
const SOURCES: [&str; 3] = ["src", "../../compiler/front/src", "../../compiler/back/src"];

fn main() {
    let home = PathBuf::from(env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default());
    // A package has its own; a checkout has the workspace's.
    let own = home.join("Cargo.lock");
    let lock = if own.is_file() { own } else { home.join("../../Cargo.lock") };
    println!("cargo::rustc-env=GRAMMARC_LOCK={}", lock.display());

    let mut hasher = DefaultHasher::new();
    let sources = SOURCES.into_iter().map(|folder| home.join(folder));
    for path in sources.chain([lock]).filter(|path| path.exists()) {
        println!("cargo::rerun-if-changed={}", path.display());
        hash_files(&path, &mut hasher);
    }
    // The standard library has the tables of Unicode, by which names and words are folded.
    let rustc = env::var_os("RUSTC").and_then(|rustc| Command::new(rustc).arg("-V").output().ok());
    rustc.map(|output| output.stdout).hash(&mut hasher);
    println!("cargo::rustc-env=GRAMMARC_COMPILER={:016x}", hasher.finish());
}

fn hash_files(path: &Path, hasher: &mut DefaultHasher) {
    let Ok(entries) = path.read_dir() else { return fs::read(path).ok().hash(hasher) };
    let mut paths: Vec<_> = entries.flatten().map(|entry| entry.path()).collect();
    paths.sort();
    paths.iter().for_each(|path| hash_files(path, hasher));
}

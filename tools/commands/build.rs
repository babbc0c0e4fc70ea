//! Finds the lock file, by which `grammarc build` compiles the runtime.

fn main() {
    let home = std::path::PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default());
    // A package has its own; a checkout has the workspace's.
    let own = home.join("Cargo.lock");
    let lock = if own.is_file() { own } else { home.join("../../Cargo.lock") };
    println!("cargo::rustc-env=GRAMMARC_LOCK={}", lock.display());
    println!("cargo::rerun-if-changed=build.rs");
}

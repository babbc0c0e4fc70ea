//! Fingerprints the sources, so that generated code can tell whether it was made for this runtime,
//! and with the `sources` feature lists them for embedding.

use std::fmt::Write as _;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let folder = |name| PathBuf::from(env::var_os(name).expect("Cargo sets it"));
    let (home, out) = (folder("CARGO_MANIFEST_DIR"), folder("OUT_DIR"));
    let mut names = Vec::new();
    list(&home, "src", &mut names)?;
    names.sort();
    println!("cargo::rerun-if-changed=src");

    // FNV-1a, blind to the line ends that a checkout may change.
    let mut hash = 0xcbf2_9ce4_8422_2325_u64;
    for name in names.iter().filter(|name| name.ends_with(".rs")) {
        for byte in fs::read(home.join(name))?.into_iter().filter(|&byte| byte != b'\r') {
            hash = (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
        }
    }
    println!("cargo::rustc-env=GRAMMARC_FINGERPRINT={hash:016x}");

    if env::var_os("CARGO_FEATURE_SOURCES").is_some() {
        names.extend(["build.rs", "Cargo.toml"].map(String::from));
        // A package has its own lock file; a checkout has the workspace's.
        let lock = ["Cargo.lock", "../Cargo.lock"].into_iter().find(|at| home.join(at).is_file());
        names.extend(lock.map(String::from));
        let mut table = String::new();
        for path in &names {
            let name = path.trim_start_matches("../");
            let place = format!(r#"concat!(env!("CARGO_MANIFEST_DIR"), "/", {path:?})"#);
            let _ = writeln!(table, "({name:?}, include_bytes!({place})),");
        }
        fs::write(out.join("sources.rs"), format!("&[\n{table}]"))?;
    }
    Ok(())
}

/// Adds the files below a folder, less what editors and snapshot tests leave there.
fn list(home: &Path, folder: &str, names: &mut Vec<String>) -> io::Result<()> {
    for entry in home.join(folder).read_dir()? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().into_owned();
        if name.starts_with(['.', '#']) || name.ends_with('~') || name == "snapshots" {
            continue;
        }
        if entry.path().is_dir() {
            list(home, &format!("{folder}/{name}"), names)?;
        } else {
            names.push(format!("{folder}/{name}"));
        }
    }
    Ok(())
}

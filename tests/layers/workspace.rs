//! The crates of a workspace, as Cargo sees them.

use std::collections::BTreeSet;
use std::path::Path;
use std::process::Command;

use serde_json::Value;

use crate::modules::ModuleTree;

/// A package of the workspace.
pub struct Member {
    /// From the workspace's root, with `/` between the names.
    pub folder: String,
    /// The folders of the members that it depends on, other than for its tests.
    pub dependencies: BTreeSet<String>,
    /// Its library, its binaries and its build script, in that order.
    pub crates: Vec<ModuleTree>,
}

/// The members of the workspace that a folder is in.
pub fn members(folder: &Path) -> Vec<Member> {
    let output = Command::new(env!("CARGO"))
        .args(["metadata", "--no-deps", "--offline", "--format-version=1"])
        .current_dir(folder)
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let metadata: Value = serde_json::from_slice(&output.stdout).unwrap();
    let relative = |folder: &Path| {
        let folder = folder.strip_prefix(path(&metadata["workspace_root"])).unwrap();
        folder.to_str().unwrap().replace('\\', "/")
    };
    let member = |package: &Value| Member {
        folder: relative(path(&package["manifest_path"]).parent().unwrap()),
        dependencies: items(&package["dependencies"])
            .filter(|dependency| dependency["kind"] != "dev" && dependency["path"].is_string())
            .map(|dependency| relative(path(&dependency["path"])))
            .collect(),
        crates: items(&package["targets"])
            .filter(|target| {
                !["test", "example", "bench"].iter().any(|&it| target["kind"][0] == it)
            })
            .map(|target| ModuleTree::read(path(&target["src_path"])))
            .collect(),
    };
    items(&metadata["packages"]).map(member).collect()
}

fn items(array: &Value) -> impl Iterator<Item = &Value> {
    array.as_array().unwrap().iter()
}

fn path(string: &Value) -> &Path {
    Path::new(string.as_str().unwrap())
}

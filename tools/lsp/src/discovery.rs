//! Which grammar a file belongs to.

use std::path::{Path, PathBuf};

use grammarc_front::source::{FileContent, FileSystem, Overlay};
use grammarc_front::syntax::fcfg::Notation;

/// How many folders above a file's own are searched.
const MAX_LEVELS: usize = 4;
/// How many folders below it are.
const MAX_FOLDERS_BELOW: usize = 100;
/// A longer file is not searched for settings and includes: it is a lexicon, or holds types.
const MAX_TOP_BYTES: u64 = 1 << 18;

const USUAL_CONFIGS: [&str; 2] = ["ace/config.tdl", "config.tdl"];

/// The first file around `path` from which a grammar is read that `includes` it. The one that has
/// been `chosen` is tried first, and then configs and scripts from the nearest folder up. A file
/// that grammars share may lie elsewhere, so those that are `open` and those in the folders below
/// come next. Last comes plain TDL with includes.
pub fn find_grammar(
    path: &Path,
    chosen: Option<&Path>,
    open: Vec<PathBuf>,
    files: &Overlay,
    mut includes: impl FnMut(&Path) -> bool,
) -> Option<PathBuf> {
    if Notation::of(path).is_some() {
        return None;
    }
    let folders = || path.ancestors().skip(1).take(MAX_LEVELS + 1);
    let configs = folders().flat_map(|folder| configs_in(folder, files));
    let below = folders().take(1).flat_map(|folder| folders_below(folder, files));
    let below = below.flat_map(|folder| USUAL_CONFIGS.map(|name| folder.join(name)));
    let plain = folders().take(2).flat_map(|folder| tdl_with(":include", folder, files));
    let candidates =
        chosen.map(Path::to_owned).into_iter().chain(configs).chain(open).chain(below).chain(plain);
    let mut tried = Vec::new();
    for candidate in candidates.filter(|candidate| files.is_file(candidate)) {
        let candidate = with_real_folder(&candidate, files);
        if !tried.contains(&candidate) && includes(&candidate) {
            return Some(candidate);
        }
        tried.push(candidate);
    }
    None
}

/// A config that is a link finds its files from where the link is.
fn with_real_folder(path: &Path, files: &Overlay) -> PathBuf {
    match path.parent().zip(path.file_name()) {
        Some((folder, name)) => files.real_path(folder).join(name),
        None => path.to_owned(),
    }
}

fn configs_in<'a>(folder: &'a Path, files: &'a Overlay) -> impl Iterator<Item = PathBuf> + 'a {
    let for_ace = [folder.join("ace"), folder.to_owned()].into_iter();
    let for_ace = for_ace.flat_map(|folder| tdl_with("grammar-top", &folder, files));
    let for_lkb = std::iter::once(folder.join("lkb")).flat_map(|folder| listed(&folder, files));
    let is_script = |path: &PathBuf| {
        path.file_name().is_some_and(|name| name.to_string_lossy().contains("script"))
    };
    let usual = |names: [&str; 2]| names.map(|name| folder.join(name)).into_iter();
    usual(USUAL_CONFIGS)
        .chain(for_ace)
        .chain(usual(["lkb/script", "script"]))
        .chain(for_lkb.filter(is_script))
}

/// A folder and those in it, the nearest first.
fn folders_below(top: &Path, files: &Overlay) -> Vec<PathBuf> {
    let is_hidden =
        |path: &Path| path.file_name().is_some_and(|it| it.to_string_lossy().starts_with('.'));
    let mut found = vec![top.to_owned()];
    let mut searched = 0;
    while searched < found.len() && found.len() < MAX_FOLDERS_BELOW {
        let inside = listed(&found[searched], files).into_iter();
        found.extend(inside.filter(|path| !is_hidden(path) && files.is_folder(path)));
        searched += 1;
    }
    found.truncate(MAX_FOLDERS_BELOW);
    found
}

fn listed(folder: &Path, files: &Overlay) -> Vec<PathBuf> {
    let mut names = files.names_in(folder);
    names.sort_unstable();
    names.dedup();
    names.iter().map(|name| folder.join(name)).collect()
}

/// The short files of TDL in a folder that have a word in them.
fn tdl_with(word: &str, folder: &Path, files: &Overlay) -> Vec<PathBuf> {
    let mut paths = listed(folder, files);
    paths.retain(|path| path.extension() == Some("tdl".as_ref()) && has_word(path, word, files));
    paths
}

/// Whether a file is short, and has a word in it.
pub fn has_word(path: &Path, word: &str, files: &Overlay) -> bool {
    !path.metadata().is_ok_and(|found| found.len() > MAX_TOP_BYTES)
        && match files.read(path) {
            Ok(FileContent::Bytes(bytes)) => String::from_utf8_lossy(&bytes).contains(word),
            Ok(FileContent::Text(text)) => text.contains(word),
            Err(_) => false,
        }
}

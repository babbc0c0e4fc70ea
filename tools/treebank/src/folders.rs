//! Which profiles a folder stands for: itself, those in it, or those that it names.

use std::path::{Path, PathBuf};

use grammarc_back::emit::files::is_same_file;
use grammarc_jobs::note;
use rustc_hash::FxHashSet;

use crate::items::{Item, read_profile};
use crate::profile::{SCHEMA, each_line};

/// The one file of a virtual profile, which names other profiles in double quotes.
const VIRTUAL: &str = "virtual";

/// The profiles that a folder stands for, each once.
#[derive(Default)]
pub struct Treebank {
    profiles: Vec<PathBuf>,
    /// The real paths of those, and of the virtual ones that lead to them.
    seen: FxHashSet<PathBuf>,
}

fn is_profile(folder: &Path) -> bool {
    folder.join(SCHEMA).is_file() || folder.join(VIRTUAL).is_file()
}

impl Treebank {
    /// From a profile, a virtual profile, or a folder of them. Warns of what it passes over.
    pub fn find(folder: &Path) -> Result<Self, String> {
        let mut treebank = Self::default();
        let name = folder.display();
        if is_profile(folder) {
            treebank.add(folder)?;
            if treebank.profiles.is_empty() {
                return Err(format!("the virtual profile `{name}` names no profile that exists"));
            }
            return Ok(treebank);
        }
        let inside = folder.read_dir().map_err(|why| format!("cannot read `{name}`: {why}"))?;
        let visible =
            inside.flatten().filter(|it| !it.file_name().to_string_lossy().starts_with('.'));
        let mut folders: Vec<_> = visible.map(|it| it.path()).filter(|it| it.is_dir()).collect();
        // Virtual profiles come last, so that they do not change the order of the others.
        folders.sort_by_cached_key(|path| (path.join(VIRTUAL).is_file(), path.clone()));
        let (profiles, others): (Vec<_>, Vec<_>) = folders.iter().partition(|it| is_profile(it));
        profiles.into_iter().try_for_each(|profile| treebank.add(profile))?;
        if treebank.profiles.is_empty() {
            return Err(format!("`{name}` is no [incr tsdb()] profile: it has no file `{SCHEMA}`"));
        }
        for other in others {
            let other = other.display();
            note(format_args!("warning: `{other}` is passed over: it has no file `{SCHEMA}`"));
        }
        Ok(treebank)
    }

    fn add(&mut self, folder: &Path) -> Result<(), String> {
        if !self.seen.insert(folder.canonicalize().unwrap_or_else(|_| folder.to_owned())) {
            return Ok(());
        }
        let list = folder.join(VIRTUAL);
        if !list.is_file() {
            self.profiles.push(folder.to_owned());
            return Ok(());
        }
        for name in read_names(&list)? {
            match named_profile(folder, &name) {
                Some(profile) => self.add(&profile)?,
                None => note(format_args!(
                    "warning: {}: there is no profile `{name}`, so it is passed over",
                    list.display()
                )),
            }
        }
        Ok(())
    }

    /// The folders of the profiles, none of which is virtual.
    pub fn profiles(&self) -> &[PathBuf] {
        &self.profiles
    }

    /// Refuses an output that would replace a file of a profile, or hide its gzipped twin.
    pub fn check_output(&self, output: &Path) -> Result<(), String> {
        let twins = [output.to_owned(), output.with_extension("gz")];
        let twins = &twins[..if output.extension().is_none() { 2 } else { 1 }];
        let mut files = self.seen.iter().flat_map(|folder| folder.read_dir()).flatten().flatten();
        if files.any(|file| twins.iter().any(|twin| is_same_file(twin, &file.path()))) {
            return Err(format!("writing `{}` would destroy data", output.display()));
        }
        Ok(())
    }

    /// The items of all the profiles. With `yy`, they are tokens where a profile has those.
    pub fn read(&self, yy: bool) -> Result<Vec<Item>, String> {
        let mut items = Vec::new();
        for profile in &self.profiles {
            items.extend(read_profile(profile, yy)?);
        }
        Ok(items)
    }
}

fn read_names(list: &Path) -> Result<Vec<String>, String> {
    let mut names = Vec::new();
    let read_line = |line: &str, _| {
        let mut rest = line.trim_start();
        while !rest.is_empty() && !rest.starts_with(';') {
            let quoted = rest.strip_prefix('"').and_then(|rest| rest.split_once('"'));
            let (name, after) = quoted.ok_or("expected the name of a profile in double quotes")?;
            names.push(name.to_owned());
            rest = after.trim_start();
        }
        Ok(())
    };
    each_line(list, |_| false, read_line)?;
    Ok(names)
}

/// A name is a path from the home of all profiles, which is some folder above the virtual one.
fn named_profile(virtual_profile: &Path, name: &str) -> Option<PathBuf> {
    let sister = virtual_profile.file_name().map(|_| virtual_profile.with_file_name(name));
    let real = virtual_profile.canonicalize().ok()?;
    let others = real.ancestors().skip(1).map(|home| home.join(name));
    sister.into_iter().chain(others).find(|folder| is_profile(folder))
}

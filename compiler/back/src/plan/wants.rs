//! What a group's program can leave out.
//!
//! It is run only for the vectors of the other daughters, and the rules themselves check everything
//! later. So of the values that the key daughter hands to the others, it need only write what the
//! quick check will read, and not what the others' own signatures already say.

use grammarc_core::filter::PathNode;
use grammarc_core::id::{PathId, Table};
use grammarc_core::word::Word;
use rustc_hash::FxHashSet;

use super::sites::Sites;

/// What the vectors have to do with a site.
#[derive(Default)]
struct Readership {
    /// It lies below a value that is probed.
    is_inside: bool,
    /// The quick-check paths by which it is read.
    paths: Vec<PathId>,
}

/// Takes the needless tests and meetings out of the sites. `probed` are the variables that the
/// vectors read, each with its path in another daughter.
pub(super) fn trim(sites: &mut Sites, paths: &Table<PathId, PathNode>, probed: &[(Word, PathId)]) {
    let mut readerships = vec![Readership::default()];
    let mut inside = FxHashSet::default();
    let mut read = FxHashSet::default();
    for site in &sites.list[1..] {
        let above = &readerships[site.parent];
        let below = above.paths.iter().flat_map(|&path| &paths[path].children).copied();
        let own = probed.iter().filter(|(word, _)| *word == site.word).map(|&(_, path)| path);
        let here = Readership {
            is_inside: above.is_inside || !above.paths.is_empty(),
            paths: below.filter(|&path| paths[path].feature == site.feature).chain(own).collect(),
        };
        if here.is_inside {
            inside.insert(site.word);
        }
        if !here.paths.is_empty() {
            read.insert(site.word);
        }
        readerships.push(here);
    }
    for (site, readership) in sites.list.iter_mut().zip(&readerships) {
        if readership.is_inside {
            site.test = None;
        }
        if inside.contains(&site.word) && !read.contains(&site.word) {
            sites.homes.remove(&site.word);
            site.meets = None;
        }
    }
}

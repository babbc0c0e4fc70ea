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

/// Takes the needless tests and meetings out of the sites. `probed` are the variables that the
/// vectors read, each with its path in another daughter.
pub(super) fn trim(sites: &mut Sites, paths: &Table<PathId, PathNode>, probed: &[(Word, PathId)]) {
    // For each site, whether it is inside a probed value, and the paths by which it is read.
    let mut places: Vec<(bool, Vec<PathId>)> = vec![(false, Vec::new())];
    for site in &sites.list[1..] {
        let (is_inside, above) = &places[site.parent];
        let below = above.iter().flat_map(|&path| &paths[path].children).copied();
        let own = probed.iter().filter(|pair| pair.0 == site.word).map(|pair| pair.1);
        let read = below.filter(|&path| paths[path].feature == site.feature).chain(own).collect();
        places.push((*is_inside || !above.is_empty(), read));
    }
    let words = |is_wanted: fn(&(bool, Vec<PathId>)) -> bool| -> FxHashSet<_> {
        sites
            .list
            .iter()
            .zip(&places)
            .filter(|pair| is_wanted(pair.1))
            .map(|pair| pair.0.word)
            .collect()
    };
    let (inside, read) = (words(|place| place.0), words(|place| !place.1.is_empty()));
    for (site, &(is_inside, _)) in sites.list.iter_mut().zip(&places) {
        site.test = site.test.filter(|_| !is_inside);
        if inside.contains(&site.word) && !read.contains(&site.word) {
            sites.homes.remove(&site.word);
            site.meets = None;
        }
    }
}

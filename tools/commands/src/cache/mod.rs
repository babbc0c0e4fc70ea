//! What is kept between runs: the images of grammars' sources, and built parsers.

pub(crate) mod builds;
mod compiled;
mod store;
mod witness;

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::PathBuf;

pub use compiled::{CachedGrammar, ImageCache};

/// `GRAMMARC_CACHE`, or else our part of the user's cache folder.
fn home() -> Option<PathBuf> {
    let named = std::env::var_os("GRAMMARC_CACHE").filter(|name| !name.is_empty());
    named.map(PathBuf::from).or_else(|| Some(dirs::cache_dir()?.join("grammarc")))
}

/// Another release may hash otherwise, which costs no more than a build.
pub(crate) fn hash(key: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    key.hash(&mut hasher);
    hasher.finish()
}

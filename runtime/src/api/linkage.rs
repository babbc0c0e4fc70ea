//! What the frame of a generated module uses.

/// The release and the sources of this runtime. Generated code uses its hidden items, so it fits
/// no other.
pub const VERSION: &str = concat!(env!("CARGO_PKG_VERSION"), "+", env!("GRAMMARC_FINGERPRINT"));

pub use grammarc_core as core;
use grammarc_core::plan::Backend;

use super::grammar::Grammar;
use crate::base::container::ImageError;
use crate::image::Contents;

/// Loads an image together with the code that was generated for it.
pub fn load(image: &'static [u8], backend: &'static Backend) -> Result<Grammar, ImageError> {
    Contents::load(Box::new(image), backend).map(Grammar)
}

/// This crate's manifest and sources, for `grammarc build` to compile where there is
/// no checkout.
#[cfg(feature = "sources")]
pub static SOURCES: (&str, include_dir::Dir<'_>) =
    (include_str!("../../Cargo.toml"), include_dir::include_dir!("$CARGO_MANIFEST_DIR/src"));

/// Whether this is the runtime with that [`VERSION`]. Every release must keep this function.
pub const fn is_version(version: &str) -> bool {
    let (mut ours, mut theirs) = (VERSION.as_bytes(), version.as_bytes());
    while let ([a, our_rest @ ..], [b, their_rest @ ..]) = (ours, theirs) {
        if *a != *b {
            return false;
        }
        (ours, theirs) = (our_rest, their_rest);
    }
    ours.is_empty() && theirs.is_empty()
}

/// An embedded image, aligned so that it is used in place.
#[repr(C, align(64))]
pub struct Aligned<T: ?Sized>(pub T);

//! Memory-mapped images: processes that use one image share one copy, and none reads it in.

use std::fs::File;
use std::path::Path;

use grammarc_runtime::{Grammar, ImageError};

/// A smaller image is copied. That costs next to nothing, and nobody can then overwrite it.
const MIN_MAPPED_BYTES: u64 = 1 << 21;

/// Loads an image, which stays in its file if it is large.
#[allow(unsafe_code)]
pub fn map_image(path: &Path) -> Result<Grammar, ImageError> {
    let file = File::open(path).map_err(ImageError::Io)?;
    if file.metadata().is_ok_and(|about| about.len() < MIN_MAPPED_BYTES) {
        return Grammar::open(path);
    }
    // SAFETY: the map is read-only, and is sound as long as nobody writes to the file in place.
    // grammarc never does: it replaces an image by renaming a new file over it, which leaves the
    // mapped one whole. No program can hold others to that, so only our own binaries map images,
    // on the terms on which they are themselves mapped; `Grammar::open` reads a copy.
    match unsafe { memmap2::Mmap::map(&file) } {
        Ok(map) => Grammar::from_bytes(map),
        // Not every file system can map.
        Err(_) => Grammar::open(path),
    }
}

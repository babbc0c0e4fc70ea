//! What the frame of a generated module uses.

/// The release and the sources of this runtime. Generated code uses its hidden items, so it fits
/// no other.
pub const VERSION: &str = concat!(env!("CARGO_PKG_VERSION"), "+", env!("GRAMMARC_FINGERPRINT"));

pub use grammarc_core as core;
use grammarc_core::plan::Backend;

use super::grammar::Grammar;
use crate::base::container::{Image, ImageError};
pub use crate::image::stages;
use crate::image::{Contents, Sections};

/// Whether the Cargo feature `text` is on.
pub const HAS_TEXT: bool = cfg!(feature = "text");

/// The size of image, in bytes, from which the tables of a fast checksum are worth their room.
const LARGE_IMAGE: usize = 1 << 15;

/// Loads an image together with the code that was generated for it, and the stages that it needs.
// Inlined, so that the image's size is known and only one checksum is linked.
#[inline(always)]
pub fn load(
    image: &'static [u8],
    backend: &'static Backend,
    stages: &'static [stages::Stage],
) -> Result<Grammar, ImageError> {
    let checksum = if image.len() < LARGE_IMAGE { crc32_by_bits } else { crc32fast::hash };
    let image = Image::verified_by(checksum, Box::new(image))?;
    Ok(Grammar(Contents::new(Sections::read_embedded(image, stages)?, backend)))
}

fn crc32_by_bits(bytes: &[u8]) -> u32 {
    let shift = |crc: u32, _| (crc >> 1) ^ (0xedb8_8320 * (crc & 1));
    !bytes.iter().fold(!0, |crc, &byte| (0..8).fold(crc ^ u32::from(byte), shift))
}

pub use crate::results::values::{Cursor, FromCursor, from_reading, from_structure};

/// Declares the module that a build script has generated under the same name.
///
/// After `Compiler::new("home.tdl").generate("home")` in `build.rs`, write
/// `grammarc_runtime::include_grammar!(mod home);`. Attributes and a visibility may come first.
#[macro_export]
macro_rules! include_grammar {
    ($(#[$attribute:meta])* $visibility:vis mod $name:ident $(;)?) => {
        $(#[$attribute])*
        $visibility mod $name {
            ::core::include!(::core::concat!(
                ::core::env!("OUT_DIR", "a build script must generate this grammar's module"),
                "/",
                ::core::stringify!($name),
                ".rs"
            ));
        }
    };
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

#[cfg(test)]
mod tests {
    #[test]
    fn both_checksums_agree() {
        let bytes: Vec<u8> = (0..1000_u32).map(|index| (index * index / 7) as u8).collect();
        for length in [0, 1, 5, 1000] {
            assert_eq!(super::crc32_by_bits(&bytes[..length]), crc32fast::hash(&bytes[..length]));
        }
    }
}

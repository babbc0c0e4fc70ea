//! The `pruner` section: the number of bytes in a pruner's file, and then those bytes.

use crate::base::container::{Image, ImageWriter};
use crate::parse::pruning::{Pruner, PrunerError};

/// The pruner, if the image has one. It has a format and a checksum of its own.
pub(crate) fn read(image: &Image) -> Result<Option<Pruner>, PrunerError> {
    let Some(section) = image.section("pruner") else { return Ok(None) };
    let (&length, words) = section.split_first().ok_or(PrunerError::Damaged)?;
    let bytes: &[u8] = bytemuck::cast_slice(words);
    Pruner::from_bytes(bytes.get(..length as usize).ok_or(PrunerError::Damaged)?).map(Some)
}

/// Adds the section to an image.
pub fn write(pruner: &Pruner, image: &mut ImageWriter) {
    let bytes = pruner.as_bytes();
    let mut words = vec![0; 1 + bytes.len().div_ceil(4)];
    words[0] = bytes.len() as u32;
    bytemuck::cast_slice_mut(&mut words[1..])[..bytes.len()].copy_from_slice(bytes);
    image.words("pruner", &words);
}

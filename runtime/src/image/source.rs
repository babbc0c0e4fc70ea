//! Taking sections out of an image, so that none gets past its check.

use grammarc_core::flat::{Lists, Strings, Words};

use super::{Bounds, Check};
use crate::base::container::{Image, ImageError, Wire};

/// An image, with what its sections are checked against.
pub(super) struct SectionReader<'a> {
    image: &'a Image,
    /// None for an image that is part of the program.
    bounds: Option<&'a Bounds>,
}

impl<'a> SectionReader<'a> {
    pub fn new(image: &'a Image, bounds: Option<&'a Bounds>) -> Self {
        Self { image, bounds }
    }

    /// Decodes and checks a section, if the image has it.
    pub fn optional<T: Wire + Check>(&self, name: &'static str) -> Result<Option<T>, ImageError> {
        let value: Option<T> = self.image.decode(name)?;
        self.check(name, &value).map(|()| value)
    }

    /// Checks what was made of a section.
    pub fn check(&self, name: &'static str, value: &impl Check) -> Result<(), ImageError> {
        demand(name, self.bounds.is_none_or(|bounds| value.is_sound(bounds)))
    }
}

/// Blames a section unless it is sound.
pub(super) fn demand(section: &'static str, is_sound: bool) -> Result<(), ImageError> {
    if is_sound { Ok(()) } else { Err(ImageError::Malformed(section)) }
}

/// A section that is used in place. One that is missing is empty.
pub(super) fn words<'g>(image: &'g Image, name: &str) -> Words<'g> {
    image.section(name).unwrap_or_default().into()
}

/// Checks a table of strings, and counts them.
pub(super) fn count_strings(image: &Image, name: &'static str) -> Result<u32, ImageError> {
    let strings = Strings(words(image, name));
    demand(name, strings.is_sound()).map(|()| strings.count())
}

/// Checks that a table has so many lists, and that each passes a test.
pub(super) fn check_lists(
    image: &Image,
    name: &'static str,
    count: u32,
    mut is_sound: impl FnMut(&[u32]) -> bool,
) -> Result<(), ImageError> {
    let lists = Lists(words(image, name));
    demand(name, lists.is_sound() && lists.count() == count)?;
    demand(name, (0..count).all(|index| is_sound(lists.get(index))))
}

/// Whether all the numbers are below a bound. With no early exit, it takes several at a time.
pub(super) fn all_below(numbers: &[u32], bound: u32) -> bool {
    numbers.iter().fold(true, |all, &number| all & (number < bound))
}

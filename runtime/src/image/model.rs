//! The `model` and `model symbols` sections, which are used in place.

use grammarc_core::flat::Strings;

use super::source::demand;
use crate::base::container::{Image, ImageError};
use crate::results::ranking::Model;

pub(super) fn view(image: &Image) -> Option<Model<'_>> {
    let symbols = Strings(image.section("model symbols")?.into());
    Some(Model::new(symbols, bytemuck::try_cast_slice(image.section("model")?).ok()?))
}

/// The table is too big to be read through at every start, so its look-ups are bounded instead.
pub(super) fn check(image: &Image) -> Result<(), ImageError> {
    let is_sound = || view(image).is_some_and(|model| model.is_sound());
    demand("model", image.section("model").is_none() || is_sound())
}

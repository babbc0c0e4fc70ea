//! The `generation` section and the tables of the semantic index. Only a generator reads them.

use grammarc_core::flat::{Lists, Strings};
use grammarc_core::id::{Feature, Type};

use super::source::{SectionReader, all_below, check_lists, count_strings, demand, words};
use super::{Bounds, Check};
use crate::base::container::{Image, ImageError, ImageWriter, layout};
use crate::generate::{GenerationSetup, PredicationPaths, SemanticIndex};

layout! {
    struct GenerationSetup {
        inward, fixup, triggers, paths, skolem, roots, ignored_rules, empty_entries, generics, generics_by_part_of_speech,
        tag_path, filters_by_accessibility, own_restrictor, values, spelling, mapping, jumps,
    }
    struct PredicationPaths { in_entry, in_rule, list, last, first, rest }
}

impl Check for GenerationSetup {
    fn is_sound(&self, bounds: &Bounds) -> bool {
        let named = self.empty_entries.iter().chain(&self.generics_by_part_of_speech);
        named.map(|pair| &pair.1).chain(&self.generics).all(|entry| entry.0 < bounds.entries)
            && self.spelling.is_sound(bounds)
            && self.fixup.is_sound(bounds)
            && self.triggers.is_sound(bounds)
            && self.mapping.is_sound(bounds)
            && !bounds.cycles
    }
}

impl Check for Vec<Feature> {
    fn is_sound(&self, bounds: &Bounds) -> bool {
        self.iter().all(|feature| feature.index() < bounds.slots.len())
    }
}

/// The settings, if the image has them, after a check of the index too.
pub(super) fn read(
    image: &Image,
    bounds: Option<&Bounds>,
) -> Result<Option<GenerationSetup>, ImageError> {
    let Some(setup) = SectionReader::new(image, bounds).optional("generation")? else {
        return Ok(None);
    };
    let Some(bounds) = bounds else { return Ok(Some(setup)) };
    let predicates = count_strings(image, "predicates")?;
    let constants = count_strings(image, "constants")?;
    for (name, count, bound) in [
        ("predicate parents", predicates, predicates),
        ("predicate children", predicates, predicates),
        ("predicate entries", predicates, bounds.entries),
        ("constant entries", constants, bounds.entries),
        ("entry predicates", bounds.entries, predicates),
    ] {
        check_lists(image, name, count, |list| all_below(list, bound))?;
    }
    let is_sound = |pair: &[u32]| bounds.has_type(Type(pair[0])) && pair[1] < predicates;
    demand("typed predicates", words(image, "typed predicates").chunks_exact(2).all(is_sound))?;
    Ok(Some(setup))
}

pub(super) fn index(image: &Image) -> SemanticIndex<'_> {
    SemanticIndex {
        predicates: Strings(words(image, "predicates")),
        parents: Lists(words(image, "predicate parents")),
        children: Lists(words(image, "predicate children")),
        by_predicate: Lists(words(image, "predicate entries")),
        constants: Strings(words(image, "constants")),
        by_constant: Lists(words(image, "constant entries")),
        of_entry: Lists(words(image, "entry predicates")),
        typed: words(image, "typed predicates"),
    }
}

impl SemanticIndex<'_> {
    /// Adds its tables to an image.
    pub fn write(&self, image: &mut ImageWriter) {
        image.words("predicates", &self.predicates.0);
        image.words("predicate parents", &self.parents.0);
        image.words("predicate children", &self.children.0);
        image.words("predicate entries", &self.by_predicate.0);
        image.words("constants", &self.constants.0);
        image.words("constant entries", &self.by_constant.0);
        image.words("entry predicates", &self.of_entry.0);
        image.words("typed predicates", &self.typed);
    }
}

//! The sections that hold types, features, strings, constraints and shared trees.
//!
//! The constraints are a third of a large image, and a sentence uses few of them. So each is
//! checked when a unifier first uses it, and so is each glb and each entry's description.

use std::sync::OnceLock;

use grammarc_core::flat::{Lists, Strings};
use grammarc_core::id::{Feature, Type};
use grammarc_core::types::{Audit, TypeTables};
use grammarc_core::word::{MAX_LEAVES, MAX_SLOTS, MAX_TYPES};

use super::Bounds;
use super::source::{all_below, check_lists, count_strings, demand, words};
use crate::base::container::{Image, ImageError};

pub(super) fn tables(image: &Image, string: Type) -> TypeTables<'_> {
    TypeTables {
        names: Strings(words(image, "types")),
        descendants: Lists(words(image, "descendants")),
        features: Lists(words(image, "appropriate")),
        feature_names: Strings(words(image, "features")),
        slots: words(image, "slots"),
        introducers: words(image, "introducers"),
        constraints: words(image, "constraints"),
        graphs: words(image, "graphs"),
        strings: Strings(words(image, "strings")),
        string,
    }
}

/// Checks all but what [`LateChecks`] leaves for later.
pub(super) fn check(image: &Image) -> Result<Bounds, ImageError> {
    let types = count_strings(image, "types")?;
    let features = count_strings(image, "features")?;
    let values = types.saturating_add(count_strings(image, "strings")?);
    demand("types", (2..=MAX_TYPES).contains(&types))?;
    // The strings of sentences are numbered after these, and must be leaves too.
    demand("strings", values < MAX_LEAVES / 2)?;
    let string = image.decode("string type")?.unwrap_or(Type::NONE);
    demand("string type", string.0 < types)?;

    let TypeTables { slots, introducers, constraints, graphs, .. } = tables(image, string);
    demand("slots", slots.len() == features as usize && all_below(&slots, MAX_SLOTS))?;
    demand("introducers", introducers.len() == slots.len() && all_below(&introducers, types))?;
    let (ranges, rest) = constraints.as_chunks();
    let is_range = |&[start, end]: &[u32; 2]| start <= end && end as usize <= graphs.len();
    demand("constraints", ranges.len() == types as usize && rest.is_empty())?;
    demand("constraints", ranges.iter().all(is_range))?;
    check_lists(image, "descendants", types, |below| !below.is_empty())?;

    let mut bounds = Bounds { values, slots: slots.to_vec(), ..Bounds::default() };
    check_lists(image, "appropriate", types, |row| {
        bounds.widths.push(row.len() as u8);
        let is_in_place = |(&feature, slot): (&u32, u32)| {
            feature == Feature::NONE.0 || slots.get(feature as usize) == Some(&slot)
        };
        row.len() <= MAX_SLOTS as usize && row.iter().zip(0..).all(is_in_place)
    })?;
    demand("appropriate", [Type::TOP, Type::TUPLE].iter().all(|&ty| bounds.width(ty) == 0))?;
    demand("trees", bounds.add_trees(&words(image, "trees")))?;
    Ok(bounds)
}

/// The checks that are made while parsing.
pub(super) struct LateChecks {
    pub bounds: Bounds,
    /// The section in which one first failed.
    pub malformed: OnceLock<&'static str>,
}

impl LateChecks {
    pub fn new(bounds: Bounds) -> Self {
        Self { bounds, malformed: OnceLock::new() }
    }

    fn note(&self, section: &'static str, is_sound: bool) -> bool {
        if !is_sound {
            self.malformed.get_or_init(|| section);
        }
        is_sound
    }
}

impl Audit for LateChecks {
    fn accepts_constraint(&self, ty: Type, graph: &[u32]) -> bool {
        self.note("graphs", self.bounds.has_constraint(ty, graph))
    }

    fn accepts_description(&self, steps: &[u32]) -> bool {
        self.note("entries", self.bounds.has_description(steps))
    }

    /// The arcs of both types are merged, slot by slot, into a node of the glb.
    fn accepts_glb(&self, [a, b]: [Type; 2], glb: Type) -> bool {
        let bounds = &self.bounds;
        let is_below = |ty| ty != Type::TUPLE && ty <= glb && bounds.width(ty) <= bounds.width(glb);
        self.note("descendants", bounds.has_type(glb) && is_below(a) && is_below(b))
    }
}

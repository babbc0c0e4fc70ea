//! The `mrs` and `variables` sections: where a sign keeps its MRS, and how it is shown.

use super::{Bounds, Check};
use crate::base::container::layout;
use crate::meaning::extract::{
    ConstraintList, Pattern, PropertyRule, PropertySection, Semantics, SortRule, Variables, Vpm,
};

layout! {
    struct Semantics {
        path, top, index, external, predications, handles, individuals, first, rest, last,
        predicate, label, constant, from, to, hidden, invented_top, normalised, vpm,
    }
    struct ConstraintList { path, left, right }
    struct SortRule { pattern, sort }
    struct Variables { ty, top_relation, unmapped }
    struct Vpm { sorts, paths, sections }
    struct PropertySection { paths, properties, rules }
    struct PropertyRule { patterns, values }
}

layout! {
    enum Pattern { Any = 0, Absent { on } = 1, Below { ty } = 2, Equal { ty } = 3 }
}

impl Check for Semantics {
    fn is_sound(&self, bounds: &Bounds) -> bool {
        // A list that ran in a circle would be read for ever.
        !bounds.cycles && self.vpm.is_sound(bounds)
    }
}

impl Check for Vpm {
    fn is_sound(&self, bounds: &Bounds) -> bool {
        let rules = self.sections.iter().flat_map(|section| &section.rules);
        self.sorts.iter().all(|rule| rule.pattern.is_sound(bounds))
            && rules.flat_map(|rule| &rule.patterns).all(|pattern| pattern.is_sound(bounds))
    }
}

impl Check for Pattern {
    fn is_sound(&self, bounds: &Bounds) -> bool {
        match *self {
            Self::Any => true,
            Self::Absent { on: ty } | Self::Below { ty } | Self::Equal { ty } => {
                bounds.can_compare(ty)
            }
        }
    }
}

impl Check for Variables {
    fn is_sound(&self, bounds: &Bounds) -> bool {
        self.ty.is_none_or(|ty| bounds.can_compare(ty))
    }
}

//! The variable property mapping, in the direction from the grammar to the MRS.

use grammarc_core::graph::{Node, Unifier};
use grammarc_core::id::{Feature, Type};
use grammarc_core::types::Types;

use super::mrs::Sort;
use super::{SortRule, Values};

/// What a value must be for a rule to apply.
#[derive(Clone, Copy, Debug)]
pub enum Pattern {
    /// There is one.
    Any,
    /// `!`: there is none. Or `[e]`: the variable's type is this or below, whatever the value.
    Absent {
        /// The variable's type, or for `!` the top type.
        on: Type,
    },
    /// This type or a subtype.
    Below {
        /// The type.
        ty: Type,
    },
    /// This type.
    Equal {
        /// The type.
        ty: Type,
    },
}

/// A mapping.
#[derive(Clone, Debug, Default)]
pub struct Vpm {
    /// The first that matches gives a variable its sort.
    pub sorts: Vec<SortRule>,
    /// The paths of all the sections, in order.
    pub paths: Vec<Vec<Feature>>,
    /// The sections.
    pub sections: Vec<PropertySection>,
}

/// The rules from some paths to some properties. The first that matches applies.
#[derive(Clone, Debug)]
pub struct PropertySection {
    /// How many of [`Vpm::paths`] are its own.
    pub paths: u32,
    /// The properties.
    pub properties: Vec<String>,
    /// The rules.
    pub rules: Vec<PropertyRule>,
}

/// One rule of a section.
#[derive(Clone, Debug)]
pub struct PropertyRule {
    /// One for each path.
    pub patterns: Vec<Pattern>,
    /// Each property's value: `*` copies the value matched, and `!` gives none.
    pub values: Vec<String>,
}

impl Pattern {
    fn matches(self, types: &Types<'_>, variable: Type, value: Type) -> bool {
        match self {
            Self::Absent { on: Type::TOP } => value == Type::NONE,
            Self::Absent { on } => types.subsumes(on, variable),
            _ if value == Type::NONE => false,
            Self::Any => true,
            Self::Below { ty } => types.subsumes(ty, value),
            Self::Equal { ty } => ty == value,
        }
    }
}

impl Vpm {
    fn sort<'a>(&'a self, types: &'a Types<'_>, ty: Type) -> &'a str {
        let rule = self.sorts.iter().find(|rule| rule.pattern.matches(types, ty, ty));
        rule.and_then(|rule| rule.sort.as_deref()).unwrap_or(types.text(ty))
    }

    /// The type that stands for all that have the same sort as one.
    pub(crate) fn coarsened(&self, types: &Types<'_>, ty: Type) -> Type {
        let sort = Some(self.sort(types, ty));
        match self.sorts.iter().find(|rule| rule.sort.as_deref() == sort).map(|rule| rule.pattern) {
            Some(Pattern::Below { ty } | Pattern::Equal { ty }) => ty,
            Some(_) => Type::TOP,
            None => ty,
        }
    }

    /// The sort and properties of a variable of type `ty` with these values at the paths.
    pub(crate) fn map(&self, types: &Types<'_>, ty: Type, mut values: &Values) -> Sort {
        let name = self.sort(types, ty);
        let mut properties = Vec::new();
        for section in &self.sections {
            let own = values.split_off(..section.paths as usize).unwrap_or_default();
            let applies = |rule: &&PropertyRule| {
                let mut pairs = rule.patterns.iter().zip(own);
                pairs.all(|(pattern, &value)| pattern.matches(types, ty, value))
            };
            let Some(rule) = section.rules.iter().find(applies) else { continue };
            for (index, (property, value)) in
                section.properties.iter().zip(&rule.values).enumerate()
            {
                let value = match (&**value, own.get(index).or(own.last())) {
                    ("*", Some(&matched)) if matched != Type::NONE => types.text(matched),
                    ("*" | "!", _) => continue,
                    (value, _) => value,
                };
                properties.push((property.clone(), value.to_owned()));
            }
        }
        Sort::new(name, properties)
    }
}

impl Sort {
    /// Without a mapping, a variable has its type's name, and its paths as properties.
    pub(super) fn unmapped(unifier: &Unifier<'_>, variable: Node) -> Self {
        /// With coreferences, a small structure can have a vast number of paths.
        const MAX_PATHS: usize = 1 << 12;
        let types = &unifier.types;
        let name = |&feature: &Feature| types.tables.feature_name(feature);
        let mut properties = Vec::new();
        let mut paths = vec![Vec::new()];
        for _ in 0..MAX_PATHS {
            let Some(path) = paths.pop() else { break };
            let Some(ty) = unifier.type_at(variable, &path) else { continue };
            let features = types.features(ty);
            if features.is_empty() && !path.is_empty() {
                let property = path.iter().map(name).collect::<Vec<_>>().join(".");
                properties.push((property, types.text(ty).to_owned()));
            }
            let shown = features.iter().filter(|&f| *f != Feature::NONE && name(f) != "INSTLOC");
            paths.extend(shown.rev().map(|&feature| [&path[..], &[feature]].concat()));
        }
        Self::new(types.text(unifier.type_of(variable)), properties)
    }
}

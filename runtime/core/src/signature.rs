//! A short way to a unifier, for programs that have no grammar to compile.

use std::fmt;

use crate::graph::Unifier;
use crate::hierarchy::{DECLARED_TOP, Declared, DeclaredFeature};
use crate::id::{Feature, Type};
use crate::standalone::StandaloneUnifier;

/// Types and their features. The top type is `*top*`, and strings lie below the type `string`.
#[derive(Clone, Debug, Default)]
pub struct Signature {
    types: Vec<(String, Vec<String>)>,
    features: Vec<[String; 3]>,
}

/// Why a [`Signature`] makes no hierarchy.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SignatureError {
    /// This type is used before it is declared.
    UnknownType(String),
    /// This type or feature is declared twice.
    Repeated(String),
    /// There are too many types, or too many features on one type.
    TooLarge,
}

impl fmt::Display for SignatureError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::UnknownType(name) => write!(f, "type `{name}` is used before it is declared"),
            Self::Repeated(name) => write!(f, "`{name}` is declared twice"),
            Self::TooLarge => f.write_str("there are too many types, or features on one type"),
        }
    }
}

impl std::error::Error for SignatureError {}

impl Signature {
    /// Declares a type below some earlier ones, or just below the top.
    #[must_use]
    pub fn ty(mut self, name: &str, parents: &[&str]) -> Self {
        self.types.push((name.to_owned(), parents.iter().map(|&name| name.to_owned()).collect()));
        self
    }

    /// Gives a type and all its subtypes a feature, whose values have the type `value`.
    #[must_use]
    pub fn feature(mut self, ty: &str, name: &str, value: &str) -> Self {
        self.features.push([ty, name, value].map(str::to_owned));
        self
    }

    /// Closes the hierarchy, so that any two compatible types have one greatest lower bound.
    pub fn unifier(&self) -> Result<StandaloneUnifier<'static>, SignatureError> {
        let mut declared = Declared::new("*top*");
        let string = declared.add("string", vec![DECLARED_TOP]);
        let number = |names: &[String], name: &String| {
            let found = names.iter().position(|known| known == name);
            found.map(|at| at as u32).ok_or_else(|| SignatureError::UnknownType(name.clone()))
        };
        for (name, parents) in &self.types {
            if declared.names.contains(name) {
                return Err(SignatureError::Repeated(name.clone()));
            }
            let numbers = parents.iter().map(|parent| number(&declared.names, parent));
            let mut numbers = numbers.collect::<Result<Vec<_>, _>>()?;
            numbers.extend(parents.is_empty().then_some(DECLARED_TOP));
            declared.add(name, numbers);
        }
        // Supertypes are declared first, so there is no cycle.
        let names = declared.names.clone();
        let order = declared.sorted().unwrap_or_default();
        let hierarchy = declared.close(&order).map_err(|_| SignatureError::TooLarge)?;
        let ty = |name| Ok(hierarchy.of_declared[number(&names, name)? as usize]);

        let mut features = Vec::<DeclaredFeature<'_>>::new();
        let mut values = Vec::new();
        for [introducer, name, value] in &self.features {
            if features.iter().any(|feature| feature.name == *name) {
                return Err(SignatureError::Repeated(name.clone()));
            }
            let introducer: Type = ty(introducer)?;
            let carriers = &hierarchy.descendants[introducer];
            features.push(DeclaredFeature { name: name.clone(), introducer, carriers });
            values.push(ty(value)?);
        }
        let tables = hierarchy.tables(&features, hierarchy.of_declared[string as usize]);
        let mut unifier = Unifier::new(tables.map_err(|_| SignatureError::TooLarge)?, &[]);
        for ty in hierarchy.names.keys() {
            let value =
                |feature: &Feature| values.get(feature.index()).copied().unwrap_or_default();
            let slots: Vec<_> = unifier.types.features(ty).iter().map(value).collect();
            unifier.define_by_values(ty, &slots);
        }
        Ok(StandaloneUnifier::new(unifier))
    }
}

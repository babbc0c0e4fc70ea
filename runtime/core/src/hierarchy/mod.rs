//! From declared types to a hierarchy in which any two compatible types have one greatest lower
//! bound, and from features to slots.

mod closure;
mod slots;

pub use closure::{MAX_GLB_TYPES, TooManyTypes};
pub use slots::TooManyFeatures;

use crate::flat::{Lists, Strings};
use crate::id::{Table, Type};
use crate::types::TypeTables;

/// The declared type that becomes [`Type::TOP`].
pub const DECLARED_TOP: u32 = 0;

/// Types as a front end declares them, numbered in that order.
#[derive(Clone)]
pub struct Declared {
    /// Their names.
    pub names: Vec<String>,
    /// Their direct supertypes. Only the top type has none.
    pub parents: Vec<Vec<u32>>,
}

/// A closed hierarchy, numbered so that supertypes come first.
pub struct Hierarchy {
    /// The types' names.
    pub names: Table<Type, String>,
    /// The supertypes from which each type gets all its inherited constraints.
    pub parents: Table<Type, Vec<Type>>,
    /// Each type with all its subtypes, in order.
    pub descendants: Table<Type, Vec<Type>>,
    /// The number here of each declared type.
    pub of_declared: Vec<Type>,
}

/// A feature, with the types that carry it.
pub struct DeclaredFeature<'a> {
    /// Its name.
    pub name: String,
    /// The type that a structure is given when a description uses the feature on it.
    pub introducer: Type,
    /// The types that carry it, which include their own subtypes.
    pub carriers: &'a [Type],
}

impl Declared {
    /// The top type, and the unifier's own type of tuples below it.
    pub fn new(top: &str) -> Self {
        Self {
            names: vec![top.to_owned(), "(tuple)".to_owned()],
            parents: vec![Vec::new(), vec![DECLARED_TOP]],
        }
    }

    /// Adds a type, and returns its number.
    pub fn add(&mut self, name: &str, parents: Vec<u32>) -> u32 {
        self.names.push(name.to_owned());
        self.parents.push(parents);
        self.names.len() as u32 - 1
    }

    /// The types with supertypes first; or the types of one cycle, each a subtype of the next.
    pub fn sorted(&self) -> Result<Vec<u32>, Vec<u32>> {
        let mut children = vec![Vec::new(); self.names.len()];
        for (ty, parents) in (0..).zip(&self.parents) {
            parents.iter().for_each(|&parent| children[parent as usize].push(ty));
        }
        let mut waiting: Vec<_> = self.parents.iter().map(Vec::len).collect();
        // Depth first, so that a type's descendants lie close together.
        let mut order = Vec::new();
        let mut ready = vec![DECLARED_TOP];
        while let Some(ty) = ready.pop() {
            order.push(ty);
            for &child in children[ty as usize].iter().rev() {
                waiting[child as usize] -= 1;
                ready.extend((waiting[child as usize] == 0).then_some(child));
            }
        }
        let Some(stuck) = waiting.iter().position(|&count| count > 0) else { return Ok(order) };
        let mut chain = Vec::new();
        let mut place = vec![None; waiting.len()];
        let mut ty = stuck as u32;
        while place[ty as usize].is_none() {
            place[ty as usize] = Some(chain.len());
            chain.push(ty);
            let mut parents = self.parents[ty as usize].iter().copied();
            ty = parents.find(|&parent| waiting[parent as usize] > 0).unwrap_or(ty);
        }
        Err(chain.split_off(place[ty as usize].unwrap_or(0)))
    }
}

impl Hierarchy {
    /// Whether `specific` is `general` or below it.
    pub fn subsumes(&self, general: Type, specific: Type) -> bool {
        self.descendants[general].binary_search(&specific).is_ok()
    }

    /// The unifier's tables, with no constraints and no strings yet.
    pub fn tables(
        &self,
        features: &[DeclaredFeature<'_>],
        string: Type,
    ) -> Result<TypeTables<'static>, TooManyFeatures> {
        let (slots, appropriate) = slots::assign(self.names.len(), features)?;
        Ok(TypeTables {
            names: Strings::build(&self.names.raw),
            descendants: Lists::build(self.descendants.iter()),
            features: Lists::build(appropriate.iter()),
            feature_names: Strings::build(&features.iter().map(|f| &f.name).collect::<Vec<_>>()),
            slots: slots.into(),
            introducers: features.iter().map(|feature| feature.introducer.0).collect(),
            constraints: vec![0; 2 * self.names.len()].into(),
            graphs: Vec::new().into(),
            strings: Strings::build::<&str>(&[]),
            string,
        })
    }
}

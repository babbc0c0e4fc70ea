//! What is known of a variable or a constant.

use std::cmp::Ordering;
use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

use grammarc_core::graph::{Node, Unifier};
use grammarc_core::id::{Feature, Type};
use rustc_hash::FxBuildHasher;

/// With coreferences, a small structure can have a vast number of paths. Only so many are read.
const MAX_NODES: u32 = 1 << 10;

/// A type, and those of its properties that are present.
///
/// This is not one of the unifier's graphs, because it need not be well-typed. A property may be
/// absent, which a VPM can tell from one that is merely unspecific, and a rule may overwrite a
/// type or a property with any other.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Value {
    /// The type, or a string.
    pub ty: Type,
    arcs: Option<Arc<Arcs>>,
}

#[derive(Debug, PartialEq, Eq)]
struct Arcs {
    hash: u64,
    /// In the order of the features.
    list: Vec<(Feature, Value)>,
}

impl Hash for Arcs {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.hash);
    }
}

impl From<Type> for Value {
    fn from(ty: Type) -> Self {
        Self { ty, arcs: None }
    }
}

impl Value {
    /// A type with these properties.
    pub fn new(ty: Type, mut list: Vec<(Feature, Self)>) -> Self {
        list.sort_by_key(|arc| arc.0);
        let arcs = (!list.is_empty()).then(|| Arcs { hash: FxBuildHasher.hash_one(&list), list });
        Self { ty, arcs: arcs.map(Arc::new) }
    }

    /// All that a node of the side table says, but for its coreferences.
    pub fn of_node(unifier: &Unifier<'_>, node: Node) -> Self {
        let type_at = |path: &[Feature]| unifier.type_at(node, path);
        Self::read(unifier, &type_at, &mut Vec::new(), &mut { MAX_NODES })
    }

    /// What a type's constraint has at a path.
    pub fn of_type(unifier: &Unifier<'_>, ty: Type, path: &[Feature]) -> Self {
        let type_at = |path: &[Feature]| unifier.type_below(ty, path);
        Self::read(unifier, &type_at, &mut path.to_vec(), &mut { MAX_NODES })
    }

    fn read(
        unifier: &Unifier<'_>,
        type_at: &dyn Fn(&[Feature]) -> Option<Type>,
        path: &mut Vec<Feature>,
        room: &mut u32,
    ) -> Self {
        let ty = type_at(path).unwrap_or(Type::TOP);
        let mut arcs = Vec::new();
        for &feature in unifier.types.features(ty) {
            if feature != Feature::NONE && *room > 0 {
                *room -= 1;
                path.push(feature);
                arcs.push((feature, Self::read(unifier, type_at, path, room)));
                path.pop();
            }
        }
        Self::new(ty, arcs)
    }

    /// The properties that are present.
    pub fn arcs(&self) -> &[(Feature, Self)] {
        self.arcs.as_ref().map_or(&[], |arcs| &arcs.list)
    }

    /// The value at a path, if it is present.
    pub fn at(&self, path: &[Feature]) -> Option<&Self> {
        path.iter().try_fold(self, |value, feature| {
            value.arcs().iter().find(|arc| arc.0 == *feature).map(|arc| &arc.1)
        })
    }

    /// What has this value at a path, and says nothing else.
    pub fn under(self, path: &[Feature]) -> Self {
        path.iter().rfold(self, |value, &feature| Self::new(Type::TOP, vec![(feature, value)]))
    }

    /// The unification of two values. A type that neither had brings its constraint.
    pub fn meet(&self, other: &Self, unifier: &Unifier<'_>) -> Option<Self> {
        let ty = unifier.types.meet(self.ty, other.ty)?;
        let both = self.merge(other, ty, |own, other| own.meet(other, unifier))?;
        if ty == self.ty || ty == other.ty || unifier.types.features(ty).is_empty() {
            return Some(both);
        }
        both.meet(&Self::of_type(unifier, ty, &[]), unifier)
    }

    /// This value, but with the other's types wherever that has one.
    #[must_use]
    pub fn overwritten(&self, other: &Self) -> Self {
        let ty = if other.ty == Type::TOP { self.ty } else { other.ty };
        self.merge(other, ty, |own, other| Some(own.overwritten(other))).unwrap_or_default()
    }

    /// A value with the arcs of both, in which `combine` settles those that they share.
    fn merge(
        &self,
        other: &Self,
        ty: Type,
        combine: impl Fn(&Self, &Self) -> Option<Self>,
    ) -> Option<Self> {
        if self.arcs.is_none() || other.arcs.is_none() || self.arcs == other.arcs {
            return Some(Self { ty, arcs: self.arcs.as_ref().or(other.arcs.as_ref()).cloned() });
        }
        let mut these = self.arcs();
        let mut those = other.arcs();
        let mut list = Vec::with_capacity(these.len().max(those.len()));
        while let (Some(this), Some(that)) = (these.first(), those.first()) {
            let order = this.0.cmp(&that.0);
            list.push(match order {
                Ordering::Less => this.clone(),
                Ordering::Greater => that.clone(),
                Ordering::Equal => (this.0, combine(&this.1, &that.1)?),
            });
            these = &these[usize::from(order.is_le())..];
            those = &those[usize::from(order.is_ge())..];
        }
        list.extend(these.iter().chain(those).cloned());
        Some(Self::new(ty, list))
    }

    /// The same with each type made specific enough for its properties, if it can be.
    pub fn well_typed(&self, unifier: &Unifier<'_>) -> Option<Self> {
        let mut ty = self.ty;
        let mut arcs = Vec::with_capacity(self.arcs().len());
        for (feature, value) in self.arcs() {
            ty = unifier.types.meet(ty, unifier.types.tables.introducer(*feature)?)?;
            arcs.push((*feature, value.well_typed(unifier)?));
        }
        let value = Self::new(ty, arcs);
        let full = value.meet(&Self::of_type(unifier, ty, &[]), unifier)?;
        // As in ACE, only a type that had to be inferred brings the properties that were absent.
        Some(if ty == self.ty { value } else { full })
    }

    /// Unifies it into a node of the side table.
    pub fn describe(&self, unifier: &mut Unifier<'_>, node: Node) -> bool {
        unifier.constrain(node, self.ty)
            && self.arcs().iter().all(|(feature, value)| {
                let below = unifier.demand(node, &[*feature]);
                below.is_some_and(|below| value.describe(unifier, below))
            })
    }
}

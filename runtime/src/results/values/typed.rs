//! What the generated module `ast` reads its values with.

use super::{Cursor, StructureError};
use crate::base::names::{FeatureId, TypeId};
use crate::results::reading::{Reading, Structure};

/// A value of which the grammar's types say too little for a Rust type, such as one of `*top*`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum UntypedValue {
    /// A string.
    String(String),
    /// A list or a difference list.
    List(Vec<Self>),
    /// Anything else.
    Node {
        /// The name of its type.
        name: String,
        /// Each feature's name, with its value.
        features: Vec<(String, Self)>,
    },
}

/// A generated type, or the type of one's field.
pub trait FromCursor: Sized {
    /// The value of a node.
    fn read(cursor: Cursor<'_, '_>) -> Result<Self, StructureError>;
}

/// The value of a structure.
pub fn from_structure<T: FromCursor>(structure: Structure<'_>) -> Result<T, StructureError> {
    Cursor::walk(structure, T::read)
}

/// The value at a path of a reading's structure.
pub fn from_reading<T: FromCursor>(
    reading: &Reading<'_>,
    path: &[FeatureId],
) -> Result<T, StructureError> {
    let absent =
        || StructureError::new("the reading has no structure: `Options::structures` is off");
    Cursor::walk(reading.structure().ok_or_else(absent)?, |cursor| cursor.at(path))
}

impl<'a> Cursor<'a, '_> {
    /// The node's type, unless it is a string.
    pub fn ty(self) -> Option<TypeId> {
        self.node.ty()
    }

    /// The error for a node whose type has no variant in the Rust type for the type `cited`.
    pub fn misfit(self, cited: &str) -> StructureError {
        self.expected(&format!("a specific {cited}"))
    }

    /// The value of a feature.
    pub fn field<T: FromCursor>(self, feature: FeatureId) -> Result<T, StructureError> {
        self.at(&[feature])
    }

    /// The value of a feature, or `None` if that is underspecified and nothing has been said of it.
    /// `blank` has the types that its nodes then have, in pre-order, with `None` for a string.
    pub fn open_field<T: FromCursor>(
        self,
        feature: FeatureId,
        blank: &[Option<TypeId>],
    ) -> Result<Option<T>, StructureError> {
        let result = self.field(feature);
        let is_vague = |value: &Structure<'_>| value.is_open() || result.is_err();
        if self.node.get(feature).filter(is_vague).is_some_and(|value| has_types(value, blank)) {
            return Ok(None);
        }
        result.map(Some)
    }

    fn at<T: FromCursor>(self, path: &[FeatureId]) -> Result<T, StructureError> {
        let Some((&wanted, rest)) = path.split_first() else { return T::read(self) };
        let arc = self.node.arcs().find(|(feature, _)| feature.0 == wanted.0);
        let (feature, value) = arc.ok_or_else(|| self.expected("a type with more features"))?;
        self.within(self.node.names().feature(feature), value, |cursor| cursor.at(rest))
    }

    fn each<T: FromCursor>(self, items: Vec<Structure<'a>>) -> Result<Vec<T>, StructureError> {
        let read = |(index, item)| self.within(index, item, T::read);
        items.into_iter().enumerate().map(read).collect()
    }
}

/// Whether the nodes of a structure have just these types, in pre-order.
fn has_types(structure: Structure<'_>, types: &[Option<TypeId>]) -> bool {
    let mut waiting = vec![structure];
    for &ty in types {
        let Some(node) = waiting.pop().filter(|node| node.ty() == ty) else { return false };
        let start = waiting.len();
        waiting.extend(node.arcs().map(|(_, value)| value));
        waiting[start..].reverse();
    }
    waiting.is_empty()
}

impl FromCursor for String {
    fn read(cursor: Cursor<'_, '_>) -> Result<Self, StructureError> {
        if cursor.node.is_open() {
            return Err(cursor.expected("a string"));
        }
        Ok(cursor.node.name().to_owned())
    }
}

impl<T: FromCursor> FromCursor for Vec<T> {
    fn read(cursor: Cursor<'_, '_>) -> Result<Self, StructureError> {
        cursor.each(cursor.items()?)
    }
}

impl<T: FromCursor> FromCursor for Box<T> {
    fn read(cursor: Cursor<'_, '_>) -> Result<Self, StructureError> {
        T::read(cursor).map(Box::new)
    }
}

impl FromCursor for UntypedValue {
    fn read(cursor: Cursor<'_, '_>) -> Result<Self, StructureError> {
        let node = cursor.node;
        if let Some(text) = node.string() {
            return Ok(Self::String(text.to_owned()));
        }
        if let Some(items) = node.items() {
            return cursor.each(items).map(Self::List);
        }
        let mut features = Vec::new();
        for (name, value) in node.features() {
            features.push((name.to_owned(), cursor.within(name, value, Self::read)?));
        }
        Ok(Self::Node { name: node.name().to_owned(), features })
    }
}

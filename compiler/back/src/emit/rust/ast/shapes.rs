//! Which kind of Rust type holds the values of one of the grammar's.

use grammarc_core::graph::Unifier;
use grammarc_core::id::{Feature, Type};
use grammarc_runtime::results::reading::lists;

/// The Rust type of a value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum ValueShape {
    String,
    /// `UntypedValue`, for a type that is above strings or lists.
    Untyped,
    List(Box<Self>),
    /// A generated enum or struct.
    Item(Type),
}

impl ValueShape {
    /// The generated type at the bottom of it.
    pub fn item(&self) -> Option<Type> {
        match self {
            Self::String | Self::Untyped => None,
            Self::List(element) => element.item(),
            Self::Item(ty) => Some(*ty),
        }
    }
}

/// Reads shapes off the types' constraints.
pub(super) struct Shaper<'g> {
    pub unifier: Unifier<'g>,
    list: Option<Type>,
}

impl<'g> Shaper<'g> {
    pub fn new(unifier: Unifier<'g>) -> Self {
        Self { list: lists::supertype(&unifier), unifier }
    }

    pub fn is_below(&self, specific: Type, general: Type) -> bool {
        self.unifier.types.subsumes(general, specific)
    }

    /// A type's features, in the order in which a `Structure` has them.
    pub fn features(&self, ty: Type) -> Vec<Feature> {
        let slots = self.unifier.types.features(ty).iter();
        let mut features: Vec<_> = slots.filter_map(|feature| feature.some()).collect();
        features.sort_unstable();
        features
    }

    /// The type that a type's constraint has at a path.
    pub fn value(&self, owner: Type, path: &[Feature]) -> Type {
        self.unifier.type_below(owner, path).unwrap_or(Type::TOP)
    }

    /// The shape of a type's values.
    pub fn of_type(&self, ty: Type) -> ValueShape {
        self.shape(ty, &[], &mut Vec::new())
    }

    /// The shape of a feature's value, in a type that has the feature.
    pub fn of_feature(&self, owner: Type, feature: Feature) -> ValueShape {
        let shape = self.shape(owner, &[feature], &mut Vec::new());
        // The empty list says nothing of its items, but the feature's declaration may.
        let introducer = self.unifier.types.tables.introducer(feature).unwrap_or(owner);
        match (&shape, self.shape(introducer, &[feature], &mut Vec::new())) {
            (ValueShape::List(element), declared @ ValueShape::List(_))
                if **element == ValueShape::Untyped =>
            {
                declared
            }
            _ => shape,
        }
    }

    /// `enclosing` has the types of the lists that this value is an item of.
    fn shape(&self, owner: Type, path: &[Feature], enclosing: &mut Vec<Type>) -> ValueShape {
        let types = &self.unifier.types;
        let ty = self.value(owner, path);
        if types.is_string(ty) || ty == types.tables.string {
            return ValueShape::String;
        }
        if let Some(list) = self.list_at(owner, path) {
            if enclosing.contains(&list) {
                return ValueShape::Untyped;
            }
            enclosing.push(list);
            return ValueShape::List(Box::new(self.shape(self.item_type(list), &[], enclosing)));
        }
        let is_above_lists = self.list.is_some_and(|list| self.is_below(list, ty));
        if is_above_lists || self.is_below(types.tables.string, ty) {
            return ValueShape::Untyped;
        }
        ValueShape::Item(ty)
    }

    /// The type of the list at a path, or of the list in the difference list there.
    fn list_at(&self, owner: Type, path: &[Feature]) -> Option<Type> {
        let types = &self.unifier.types;
        let is_list = |&ty: &Type| self.list.is_some_and(|list| self.is_below(ty, list));
        let ty = self.value(owner, path);
        if is_list(&ty) {
            return Some(ty);
        }
        types.slot(ty, types.tables.feature(lists::LAST)?)?;
        let start = [path, &[types.tables.feature(lists::LIST)?]].concat();
        self.unifier.type_below(owner, &start).filter(is_list)
    }

    /// The most specific type that every item of a type of list has.
    fn item_type(&self, list: Type) -> Type {
        let tables = &self.unifier.types.tables;
        let (Some(first), Some(rest)) = (tables.feature(lists::FIRST), tables.feature(lists::REST))
        else {
            return Type::TOP;
        };
        let cons = tables.introducer(rest).unwrap_or(Type::TOP);
        let mut cells = Vec::new();
        let mut tail = list;
        while let Some(cell) = self.unifier.types.meet(tail, cons).filter(|it| !cells.contains(it))
        {
            cells.push(cell);
            tail = self.value(cell, &[rest]);
        }
        let items: Vec<_> = cells.iter().map(|&cell| self.value(cell, &[first])).collect();
        if items.is_empty() {
            return Type::TOP;
        }
        // Supertypes come first, so the last that is above them all is the least.
        let is_above_all = |&ty: &Type| items.iter().all(|&item| self.is_below(item, ty));
        tables.all().filter(is_above_all).last().unwrap_or(Type::TOP)
    }
}

//! An MRS in a grammar's own types.

use std::sync::Arc;

use grammarc_core::graph::Unifier;
use grammarc_core::id::{Feature, Table, Type};
use grammarc_core::types::Types;
use rustc_hash::FxHashMap;

use super::Value;
use crate::meaning::extract::normalise;

grammarc_core::ids! {
    /// A variable of an [`InternalMrs`].
    VariableId;
}

/// How a grammar spells predications.
#[derive(Clone, Debug, Default)]
pub struct Layout {
    /// A predication's predicate.
    pub predicate: Feature,
    /// Its label.
    pub label: Feature,
    /// Its constant argument.
    pub constant: Feature,
    /// Its features that are not roles.
    pub hidden: Vec<Feature>,
    /// The type of all variables. Without one, all but strings and `CARG`s are variables.
    pub variable: Option<Type>,
    /// Predicates are compared in the SEM-I's form, in which a type and a string can be the same.
    pub normalised: bool,
}

/// An MRS in a grammar's own types.
#[derive(Clone, Debug, Default)]
pub struct InternalMrs {
    /// The top handle.
    pub top: Option<VariableId>,
    /// The index.
    pub index: Option<VariableId>,
    /// What is known of each variable. After rewriting, some may no longer occur.
    pub variables: Table<VariableId, Value>,
    /// The predications, which a rewritten MRS shares with its source.
    pub relations: Vec<Arc<Relation>>,
    /// The handle constraints.
    pub handles: Vec<Link>,
    /// The individual constraints, which rules leave alone.
    pub individuals: Vec<Link>,
}

/// A predication.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Relation {
    /// The type of the predication as a whole. It is the top type until rules have seen it.
    pub ty: Type,
    /// The predicate: a type or a string.
    pub predicate: Type,
    /// The label and the arguments, in the order of their features.
    pub roles: Vec<(Feature, Filler)>,
    /// The characters that a reading's predication comes from, or else -1 twice.
    pub span: [i32; 2],
}

/// What fills a role.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Filler {
    /// A variable or a handle.
    Variable(VariableId),
    /// A string, or a type that is no variable.
    Constant(Type),
}

/// A constraint between two variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Link {
    /// The first variable.
    pub left: VariableId,
    /// The relation: a type, or a string if the grammar has no type of that name.
    pub relation: Type,
    /// The second variable.
    pub right: VariableId,
}

impl Relation {
    /// What fills a role.
    pub fn role(&self, feature: Feature) -> Option<Filler> {
        self.roles.iter().find(|role| role.0 == feature).map(|role| role.1)
    }
}

impl Layout {
    /// The roles of a type of predication.
    pub fn roles<'a>(&'a self, types: &'a Types<'_>, ty: Type) -> impl Iterator<Item = Feature> {
        types.features(ty).iter().copied().filter(|feature| {
            ![Feature::NONE, self.predicate].contains(feature) && !self.hidden.contains(feature)
        })
    }

    /// Whether a role's value of this type is a variable.
    pub fn is_variable(&self, types: &Types<'_>, role: Feature, ty: Type) -> bool {
        let is_below = |variable| role == self.label || types.subsumes(variable, ty);
        !types.is_string(ty) && self.variable.map_or(role != self.constant, is_below)
    }

    /// The type with a name, if it can be a predicate.
    pub(crate) fn predicate_type(&self, unifier: &Unifier<'_>, name: &str) -> Option<Type> {
        let types = &unifier.types;
        let ty = types.tables.ty(name)?;
        let top =
            unifier.type_below(types.tables.introducer(self.predicate)?, &[self.predicate])?;
        types.subsumes(top, ty).then_some(ty)
    }

    /// The type or string that stands for a predicate. Under a SEM-I, all spellings give the same.
    pub fn predicate(&self, unifier: &mut Unifier<'_>, name: &str, quoted: bool) -> Type {
        if !self.normalised {
            let ty = if quoted { None } else { self.predicate_type(unifier, &name.to_lowercase()) };
            return ty.unwrap_or_else(|| unifier.types.intern(name));
        }
        let normal = normalise(name);
        let full = format!("{normal}_rel");
        let ty = [&full, &normal].iter().find_map(|name| self.predicate_type(unifier, name));
        ty.unwrap_or_else(|| unifier.types.intern(&full))
    }
}

/// What types of predication say of their roles, as far as that has been asked.
#[derive(Default)]
pub(super) struct RoleValues(FxHashMap<Type, Vec<(Feature, Value)>>);

impl RoleValues {
    pub fn of(&mut self, ty: Type, layout: &Layout, unifier: &Unifier<'_>) -> &[(Feature, Value)] {
        let value = |role| (role, Value::of_type(unifier, ty, &[role]));
        self.0.entry(ty).or_insert_with(|| layout.roles(&unifier.types, ty).map(value).collect())
    }
}

impl InternalMrs {
    /// What fills a role that the MRS left open, and of which this is known.
    pub(super) fn fill(
        &mut self,
        layout: &Layout,
        types: &Types<'_>,
        role: Feature,
        value: Value,
    ) -> Filler {
        match layout.is_variable(types, role, value.ty) {
            true => Filler::Variable(self.variables.push_and_get_key(value)),
            false => Filler::Constant(value.ty),
        }
    }

    /// Gives each predication the most general type that has all its roles. That type may have
    /// further roles, and may narrow the variables.
    pub(super) fn infer_types(
        &mut self,
        layout: &Layout,
        known: &mut RoleValues,
        unifier: &Unifier<'_>,
    ) {
        let types = &unifier.types;
        let mut relations = std::mem::take(&mut self.relations);
        let Some(plain) = types.tables.introducer(layout.predicate) else {
            self.relations = relations;
            return;
        };
        for relation in relations.iter_mut().filter(|relation| relation.ty == Type::TOP) {
            let relation = Arc::make_mut(relation);
            let narrow = |ty, role: &(Feature, _)| types.meet(ty, types.tables.introducer(role.0)?);
            relation.ty = relation.roles.iter().try_fold(plain, narrow).unwrap_or(plain);
            if relation.ty == plain {
                continue;
            }
            for (role, value) in known.of(relation.ty, layout, unifier) {
                match relation.role(*role) {
                    Some(Filler::Variable(variable)) => {
                        if let Some(both) = self.variables[variable].meet(value, unifier) {
                            self.variables[variable] = both;
                        }
                    }
                    Some(Filler::Constant(_)) => {}
                    None => {
                        relation
                            .roles
                            .push((*role, self.fill(layout, types, *role, value.clone())));
                    }
                }
            }
            relation.roles.sort_by_key(|role| role.0);
        }
        self.relations = relations;
    }

    /// Puts one variable wherever another occurs.
    pub(super) fn replace(&mut self, old: VariableId, new: VariableId) {
        let links = self.handles.iter_mut().chain(&mut self.individuals);
        let ends = links.flat_map(|link| [&mut link.left, &mut link.right]);
        for variable in ends.chain(&mut self.top).chain(&mut self.index) {
            *variable = if *variable == old { new } else { *variable };
        }
        let is_old = |role: &(Feature, Filler)| role.1 == Filler::Variable(old);
        for relation in self.relations.iter_mut().filter(|one| one.roles.iter().any(is_old)) {
            let roles = Arc::make_mut(relation).roles.iter_mut();
            roles.filter(|role| is_old(role)).for_each(|role| role.1 = Filler::Variable(new));
        }
    }

    /// About how much memory it takes, if it shares nothing but its predications.
    pub(super) fn bytes(&self) -> usize {
        /// What one rewriting adds in new predications and values.
        const NEW_BYTES: usize = 1 << 10;
        let links = (self.handles.len() + self.individuals.len()) * size_of::<Link>();
        NEW_BYTES + links + self.variables.len() * size_of::<Value>() + self.relations.len() * 8
    }
}

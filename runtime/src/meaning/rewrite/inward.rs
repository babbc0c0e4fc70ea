//! From an MRS as it is written to one in a grammar's types, through a VPM.

use std::sync::Arc;

use grammarc_core::graph::Unifier;
use grammarc_core::id::{Feature, Type};
use grammarc_core::types::Types;
use rustc_hash::FxHashMap;

use super::{Filler, InternalMrs, Layout, Link, Relation, Value, VariableId};
use crate::meaning::owned::{OwnedConstraint, OwnedMrs, OwnedPredication, OwnedValue, sort_of};

/// A VPM, in whichever direction leads into the grammar.
#[derive(Clone, Debug, Default)]
pub struct Inward {
    /// The first that matches gives a variable its type. Otherwise its sort must name one.
    pub sorts: Vec<InwardRule>,
    /// The rules for properties. With no VPM at all, each property spells a path.
    pub sections: Option<Vec<InwardSection>>,
    /// What is put before each predicate, which then is a string.
    pub prefix: Option<String>,
}

/// The rules from some properties to some paths. The first that matches applies.
#[derive(Clone, Debug)]
pub struct InwardSection {
    /// The properties.
    pub properties: Vec<String>,
    /// The paths. One that the grammar lacks has `NONE` in it.
    pub paths: Vec<Vec<Feature>>,
    /// The rules.
    pub rules: Vec<InwardRule>,
}

/// One line of a VPM.
#[derive(Clone, Debug)]
pub struct InwardRule {
    /// One for each property.
    pub given: Vec<Given>,
    /// One for each path.
    pub taken: Vec<Taken>,
}

/// What the input must have for a line to apply.
#[derive(Clone, Debug)]
pub enum Given {
    /// Some value.
    Any,
    /// `!`: no value. Or `[e]`: a variable of some sort, whatever the value.
    Absent {
        /// That sort.
        on: Option<String>,
    },
    /// This value.
    Value {
        /// Its name.
        name: String,
        /// A subtype will not do.
        exact: bool,
    },
}

/// What a line gives the grammar.
#[derive(Clone, Debug)]
pub enum Taken {
    /// The value that was matched.
    Same,
    /// No value.
    Nothing,
    /// This value.
    Value {
        /// The name of a type.
        name: String,
    },
}

fn type_named(types: &Types<'_>, name: &str) -> Option<Type> {
    types.tables.ty(name).or_else(|| types.tables.ty(&name.to_lowercase()))
}

impl Given {
    fn matches(&self, types: &Types<'_>, sort: &str, value: Option<&str>) -> bool {
        let covers = |general: &str, specific: &str| {
            let both = || type_named(types, general).zip(type_named(types, specific));
            general.eq_ignore_ascii_case(specific)
                || both().is_some_and(|(general, specific)| types.subsumes(general, specific))
        };
        match (self, value) {
            (Self::Any, Some(_)) => true,
            (Self::Absent { on: None }, None) => true,
            (Self::Absent { on: Some(on) }, _) => covers(on, sort),
            (Self::Value { name, exact: true }, Some(value)) => name.eq_ignore_ascii_case(value),
            (Self::Value { name, exact: false }, Some(value)) => covers(name, value),
            _ => false,
        }
    }
}

/// What the first line that matches gives for each path.
fn apply<'a>(
    rules: &'a [InwardRule],
    types: &Types<'_>,
    sort: &str,
    values: &[Option<&'a str>],
) -> Vec<Option<&'a str>> {
    let applies = |rule: &&InwardRule| {
        rule.given.iter().zip(values).all(|(given, &value)| given.matches(types, sort, value))
    };
    let taken = rules.iter().find(applies).into_iter().flat_map(|rule| &rule.taken).enumerate();
    let name = |(index, taken): (usize, &'a Taken)| match taken {
        Taken::Same => *values.get(index).or(values.last())?,
        Taken::Nothing => None,
        Taken::Value { name } => Some(&**name),
    };
    taken.map(name).collect()
}

impl Inward {
    /// The MRS in the grammar's types, or what in it the grammar has no room for. Variables are
    /// numbered as they first occur, and all lists keep their order.
    pub fn internalise(
        &self,
        mrs: &OwnedMrs,
        layout: &Layout,
        unifier: &mut Unifier<'_>,
    ) -> Result<InternalMrs, String> {
        self.internalise_named(mrs, layout, unifier).map(|pair| pair.0)
    }

    /// The same, with the variable that each name has become.
    pub fn internalise_named<'a>(
        &self,
        mrs: &'a OwnedMrs,
        layout: &Layout,
        unifier: &mut Unifier<'_>,
    ) -> Result<(InternalMrs, FxHashMap<&'a str, VariableId>), String> {
        let (new, numbers, values) = Default::default();
        let mut reader = Internaliser { inward: self, layout, unifier, mrs, new, numbers, values };
        reader.new.top = mrs.top.as_deref().map(|name| reader.variable(name)).transpose()?;
        reader.new.index = mrs.index.as_deref().map(|name| reader.variable(name)).transpose()?;
        for predication in &mrs.predications {
            let relation = reader.relation(predication)?;
            reader.new.relations.push(Arc::new(relation));
        }
        reader.new.handles = reader.links(&mrs.handle_constraints)?;
        let individuals = mrs.individual_constraints.as_deref().unwrap_or_default();
        reader.new.individuals = reader.links(individuals)?;
        Ok((reader.new, reader.numbers))
    }

    /// What the grammar is to know of a variable.
    pub fn value(
        &self,
        variable: &str,
        properties: &[(String, String)],
        unifier: &Unifier<'_>,
    ) -> Result<Value, String> {
        let types = &unifier.types;
        let sort = sort_of(variable);
        let name = apply(&self.sorts, types, sort, &[Some(sort)]).pop().flatten().unwrap_or(sort);
        let unknown = || format!("the grammar has no type for the sort of `{variable}`");
        let mut value = Value::from(type_named(types, name).ok_or_else(unknown)?);
        let mut add = |path: &[Feature], property: &str, name: &str| {
            let fault = |what| format!("`{variable}` has `{property}: {name}`, {what}");
            let ty = type_named(types, name).ok_or_else(|| fault("which names no type"))?;
            let more = value.meet(&Value::from(ty).under(path), unifier);
            let fits = |value: &Value| value.well_typed(unifier).is_some();
            value = more.filter(fits).ok_or_else(|| fault("which such a variable cannot have"))?;
            Ok::<(), String>(())
        };
        for section in self.sections.iter().flatten() {
            let given = |name: &String| {
                let found = properties.iter().find(|pair| pair.0.eq_ignore_ascii_case(name));
                found.map(|pair| &*pair.1)
            };
            let values: Vec<_> = section.properties.iter().map(given).collect();
            let names = apply(&section.rules, types, sort, &values);
            for (index, (path, name)) in section.paths.iter().zip(names).enumerate() {
                let property = section.properties.get(index).or(section.properties.last());
                if let Some(name) = name.filter(|_| !path.contains(&Feature::NONE)) {
                    add(path, property.map_or("", String::as_str), name)?;
                }
            }
        }
        for (property, name) in properties.iter().filter(|_| self.sections.is_none()) {
            let feature = |name: &str| types.tables.feature(&name.to_uppercase());
            let path = property.split('.').map(|name| feature(name).unwrap_or(Feature::NONE));
            add(&path.collect::<Vec<_>>(), property, name)?;
        }
        Ok(value.well_typed(unifier).unwrap_or(value))
    }
}

struct Internaliser<'a, 'u, 'g> {
    inward: &'u Inward,
    layout: &'u Layout,
    unifier: &'u mut Unifier<'g>,
    mrs: &'a OwnedMrs,
    new: InternalMrs,
    numbers: FxHashMap<&'a str, VariableId>,
    /// By sort and properties, in which most variables are like some other.
    values: FxHashMap<(&'a str, &'a Properties), Value>,
}

/// Names with their values.
type Properties = [(String, String)];

impl<'a> Internaliser<'a, '_, '_> {
    fn variable(&mut self, name: &'a str) -> Result<VariableId, String> {
        if let Some(&known) = self.numbers.get(name) {
            return Ok(known);
        }
        let key = (sort_of(name), self.mrs.properties_of(name));
        if !self.values.contains_key(&key) {
            self.values.insert(key, self.inward.value(name, key.1, self.unifier)?);
        }
        let variable = self.new.variables.push_and_get_key(self.values[&key].clone());
        self.numbers.insert(name, variable);
        Ok(variable)
    }

    fn type_or_string(&mut self, name: &str) -> Type {
        type_named(&self.unifier.types, name).unwrap_or_else(|| self.unifier.types.intern(name))
    }

    fn relation(&mut self, predication: &'a OwnedPredication) -> Result<Relation, String> {
        let name = &predication.predicate;
        let predicate = match &self.inward.prefix {
            Some(prefix) => self.layout.predicate(self.unifier, &format!("{prefix}{name}"), true),
            None => self.layout.predicate(self.unifier, name, predication.quoted),
        };
        let mut roles = Vec::with_capacity(predication.arguments.len() + 1);
        if let Some(label) = &predication.label {
            roles.push((self.layout.label, Filler::Variable(self.variable(label)?)));
        }
        for (role, value) in &predication.arguments {
            let unknown = || format!("`{name}` has the role `{role}`, which the grammar lacks");
            let feature = self.unifier.types.tables.feature(role).ok_or_else(unknown)?;
            let filler = match value {
                OwnedValue::Variable(name) => Filler::Variable(self.variable(name)?),
                OwnedValue::Constant(text) => Filler::Constant(self.unifier.types.intern(text)),
                OwnedValue::Type(name) => Filler::Constant(self.type_or_string(name)),
            };
            roles.push((feature, filler));
        }
        roles.sort_by_key(|role| role.0);
        Ok(Relation { ty: Type::TOP, predicate, roles, span: [-1; 2] })
    }

    fn links(&mut self, constraints: &'a [OwnedConstraint]) -> Result<Vec<Link>, String> {
        let link = |constraint: &'a OwnedConstraint| {
            Ok(Link {
                left: self.variable(&constraint.left)?,
                relation: self.type_or_string(&constraint.relation),
                right: self.variable(&constraint.right)?,
            })
        };
        constraints.iter().map(link).collect()
    }
}

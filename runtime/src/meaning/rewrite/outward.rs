//! From an MRS in a grammar's types to one as it is written.

use std::collections::BTreeMap;

use grammarc_core::id::{Feature, Type};
use grammarc_core::types::Types;

use super::{Filler, InternalMrs, Layout, Link, Relation, Value, VariableId};
use crate::meaning::extract::{Sort, Vpm, role_order};
use crate::meaning::owned::{OwnedConstraint, OwnedMrs, OwnedPredication, OwnedValue};

impl Value {
    /// A variable's sort and properties. Without a VPM they are its type and its paths.
    pub(super) fn sort(&self, types: &Types<'_>, vpm: Option<&Vpm>) -> Sort {
        let Some(vpm) = vpm else {
            let mut properties = Vec::new();
            self.leaves(types, "", &mut properties);
            return Sort::new(types.text(self.ty), properties);
        };
        let leaf = |path: &Vec<Feature>| self.at(path).filter(|value| value.arcs().is_empty());
        let values = vpm.paths.iter().map(|path| leaf(path).map_or(Type::NONE, |leaf| leaf.ty));
        vpm.map(types, self.ty, &values.collect::<Vec<_>>())
    }

    fn leaves(&self, types: &Types<'_>, above: &str, properties: &mut Vec<(String, String)>) {
        for (feature, value) in self.arcs() {
            match types.tables.feature_name(*feature) {
                "INSTLOC" => {}
                name if value.arcs().is_empty() => {
                    properties.push((format!("{above}{name}"), types.text(value.ty).to_owned()));
                }
                name => value.leaves(types, &format!("{above}{name}."), properties),
            }
        }
    }
}

impl Relation {
    /// Its roles in the order in which they are written.
    pub(super) fn written_roles(
        &self,
        layout: &Layout,
        types: &Types<'_>,
    ) -> Vec<(Feature, Filler)> {
        let mut roles = self.roles.clone();
        roles.sort_by_key(|&(role, _)| {
            role_order(
                role == layout.label,
                role == layout.constant,
                types.tables.feature_name(role),
            )
        });
        roles
    }
}

struct Externaliser<'a> {
    mrs: &'a InternalMrs,
    types: &'a Types<'a>,
    vpm: Option<&'a Vpm>,
    /// The names of the variables met so far, which are numbered in that order.
    names: Vec<Option<String>>,
    count: usize,
    properties: BTreeMap<String, Vec<(String, String)>>,
}

impl InternalMrs {
    /// The MRS as it is written, with its variables numbered anew.
    pub fn externalise(&self, layout: &Layout, vpm: Option<&Vpm>, types: &Types<'_>) -> OwnedMrs {
        let names = vec![None; self.variables.len()];
        let properties = BTreeMap::new();
        let mut writer = Externaliser { mrs: self, types, vpm, names, count: 0, properties };
        let [top, index] = [self.top, self.index].map(|hook| Some(writer.variable(hook?)));
        let predications = self.relations.iter().map(|one| writer.predication(one, layout));
        OwnedMrs {
            top,
            index,
            predications: predications.collect(),
            handle_constraints: writer.constraints(&self.handles),
            individual_constraints: (!self.individuals.is_empty())
                .then(|| writer.constraints(&self.individuals)),
            properties: writer.properties,
        }
    }
}

impl Externaliser<'_> {
    fn variable(&mut self, variable: VariableId) -> String {
        let name = self.names[variable.index()].get_or_insert_with(|| {
            let sort = self.mrs.variables[variable].sort(self.types, self.vpm);
            let name = format!("{}{}", sort.name, self.count);
            self.count += 1;
            if !sort.properties.is_empty() {
                self.properties.insert(name.clone(), sort.properties);
            }
            name
        });
        name.clone()
    }

    fn predication(&mut self, relation: &Relation, layout: &Layout) -> OwnedPredication {
        let types = self.types;
        let name = self.types.text(relation.predicate);
        let name = name.strip_suffix("_rel").filter(|_| layout.normalised).unwrap_or(name);
        let quoted = types.is_string(relation.predicate) && !layout.normalised;
        let mut new = OwnedPredication { predicate: name.to_owned(), quoted, ..Default::default() };
        for (role, filler) in relation.written_roles(layout, types) {
            let value = match filler {
                Filler::Variable(label) if role == layout.label => {
                    new.label = Some(self.variable(label));
                    continue;
                }
                Filler::Variable(variable) => OwnedValue::Variable(self.variable(variable)),
                Filler::Constant(ty) if types.is_string(ty) => {
                    OwnedValue::Constant(types.text(ty).to_owned())
                }
                Filler::Constant(ty) => OwnedValue::Type(types.text(ty).to_owned()),
            };
            new.arguments.push((types.tables.feature_name(role).to_owned(), value));
        }
        new
    }

    fn constraints(&mut self, links: &[Link]) -> Vec<OwnedConstraint> {
        let constraint = |link: &Link| {
            let relation = self.types.text(link.relation);
            OwnedConstraint::new(self.variable(link.left), relation, self.variable(link.right))
        };
        links.iter().map(constraint).collect()
    }
}

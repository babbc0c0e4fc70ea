//! How two MRSs differ, in terms of their predications: the numbers of variables mean nothing.

use std::collections::{BTreeMap, BTreeSet};

use grammarc_runtime::meaning::graph::{Links, arguments, intrinsic, normal_predicate};
use grammarc_runtime::meaning::owned::sort_of;
use grammarc_runtime::{OwnedMrs, OwnedValue};

use super::alignment::align;
use crate::suite::difference::{Difference, DifferenceKind};

/// What has to be changed to make one MRS into another that is not isomorphic to it.
pub fn mrs_differences(old: &OwnedMrs, new: &OwnedMrs) -> Vec<Difference> {
    let origins = align(old, new);
    let mut before = NamedMrs::new(old);
    let mut after = NamedMrs::new(new);
    let mut found = Vec::new();
    let mut predicates = |old: Option<&String>, new: Option<&String>| {
        found.push(Difference::new(DifferenceKind::Predicate, None, old.cloned(), new.cloned()));
    };
    for (to, origin) in origins.iter().enumerate() {
        let Some(from) = *origin else {
            predicates(None, Some(&after.names[to]));
            continue;
        };
        let [was, is] = [&old.predications[from].predicate, &new.predications[to].predicate];
        if normal_predicate(was) != normal_predicate(is) {
            predicates(Some(was), Some(is));
        }
        // From here on it has one name, so that a new predicate is not told again at each mention.
        before.names[from].clone_from(&after.names[to]);
        before.is_paired[from] = true;
        after.is_paired[to] = true;
    }
    for from in (0..old.predications.len()).filter(|&from| !before.is_paired[from]) {
        predicates(Some(&before.names[from]), None);
    }

    let [before, after] = [before.aspects(), after.aspects()];
    for key @ (kind, place) in before.keys().chain(after.keys()).collect::<BTreeSet<_>>() {
        let [was, is] = [&before, &after].map(|aspects| aspects.get(key).cloned());
        if was != is {
            found.push(Difference::new(*kind, Some(place.clone()), was, is));
        }
    }
    if found.is_empty() {
        let [was, is] = [old, new].map(|mrs| Some(mrs.to_string()));
        found.push(Difference::new(DifferenceKind::Meaning, None, was, is));
    }
    found
}

/// What an MRS says at each place.
type Aspects = BTreeMap<(DifferenceKind, String), String>;

/// An MRS whose predications have the names by which they are shown.
struct NamedMrs<'a> {
    mrs: &'a OwnedMrs,
    links: Links<'a>,
    names: Vec<String>,
    /// Which predications the other MRS has too.
    is_paired: Vec<bool>,
}

impl<'a> NamedMrs<'a> {
    fn new(mrs: &'a OwnedMrs) -> Self {
        let all = &mrs.predications;
        let name = |position: usize| {
            let predicate = &all[position].predicate;
            let is_namesake = |&other: &usize| all[other].predicate == *predicate;
            match (0..all.len()).filter(is_namesake).count() {
                1 => predicate.clone(),
                _ => format!("{predicate}#{}", (0..=position).filter(is_namesake).count()),
            }
        };
        let names = (0..all.len()).map(name).collect();
        Self { mrs, links: Links::new(mrs), names, is_paired: vec![false; all.len()] }
    }

    fn aspects(&self) -> Aspects {
        let mut aspects = Aspects::new();
        for (place, variable) in [("TOP", &self.mrs.top), ("INDEX", &self.mrs.index)] {
            if let Some(variable) = variable {
                self.add_variable(&mut aspects, place.to_owned(), variable);
            }
        }
        for position in (0..self.names.len()).filter(|&position| self.is_paired[position]) {
            self.add_predication(&mut aspects, position);
        }
        let mut individuals = BTreeMap::<_, Vec<_>>::new();
        for constraint in self.mrs.individual_constraints.iter().flatten() {
            let [left, right] = [&constraint.left, &constraint.right].map(|it| self.describe(it));
            let relations = individuals.entry(format!("ICONS {left}, {right}")).or_default();
            relations.push(constraint.relation.to_lowercase());
        }
        for (place, mut relations) in individuals {
            relations.sort();
            aspects.insert((DifferenceKind::Constraint, place), relations.join(", "));
        }
        aspects
    }

    fn add_predication(&self, aspects: &mut Aspects, position: usize) {
        let predication = &self.mrs.predications[position];
        let name = &self.names[position];
        if let Some(label) = &predication.label {
            let head = self.head(label).filter(|&head| head != position);
            let value =
                head.map_or("its own".to_owned(), |it| format!("that of {}", self.names[it]));
            aspects.insert((DifferenceKind::Label, format!("{name} LBL")), value);
        }
        for (role, value) in &predication.arguments {
            let place = format!("{name} {role}");
            match value {
                OwnedValue::Variable(variable)
                    if role == "ARG0" && self.links.owner(variable) == Some(position) =>
                {
                    aspects.insert((DifferenceKind::Argument, place), sort_of(variable).to_owned());
                    self.add_properties(aspects, name, variable);
                }
                OwnedValue::Variable(variable) => self.add_variable(aspects, place, variable),
                OwnedValue::Constant(text) | OwnedValue::Type(text) => {
                    aspects.insert((DifferenceKind::Constant, place), format!("\"{text}\""));
                }
                _ => {}
            }
        }
    }

    fn add_variable(&self, aspects: &mut Aspects, place: String, variable: &'a str) {
        // One that no predication introduces has no other place for its properties.
        if self.links.owner(variable).is_none() {
            self.add_properties(aspects, &place, variable);
        }
        aspects.insert((DifferenceKind::Argument, place), self.describe(variable));
    }

    fn add_properties(&self, aspects: &mut Aspects, holder: &str, variable: &str) {
        for (property, value) in self.mrs.properties_of(variable) {
            let place = format!("{holder} {}", property.to_uppercase());
            aspects.insert((DifferenceKind::Property, place), value.to_lowercase());
        }
    }

    /// The predication that a label is named after. If it can be, it is one that both MRSs have.
    fn head(&self, label: &str) -> Option<usize> {
        let heads = self.links.representatives(label);
        let members = self.links.scope(label).iter().copied();
        members.min_by_key(|it| (!self.is_paired[*it], !heads.contains(it), &self.names[*it]))
    }

    fn describe(&self, variable: &'a str) -> String {
        if let Some(owner) = self.links.owner(variable) {
            return self.names[owner].clone();
        }
        let constraint = self.mrs.handle_constraints.iter().find(|it| it.left == variable);
        let head = self.head(self.links.resolve(variable)).map(|head| &*self.names[head]);
        match (constraint, head) {
            (Some(constraint), _) => {
                format!("{} {}", constraint.relation, head.unwrap_or("nothing"))
            }
            (None, Some(head)) => format!("the label of {head}"),
            (None, None) => self.describe_unbound(variable),
        }
    }

    /// Such a variable is known only by who else has it.
    fn describe_unbound(&self, variable: &str) -> String {
        let mut places = Vec::new();
        for (position, predication) in self.mrs.predications.iter().enumerate() {
            let roles = arguments(predication);
            let roles = roles.chain(intrinsic(predication).map(|it| ("ARG0", it)));
            for (role, _) in roles.filter(|&(_, it)| it == variable && self.is_paired[position]) {
                places.push(format!("{} {role}", self.names[position]));
            }
        }
        places.sort();
        match places.len() {
            0 | 1 => format!("an unbound {}", sort_of(variable)),
            _ => format!("the unbound {} of {}", sort_of(variable), places.join(" and ")),
        }
    }
}

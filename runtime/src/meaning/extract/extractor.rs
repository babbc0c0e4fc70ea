//! Reading an MRS off a sign in the unifier's side table.

use std::sync::Arc;

use grammarc_core::graph::{Node, Unifier};
use grammarc_core::id::{Feature, Type};
use grammarc_core::word::{Slot, Word};
use rustc_hash::FxHashMap;

use super::mrs::{Argument, Filler, Link, Mrs, Relation, Sort, Symbol};
use super::{ConstraintList, Semantics, Variables, Vpm, role_order};
use crate::base::names::Names;

/// A feature of a type of predication that is shown.
struct Role<'g> {
    feature: Feature,
    name: &'g str,
    slot: Slot,
}

/// The number that a string starts with, or else 0, which is how ACE reads a position.
fn leading_integer(text: &str) -> i32 {
    let text = text.trim_start();
    let rest = text.strip_prefix(['-', '+']).unwrap_or(text);
    let rest = rest.trim_start_matches(|c: char| c.is_ascii_digit());
    text[..text.len() - rest.len()].parse().unwrap_or(0)
}

/// Makes MRSs, and remembers how each type is spelled in them.
pub(crate) struct Extractor<'g> {
    names: &'g Names,
    setup: &'g Semantics,
    variables: &'g Variables,
    invented_top: Option<Arc<Sort>>,
    roles: FxHashMap<Type, Arc<[Role<'g>]>>,
    predicates: FxHashMap<Type, Arc<Symbol>>,
    constants: FxHashMap<Type, Arc<Symbol>>,
    positions: FxHashMap<Type, Option<i32>>,
    /// For each feature, whether the mapping has a path with it.
    is_mapped: Vec<bool>,
    /// The length of its longest path.
    depth: usize,
    /// By a variable's [outline](Self::outline).
    sorts: FxHashMap<Box<[Word]>, Arc<Sort>>,
    /// By the word of a variable that is a leaf or a shared tree, as most are.
    plain_sorts: FxHashMap<Word, Arc<Sort>>,
    /// The variables of the MRS being made, by their places in the side table.
    numbers: FxHashMap<Node, u32>,
    outline: Vec<Word>,
    items: Vec<Node>,
}

impl<'g> Extractor<'g> {
    pub fn new(names: &'g Names, setup: &'g Semantics, variables: &'g Variables) -> Self {
        let plain = |name: &String| Arc::new(Sort::new(name, Vec::new()));
        let mapped = |feature| setup.vpm.paths.iter().any(|path| path.contains(&Feature(feature)));
        let is_mapped = (0..names.feature_count() as u32).map(mapped).collect();
        Self {
            names,
            setup,
            variables,
            invented_top: setup.invented_top.as_ref().map(plain),
            roles: FxHashMap::default(),
            predicates: FxHashMap::default(),
            constants: FxHashMap::default(),
            positions: FxHashMap::default(),
            is_mapped,
            depth: setup.vpm.paths.iter().map(Vec::len).max().unwrap_or(0),
            sorts: FxHashMap::default(),
            plain_sorts: FxHashMap::default(),
            numbers: FxHashMap::default(),
            outline: Vec::new(),
            items: Vec::new(),
        }
    }

    pub fn vpm(&self) -> &'g Vpm {
        &self.setup.vpm
    }

    /// The variables of the last MRS, each with its node. An invented top has none.
    pub fn places(&self) -> impl Iterator<Item = (u32, Node)> {
        self.numbers.iter().map(|(&place, &number)| (number, place))
    }

    /// The MRS of a sign, if it has the path to one.
    pub fn extract(&mut self, unifier: &mut Unifier<'_>, sign: Node) -> Option<Mrs<'g>> {
        let setup = self.setup;
        let semantics = unifier.path(sign, &setup.path)?;
        let items = self.list(unifier, semantics, &setup.predications);
        let mut mrs = Mrs {
            variables: Vec::with_capacity(3 * items.len() + 4),
            predications: Vec::with_capacity(items.len()),
            arguments: Vec::with_capacity(4 * items.len()),
            handles: Vec::with_capacity(items.len()),
            ..Mrs::default()
        };
        self.numbers.clear();
        mrs.variables.extend(self.invented_top.clone());
        let invents = self.invented_top.is_some();
        let relation = self.variables.top_relation.as_deref();
        let mut hook = |path: &Vec<Feature>| {
            let node = unifier.path(semantics, path)?;
            Some(self.variable(unifier, &mut mrs, node))
        };
        let is_detached = invents && relation.is_none();
        let top = if is_detached { Some(0) } else { hook(&setup.top) };
        let [index, _] = [&setup.index, &setup.external].map(hook);
        (mrs.top, mrs.index) = (top, index);
        if let Some((right, relation)) = top.zip(relation).filter(|_| invents) {
            mrs.top = Some(0);
            mrs.handles.push(Link { left: 0, relation, right });
        }
        for &item in &items {
            self.predication(unifier, &mut mrs, item);
        }
        self.items = items;
        let mut handles = std::mem::take(&mut mrs.handles);
        self.links(unifier, &mut mrs, semantics, &setup.handles, &mut handles);
        mrs.handles = handles;
        if let Some(list) = &setup.individuals {
            let mut links = Vec::new();
            self.links(unifier, &mut mrs, semantics, list, &mut links);
            mrs.individuals = Some(links);
        }
        Some(mrs)
    }

    /// The items of the list at a path. If the path leads into a difference list, they stop at its end.
    fn list(&mut self, unifier: &mut Unifier<'_>, from: Node, path: &[Feature]) -> Vec<Node> {
        let mut items = std::mem::take(&mut self.items);
        items.clear();
        let holder = unifier.path(from, &path[..path.len().saturating_sub(1)]);
        let end = holder.and_then(|holder| unifier.arc(holder, self.setup.last));
        let end = end.map(|end| unifier.identity(end));
        let mut list = unifier.path(from, path);
        while let Some(node) = list.filter(|&node| Some(unifier.identity(node)) != end) {
            items.extend(unifier.arc(node, self.setup.first));
            list = unifier.arc(node, self.setup.rest);
        }
        items
    }

    fn predication(
        &mut self,
        unifier: &mut Unifier<'_>,
        mrs: &mut Mrs<'g>,
        item: Node,
    ) -> Option<()> {
        let setup = self.setup;
        let relation = unifier.type_of(item);
        let predicate = unifier.types.slot(relation, setup.predicate)?;
        let cells = unifier.spelled_out(item)?;
        let value = |unifier: &Unifier<'_>, slot| unifier.type_of(cells.cell(slot));
        let ty = value(unifier, predicate);
        let types = &unifier.types;
        let new = || Symbol::predicate(types, ty, setup.normalised);
        let predicate = self.predicates.entry(ty).or_insert_with(|| Arc::new(new())).clone();
        let [from, to] = [setup.from, setup.to].map(|feature| {
            let ty = value(unifier, types.slot(relation, feature)?);
            let read = || types.is_string(ty).then(|| leading_integer(types.text(ty)));
            *self.positions.entry(ty).or_insert_with(read)
        });
        // As in ACE, half a span is none.
        let span = from.zip(to).map_or([-1; 2], Into::into);

        let roles = self.roles(unifier, relation);
        let start = mrs.arguments.len() as u32;
        for &Role { feature, name, slot } in &*roles {
            let ty = value(unifier, slot);
            let types = &unifier.types;
            let is_variable = !types.is_string(ty)
                && self.variables.ty.map_or(feature != setup.constant, |variable| {
                    feature == setup.label || types.subsumes(variable, ty)
                });
            let value = if is_variable {
                Filler::Variable(self.variable(unifier, mrs, cells.cell(slot)))
            } else {
                let new = || Arc::new(Symbol::constant(types, ty));
                Filler::Constant(self.constants.entry(ty).or_insert_with(new).clone())
            };
            mrs.arguments.push(Argument { feature, role: name, value });
        }
        let has_label = roles.first().is_some_and(|role| role.feature == setup.label);
        let arguments = start..mrs.arguments.len() as u32;
        mrs.predications.push(Relation { predicate, span, arguments, has_label });
        Some(())
    }

    fn roles(&mut self, unifier: &Unifier<'_>, relation: Type) -> Arc<[Role<'g>]> {
        let names = self.names;
        let setup = self.setup;
        let find = || {
            let features =
                (0..=u8::MAX).map(Slot).zip(unifier.types.features(relation).iter().copied());
            let mut roles: Vec<_> = features
                .filter(|(_, feature)| *feature != Feature::NONE && !setup.hidden.contains(feature))
                .map(|(slot, feature)| Role { feature, name: names.feature(feature), slot })
                .collect();
            roles.sort_by_key(|&Role { feature, name, .. }| {
                role_order(feature == setup.label, feature == setup.constant, name)
            });
            roles.into()
        };
        self.roles.entry(relation).or_insert_with(find).clone()
    }

    /// The number of the variable that a pointer leads to.
    fn variable(&mut self, unifier: &Unifier<'_>, mrs: &mut Mrs<'g>, pointer: Node) -> u32 {
        let (place, word) = unifier.follow(pointer);
        let next = mrs.variables.len() as u32;
        let number = *self.numbers.entry(place).or_insert(next);
        if number == next {
            let ty = unifier.word_type(word);
            let known = if word.is_node() { None } else { self.plain_sorts.get(&word).cloned() };
            let sort = known.unwrap_or_else(|| {
                let sort = self.sort(unifier, place, ty);
                self.plain_sorts.extend((!word.is_node()).then(|| (word, sort.clone())));
                sort
            });
            mrs.variables.push(sort);
        }
        number
    }

    fn sort(&mut self, unifier: &Unifier<'_>, variable: Node, ty: Type) -> Arc<Sort> {
        if self.variables.unmapped {
            return Arc::new(Sort::unmapped(unifier, variable));
        }
        self.outline.clear();
        self.outline(unifier, variable.word(), self.depth);
        if let Some(sort) = self.sorts.get(&*self.outline) {
            return sort.clone();
        }
        let vpm = &self.setup.vpm;
        // As in ACE, only a value without features of its own is a property.
        let is_atomic = |&ty: &Type| unifier.types.features(ty).is_empty();
        let value =
            |path: &Vec<_>| unifier.type_at(variable, path).filter(is_atomic).unwrap_or(Type::NONE);
        let values: Vec<_> = vpm.paths.iter().map(value).collect();
        let sort = Arc::new(vpm.map(&unifier.types, ty, &values));
        self.sorts.insert(self.outline[..].into(), sort.clone());
        sort
    }

    /// Appends all of a value that the mapping can see, down to a depth. That takes one walk, where
    /// reading each of its paths takes many.
    fn outline(&mut self, unifier: &Unifier<'_>, cell: Word, depth: usize) {
        let (node, word) = unifier.follow(Node::of(cell));
        let Some(header) = word.as_header() else { return self.outline.push(word) };
        self.outline.push(header.plain().word());
        let Some(depth) = depth.checked_sub(1) else { return };
        for (slot, feature) in header.slots().zip(unifier.types.features(header.ty())) {
            if self.is_mapped.get(feature.index()) == Some(&true) {
                match unifier.value(node, slot) {
                    value if value.is_pointer() => self.outline(unifier, value, depth),
                    value => self.outline.push(value),
                }
            }
        }
    }

    fn links(
        &mut self,
        unifier: &mut Unifier<'_>,
        mrs: &mut Mrs<'g>,
        semantics: Node,
        list: &ConstraintList,
        links: &mut Vec<Link<'g>>,
    ) {
        let items = self.list(unifier, semantics, &list.path);
        for &item in &items {
            let sides = unifier.arc(item, list.left).zip(unifier.arc(item, list.right));
            if let Some((left, right)) = sides {
                let [left, right] = [left, right].map(|side| self.variable(unifier, mrs, side));
                links.push(Link { left, relation: self.names.ty(unifier.type_of(item)), right });
            }
        }
        self.items = items;
    }
}

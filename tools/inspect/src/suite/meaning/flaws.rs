//! What makes an MRS ill-formed.

use std::collections::{BTreeMap, BTreeSet};

use grammarc_runtime::OwnedMrs;
use grammarc_runtime::meaning::graph::{Components, Links, arguments, intrinsic, is_quantifier};
use grammarc_runtime::meaning::owned::sort_of;
use serde::{Deserialize, Serialize};

/// One thing that is wrong with an MRS.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct MrsFlaw {
    /// Which demand it breaks.
    pub kind: FlawKind,
    /// What is wrong, and with which predications.
    pub message: String,
}

/// The demands on a well-formed MRS.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum FlawKind {
    /// Arguments and labels tie all its predications together.
    Disconnected,
    /// Each predication but a quantifier has an `ARG0` of its own.
    IntrinsicVariable,
    /// Its handles can form a tree.
    Scope,
}

/// All that is wrong with an MRS.
pub fn flaws(mrs: &OwnedMrs) -> Vec<MrsFlaw> {
    let links = Links::new(mrs);
    let found = [
        (FlawKind::Disconnected, loose_parts(mrs, &links)),
        (FlawKind::IntrinsicVariable, intrinsic_flaws(mrs, &links)),
        (FlawKind::Scope, scope_flaws(mrs, &links)),
    ];
    let mut all = Vec::new();
    for (kind, messages) in found {
        all.extend(messages.into_iter().map(|message| MrsFlaw { kind, message }));
    }
    all
}

fn loose_parts<'a>(mrs: &'a OwnedMrs, links: &Links<'a>) -> Vec<String> {
    let mut components = Components::new(mrs.predications.len());
    // A variable that is nobody's label or ARG0 ties nothing together.
    let mut anchors = BTreeMap::new();
    for (position, predication) in mrs.predications.iter().enumerate() {
        for variable in predication.label.as_deref().into_iter().chain(intrinsic(predication)) {
            components.join(position, *anchors.entry(variable).or_insert(position));
        }
    }
    for (position, predication) in mrs.predications.iter().enumerate() {
        for (_, variable) in arguments(predication) {
            if let Some(&anchor) = anchors.get(links.resolve(variable)) {
                components.join(position, anchor);
            }
        }
    }
    let mut parts = BTreeMap::<_, Vec<_>>::new();
    for (position, predication) in mrs.predications.iter().enumerate() {
        parts.entry(components.of(position)).or_default().push(&*predication.predicate);
    }
    let top = mrs.top.as_deref().and_then(|top| links.target(top));
    parts.remove(&top.map_or(0, |top| components.of(top)));
    let message = |part: Vec<&str>| format!("nothing connects {} to the rest", part.join(", "));
    parts.into_values().map(message).collect()
}

fn intrinsic_flaws(mrs: &OwnedMrs, links: &Links<'_>) -> Vec<String> {
    let mut found = Vec::new();
    for (position, predication) in mrs.predications.iter().enumerate() {
        let name = &predication.predicate;
        match intrinsic(predication).and_then(|variable| links.owner(variable)) {
            _ if is_quantifier(predication) => {}
            None => found.push(format!("{name} has no ARG0")),
            Some(owner) if owner != position => {
                let other = &mrs.predications[owner].predicate;
                found.push(format!("{name} and {other} have the same ARG0"));
            }
            Some(_) => {}
        }
    }
    found
}

/// Only what shows at one handle is found: no scoping is tried.
fn scope_flaws<'a>(mrs: &'a OwnedMrs, links: &Links<'a>) -> Vec<String> {
    let mut found = Vec::new();
    // Each place that holds a handle, with the label of the predication that it is in.
    let mut holders =
        Vec::from_iter(mrs.top.as_deref().map(|top| ("the top".to_owned(), top, None)));
    for predication in &mrs.predications {
        for (role, handle) in arguments(predication).filter(|(_, it)| sort_of(it) == "h") {
            let place = format!("{role} of {}", predication.predicate);
            holders.push((place, handle, predication.label.as_deref()));
        }
    }
    match mrs.top.as_deref() {
        _ if mrs.predications.is_empty() => {}
        None => found.push("there is no top".to_owned()),
        Some(top) if links.resolve(top) == top && links.scope(top).is_empty() => {
            found.push("the top leads to no predication".to_owned());
        }
        Some(_) => {}
    }
    let mut taken = BTreeMap::new();
    for (place, handle, own_label) in &holders {
        let label = links.resolve(handle);
        if links.scope(label).is_empty() {
            if label != *handle {
                found.push(format!("{place} is qeq a handle that is no label"));
            }
        } else if Some(label) == *own_label {
            found.push(format!("{place} leads to its own label"));
        } else if let Some(other) = taken.insert(label, place) {
            let below = &mrs.predications[links.scope(label)[0]].predicate;
            found.push(format!("both {other} and {place} lead to the label of {below}"));
        }
    }
    let held: BTreeSet<_> = holders.iter().map(|&(_, handle, _)| handle).collect();
    for constraint in mrs.handle_constraints.iter().filter(|it| !held.contains(&*it.left)) {
        let below = links.scope(&constraint.right).first();
        let below = below.map_or("nothing", |&below| &mrs.predications[below].predicate);
        let relation = &constraint.relation;
        found.push(format!("the handle that is {relation} {below} is nobody's argument"));
    }
    found
}

//! The rules of layering. Each gives a sentence for every breach.

use std::collections::{BTreeMap, BTreeSet};

use crate::modules::{ModuleTree, Segments};

/// For each name, those that it uses.
pub type Imports = BTreeMap<String, BTreeSet<String>>;

/// For each module, which of its children use which. A child stands for all that is below it.
pub fn among_siblings(tree: &ModuleTree) -> BTreeMap<Segments, Imports> {
    let mut families: BTreeMap<Segments, Imports> = BTreeMap::new();
    for (user, used) in tree.uses() {
        let common = user.iter().zip(&used).take_while(|(a, b)| a == b).count();
        if let Some(child) = user.get(common)
            && let Some(sibling) = used.get(common)
        {
            let family = families.entry(user[..common].to_vec()).or_default();
            family.entry(child.clone()).or_default().insert(sibling.clone());
            family.entry(sibling.clone()).or_default();
        }
    }
    families
}

/// The cycles among sibling modules, at every depth.
pub fn cycles(tree: &ModuleTree) -> Vec<String> {
    let mut breaches = Vec::new();
    for (parent, imports) in among_siblings(tree) {
        let mut reported = BTreeSet::new();
        for start in imports.keys() {
            if !reported.contains(start)
                && let Some(cycle) = shortest_cycle(&imports, start)
            {
                breaches.push(format!("in {}: {}", spell(&parent), cycle.join(" -> ")));
                reported.extend(cycle);
            }
        }
    }
    let globs = tree.globs_of_ancestors();
    breaches.extend(globs.map(|module| format!("{} imports all of an ancestor", spell(module))));
    breaches
}

fn spell(module: &[String]) -> String {
    module.iter().fold("crate".to_owned(), |path, name| path + "::" + name)
}

fn shortest_cycle(imports: &Imports, start: &String) -> Option<Vec<String>> {
    let mut routes = std::collections::VecDeque::from([vec![start.clone()]]);
    let mut seen = BTreeSet::new();
    while let Some(route) = routes.pop_front() {
        for next in &imports[route.last()?] {
            let longer = [&route[..], std::slice::from_ref(next)].concat();
            if next == start {
                return Some(longer);
            }
            if seen.insert(next) {
                routes.push_back(longer);
            }
        }
    }
    None
}

/// What uses something that comes after it in `order`, or has no place there.
pub fn out_of_order(imports: &Imports, order: &[&str]) -> Vec<String> {
    let place = |name: &str| order.iter().position(|&other| other == name);
    let mut breaches = Vec::new();
    for (user, used) in imports {
        if place(user).is_none() {
            breaches.push(format!("{user} has no place in the order"));
            continue;
        }
        let above = used.iter().filter(|used| place(used) > place(user));
        breaches.extend(above.map(|used| format!("{user} uses {used}, which is above it")));
    }
    breaches
}

//! Giving each variable a name that is its sort and a number.

use std::collections::BTreeMap;

use super::{OwnedMrs, OwnedValue, sort_of};

/// Every place that holds a variable's name.
fn mentions(mrs: &mut OwnedMrs) -> impl Iterator<Item = &mut String> {
    let in_predications = mrs.predications.iter_mut().flat_map(|predication| {
        let arguments = predication.arguments.iter_mut().filter_map(|role| match &mut role.1 {
            OwnedValue::Variable(name) => Some(name),
            _ => None,
        });
        predication.label.iter_mut().chain(arguments)
    });
    let constraints =
        mrs.individual_constraints.iter_mut().flatten().chain(&mut mrs.handle_constraints);
    let ends = constraints.flat_map(|constraint| [&mut constraint.left, &mut constraint.right]);
    mrs.top.iter_mut().chain(&mut mrs.index).chain(in_predications).chain(ends)
}

/// Renames some variables, each of which is given with its sort, if it has one.
pub(super) fn regularise(mrs: &mut OwnedMrs, sorts: &BTreeMap<String, String>) {
    for (role, value) in mrs.predications.iter_mut().flat_map(|one| &mut one.arguments) {
        if let OwnedValue::Type(name) = value
            && role != "CARG"
            && sorts.contains_key(&name.to_lowercase())
        {
            *value = OwnedValue::Variable(name.to_lowercase());
        }
    }
    let numbers = mentions(mrs).filter_map(|name| name[sort_of(name).len()..].parse::<u64>().ok());
    let first = numbers.max().map_or(0, |highest| u128::from(highest) + 1);
    let renamed = sorts.iter().zip(first..).map(|((old, sort), number)| {
        (old, format!("{}{number}", if sort.is_empty() { "u" } else { sort }))
    });
    let renamed: BTreeMap<_, _> = renamed.collect();
    for name in mentions(mrs) {
        if let Some(new) = renamed.get(name) {
            name.clone_from(new);
        }
    }
    let properties = std::mem::take(&mut mrs.properties).into_iter();
    mrs.properties =
        properties.map(|(old, all)| (renamed.get(&old).cloned().unwrap_or(old), all)).collect();
}

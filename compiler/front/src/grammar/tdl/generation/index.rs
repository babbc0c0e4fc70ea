//! The semantic index.

use std::collections::BTreeMap;

use grammarc_core::flat::{Lists, Strings};
use grammarc_core::id::Type;
use grammarc_core::types::Types;
use grammarc_runtime::generate::{SemanticIndex, predicate_name};
use grammarc_runtime::meaning::extract::Semantics;
use rustc_hash::FxHashMap;

use super::EntryMeaning;
use crate::syntax::smi::Semi;

/// Strings, numbered as they first come.
#[derive(Default)]
struct StringNumbers {
    names: Vec<String>,
    numbers: FxHashMap<String, u32>,
}

impl StringNumbers {
    fn number(&mut self, name: String) -> u32 {
        *self.numbers.entry(name).or_insert_with_key(|name| {
            self.names.push(name.clone());
            self.names.len() as u32 - 1
        })
    }

    /// For each string, the numbers that are paired with it.
    fn lists(&self, pairs: impl IntoIterator<Item = (u32, u32)>) -> Lists<'static> {
        let mut lists = vec![Vec::new(); self.names.len()];
        pairs.into_iter().for_each(|(key, value)| lists[key as usize].push(value));
        Lists::build::<u32>(lists.iter())
    }
}

/// Files the entries for which `is_filed` holds.
pub(super) fn build(
    types: &Types<'_>,
    semantics: &Semantics,
    interface: Option<&Semi>,
    entries: &[EntryMeaning],
    is_filed: impl Fn(usize) -> bool,
) -> SemanticIndex<'static> {
    let mut predicates = StringNumbers::default();
    let mut constants = StringNumbers::default();
    let mut number = |text: &str| predicates.number(predicate_name(semantics, text));
    let mut links = Vec::new();
    for entry in interface.iter().flat_map(|semi| &semi.predicates) {
        for parent in &entry.parents {
            links.push((number(&entry.name.text), number(&parent.text)));
        }
    }
    let mut by_predicate = Vec::new();
    let mut by_constant = Vec::new();
    let mut of_entry = Vec::new();
    let mut typed = BTreeMap::<Type, u32>::new();
    for (entry, meaning) in (0..).zip(entries) {
        let own: Vec<_> = meaning.predicates.iter().map(|&ty| number(types.text(ty))).collect();
        let pairs = meaning.predicates.iter().copied().zip(own.iter().copied());
        typed.extend(pairs.filter(|pair| interface.is_none() && !types.is_string(pair.0)));
        match (own.first().filter(|_| is_filed(entry as usize)), meaning.constant) {
            (Some(_), Some(constant)) => {
                by_constant.push((constants.number(types.text(constant).to_owned()), entry))
            }
            (Some(&first), None) => by_predicate.push((first, entry)),
            (None, _) => {}
        }
        of_entry.push(own);
    }
    SemanticIndex {
        predicates: Strings::build(&predicates.names),
        children: predicates.lists(links.iter().map(|&(child, parent)| (parent, child))),
        parents: predicates.lists(links),
        by_predicate: predicates.lists(by_predicate),
        constants: Strings::build(&constants.names),
        by_constant: constants.lists(by_constant),
        of_entry: Lists::build::<u32>(of_entry.iter()),
        typed: typed.into_iter().flat_map(|(ty, number)| [ty.0, number]).collect(),
    }
}

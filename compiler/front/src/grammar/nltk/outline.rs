//! When two productions can be one to NLTK.
//!
//! It compares them as they are written, with their bound variables filled in. So `A[F=?x] -> 'a'`,
//! `A[F=?y] -> 'a'` and `A -> 'a'` are three, though their structures say the same.

use std::collections::BTreeSet;

use grammarc_runtime::input::text::nfc;

use super::name;
use crate::syntax::fcfg::{FcfgItem, FcfgStructure, FcfgValue};

/// What two productions must share for NLTK to find their instances equal: the categories, the
/// names of their features, and the mother's variables that no daughter can bind.
pub(super) fn outline(lhs: &FcfgStructure, items: &[FcfgItem]) -> String {
    let mut text = top(lhs);
    let mut bindable = BTreeSet::new();
    for item in items {
        match item {
            FcfgItem::Terminal(word) => text += &format!("{:?}", nfc(&word.text)),
            FcfgItem::Pattern(pattern) => text += &pattern.regex.text,
            FcfgItem::Nonterminal(daughter) => {
                text += &top(daughter);
                variables(daughter, &mut bindable);
            }
        }
    }
    let mut own = BTreeSet::new();
    variables(lhs, &mut own);
    text + &format!("{:?}", Vec::from_iter(own.difference(&bindable)))
}

fn top(structure: &FcfgStructure) -> String {
    let features = BTreeSet::from_iter(structure.features.iter().map(|pair| &pair.0.text));
    format!("{:?}{features:?}{}", name(structure), structure.slash.is_some())
}

fn variables<'a>(structure: &'a FcfgStructure, found: &mut BTreeSet<&'a str>) {
    let mut values: Vec<_> = structure.features.iter().map(|pair| &pair.1).collect();
    while let Some(value) = values.pop() {
        match value {
            FcfgValue::Variable(name) => _ = found.insert(&name.text),
            FcfgValue::Structure(inner) => variables(inner, found),
            FcfgValue::Collection(_, items, _) => values.extend(items),
            _ => {}
        }
    }
    structure.slash.iter().for_each(|slash| variables(slash, found));
}

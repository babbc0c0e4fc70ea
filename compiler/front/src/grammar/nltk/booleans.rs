//! In Python, and so in NLTK, `True` is 1 and `False` is 0.
//!
//! Where the two kinds can meet, the numbers are read as booleans. Elsewhere they stay as they are
//! written, so that `PERSON=1` is not shown as `+PERSON`.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::syntax::fcfg::{Collection, Fcfg, FcfgItem, FcfgStructure, FcfgValue};

pub(super) fn replace_numbers(grammar: &mut Fcfg) {
    // Features meet through a production's variables.
    let mut links: FxHashMap<(usize, String), FxHashSet<String>> = FxHashMap::default();
    let mut boolean = FxHashSet::default();
    each_value(grammar, &mut |production, feature, value| match value {
        FcfgValue::Bool(..) => _ = boolean.insert(feature.to_owned()),
        FcfgValue::Variable(name) => {
            links.entry((production, name.text.clone())).or_default().insert(feature.to_owned());
        }
        _ => {}
    });
    let mut links: Vec<_> = links.into_values().filter(|features| features.len() > 1).collect();
    while let Some(link) = links.iter().position(|features| !features.is_disjoint(&boolean)) {
        boolean.extend(links.swap_remove(link));
    }
    each_value(grammar, &mut |_, feature, value| {
        if let FcfgValue::Int(number @ (0 | 1), span) = *value
            && boolean.contains(feature)
        {
            *value = FcfgValue::Bool(number == 1, span);
        }
    });
}

/// Visits each value that has no parts, with its production's number and its feature.
fn each_value(grammar: &mut Fcfg, see: &mut impl FnMut(usize, &str, &mut FcfgValue)) {
    for (number, production) in grammar.productions.iter_mut().enumerate() {
        let see = &mut |feature: &str, value: &mut FcfgValue| see(number, feature, value);
        structure(&mut production.lhs, see);
        for item in production.alternatives.iter_mut().flat_map(|body| &mut body.items) {
            if let FcfgItem::Nonterminal(daughter) = item {
                structure(daughter, see);
            }
        }
    }
    if let Some(start) = &mut grammar.start {
        structure(start, &mut |feature, value| see(usize::MAX, feature, value));
    }
}

fn structure(node: &mut FcfgStructure, see: &mut dyn FnMut(&str, &mut FcfgValue)) {
    node.features.iter_mut().for_each(|(feature, own)| value(&feature.text, own, see));
    node.slash.iter_mut().for_each(|slash| structure(slash, see));
}

fn value(feature: &str, own: &mut FcfgValue, see: &mut dyn FnMut(&str, &mut FcfgValue)) {
    match own {
        FcfgValue::Structure(inner) => structure(inner, see),
        FcfgValue::Collection(Collection::List, items, _) => {
            items.iter_mut().for_each(|item| value(feature, item, see));
        }
        _ => see(feature, own),
    }
}

//! The variable property mapping that stands for what the LKB does without one.

use std::collections::BTreeSet;
use std::fmt::Write;

use grammarc_core::id::{Feature, Type};

use super::TdlContext;
use crate::expand::spell_path;
use crate::syntax::SettingKey;
use crate::syntax::vpm::{self, VpmFile};

/// The most paths in variables that are looked at. Coreferences can make very many.
const MAX_PATHS: usize = 1 << 12;

/// Gives a script's mapping the sorts that its parameters name, if it has none of its own. With no
/// mapping at all, every path in a variable is a property.
pub(super) fn complete(cx: &mut TdlContext<'_>, given: Option<VpmFile>) -> Option<VpmFile> {
    let Some(sorts) = cx.lkb_sorts else { return given };
    let skolem =
        cx.path_or(SettingKey::SkolemFeature, "INSTLOC").first().copied().unwrap_or(Feature::NONE);
    let types = &cx.expander.unifier.types;
    let variable = types.tables.introducer(skolem);
    let mut text = String::new();
    for (ty, sort) in sorts {
        let _ = writeln!(text, "{ty} >> {sort}");
    }
    text += "* >> u\n";
    // Of two types with one sort, the later is the more general.
    for (ty, sort) in sorts.iter().rev() {
        let _ = writeln!(text, "{ty} <= {sort}");
    }
    let _ = writeln!(text, "{} <= u", types.text(variable.unwrap_or(Type::TOP)));
    let sorted = sorts.iter().filter_map(|(name, _)| cx.expander.type_named(name));
    for path in properties(cx, sorted.chain(variable), skolem) {
        let _ = writeln!(text, "{path} : {path}\n* <> *");
    }
    let file = cx.sources.add("the LKB's own mapping", text);
    let usual = vpm::read(file, cx.sources, &mut Vec::new());
    Some(match given {
        Some(given) if given.types.is_empty() => VpmFile { types: usual.types, ..given },
        given => given.unwrap_or(usual),
    })
}

/// The paths to atomic values in some types and their subtypes.
fn properties(
    cx: &TdlContext<'_>,
    variables: impl Iterator<Item = Type>,
    skolem: Feature,
) -> BTreeSet<String> {
    let unifier = &cx.expander.unifier;
    let below = variables.flat_map(|ty| &cx.expander.hierarchy.descendants[ty]);
    let mut waiting: Vec<_> = BTreeSet::from_iter(below).iter().map(|&&ty| (ty, vec![])).collect();
    let mut found = BTreeSet::new();
    for _ in 0..MAX_PATHS {
        let Some((variable, path)) = waiting.pop() else { break };
        let value =
            if path.is_empty() { Some(variable) } else { unifier.type_below(variable, &path) };
        let features = value.map_or(&[][..], |ty| unifier.types.features(ty));
        if features.is_empty() && !path.is_empty() {
            found.insert(spell_path(&unifier.types, &path));
        }
        for &feature in features.iter().filter(|&&it| it != Feature::NONE && it != skolem) {
            waiting.push((variable, [&path[..], &[feature]].concat()));
        }
    }
    found
}

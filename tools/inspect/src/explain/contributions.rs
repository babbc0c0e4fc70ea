//! Which node of a tree brought each predication.
//!
//! Rules append lists, so a daughter's predicates are a run within her mother's. The longest runs
//! are placed first. What no daughter accounts for is the mother's own.

use std::cmp::Reverse;
use std::ops::Range;

use grammarc_front::expand::spell_path;
use grammarc_runtime::results::reading::lists;
use grammarc_runtime::{Constituent, OwnedMrs};

use super::inquiry::{Inquiry, SignTree};
use super::nodes;

/// Gives the predications of a reading's MRS the characters of the nodes that brought them.
pub(super) fn add_spans(inquiry: &mut Inquiry<'_, '_>, top: Constituent<'_>, mrs: &mut OwnedMrs) {
    let Ok(sign) = nodes::rebuild(inquiry, top) else { return };
    let Ok(Some((setup, _))) = inquiry.grammar.generation_tables() else { return };
    let list_path = spell_path(&inquiry.grammar.unifier().types, &setup.paths.in_entry);
    let found = contributions(inquiry, top, &sign, &list_path).unwrap_or_default();
    // Rules that clean up an MRS may have changed the list.
    if found.len() == mrs.predications.len() {
        for (predication, contribution) in mrs.predications.iter_mut().zip(found) {
            predication.span = contribution.characters;
        }
    }
}

struct Contribution {
    /// It has none if it is yet to be made specific.
    predicate: Option<String>,
    characters: Option<Range<usize>>,
    is_placed: bool,
}

/// The predications of a node, in the order of its list.
fn contributions(
    inquiry: &mut Inquiry<'_, '_>,
    node: Constituent<'_>,
    sign: &SignTree<'_>,
    list_path: &str,
) -> Option<Vec<Contribution>> {
    let own =
        |predicate| Contribution { predicate, characters: node.characters(), is_placed: false };
    let mut all: Vec<_> = predicates(inquiry, sign, list_path)?.into_iter().map(own).collect();
    let daughters = node.children().zip(&sign.daughters);
    let mut runs: Vec<_> = daughters
        .filter_map(|(below, sign)| contributions(inquiry, below, sign, list_path))
        .collect();
    runs.retain(|run| !run.is_empty());
    runs.sort_by_key(|run| Reverse(run.len()));
    for run in runs {
        let fits = |window: &[Contribution]| {
            window.iter().zip(&run).all(|(above, below)| {
                !above.is_placed
                    && (below.predicate.is_none() || below.predicate == above.predicate)
            })
        };
        let Some(start) = all.windows(run.len()).position(fits) else { continue };
        for (above, below) in all[start..].iter_mut().zip(run) {
            above.characters = below.characters;
            above.is_placed = true;
        }
    }
    Some(all)
}

fn predicates(
    inquiry: &mut Inquiry<'_, '_>,
    sign: &SignTree<'_>,
    list_path: &str,
) -> Option<Vec<Option<String>>> {
    let structure = inquiry.forest.structure(sign.part).ok()??;
    let holder = structure.root().at(list_path)?;
    let items = holder.items().or_else(|| holder.at(lists::LIST)?.items())?;
    Some(items.iter().map(|item| Some(item.at("PRED")?.string()?.to_owned())).collect())
}

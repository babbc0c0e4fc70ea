//! How two feature structures differ.

use std::collections::{HashMap, HashSet, VecDeque};

use grammarc_core::types::Types;
use grammarc_jobs::format::drawing::Matrix;
use grammarc_runtime::Grammar;

/// One path at which they differ.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StructureDifference {
    /// From the two nodes that are compared.
    pub path: String,
    /// What each has there.
    pub values: [String; 2],
    /// How those are related.
    pub relation: ValueRelation,
}

/// How two values are related, by their types alone.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ValueRelation {
    /// They have no common subtype.
    Clash,
    /// The one on this side, 0 or 1, is more specific.
    MoreSpecific(usize),
    /// Neither is, and they unify to this type.
    Meet(String),
    /// Only on one side is the value shared with another path.
    Shared {
        /// That side, 0 or 1.
        side: usize,
        /// That path.
        with: String,
    },
}

/// The differences below a node of each of two matrices, those at shorter paths first. Nothing is
/// listed below a clash, or below a feature of a subtype that only one side has.
pub fn compare(
    grammar: &Grammar,
    matrices: [&Matrix; 2],
    tops: [usize; 2],
) -> Vec<StructureDifference> {
    let unifier = grammar.unifier();
    let mut differences = Vec::new();
    let mut seen = HashSet::new();
    // For each side, the path at which each node was first met.
    let mut first_paths = [HashMap::<usize, String>::new(), HashMap::new()];
    let mut waiting = VecDeque::from([(String::new(), tops)]);
    while let Some((path, pair)) = waiting.pop_front() {
        if !seen.insert(pair) {
            continue;
        }
        let nodes = [0, 1].map(|side| &matrices[side].nodes[pair[side]]);
        let values = nodes.map(|node| node.value.clone());
        let mut differ = |path: &str, values: &[String; 2], relation| {
            differences.push(StructureDifference {
                path: path.into(),
                values: values.clone(),
                relation,
            });
        };
        let mut is_shared = false;
        for side in [0, 1] {
            let first = first_paths[side].entry(pair[side]).or_insert_with(|| path.clone());
            if *first != path {
                is_shared = true;
                differ(&path, &values, ValueRelation::Shared { side, with: first.clone() });
            }
        }
        let relation = relate(&unifier.types, &values);
        let clashes = relation == Some(ValueRelation::Clash);
        relation.into_iter().for_each(|relation| differ(&path, &values, relation));
        if clashes {
            continue;
        }
        let below = |feature: &str| {
            if path.is_empty() { feature.into() } else { format!("{path}.{feature}") }
        };
        for side in [0, 1] {
            for (feature, value) in &nodes[side].arcs {
                match nodes[1 - side].arcs.iter().find(|arc| arc.0 == *feature) {
                    Some(other) if side == 0 => {
                        // All that lies below a shared value is shared, which is no news.
                        if is_shared {
                            first_paths[0].remove(value);
                            first_paths[1].remove(&other.1);
                        }
                        waiting.push_back((below(feature), [*value, other.1]));
                    }
                    // In NLTK's grammars, a feature is there only if something is known of it.
                    None if grammar.is_nltk() => {
                        let mut values = ["?".to_owned(), "?".to_owned()];
                        values[side] = matrices[side].nodes[*value].value.clone();
                        differ(&below(feature), &values, ValueRelation::MoreSpecific(side));
                    }
                    _ => {}
                }
            }
        }
    }
    differences
}

fn relate(types: &Types<'_>, values: &[String; 2]) -> Option<ValueRelation> {
    if values[0] == values[1] {
        return None;
    }
    // NLTK's variables, and its structures without a category.
    if let Some(open) = ["?", ""].iter().find_map(|open| values.iter().position(|it| it == open)) {
        return Some(ValueRelation::MoreSpecific(1 - open));
    }
    let admits_string = |ty| types.subsumes(ty, types.tables.string);
    Some(match values.each_ref().map(|value| types.tables.ty(value)) {
        [Some(one), Some(other)] => match types.meet(one, other) {
            None => ValueRelation::Clash,
            Some(meet) if meet == one => ValueRelation::MoreSpecific(0),
            Some(meet) if meet == other => ValueRelation::MoreSpecific(1),
            Some(meet) => ValueRelation::Meet(types.text(meet).to_owned()),
        },
        [None, Some(ty)] if admits_string(ty) => ValueRelation::MoreSpecific(0),
        [Some(ty), None] if admits_string(ty) => ValueRelation::MoreSpecific(1),
        _ => ValueRelation::Clash,
    })
}

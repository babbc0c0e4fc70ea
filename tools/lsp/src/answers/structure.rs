//! The top of a feature structure, in as many lines as a hover has room for.

use grammarc_core::graph::{Node, Unifier};
use grammarc_core::id::Feature;
use grammarc_front::expand::spell_type;
use rustc_hash::FxHashMap;

/// Deeper levels are shown only while they keep the values fewer than this.
const MAX_VALUES: usize = 32;

struct ShownValue {
    node: Node,
    /// It is the same value as one that comes earlier.
    is_repeat: bool,
    is_shared: bool,
    /// Each feature with the number of its value, unless they are left out.
    features: Vec<(Feature, usize)>,
}

/// In TDL, with `[ ... ]` for what is left out.
pub fn spell(unifier: &mut Unifier<'_>, top: Node) -> String {
    let values = choose(unifier, top);
    let mut text = String::new();
    write(unifier, &values, 0, 0, &mut Vec::new(), &mut text);
    text
}

fn features_of(unifier: &Unifier<'_>, node: Node) -> Vec<Feature> {
    let features = unifier.types.features(unifier.type_of(node)).iter().copied();
    features.filter(|&feature| feature != Feature::NONE).collect()
}

/// The values to show, a level at a time.
fn choose(unifier: &mut Unifier<'_>, top: Node) -> Vec<ShownValue> {
    let shown =
        |node| ShownValue { node, is_repeat: false, is_shared: false, features: Vec::new() };
    let mut values = vec![shown(top)];
    let mut numbers = FxHashMap::default();
    let mut level = 0..1;
    while !level.is_empty() {
        for number in level.clone() {
            // Only a node that is spelled out keeps its identity.
            unifier.spelled_out(values[number].node);
            let first = *numbers.entry(unifier.identity(values[number].node)).or_insert(number);
            if first != number {
                values[first].is_shared = true;
                values[number].is_repeat = true;
            }
        }
        let opened: Vec<_> = level.clone().filter(|&number| !values[number].is_repeat).collect();
        let more: usize =
            opened.iter().map(|&it| features_of(unifier, values[it].node).len()).sum();
        if level.start > 0 && values.len() + more > MAX_VALUES {
            break;
        }
        for number in opened {
            for feature in features_of(unifier, values[number].node) {
                let Some(node) = unifier.arc(values[number].node, feature) else { continue };
                let next = values.len();
                values[number].features.push((feature, next));
                values.push(shown(node));
            }
        }
        level = level.end..values.len();
    }
    values
}

fn write(
    unifier: &Unifier<'_>,
    values: &[ShownValue],
    number: usize,
    margin: usize,
    tags: &mut Vec<Node>,
    text: &mut String,
) {
    let value = &values[number];
    if value.is_repeat || value.is_shared {
        let identity = unifier.identity(value.node);
        if !tags.contains(&identity) {
            tags.push(identity);
        }
        let tag = 1 + tags.iter().take_while(|&&other| other != identity).count();
        text.push_str(&format!("#{tag}"));
        if value.is_repeat {
            return;
        }
        text.push_str(" & ");
    }
    text.push_str(&spell_type(&unifier.types, unifier.type_of(value.node)));
    if value.features.is_empty() {
        let has_more = !features_of(unifier, value.node).is_empty();
        return text.push_str(if has_more { " & [ ... ]" } else { "" });
    }
    for (index, &(feature, below)) in value.features.iter().enumerate() {
        let (end, start) = if index == 0 { (" &", "[ ") } else { (",", "  ") };
        let name = unifier.types.tables.feature_name(feature);
        text.push_str(&format!("{end}\n{:margin$}{start}{name} ", ""));
        write(unifier, values, below, margin + 4, tags, text);
    }
    text.push_str(" ]");
}

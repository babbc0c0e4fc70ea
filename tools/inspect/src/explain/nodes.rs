//! A reading's tree, and the structure of any node of it.

use std::collections::{HashSet, VecDeque};
use std::rc::Rc;

use grammarc_runtime::{Constituent, LexicalItem, Structure};

use super::answer::{NodeStructure, Phrase, TreeRow};
use super::inquiry::{Inquiry, SignTree};

/// The most other paths that are listed for a value.
const MAX_PATHS: usize = 8;

/// A node and those below it, each mother before her daughters.
pub(crate) fn nodes(top: Constituent<'_>) -> impl Iterator<Item = Constituent<'_>> {
    top.walk().filter(|step| step.1).map(|step| step.0)
}

/// The words below a node.
pub(crate) fn words(top: Constituent<'_>) -> String {
    nodes(top).filter_map(Constituent::words).collect::<Vec<_>>().join(" ")
}

/// A tree as a plain value.
pub(super) fn rows(top: Constituent<'_>) -> Vec<TreeRow> {
    let mut rows = Vec::new();
    let mut depth = 0;
    for (node, opens) in top.walk() {
        if !opens {
            depth -= 1;
            continue;
        }
        let phrase = Phrase { span: node.span(), words: words(node), name: node.name().to_owned() };
        let label = node.label().filter(|&label| label != "?").map(str::to_owned);
        rows.push(TreeRow { depth, label, phrase });
        depth += 1;
    }
    rows
}

/// The index of the node with a number, or of the highest with a span or a name.
fn choose(rows: &[TreeRow], node: &str) -> Result<usize, String> {
    let is_it = |(index, row): &(usize, &TreeRow)| {
        let Phrase { span, name, .. } = &row.phrase;
        node.parse() == Ok(index + 1)
            || node == format!("{}-{}", span.start, span.end)
            || name.eq_ignore_ascii_case(node)
    };
    rows.iter().enumerate().find(is_it).map(|(index, _)| index).ok_or_else(|| {
        format!("the reading has no node `{node}`; its nodes are numbered 1 to {}", rows.len())
    })
}

/// What a node of a reading in the forest has at a path.
pub(super) fn structure(
    inquiry: &mut Inquiry<'_, '_>,
    top: Constituent<'_>,
    node: &str,
    path: &str,
) -> Result<NodeStructure, String> {
    let index = choose(&rows(top), node)?;
    let node = nodes(top).nth(index).expect("there is a row for each node");
    let tree = rebuild(inquiry, node)?;
    let whole = inquiry.forest.structure(tree.part).map_err(|error| error.to_string())?;
    let whole = whole.expect("a tree has a structure");
    let mut value = whole.root();
    let mut taken = Vec::new();
    for name in path.split(['.', ' ']).filter(|name| !name.is_empty()) {
        value = value.at(name).ok_or_else(|| no_feature(value, &taken, name))?;
        taken.push(name);
    }
    let path = taken.join(".");
    let mut same_as = paths_to(whole.root(), value);
    same_as.retain(|other| !other.eq_ignore_ascii_case(&path));
    same_as.truncate(MAX_PATHS);
    Ok(NodeStructure { node: index + 1, path, text: format!("{value:#}"), same_as })
}

fn no_feature(value: Structure<'_>, taken: &[&str], name: &str) -> String {
    let place = if taken.is_empty() { "the node".to_owned() } else { taken.join(".") };
    let features: Vec<_> = value.features().map(|arc| arc.0).collect();
    let own = if features.is_empty() { "none".to_owned() } else { features.join(", ") };
    format!("{place} is `{}`, which has no feature `{name}`; it has {own}", value.name())
}

/// A shortest path for each arc that leads to a value.
fn paths_to(top: Structure<'_>, value: Structure<'_>) -> Vec<String> {
    let mut found = Vec::new();
    let mut seen = HashSet::new();
    let mut waiting = VecDeque::from([(String::new(), top)]);
    while let Some((above, node)) = waiting.pop_front() {
        for (feature, below) in node.features() {
            let path =
                if above.is_empty() { feature.to_owned() } else { format!("{above}.{feature}") };
            if below == value {
                found.push(path);
            } else if below.coreference().is_none_or(|identity| seen.insert(identity)) {
                waiting.push_back((path, below));
            }
        }
    }
    found
}

/// Builds a node of a reading again, from the forest's lexemes.
pub(super) fn rebuild<'g>(
    inquiry: &mut Inquiry<'_, 'g>,
    node: Constituent<'_>,
) -> Result<Rc<SignTree<'g>>, String> {
    let lost = || format!("the node `{}` cannot be built again", node.name());
    let Some(rule) = node.rule().filter(|&rule| !inquiry.forest.outline(rule).is_lexical) else {
        let is_it = |item: &LexicalItem<'_, '_>| {
            item.span() == node.span()
                && item.chain().map(LexicalItem::rule).eq(nodes(node).map(Constituent::rule))
                && nodes(node).last().and_then(Constituent::entry) == Some(item.entry())
        };
        let found = inquiry.forest.lexemes().filter(is_it).min_by_key(|item| !item.is_live());
        return found.map(|item| inquiry.lexeme(item.id())).ok_or_else(lost);
    };
    let daughters = node.children().map(|below| rebuild(inquiry, below));
    let daughters = daughters.collect::<Result<_, _>>()?;
    let tried = inquiry.try_rule(rule, daughters, 0).map_err(|error| error.to_string())?;
    inquiry.mother(tried).map_err(|_| lost())
}

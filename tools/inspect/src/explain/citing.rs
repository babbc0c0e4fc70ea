//! The lines of the grammar that gave each side of a clash its value.

use grammarc_runtime::{Forest, Grammar, Part};

use super::inquiry::{SignTree, Tried};
use crate::provenance::{Citation, GrammarSource, Provenance, TraceSubject};

/// The most citations for one value. It has several if it is the glb of what they say.
const MAX_CITATIONS: usize = 2;

/// For each clash of an attempt, who said the value that is found, and who the other.
pub(super) type CitedClashes = Vec<[Vec<Citation>; 2]>;

/// The citations of an attempt, unless its signs cannot be traced.
pub(super) fn cite(
    grammar: &Grammar,
    source: GrammarSource<'_>,
    forest: &Forest<'_, '_>,
    tried: &Tried<'_>,
) -> Option<CitedClashes> {
    if tried.mismatches().is_empty() {
        return None;
    }
    let mut daughters = tried.daughters.iter().map(|tree| subject(grammar, forest, tree));
    let whole = match tried.rule {
        Some(rule) => TraceSubject::Rule(rule, daughters.collect()),
        None => TraceSubject::Root(tried.name.to_owned(), daughters.next()?.map(Box::new)),
    };
    let unifier = grammar.unifier();
    let mut trace = Provenance::new(&unifier.types, source).trace(&whole).ok()?;
    let mut cited = Vec::new();
    for clash in tried.mismatches() {
        let daughter = tried.rule.map(|_| clash.daughter);
        let sides = trace.clash(daughter, &clash.path, [&clash.found, &clash.wanted]);
        let mut sides = sides.unwrap_or_default();
        sides.iter_mut().for_each(|citations| citations.truncate(MAX_CITATIONS));
        cited.push(sides);
    }
    Some(cited)
}

pub(super) fn subject(
    grammar: &Grammar,
    forest: &Forest<'_, '_>,
    tree: &SignTree<'_>,
) -> Option<TraceSubject> {
    let daughters = tree.daughters.iter().map(|below| subject(grammar, forest, below));
    match (tree.part, tree.rule) {
        (Part::Lexeme(lexeme), _) => Some(TraceSubject::of_lexeme(forest.lexeme(lexeme))),
        (_, Some(rule)) => Some(TraceSubject::Rule(rule, daughters.collect())),
        (_, None) => grammar.names().entry_named(tree.name).map(TraceSubject::Entry),
    }
}

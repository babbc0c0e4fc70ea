//! The attempts of one rule, or over certain spans, however far they are from applying.

use std::cmp::Reverse;
use std::collections::HashSet;
use std::ops::Range;

use grammarc_runtime::{EdgeId, Forest, ParseError, RuleId, RuleOutline};

use super::answer::{AttemptOutcome, RuleAttempt};
use super::attempts::fail_alike;
use super::inquiry::{Inquiry, MAX_CLASHES, Tried};
use super::misses::all_spans;

/// The most attempts that are made.
pub(super) const MAX_ATTEMPTS: usize = 5000;
/// The most choices of daughters that the filters are asked for.
const MAX_NEAR_WAYS: usize = 200_000;
/// How many clashes are got past, to tell which attempts come nearest.
const RANKING_CLASHES: usize = 4;
/// For how many attempts a second chart is built.
const MAX_PROMISES: usize = 5;

/// The nearest attempts, and whether there were too many to make them all. One span is the
/// mother's, and several are the daughters'.
pub(super) fn find(
    inquiry: &mut Inquiry<'_, '_>,
    rule: Option<RuleId>,
    spans: &[Range<usize>],
    most: usize,
) -> Result<(Vec<RuleAttempt>, bool), ParseError> {
    let forest = &inquiry.forest;
    let rules = forest.rules().filter(|&id| rule.is_none_or(|rule| rule == id));
    let mut rules: Vec<_> = rules.map(|id| forest.outline(id)).collect();
    rules.retain(|rule| rule.arity > 0 && (spans.len() < 2 || rule.arity == spans.len()));
    let (lexical, syntactic): (Vec<_>, Vec<_>) = rules.into_iter().partition(|it| it.is_lexical);

    let lexemes = forest.lexemes().filter(|it| spans.iter().all(|span| *span == it.span()));
    let lexemes: Vec<_> = lexemes.map(|item| inquiry.lexeme(item.id())).collect();
    let mut attempts = Vec::new();
    let pairs = lexemes.iter().flat_map(|tree| lexical.iter().map(move |rule| (rule.id, tree)));
    for (rule, tree) in pairs.take(MAX_ATTEMPTS) {
        attempts.push(inquiry.try_rule(rule, vec![tree.clone()], RANKING_CLASHES)?);
    }
    let choices = choices(&mut inquiry.forest, &syntactic, spans)?;
    for (rule, edges) in &choices {
        attempts.extend(inquiry.try_on_edges(*rule, edges, RANKING_CLASHES)?);
    }
    let is_cut_short = choices.len().max(lexemes.len() * lexical.len()) >= MAX_ATTEMPTS;

    attempts.sort_by_key(|tried| (tried.cost(), Reverse(tried.span().len())));
    let mut shown: Vec<Tried<'_>> = Vec::new();
    for tried in attempts {
        if shown.len() < most && !shown.iter().any(|known| look_alike(known, &tried)) {
            shown.push(tried);
        }
    }
    let mut described = Vec::new();
    for tried in shown {
        let rule = tried.rule.expect("no start symbol was tried");
        let tried = inquiry.try_rule(rule, tried.daughters, MAX_CLASHES)?;
        let outcome =
            if described.len() < MAX_PROMISES { prospect(inquiry, &tried)? } else { None };
        described.push(inquiry.describe(&tried, outcome));
    }
    Ok((described, is_cut_short))
}

/// Whether an attempt would give a reading but for its clashes.
fn prospect(
    inquiry: &mut Inquiry<'_, '_>,
    tried: &Tried<'_>,
) -> Result<Option<AttemptOutcome>, ParseError> {
    // A lexical rule's mother may not spell the word.
    let is_syntactic = tried.rule.is_some_and(|rule| !inquiry.forest.outline(rule).is_lexical);
    let Some(mother) = tried.forgiven().filter(|_| is_syntactic) else { return Ok(None) };
    let span = tried.span();
    let prospect = inquiry.forest.suppose(span.start, &[(mother, span)])?[0];
    Ok(prospect.map(|it| AttemptOutcome::WouldParse { root: it.root.to_owned() }))
}

fn look_alike(a: &Tried<'_>, b: &Tried<'_>) -> bool {
    let names = |tried: &Tried<'_>| {
        tried.daughters.iter().map(|tree| (tree.span.clone(), tree.full_name())).collect::<Vec<_>>()
    };
    a.name == b.name && fail_alike(a, b) && names(a) == names(b)
}

/// Rules with edges for their daughters: those that the chart has joined, those that it nearly
/// has, and then all the others.
fn choices(
    forest: &mut Forest<'_, '_>,
    rules: &[RuleOutline<'_>],
    spans: &[Range<usize>],
) -> Result<Vec<(RuleId, Vec<EdgeId>)>, ParseError> {
    let mothers = match spans {
        _ if rules.is_empty() => return Ok(Vec::new()),
        [] => all_spans(forest.last_vertex()),
        [first, .., last] => std::iter::once(first.start..last.end).collect(),
        [only] => vec![only.clone()],
    };
    let mut near = forest.near_ways(&mothers, MAX_NEAR_WAYS)?;
    near.sort_by_key(|way| way.distance);
    let forest = &*forest;
    let edges = mothers.iter().flat_map(|span| forest.edges_at(span.clone()));
    let ways = edges.flat_map(|edge| forest.ways(edge));
    let made = ways.filter_map(|way| Some((way.rule()?, way.daughters().to_vec())));
    let near = near.into_iter().map(|way| (way.rule, way.daughters));
    let others = mothers.iter().flat_map(|mother| {
        rules.iter().flat_map(|rule| {
            let mut found = Vec::new();
            let daughters = if spans.len() > 1 { spans } else { &[] };
            extend(forest, mother.clone(), daughters, rule.arity, &mut Vec::new(), &mut found);
            found.into_iter().map(|edges| (rule.id, edges))
        })
    });

    let whole = 0..forest.last_vertex();
    let is_asked = |(rule, edges): &(RuleId, Vec<EdgeId>)| {
        let own: Vec<_> = edges.iter().map(|&edge| forest.span(edge)).collect();
        let worded = own.iter().filter(|span| !span.is_empty()).cloned();
        let mother = worded.reduce(|a, b| a.start..b.end).unwrap_or_default();
        let is_same = |(a, b): (&Range<usize>, &Range<usize>)| a == b || a.len() + b.len() == 0;
        rules.iter().any(|it| it.id == *rule && (!it.is_spanning || mother == whole))
            && match spans {
                [only] => *only == mother,
                _ => own.iter().zip(spans).all(is_same),
            }
    };
    let mut seen = HashSet::new();
    let all = made.chain(near).chain(others).filter(is_asked);
    Ok(all.filter(|choice| seen.insert(choice.clone())).take(MAX_ATTEMPTS).collect())
}

/// Adds each way to go on from some edges to `arity` of them, across what is left of a span. If
/// there are `spans`, the edges must have those.
fn extend(
    forest: &Forest<'_, '_>,
    rest: Range<usize>,
    spans: &[Range<usize>],
    arity: usize,
    edges: &mut Vec<EdgeId>,
    found: &mut Vec<Vec<EdgeId>>,
) {
    if edges.len() == arity {
        return found.push(edges.clone());
    }
    let ends = match spans.get(edges.len()) {
        Some(span) => span.end..=span.end,
        None if edges.len() + 1 == arity => rest.end..=rest.end,
        None => rest.start..=rest.end,
    };
    for end in ends {
        for edge in forest.edges_at(if end == rest.start { 0..0 } else { rest.start..end }) {
            let before = found.len();
            edges.push(edge);
            extend(forest, end..rest.end, spans, arity, edges, found);
            edges.pop();
            // What does not go on from one edge will not from another with the same span.
            if found.len() == before || found.len() >= MAX_ATTEMPTS {
                break;
            }
        }
        if found.len() >= MAX_ATTEMPTS {
            break;
        }
    }
}

//! Near misses: applications of rules that only a few values stand in the way of.
//!
//! Most failures are no news, and there are far too many to try. So three sieves follow each other,
//! each dearer than the last, and each is given work in proportion to the sentence's own chart:
//!
//! 1. The filters say at about how many paths a rule and its daughters clash.
//! 2. The nearest are unified, which finds every clash, and the mother but for those.
//! 3. The nearest of those mothers go into a second chart, to see which lead to a reading.

use std::cmp::Reverse;
use std::ops::Range;

use grammarc_runtime::{Counterpart, Mismatch, NearWay, ParseError};

use super::answer::{AttemptOutcome, RuleAttempt};
use super::attempts::fail_alike;
use super::inquiry::{Inquiry, Tried};

/// The most clashes in a near miss, and in one with a daughter that does not fit the rule at all.
const MAX_NEAR: usize = 4;
const MAX_NEAR_MISFIT: usize = 2;
/// How far behind the likeliest miss another may rank, and still be shown.
const RANKS_SHOWN: usize = 2;
/// The most second charts.
const MAX_CHARTS: usize = 4;

/// How much each sieve takes in.
struct SieveSizes {
    near_ways: usize,
    trials: usize,
    /// In one second chart.
    mothers: usize,
}

impl SieveSizes {
    fn for_edges(edges: usize) -> Self {
        Self { near_ways: 5000 + 20 * edges, trials: 600 + 2 * edges, mothers: 100 + edges / 5 }
    }
}

struct NearMiss<'g> {
    tried: Tried<'g>,
    /// The lower, the likelier it is the fault that the grammar's writer looks for.
    rank: usize,
    is_supposed: bool,
    /// The start symbol of the reading that there would be.
    root: Option<&'g str>,
}

/// The likeliest misses, given the spans of the largest constituents.
pub(super) fn find<'g>(
    inquiry: &mut Inquiry<'_, 'g>,
    largest: &[Range<usize>],
    most: usize,
) -> Result<Vec<RuleAttempt>, ParseError> {
    let sizes = SieveSizes::for_edges(inquiry.forest.edges().count());
    let mut misses = try_nearest(inquiry, largest, &sizes)?;
    for _ in 0..MAX_CHARTS {
        follow_up(inquiry, &mut misses, sizes.mothers)?;
    }
    if misses.iter().any(|miss| miss.root.is_some()) {
        misses.retain(|miss| miss.root.is_some());
    }
    let roots: Vec<_> = inquiry.grammar.root_names().collect();
    // A grammar lists its strictest start symbol first.
    let laxness = |miss: &NearMiss<'_>| roots.iter().position(|&root| Some(root) == miss.root);
    misses.sort_by_key(|miss| (miss.rank + laxness(miss).unwrap_or(0).min(2), laxness(miss)));
    let best = misses.iter().map(|miss| miss.rank).min().unwrap_or_default();
    misses.retain(|miss| miss.rank <= best + RANKS_SHOWN);
    let mut shown: Vec<NearMiss<'g>> = Vec::new();
    for miss in misses {
        if shown.len() < most && !shown.iter().any(|known| fail_alike(&known.tried, &miss.tried)) {
            shown.push(miss);
        }
    }
    let describe = |miss: &NearMiss<'g>| {
        let outcome = miss.root.map(|root| AttemptOutcome::WouldParse { root: root.to_owned() });
        inquiry.describe(&miss.tried, outcome)
    };
    Ok(shown.iter().map(describe).collect())
}

/// All the spans of an input, the widest first.
pub(super) fn all_spans(end: usize) -> Vec<Range<usize>> {
    let of_width = |width: usize| (0..=end - width).map(move |start| start..start + width);
    (1..=end).rev().flat_map(of_width).collect()
}

/// The first two sieves. The likeliest misses come first.
fn try_nearest<'g>(
    inquiry: &mut Inquiry<'_, 'g>,
    largest: &[Range<usize>],
    sizes: &SieveSizes,
) -> Result<Vec<NearMiss<'g>>, ParseError> {
    // What lies within a constituent has already found a use.
    let is_within = |span: &Range<usize>| {
        largest.iter().any(|it| it.start <= span.start && span.end <= it.end && it != span)
    };
    let mut spans = all_spans(inquiry.forest.last_vertex());
    spans.sort_by_key(is_within);
    let mut ways = inquiry.forest.near_ways(&spans, sizes.near_ways)?;
    ways.sort_by_cached_key(|way: &NearWay| {
        let spans = way.daughters.iter().map(|&edge| inquiry.forest.span(edge));
        let span = spans.filter(|it| !it.is_empty()).reduce(|a, b| a.start..b.end);
        let is_used = span.as_ref().is_some_and(is_within);
        let doubts = 4 * u32::from(way.has_misfit) + u32::from(is_used);
        way.distance.max(1) + doubts + (1 + way.rank).ilog2()
    });
    let mut misses = Vec::new();
    for way in ways.iter().take(sizes.trials) {
        let most = if way.has_misfit { MAX_NEAR_MISFIT } else { MAX_NEAR };
        if let Some(tried) = inquiry.try_on_edges(way.rule, &way.daughters, most)?
            && tried.forgiven().is_some()
        {
            let rank = implausibility(tried.mismatches()) + usize::from(is_within(&tried.span()));
            misses.push(NearMiss { tried, rank, is_supposed: false, root: None });
        }
    }
    misses.sort_by_key(|miss| (miss.rank, Reverse(miss.tried.span().len())));
    Ok(misses)
}

/// Daughters that each fit the rule, and only not each other, were likely meant for it. And one
/// wrong form of a word often clashes in a few atoms at once.
fn implausibility(clashes: &[Mismatch]) -> usize {
    let weight = |clash: &Mismatch| {
        let is_between_daughters = matches!(clash.counterpart, Counterpart::Daughter { .. });
        1 + usize::from(!clash.is_atomic) + 2 * usize::from(!is_between_daughters)
    };
    clashes.iter().map(weight).sum()
}

/// The third sieve, for the likeliest misses that are left and that have a word in common.
fn follow_up<'g>(
    inquiry: &mut Inquiry<'_, 'g>,
    misses: &mut [NearMiss<'g>],
    most: usize,
) -> Result<(), ParseError> {
    let best = misses.iter().find(|miss| miss.root.is_some()).map(|miss| miss.rank);
    let may_be_shown = |rank| best.is_none_or(|best| rank <= best + RANKS_SHOWN);
    let mut left: Vec<_> = misses.iter_mut().collect();
    left.retain(|miss| !miss.is_supposed && may_be_shown(miss.rank));
    let Some(first) = left.first().map(|miss| miss.tried.span()) else { return Ok(()) };
    let covering = |vertex: &usize| {
        left.iter().take(most).filter(|miss| miss.tried.span().contains(vertex)).count()
    };
    let vertex = first.max_by_key(covering).unwrap_or_default();
    left.retain(|miss| miss.tried.span().contains(&vertex));
    left.truncate(most);
    let sign = |miss: &&mut NearMiss<'_>| Some((miss.tried.forgiven()?, miss.tried.span()));
    let signs: Vec<_> = left.iter().filter_map(sign).collect();
    let prospects = inquiry.forest.suppose(vertex, &signs)?;
    for (miss, prospect) in left.into_iter().zip(prospects) {
        miss.is_supposed = true;
        miss.root = prospect.map(|prospect| prospect.root);
    }
    Ok(())
}

//! Unary rules that apply to their own results.

use grammarc_core::graph::{Copying, Node, Unifier};
use grammarc_core::id::RuleId;
use grammarc_core::plan::Plan;
use grammarc_front::diagnostics::{Code, Diagnostic};
use grammarc_front::grammar::CheckedGrammar;

/// The most rules in a circle.
const MAX_CIRCLE: usize = 4;
/// The most chains of several lexical rules that are tried. Shorter ones are tried first.
const MAX_CHAINS: usize = 3000;

/// The unary rules that a parser would apply for ever.
pub(super) fn endless_rules(grammar: &mut CheckedGrammar, plan: &Plan) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    for (number, rule) in grammar.rules.iter_enumerated() {
        // A spelling rule uses up letters, and an exact forest packs a repeat away.
        let is_bounded = grammar.morphology.spells[number] || grammar.exact || rule.goals > 0;
        if rule.arity == 1 && !is_bounded && repeats(&mut grammar.unifier, plan, &[number]) {
            let message = format!("rule `{}` feeds itself without end", rule.name);
            warnings.push(
                Diagnostic::warning(Code::EndlessRule, message)
                    .at(rule.span, "whatever it makes, it applies to again")
                    .hint("give the mother a value that the daughter must not have"),
            );
        }
    }
    warnings
}

/// The spelling rules that feed themselves, and the circles of lexical rules. Each rule is named in
/// one warning at most.
pub(super) fn self_feeding_rules(grammar: &mut CheckedGrammar, plan: &Plan) -> Vec<Diagnostic> {
    let feeds = |below: RuleId, above: RuleId| {
        plan.fills[plan.rules[below].fills].contains(&plan.rules[above].daughters[0])
    };
    let mut rules: Vec<_> = grammar
        .rules
        .keys()
        .filter(|&rule| grammar.rules[rule].lexical && grammar.rules[rule].goals == 0)
        .collect();
    let mut warnings = Vec::new();
    for rule in std::mem::take(&mut rules) {
        if !feeds(rule, rule) || !repeats(&mut grammar.unifier, plan, &[rule]) {
            rules.push(rule);
        } else if grammar.morphology.spells[rule] {
            warnings.push(self_feeding(grammar, &[rule]));
        }
    }

    // Each circle is met once: from its first rule.
    let mut chains: Vec<_> = rules.iter().map(|&rule| vec![rule]).collect();
    let mut reported = Vec::new();
    let mut budget = MAX_CHAINS;
    for length in 2..=MAX_CIRCLE {
        for shorter in std::mem::take(&mut chains) {
            let first = shorter[0];
            let follows = |&&rule: &&RuleId| {
                rule > first && !shorter.contains(&rule) && feeds(shorter[length - 2], rule)
            };
            for &rule in rules.iter().filter(follows) {
                let chain = [&shorter[..], &[rule]].concat();
                let closes = feeds(rule, first);
                if !closes && length == MAX_CIRCLE
                    || chain.iter().any(|rule| reported.contains(rule))
                {
                    continue;
                }
                let Some(left) = budget.checked_sub(1) else { return warnings };
                budget = left;
                if closes && repeats(&mut grammar.unifier, plan, &chain) {
                    warnings.push(self_feeding(grammar, &chain));
                    reported.extend(chain);
                } else if stack(&mut grammar.unifier, plan, chain.iter().copied()).is_some() {
                    chains.push(chain);
                }
            }
        }
    }
    warnings
}

fn self_feeding(grammar: &CheckedGrammar, circle: &[RuleId]) -> Diagnostic {
    let first = &grammar.rules[circle[0]];
    let message = format!("lexical rule `{}` feeds itself", first.name);
    let label = if circle.len() == 1 {
        "it can add its affix again and again"
    } else {
        "it applies again to what the others make of its result"
    };
    let mut warning = Diagnostic::warning(Code::SelfFeedingRule, message).at(first.span, label);
    for pair in circle.windows(2) {
        let label = format!("this takes what `{}` makes", grammar.rules[pair[0]].name);
        warning = warning.also(grammar.rules[pair[1]].span, label);
    }
    warning.hint("unless that is meant, give the mother a value that the daughter must not have")
}

/// Applies unary rules, each to the result of the last. Gives the bottom daughter and the top mother.
fn stack(
    unifier: &mut Unifier<'_>,
    plan: &Plan,
    mut rules: impl Iterator<Item = RuleId>,
) -> Option<[Node; 2]> {
    unifier.clear();
    let mut mother = unifier.load(&plan.rules[rules.next()?].full.graph)?;
    let bottom = mother.root(1);
    for rule in rules {
        let above = unifier.load(&plan.rules[rule].full.graph)?;
        if !unifier.unify(above.root(1), mother) {
            return None;
        }
        mother = above;
    }
    Some([bottom, mother])
}

/// Whether more rounds of a circle ask no more of the bottom daughter than fewer do. A rule that
/// uses something up, as one that drops a complement does, asks for ever more.
fn repeats(unifier: &mut Unifier<'_>, plan: &Plan, circle: &[RuleId]) -> bool {
    let mut demand = |rounds: usize| {
        let rules = circle.iter().copied().cycle().take(rounds * circle.len());
        let [bottom, _] = stack(unifier, plan, rules).filter(|ends| unifier.acyclic(ends))?;
        let how = Copying { restrictor: &plan.restrictor.raw, deep: true, ..Copying::default() };
        unifier.canonical(&[bottom], how)
    };
    demand(8).is_some_and(|long| demand(4) == Some(long))
}

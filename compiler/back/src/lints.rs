//! Warnings about what loads but cannot work. Each is given only where it is certain.

use grammarc_core::filter::{Extractor, Side};
use grammarc_core::graph::{Copying, Unifier};
use grammarc_core::id::RuleId;
use grammarc_core::plan::{Plan, Root, Rule, RuleKind};
use grammarc_front::diagnostics::{Code, Diagnostic};
use grammarc_front::grammar::CheckedGrammar;

use crate::plan::Planned;

/// The most warnings of one kind. One mistake in a type can be inherited by a thousand entries.
const MAX_EACH: usize = 20;

/// Adds the warnings.
pub fn run(grammar: &mut CheckedGrammar, planned: &Planned, diagnostics: &mut Vec<Diagnostic>) {
    let fault = grammar.unifier.fault;
    let (filled, unused) = fill_with_entries(grammar, planned);
    let unused = unused.into_iter().map(|entry| {
        let entry = &grammar.entries[entry];
        Diagnostic::warning(
            Code::UnusedEntry,
            format!("no rule or start symbol can use entry `{}`", entry.name),
        )
        .at(entry.span, "it unifies with no daughter")
    });
    add(unused.collect(), diagnostics);
    add(dead_rules(grammar, &planned.plan, filled), diagnostics);

    let mut loops = Vec::new();
    for (number, (rule, source)) in RuleId::all().zip(planned.plan.rules.iter().zip(&grammar.rules))
    {
        // A spelling rule uses up letters, and an exact forest packs a repeat away.
        let is_bounded = grammar.morphology.spells[number] || grammar.exact || source.goals > 0;
        if source.arity == 1
            && !is_bounded
            && feeds_itself(&mut grammar.unifier, &planned.plan, rule)
        {
            loops.push(
                Diagnostic::warning(
                    Code::EndlessRule,
                    format!("rule `{}` feeds itself without end", rule.name),
                )
                .at(source.span, "whatever it makes, it applies to again")
                .hint("give the mother a value that the daughter must not have"),
            );
        }
    }
    add(loops, diagnostics);
    grammar.unifier.fault = fault;
}

fn add(mut warnings: Vec<Diagnostic>, diagnostics: &mut Vec<Diagnostic>) {
    let more = warnings.len().saturating_sub(MAX_EACH);
    warnings.truncate(MAX_EACH);
    let last = warnings.pop_if(|_| more > 0);
    diagnostics.append(&mut warnings);
    diagnostics.extend(last.map(|last| last.note(format!("and {more} more like this"))));
}

/// Which classes of daughters some entry fills, and which entries nothing can use.
fn fill_with_entries(
    grammar: &mut CheckedGrammar,
    Planned { plan, entry_fills, .. }: &Planned,
) -> (Vec<bool>, Vec<usize>) {
    let mut examples = vec![None; plan.classes.len()];
    for rule in &plan.rules {
        for (index, &class) in rule.daughters.iter().enumerate() {
            examples[class.index()] = Some((&rule.full.graph, 1 + index));
        }
    }
    let unifier = &mut grammar.unifier;
    let mut extractor = Extractor::new(&plan.paths, true);
    let mut filled = vec![false; plan.classes.len()];
    let mut unused = Vec::new();
    for (number, (entry, &fills)) in grammar.entries.iter().zip(entry_fills).enumerate() {
        unifier.clear();
        let Some(sign) = unifier
            .fresh(entry.ty)
            .filter(|&sign| unifier.describe(sign, &entry.description).is_ok())
        else {
            continue;
        };
        let vector = extractor.extract(unifier, Side::Edge, sign);
        let entry_alone = unifier.checkpoint();
        let mut fits = |(graph, root): (&Vec<u32>, usize)| {
            unifier.restore(&entry_alone);
            unifier.load(graph).is_some_and(|first| unifier.unify(first.root(root), sign))
        };
        let mut is_used = false;
        for class in plan.fills[fills].iter().map(|&class| class.index()) {
            let is_news = !is_used || !filled[class];
            if is_news
                && !plan.signatures.raw[class].clashes(&vector)
                && examples[class].is_some_and(&mut fits)
            {
                (filled[class], is_used) = (true, true);
            }
        }
        let accepts = |root: &Root| {
            unifier.restore(&entry_alone);
            root.default && root.accepts(unifier, sign)
        };
        if !is_used && !plan.roots.iter().any(accepts) {
            unused.push(number);
        }
    }
    (filled, unused)
}

/// The rules with a daughter that no entry, and no rule that can apply, can fill.
fn dead_rules(grammar: &CheckedGrammar, plan: &Plan, mut filled: Vec<bool>) -> Vec<Diagnostic> {
    let mut waiting: Vec<_> = plan.rules.iter_enumerated().collect();
    loop {
        let can_apply =
            |(_, rule): &(RuleId, &Rule)| rule.daughters.iter().all(|&class| filled[class.index()]);
        let (ready, rest): (Vec<_>, _) = waiting.into_iter().partition(can_apply);
        waiting = rest;
        if ready.is_empty() {
            break;
        }
        let classes = ready.into_iter().flat_map(|(_, rule)| &plan.fills[rule.fills]);
        classes.for_each(|&class| filled[class.index()] = true);
    }
    let warning = |(number, rule): (RuleId, &Rule)| {
        let source = grammar.rules.get(number)?;
        let daughter = match (source.arity, filled[rule.daughters[0].index()]) {
            (1, _) => "its daughter",
            (_, true) => "its last daughter",
            (2, false) => "its first daughter",
            _ => "one of its first daughters",
        };
        let warning =
            Diagnostic::warning(Code::DeadRule, format!("rule `{}` can never apply", rule.name));
        Some(
            warning
                .at(source.span, format!("no entry, and no rule that can apply, fits {daughter}")),
        )
    };
    waiting.into_iter().filter_map(warning).collect()
}

/// Whether a longer chain of a unary rule asks no more of the bottom daughter than a shorter one.
/// A rule that uses something up, as one that drops a complement does, asks for ever more.
fn feeds_itself(unifier: &mut Unifier<'_>, plan: &Plan, rule: &Rule) -> bool {
    let mut demand = |length: usize| {
        unifier.clear();
        let mut mother = unifier.load(&rule.full.graph)?;
        let bottom = mother.root(1);
        for _ in 1..length {
            let above = unifier.load(&rule.full.graph)?;
            if !unifier.unify(above.root(1), mother) {
                return None;
            }
            mother = above;
        }
        if !unifier.acyclic(&[mother, bottom]) {
            return None;
        }
        unifier.canonical(
            &[bottom],
            Copying { restrictor: &plan.restrictor.raw, deep: true, ..Copying::default() },
        )
    };
    rule.kind != RuleKind::Partial && demand(8).is_some_and(|long| demand(4) == Some(long))
}

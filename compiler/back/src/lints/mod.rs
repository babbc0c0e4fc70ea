//! Warnings about what loads but cannot work. Each is given only where it is certain.

mod loops;

use grammarc_core::filter::{Extractor, Side};
use grammarc_core::id::RuleId;
use grammarc_core::plan::{Plan, Root, Rule};
use grammarc_front::diagnostics::{Code, Diagnostic};
use grammarc_front::grammar::CheckedGrammar;
use grammarc_front::source::Sources;
use rustc_hash::FxHashSet;

use crate::plan::Planned;

/// The most warnings of one kind. One mistake in a type can be inherited by a thousand entries.
const MAX_EACH: usize = 20;

/// Adds the warnings.
pub fn run(
    grammar: &mut CheckedGrammar,
    planned: &Planned,
    sources: &Sources,
    diagnostics: &mut Vec<Diagnostic>,
) {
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
    add(loops::endless_rules(grammar, &planned.plan), diagnostics);
    add(loops::self_feeding_rules(grammar, &planned.plan), diagnostics);
    add(unused_rule_types(grammar, sources), diagnostics);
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
fn fill_with_entries(grammar: &mut CheckedGrammar, planned: &Planned) -> (Vec<bool>, Vec<usize>) {
    let Planned { plan, entry_fills, .. } = planned;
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
                filled[class] = true;
                is_used = true;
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

/// The types with daughters that have neither subtypes nor instances.
fn unused_rule_types(grammar: &CheckedGrammar, sources: &Sources) -> Vec<Diagnostic> {
    let CheckedGrammar { unifier, catalogue, .. } = grammar;
    let Some(daughter) = catalogue.layout.daughter(0) else { return Vec::new() };
    let mut is_used = vec![false; catalogue.types.len()];
    let named =
        catalogue.instances.iter().flat_map(|it| &it.texts).flat_map(|text| &text.supertypes);
    for ty in named.map(|pair| pair.0) {
        if let Some(is_used) = is_used.get_mut(ty.index()) {
            *is_used = true;
        }
    }
    let has_daughter = |ty| unifier.type_below(ty, &daughter).is_some();
    // Some grammars give their words daughters too. A type below one that does so counts only if it
    // is also below one that has rules and no entries.
    let entry_types: FxHashSet<_> = grammar.entries.iter().map(|entry| entry.ty).collect();
    let rule_types: FxHashSet<_> =
        grammar.rules.iter().filter_map(|rule| unifier.type_in(&rule.graph, &[])).collect();
    let mut below_words = vec![false; catalogue.types.len()];
    let mut below_rules = vec![false; catalogue.types.len()];
    let mut warnings = Vec::new();
    for (ty, written) in unifier.types.tables.all().zip(&catalogue.types) {
        if !has_daughter(ty) {
            continue;
        }
        let subtypes = unifier.types.tables.subtypes(ty);
        let has_any = |types: &FxHashSet<_>| subtypes.iter().any(|below| types.contains(below));
        let inherits = |marks: &[bool]| written.parents.iter().any(|parent| marks[parent.index()]);
        below_words[ty.index()] = inherits(&below_words) || has_any(&entry_types);
        below_rules[ty.index()] =
            inherits(&below_rules) || has_any(&rule_types) && !has_any(&entry_types);
        if let Some(span) = written.span()
            && !is_used[ty.index()]
            && !has_any(&rule_types)
            && !has_any(&entry_types)
            && (below_rules[ty.index()] || !below_words[ty.index()])
            && subtypes.len() == 1
            && !sources.path(span.file).ends_with("matrix.tdl")
        {
            let message = format!("no rule has the type `{}`", unifier.types.text(ty));
            warnings.push(Diagnostic::warning(Code::UnusedRuleType, message).at(span, "a type alone never applies")
                .hint("define an instance of it among the rules or the lexical rules, or remove it"));
        }
    }
    warnings.sort_by_key(Diagnostic::span);
    warnings
}

//! The passes that turn a grammar into a plan. Each adds to it, in this order.

mod binarise;
mod classes;
mod corefs;
mod groups;
mod matchers;
mod prediction;
mod probes;
mod restrict;
mod rule_filter;
mod samples;
mod view;

use grammarc_runtime::plan::{Pass, Passes, Plan};

use crate::grammar::Grammar;

/// A plan, with what the image needs besides.
pub struct Planned {
    /// The plan.
    pub plan: Plan,
    /// For each entry, its list of the rule filter.
    pub entry_feeds: Vec<u32>,
}

/// Plans a grammar. `forced` overrides the planner's own choice of passes; later items win.
pub fn plan(grammar: &mut Grammar, forced: &[(Pass, bool)]) -> Planned {
    let mut passes = Passes::default();
    Pass::ALL.iter().for_each(|&pass| passes.set(pass, true));
    forced.iter().for_each(|&(pass, on)| passes.set(pass, on));
    let mut plan = Plan {
        passes,
        roots: grammar.roots.clone(),
        exact: grammar.exact,
        cycles: grammar.cycles,
        relations: grammar.relations.clone(),
        ..Plan::default()
    };

    // No rule has more than two daughters.
    let after_partial = binarise::run(grammar, &mut plan);
    // Every daughter is in a class.
    let daughters = classes::run(&mut grammar.unifier, &mut plan, &after_partial);
    // Every mother and entry has the list of classes that it can fill.
    let entry_feeds = rule_filter::run(grammar, &mut plan, &daughters);
    // The rules that build the chart have their restricted forms.
    restrict::run(grammar, &mut plan);
    // Failures have been seen, on structures that the grammar really builds.
    let samples = samples::run(grammar, &plan, &entry_feeds);
    // The vector's bits have their meanings, and the classes their signatures.
    probes::run(grammar, &mut plan, &samples, &daughters);
    // Daughters that gain from it check across their coreferences.
    let insisted = forced.contains(&(Pass::CorefCheck, true));
    corefs::run(&mut grammar.unifier, &mut plan, &samples, &daughters, insisted);
    // Every rule knows what a demand on its mother means for its daughters.
    prediction::run(grammar, &mut plan, &after_partial);
    // Every binary rule has a key daughter, and is in a group.
    groups::run(&mut grammar.unifier, &mut plan, &samples.fit_rates);
    // Every daughter of every template has a program.
    matchers::run(&grammar.unifier, &mut plan);

    Planned { plan, entry_feeds }
}

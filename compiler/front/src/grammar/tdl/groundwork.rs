//! Checks rules and entries again, on types that have been expanded before.

use super::{TdlContext, goals, instances, ranking_model, signs};
use crate::diagnostics::{Code, Diagnostic};
use crate::expand::Expander;
use crate::load::WrittenGrammar;
use crate::source::Sources;

/// What an edit to rules and entries leaves as it is.
pub(crate) struct Groundwork {
    /// With no disjunctions of rules or entries.
    pub expander: Expander,
    pub(super) type_faults: Vec<Diagnostic>,
    /// Those of the start symbols, and of the stages around the parser's core.
    pub(super) stage_faults: Vec<Diagnostic>,
    pub(super) model_faults: Vec<Diagnostic>,
    /// The names that the model was held against.
    pub(super) rule_names: Vec<String>,
}

impl Groundwork {
    /// Gives the diagnostics that [`expand`](super::expand) would, for a grammar that differs only
    /// in its rules, entries and letter sets. Fails if those change the types after all.
    pub fn check(
        &mut self,
        loaded: &WrittenGrammar,
        sources: &mut Sources,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Option<()> {
        let instances = instances::resolve(&loaded.tdl, diagnostics);
        let of_types = self.type_faults.iter().filter(|said| said.code() != Code::StrayFeature);
        diagnostics.extend(of_types.cloned());
        self.expander.find_strays_again(&instances::signs(&instances), diagnostics)?;

        let disjunctions = self.expander.disjunctions.clone();
        let mut cx = TdlContext::new(loaded, &instances, &mut self.expander, sources, diagnostics);
        signs::expand(&mut cx, |_, _| {});
        cx.diagnostics.extend(self.stage_faults.iter().cloned());
        let rule_names = cx.rule_names();
        if rule_names == self.rule_names {
            cx.diagnostics.extend(self.model_faults.iter().cloned());
        } else {
            let before = cx.diagnostics.len();
            ranking_model(&mut cx);
            self.model_faults = cx.diagnostics[before..].to_vec();
            self.rule_names = rule_names;
        }
        goals::relations(&mut cx);

        self.expander.disjunctions = disjunctions;
        self.expander.described.clear();
        self.expander.unifier.fault = None;
        Some(())
    }
}

//! Moving a reading from one borrow of its grammar to another, so that it can own the grammar.

use grammarc_core::id::RuleId;
use grammarc_core::plan::Plan;

use super::derivation::DerivationNode;
use super::{Derivation, Reading};
use crate::base::names::Names;

impl Reading<'_> {
    /// The same without its MRS, with each name looked up again in the same grammar.
    pub(crate) fn rebind<'g>(self, names: &'g Names, plan: &'g Plan) -> Reading<'g> {
        let rebind = |DerivationNode { name, rule, ty, start, end, size, score, leaf, label }| {
            let name = match rule {
                Some(rule) => &plan.rules[RuleId(rule.0)].name,
                None => names.entry_named(name).map_or("", |entry| names.entry(entry)),
            };
            DerivationNode { name, rule, ty, start, end, size, score, leaf, label }
        };
        let nodes = self.derivation.nodes.into_iter().map(rebind).collect();
        let root = plan.roots.iter().find(|root| root.name == self.root);
        Reading {
            derivation: Derivation { names, nodes, line: self.derivation.line },
            mrs: None,
            graph: self.graph.map(|graph| graph.rebind(names)),
            score: self.score,
            root: root.map_or("", |root| &root.name),
        }
    }
}

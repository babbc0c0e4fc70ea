//! Parting what a rule matches from what it overwrites.
//!
//! The types that an instance writes inside its `OUTPUT` take no part in matching. That is how a
//! rule can turn `TENSE past` into `TENSE pres` on one variable.

use grammarc_core::graph::{Node, Step};
use grammarc_core::id::{Feature, Type};

use super::RewritePaths;
use crate::grammar::tdl::TdlContext;
use crate::syntax::ast::Definition;

/// A rule in the side table.
pub(super) struct ExpandedRewrite {
    pub root: Node,
    /// The types that were held back, each with its path.
    pub overwrites: Vec<(Vec<Feature>, Type)>,
    /// The paths of the predications that are marked as copies.
    pub copies: Vec<Vec<Feature>>,
    /// The paths that the instance itself writes in its output.
    pub written: Vec<Vec<Feature>>,
}

impl RewritePaths {
    /// Whether a path leads to or into a predicate or a variable of the output.
    fn is_output_value(&self, path: &[Feature]) -> bool {
        let Some(inside) = path.strip_prefix(&[self.output]) else { return false };
        let item = inside.iter().position(|&feature| feature == self.first);
        item.is_some_and(|item| item + 1 < inside.len())
            || inside.starts_with(&self.top)
            || inside.starts_with(&self.index)
    }
}

pub(super) fn expand(
    cx: &mut TdlContext<'_>,
    paths: &RewritePaths,
    definition: &Definition,
) -> Option<ExpandedRewrite> {
    let mut description = cx.expander.description(definition, cx.diagnostics)?;
    cx.refuse_goals(&description);
    let mut copies = Vec::new();
    let mut written = Vec::new();
    let mut path = Vec::new();
    let mut overwrites = Vec::new();
    let null = cx.null_type();
    for word in &mut description.steps {
        match Step::decode(*word) {
            Step::Enter(feature) => {
                path.push(feature);
                if paths.is_output_value(&path) {
                    written.push(path.clone());
                }
            }
            Step::Leave => _ = path.pop(),
            Step::Type(ty) if Some(ty) == paths.copy && path.first() == Some(&paths.output) => {
                copies.push(path.clone());
                *word = Step::Type(Type::TOP).encode();
            }
            Step::Type(ty) if paths.is_output_value(&path) => {
                overwrites.push((path.clone(), ty));
                *word = Step::Type(Type::TOP).encode();
            }
            // So the rule's type can add predications after those that the instance lists.
            Step::Type(ty) if Some(ty) == null && path.first() == Some(&paths.output) => {
                *word = Step::Type(Type::TOP).encode();
            }
            Step::Goal(_) => return None,
            Step::Type(_) | Step::Tag(_) => {}
        }
    }
    let root = cx.expander.describe(&definition.name, &description, cx.diagnostics)?;
    if cx.rests_on_fault(root) {
        return None;
    }
    Some(ExpandedRewrite { root, overwrites, copies, written })
}

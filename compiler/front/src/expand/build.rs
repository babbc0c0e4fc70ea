//! Runs definitions in the unifier.

use grammarc_core::graph::{Copying, Node, Unifier};
use grammarc_core::id::Type;

use super::description::Description;

/// Where the expansion of a definition failed.
#[derive(Clone, Copy)]
pub(super) enum ExpansionFailure {
    /// In unifying the constraint of the supertype at this index with those before it.
    Parent(usize),
    /// At this step, counting through all its descriptions.
    Step(usize),
    /// The result is cyclic.
    Cycle,
}

pub(super) fn blank(unifier: &mut Unifier<'_>, ty: Type) -> Option<Node> {
    unifier.assemble(ty, &vec![None; unifier.types.features(ty).len()])
}

/// Starts afresh with a node of a type that has only the constraints of some supertypes.
pub(super) fn inherit(
    unifier: &mut Unifier<'_>,
    ty: Type,
    parents: &[Type],
) -> Result<Node, ExpansionFailure> {
    unifier.clear();
    let root = blank(unifier, ty).ok_or(ExpansionFailure::Cycle)?;
    for (index, &parent) in parents.iter().enumerate() {
        if !unifier.types.features(parent).is_empty() {
            let constraint = unifier.types.constraint(parent).to_vec();
            let inherited =
                unifier.load(&constraint).is_some_and(|other| unifier.unify(root, other));
            if !inherited {
                return Err(ExpansionFailure::Parent(index));
            }
        }
    }
    Ok(root)
}

/// Starts afresh with a node of a type that has its supertypes' constraints, and not its own.
pub fn inherited(unifier: &mut Unifier<'_>, ty: Type, parents: &[Type]) -> Option<Node> {
    inherit(unifier, ty, parents).ok()
}

/// The constraint of a type.
pub(super) fn build(
    unifier: &mut Unifier<'_>,
    ty: Type,
    parents: &[Type],
    descriptions: &[Description],
) -> Result<Vec<u32>, ExpansionFailure> {
    let root = inherit(unifier, ty, parents)?;
    let mut before = 0;
    for description in descriptions {
        unifier
            .describe(root, &description.steps)
            .map_err(|step| ExpansionFailure::Step(before + step))?;
        before += description.steps.len();
    }
    unifier.canonical(&[root], Copying::default()).ok_or(ExpansionFailure::Cycle)
}

/// Starts afresh with the structure of an instance.
pub(super) fn instance(
    unifier: &mut Unifier<'_>,
    description: &Description,
) -> Result<Node, ExpansionFailure> {
    unifier.clear();
    let root = unifier.fresh(Type::TOP).ok_or(ExpansionFailure::Cycle)?;
    unifier.describe(root, &description.steps).map_err(ExpansionFailure::Step)?;
    if unifier.acyclic(&[root]) { Ok(root) } else { Err(ExpansionFailure::Cycle) }
}

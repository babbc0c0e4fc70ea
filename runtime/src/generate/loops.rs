//! Rules that could apply without end, as when a word without predications can be stacked on itself.
//!
//! As in ACE, a rule does not apply where it would give again what it has already given further down
//! in the same sign. That keeps one sentence of each endless family.

use grammarc_core::engine::Engine;
use grammarc_core::graph::{Copying, Stored};

use super::Knowledge;

/// Whether two signs are equivalent but for what grows with each rule, such as the orthography.
/// Clears the side table.
pub(super) fn are_alike(
    engine: &mut Engine<'_>,
    knowledge: &Knowledge<'_>,
    one: Stored,
    other: Stored,
) -> bool {
    let restrictor = knowledge.loop_restrictor;
    let how = Copying { restrictor, deep: true, plain_atoms: true, ..engine.copying() };
    let [Some(one), Some(other)] = [one, other].map(|graph| {
        engine.unifier.clear();
        engine.load(graph).and_then(|sign| engine.save(sign, how))
    }) else {
        return false;
    };
    let are_alike = engine.subsumes(one, other) && engine.subsumes(other, one);
    engine.store.discard(one);
    are_alike
}

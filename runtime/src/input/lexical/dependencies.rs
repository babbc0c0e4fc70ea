//! Chart dependencies: lexemes that are of no use unless another word is present.

use grammarc_core::engine::Engine;
use grammarc_core::id::{Feature, Type};

use super::Lexeme;
use crate::input::stencil::PathValues;

/// Removes each lexeme that selects for something that no lexeme provides, and returns those.
pub(super) fn reduce(
    engine: &Engine<'_>,
    dependencies: &[(Vec<Feature>, Vec<Feature>)],
    values: &mut PathValues,
    lexemes: &mut [Lexeme],
) -> Vec<usize> {
    values.start();
    let mut live = Vec::new();
    for (index, lexeme) in lexemes.iter().enumerate() {
        if lexeme.live {
            let graph = lexeme.stencilled();
            live.push((index, graph, values.row(graph, 2 * dependencies.len())));
        }
    }
    let mut unmet = Vec::new();
    let mut provided = Vec::new();
    for (number, (needs, provides)) in (0..).step_by(2).zip(dependencies) {
        let mut found = |side, path, (_, graph, row)| {
            values.get(engine, graph, row + number + side, path).some()
        };
        let needed = live.iter().filter_map(|&it| Some((it.0, found(0, needs, it)?)));
        let needed: Vec<_> = needed.collect();
        provided.clear();
        for &lexeme in live.iter().filter(|_| !needed.is_empty()) {
            provided.extend(found(1, provides, lexeme).filter(|value| !provided.contains(value)));
        }
        let types = &engine.unifier.types;
        let is_met = |need| provided.iter().any(|&ty| types.glb(ty, need) != Type::NONE);
        unmet.extend(needed.into_iter().filter(|it| !is_met(it.1)).map(|it| it.0));
    }
    unmet.iter().for_each(|&index| lexemes[index].live = false);
    unmet
}

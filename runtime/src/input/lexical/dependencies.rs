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
            let graph = lexeme.structure;
            live.push((index, graph, values.row(graph, 2 * dependencies.len())));
        }
    }
    let mut unmet = Vec::new();
    let mut verdicts = Vec::new();
    for (number, (needs, provides)) in (0..).step_by(2).zip(dependencies) {
        let mut found = |side, path, (_, graph, row)| {
            values.get(engine, graph, row + number + side, path).some()
        };
        verdicts.clear();
        for &lexeme in &live {
            let Some(need) = found(0, needs, lexeme) else { continue };
            let known = verdicts.iter().find(|(ty, _)| *ty == need).map(|&(_, is_met)| is_met);
            let is_met = known.unwrap_or_else(|| {
                let meets = |ty| engine.unifier.types.glb(ty, need) != Type::NONE;
                let is_met = live.iter().any(|&other| found(1, provides, other).is_some_and(meets));
                verdicts.push((need, is_met));
                is_met
            });
            unmet.extend((!is_met).then_some(lexeme.0));
        }
    }
    unmet.iter().for_each(|&index| lexemes[index].live = false);
    unmet
}

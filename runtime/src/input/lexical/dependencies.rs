//! Chart dependencies: lexemes that are of no use unless another word is present.

use grammarc_core::engine::Engine;
use grammarc_core::id::{Feature, Type};
use grammarc_core::sort;

use super::Lexeme;

/// Removes each lexeme that selects for something that no lexeme provides, and returns those.
pub(crate) fn reduce(
    engine: &Engine<'_>,
    dependencies: &[(Vec<Feature>, Vec<Feature>)],
    lexemes: &mut [Lexeme],
) -> Vec<usize> {
    let unifier = &engine.unifier;
    let value = |lexeme: &Lexeme, path| unifier.type_in(engine.store.get(lexeme.graph), path);
    let mut unmet = Vec::new();
    for (needs, provides) in dependencies {
        let live = || lexemes.iter().enumerate().filter(|(_, lexeme)| lexeme.live);
        let mut provided: Vec<_> =
            live().filter_map(|(_, lexeme)| value(lexeme, provides)).collect();
        sort::by_key(&mut provided, |&value| value);
        provided.dedup();
        let met = |need| provided.iter().any(|&ty| unifier.types.glb(ty, need) != Type::NONE);
        let lacking =
            live().filter(|(_, lexeme)| value(lexeme, needs).is_some_and(|need| !met(need)));
        unmet.extend(lacking.map(|(index, _)| index));
    }
    unmet.iter().for_each(|&index| lexemes[index].live = false);
    unmet
}

//! The `patterns` section: the entries whose spelling is a pattern.

use super::{Bounds, Check};
use crate::base::container::layout;
use crate::input::lexical::{Automaton, AutomatonState, PatternEntry, WordPattern};

layout! {
    struct PatternEntry { entry, words, binds_atoms }
    struct WordPattern { source, example, automaton, place }
    struct Automaton { classes, states, start }
}

layout! {
    enum AutomatonState {
        Read { class, next } = 0,
        Fork { first, second } = 1,
        Open { next } = 2,
        Close { next } = 3,
        Accept = 4,
    }
}

impl Check for Vec<PatternEntry> {
    fn is_sound(&self, bounds: &Bounds) -> bool {
        self.iter().all(|PatternEntry { entry, words, .. }| {
            entry.0 < bounds.entries
                && !words.is_empty()
                && words.iter().all(|word| is_closed(&word.automaton))
        })
    }
}

/// Whether every number in an automaton is that of one of its states or classes.
fn is_closed(automaton: &Automaton) -> bool {
    let is_state = |state: u32| (state as usize) < automaton.states.len();
    is_state(automaton.start)
        && automaton.states.iter().all(|state| match *state {
            AutomatonState::Read { class, next } => {
                (class as usize) < automaton.classes.len() && is_state(next)
            }
            AutomatonState::Fork { first, second } => is_state(first) && is_state(second),
            AutomatonState::Open { next } | AutomatonState::Close { next } => is_state(next),
            AutomatonState::Accept => true,
        })
}

//! What matches a pattern entry's regular expression: a nondeterministic automaton.
//!
//! The compiler makes it, so a program links neither a regex parser nor Unicode's tables. All its
//! paths are followed at once (Pike's method), which takes time in proportion to the text.

use std::ops::Range;

/// A state, with the numbers of those that follow it.
#[derive(Clone, Copy, Debug)]
#[expect(missing_docs, reason = "the fields are numbers of states and classes")]
pub enum AutomatonState {
    /// Reads a character of a class.
    Read { class: u32, next: u32 },
    /// Goes both ways. If both match, the first says what the group holds.
    Fork { first: u32, second: u32 },
    /// The group starts here.
    Open { next: u32 },
    /// The group ends here.
    Close { next: u32 },
    /// What has been read is a match.
    Accept,
}

/// A compiled regular expression with at most one group.
#[derive(Clone, Debug, Default)]
pub struct Automaton {
    /// Sets of characters, each as sorted and inclusive ranges.
    pub classes: Vec<Vec<(char, char)>>,
    /// The states.
    pub states: Vec<AutomatonState>,
    /// The number of the first.
    pub start: u32,
}

impl Automaton {
    /// Whether it matches all of a text.
    pub fn matches(&self, text: &str) -> bool {
        self.scan(text).bound().is_some()
    }

    /// Whether some match starts with a text.
    pub fn can_continue(&self, text: &str) -> bool {
        self.scan(text).is_alive()
    }

    pub(super) fn has_group(&self) -> bool {
        self.states.iter().any(|state| matches!(state, AutomatonState::Open { .. }))
    }

    pub(super) fn scan(&self, text: &str) -> AutomatonScan<'_> {
        let mut scan = AutomatonScan { automaton: self, text: String::new(), threads: Vec::new() };
        scan.settle(&mut vec![Thread { state: self.start, group: 0..0 }]);
        scan.read(text);
        scan
    }
}

/// One path through the automaton.
#[derive(Clone)]
struct Thread {
    state: u32,
    /// In bytes.
    group: Range<usize>,
}

/// An automaton that has read some text.
#[derive(Clone)]
pub(super) struct AutomatonScan<'a> {
    automaton: &'a Automaton,
    text: String,
    /// Those that read or accept, the preferred first.
    threads: Vec<Thread>,
}

impl AutomatonScan<'_> {
    pub fn is_alive(&self) -> bool {
        !self.threads.is_empty()
    }

    pub fn read(&mut self, text: &str) {
        let Automaton { classes, states, .. } = self.automaton;
        let mut moved = Vec::new();
        for character in text.chars() {
            if !self.is_alive() {
                return;
            }
            self.text.push(character);
            for Thread { state, group } in self.threads.drain(..).rev() {
                if let AutomatonState::Read { class, next } = states[state as usize] {
                    let ranges = &classes[class as usize];
                    let found = ranges.get(ranges.partition_point(|range| range.1 < character));
                    if found.is_some_and(|range| range.0 <= character) {
                        moved.push(Thread { state: next, group });
                    }
                }
            }
            self.settle(&mut moved);
        }
    }

    /// Takes the threads on a stack through the states that read nothing.
    fn settle(&mut self, stack: &mut Vec<Thread>) {
        let states = &self.automaton.states;
        let mut seen = vec![false; states.len()];
        let here = self.text.len();
        while let Some(Thread { state, group }) = stack.pop() {
            if std::mem::replace(&mut seen[state as usize], true) {
                continue;
            }
            match states[state as usize] {
                AutomatonState::Fork { first, second } => {
                    stack.push(Thread { state: second, group: group.clone() });
                    stack.push(Thread { state: first, group });
                }
                AutomatonState::Open { next } => {
                    stack.push(Thread { state: next, group: here..here });
                }
                AutomatonState::Close { next } => {
                    stack.push(Thread { state: next, group: group.start..here });
                }
                AutomatonState::Read { .. } | AutomatonState::Accept => {
                    self.threads.push(Thread { state, group });
                }
            }
        }
    }

    /// If the text is a match: what the group holds, or without a group all of it.
    pub fn bound(&self) -> Option<&str> {
        let states = &self.automaton.states;
        let accepts =
            |thread: &&Thread| matches!(states[thread.state as usize], AutomatonState::Accept);
        let group = self.threads.iter().find(accepts)?.group.clone();
        Some(if self.automaton.has_group() { &self.text[group] } else { &self.text })
    }
}

//! From a pattern in an entry to the automaton that matches it, by Thompson's construction.

use std::collections::VecDeque;

use grammarc_core::id::Feature;
use grammarc_runtime::input::lexical::{Automaton, AutomatonState, WordPattern};
use regex_syntax::hir::{Class, Hir, HirKind, Repetition};

use crate::diagnostics::{Code, Diagnostic};
use crate::syntax::ast::Name;

/// The runtime's work for each character of the input grows with the states.
const MAX_STATES: usize = 2_000;

/// A pattern, written from `^` to `$`, whose text goes to `place`.
pub(super) fn compile(regex: &Name, place: Vec<Feature>) -> Result<WordPattern, Diagnostic> {
    let inside = &regex.text[1..regex.text.len() - 1];
    build(inside, &regex.text, place).map_err(|cause| {
        Diagnostic::error(Code::BadRegex, "this pattern cannot be used").at(regex.span, cause)
    })
}

/// A plain word that stands beside a pattern. It matches in either case.
pub(super) fn literal(word: &str) -> Option<WordPattern> {
    let pattern = build(&format!("(?i){}", regex_syntax::escape(word)), word, Vec::new()).ok()?;
    Some(WordPattern { example: word.to_owned(), ..pattern })
}

fn build(regex: &str, source: &str, place: Vec<Feature>) -> Result<WordPattern, String> {
    let tree = regex_syntax::parse(regex).map_err(|error| match error {
        regex_syntax::Error::Parse(error) => error.kind().to_string(),
        regex_syntax::Error::Translate(error) => error.kind().to_string(),
        other => other.to_string(),
    })?;
    if tree.properties().explicit_captures_len() > 1 {
        return Err("only one group can be bound; write the others as `(?:...)`".to_owned());
    }
    let mut builder = AutomatonBuilder::default();
    let accept = builder.push(AutomatonState::Accept)?;
    builder.automaton.start = builder.add(&tree, accept)?;
    let automaton = builder.automaton;
    let example = example(&automaton).ok_or("it matches no word")?;
    Ok(WordPattern { source: source.to_owned(), example, automaton, place })
}

/// Builds from right to left: each part is given the state that follows it, and gives its first.
#[derive(Default)]
struct AutomatonBuilder {
    automaton: Automaton,
}

impl AutomatonBuilder {
    fn push(&mut self, state: AutomatonState) -> Result<u32, String> {
        let states = &mut self.automaton.states;
        if states.len() >= MAX_STATES {
            return Err(format!(
                "it needs more than {MAX_STATES} states; use `+` for a large count"
            ));
        }
        states.push(state);
        Ok(states.len() as u32 - 1)
    }

    fn read(&mut self, ranges: Vec<(char, char)>, next: u32) -> Result<u32, String> {
        let classes = &mut self.automaton.classes;
        let class = classes.iter().position(|known| *known == ranges).unwrap_or_else(|| {
            classes.push(ranges);
            classes.len() - 1
        });
        self.push(AutomatonState::Read { class: class as u32, next })
    }

    fn add(&mut self, tree: &Hir, next: u32) -> Result<u32, String> {
        match tree.kind() {
            HirKind::Empty => Ok(next),
            HirKind::Literal(literal) => String::from_utf8_lossy(&literal.0)
                .chars()
                .try_rfold(next, |next, letter| self.read(vec![(letter, letter)], next)),
            HirKind::Class(Class::Unicode(class)) => {
                self.read(class.iter().map(|range| (range.start(), range.end())).collect(), next)
            }
            HirKind::Class(Class::Bytes(class)) => {
                let ranges = class.iter().map(|range| (range.start().into(), range.end().into()));
                self.read(ranges.collect(), next)
            }
            HirKind::Look(_) => {
                Err("it always matches whole words, and can have no `^` or `\\b` inside".to_owned())
            }
            HirKind::Repetition(repetition) => self.repeat(repetition, next),
            HirKind::Capture(group) => {
                let close = self.push(AutomatonState::Close { next })?;
                let next = self.add(&group.sub, close)?;
                self.push(AutomatonState::Open { next })
            }
            HirKind::Concat(parts) => {
                parts.iter().try_rfold(next, |next, part| self.add(part, next))
            }
            HirKind::Alternation(choices) => {
                let mut start = None;
                for choice in choices.iter().rev() {
                    let first = self.add(choice, next)?;
                    start = Some(match start {
                        Some(second) => self.push(AutomatonState::Fork { first, second })?,
                        None => first,
                    });
                }
                Ok(start.unwrap_or(next))
            }
        }
    }

    fn repeat(&mut self, repetition: &Repetition, next: u32) -> Result<u32, String> {
        let fork = |again| match repetition.greedy {
            true => AutomatonState::Fork { first: again, second: next },
            false => AutomatonState::Fork { first: next, second: again },
        };
        let mut start = next;
        match repetition.max {
            Some(max) => {
                for _ in repetition.min..max {
                    let again = self.add(&repetition.sub, start)?;
                    start = self.push(fork(again))?;
                }
            }
            None => {
                start = self.push(fork(next))?;
                let again = self.add(&repetition.sub, start)?;
                self.automaton.states[start as usize] = fork(again);
            }
        }
        (0..repetition.min).try_fold(start, |next, _| self.add(&repetition.sub, next))
    }
}

/// A shortest match that is not empty, in characters that are easy to read.
fn example(automaton: &Automaton) -> Option<String> {
    let mut queue = VecDeque::from([(automaton.start, String::new())]);
    let mut seen = vec![[false; 2]; automaton.states.len()];
    while let Some((state, text)) = queue.pop_front() {
        if std::mem::replace(&mut seen[state as usize][usize::from(text.is_empty())], true) {
            continue;
        }
        match automaton.states[state as usize] {
            AutomatonState::Accept if text.is_empty() => {}
            AutomatonState::Accept => return Some(text),
            AutomatonState::Open { next } | AutomatonState::Close { next } => {
                queue.push_front((next, text));
            }
            AutomatonState::Fork { first, second } => {
                queue.push_front((second, text.clone()));
                queue.push_front((first, text));
            }
            AutomatonState::Read { class, next } => {
                let ranges = &automaton.classes[class as usize];
                let has = |c: &char| ranges.iter().any(|range| (range.0..=range.1).contains(c));
                let mut readable = ('a'..='z').chain('1'..='9').chain('!'..='~').chain([' ']);
                let letter = readable.find(has).or(ranges.first().map(|range| range.0));
                queue.extend(letter.map(|letter| (next, format!("{text}{letter}"))));
            }
        }
    }
    None
}

//! Watching an engine at work. The compiler learns its filters this way.

use std::any::Any;

use super::Engine;
use crate::budget::Counters;
use crate::graph::{Node, Stored};
use crate::id::{ClassId, RuleId};
use crate::plan::{Group, Template};

/// What became of two structures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    /// A daughter, as far as its rule was matched, unified with an edge.
    Unified,
    /// It did not.
    Clashed,
    /// A mother turned out not to be subsumed by an edge.
    NotSubsumed,
}

/// Sees what gets past the filters. Without one, an engine pays a branch that is never taken.
pub trait Observer: Any + Send + Sync {
    /// Whether to go to the trouble of copying this event's structures.
    fn wants(&self, event: Event, counters: &Counters) -> bool;

    /// The daughter or mother, and the edge. They refer to the engine's own shared trees.
    fn record(&mut self, event: Event, structure: Vec<u32>, edge: &[u32]);

    /// A rule of the chart has taken a daughter.
    fn applied(&mut self, _rule: RuleId, _daughter: &[u32]) {}

    /// An edge has got past the filters of a class.
    fn admitted(&mut self, _class: ClassId) {}

    /// Whether the engine should stop, as if its time were up.
    fn has_enough(&self, _counters: &Counters) -> bool {
        false
    }
}

impl Engine<'_> {
    /// Has an observer see all that follows.
    pub fn watch(&mut self, observer: impl Observer) {
        self.observer = Some(Box::new(observer));
    }

    /// Takes the observer back, if it has this type.
    pub fn unwatch<T: Observer>(&mut self) -> Option<T> {
        let observer: Box<dyn Any> = self.observer.take()?;
        observer.downcast().ok().map(|observer| *observer)
    }

    #[inline]
    pub(crate) fn observe_admitted(&mut self, classes: &[ClassId]) {
        if let Some(observer) = &mut self.observer {
            classes.iter().for_each(|&class| observer.admitted(class));
        }
    }

    #[cold]
    pub(super) fn observe_applied(&mut self, rule: RuleId, daughters: &[Stored]) {
        if let Some(observer) = &mut self.observer {
            daughters.iter().for_each(|&edge| observer.applied(rule, self.store.get(edge)));
        }
    }

    /// Shows a structure of the side table, and leaves that as it was.
    #[cold]
    pub(super) fn observe(&mut self, event: Event, node: Node, edge: Stored) {
        let Some(observer) = &mut self.observer else { return };
        if observer.wants(event, &self.counters)
            && let Some(graph) = self.unifier.trial(|unifier| unifier.copy(&[node]))
        {
            observer.record(event, graph, self.store.get(edge));
        }
    }

    /// Shows the last daughter that a rule gets to, as it is once its key daughter has been filled.
    /// Returns whether that was wanted, and so has spoilt the side table.
    #[cold]
    pub(super) fn observe_rule(
        &mut self,
        rule: RuleId,
        template: &Template,
        daughters: &[Stored],
        unified: bool,
    ) -> bool {
        let event = if unified { Event::Unified } else { Event::Clashed };
        let is_wanted =
            self.observer.as_ref().is_some_and(|with| with.wants(event, &self.counters));
        if is_wanted && !daughters.is_empty() && self.begin(template).is_some() {
            let mut shown = 0;
            if daughters.len() == 2 {
                let has_rule = |group: &&Group| group.members.iter().any(|member| member.0 == rule);
                let key =
                    self.plan.groups.iter().find(has_rule).map_or(0, |group| group.key as usize);
                shown = 1 - key;
                if self.fill(key, daughters[key]).is_none() {
                    shown = key;
                    self.begin(template);
                }
            }
            self.observe(event, Node::at(1 + shown as u32), daughters[shown]);
        }
        is_wanted
    }
}

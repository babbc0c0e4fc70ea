//! Running the goals of the structure in the side table.
//!
//! A goal is a relation with an argument. An edge carries its open goals as further roots of its
//! graph, and each rule application tries them again. A goal that has one solution left is applied,
//! and one that has none fails the edge; so no result depends on the order of parsing.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::Engine;
use crate::budget::Halt;
use crate::graph::{Node, Stored, Unifier};
use crate::id::{Feature, Type};
use crate::plan::Root;
use crate::word::{Slot, Word};

/// What the relations that goals name allow.
pub trait Relations<'g> {
    /// Starts on a new sentence.
    fn start(&mut self);

    /// The solutions of the relation named by a string, for an argument. If they are `forced`,
    /// nothing more will be known of the argument.
    fn solutions(
        &mut self,
        unifier: &mut Unifier<'_>,
        relation: Type,
        argument: Node,
        forced: bool,
    ) -> Solutions<'g>;

    /// Closes the goals whose results nothing in a sign can come to see.
    fn drop_unused(&self, unifier: &mut Unifier<'_>, sign: Node);

    /// For a whole sign: gives a value to each variable that goals still wait for. Returns those
    /// goals, in the order in which to force them, and the variables.
    fn bind_unbound(&self, unifier: &mut Unifier<'_>) -> (Vec<Node>, Vec<Node>);

    /// What runs the goals.
    fn runner(&self) -> &'static GoalRunner {
        &GoalRunner {
            propagate: |engine| engine.propagate(),
            force: |engine, sign| engine.force(sign),
            branch: |engine, sign, stack| engine.choose(sign, stack),
            drop_detached: |unifier, sign| unifier.drop_detached_goals(sign),
        }
    }
}

/// The only ways into this module's code, so that a grammar with no goals does not link it.
pub struct GoalRunner {
    propagate: fn(&mut Engine<'_>) -> bool,
    force: fn(&mut Engine<'_>, Node) -> bool,
    branch: fn(&mut Engine<'_>, Node, &mut Vec<Stored>) -> Result<bool, Halt>,
    drop_detached: fn(&mut Unifier<'_>, Node),
}

/// The relations of a grammar that has no goals.
pub struct NoRelations;

impl<'g> Relations<'g> for NoRelations {
    fn start(&mut self) {}

    fn solutions(&mut self, _: &mut Unifier<'_>, _: Type, _: Node, _: bool) -> Solutions<'g> {
        Solutions::Decided(false)
    }

    fn drop_unused(&self, _: &mut Unifier<'_>, _: Node) {}

    fn bind_unbound(&self, _: &mut Unifier<'_>) -> (Vec<Node>, Vec<Node>) {
        Default::default()
    }

    fn runner(&self) -> &'static GoalRunner {
        &GoalRunner {
            propagate: |_| false,
            force: |_, _| false,
            branch: |_, _, _| Ok(false),
            drop_detached: |_, _| {},
        }
    }
}

/// Strings for some features, row after row.
pub type Rows = Arc<[Type]>;

/// The ways in which a goal might still be met.
pub enum Solutions<'g> {
    /// Too little of the argument is known to say.
    Unknown,
    /// By unifying with one of these.
    Graphs(&'g [Vec<u32>]),
    /// By having a row's strings at these features.
    Rows(&'g [Feature], Rows),
    /// By this part of it being this string.
    Value(Node, Type),
    /// It is met as it stands, or it cannot be.
    Decided(bool),
}

impl Solutions<'_> {
    fn count(&self) -> usize {
        match self {
            Self::Unknown => 0,
            Self::Graphs(graphs) => graphs.len(),
            Self::Rows(features, rows) => rows.len() / features.len().max(1),
            Self::Value(..) => 1,
            Self::Decided(holds) => usize::from(*holds),
        }
    }

    /// Unifies one of them into the argument.
    fn apply(&self, unifier: &mut Unifier<'_>, argument: Node, index: usize) -> bool {
        match self {
            Self::Graphs(graphs) => {
                unifier.load(&graphs[index]).is_some_and(|root| unifier.unify(argument, root))
            }
            Self::Rows(features, rows) => {
                let mut cells = features.iter().zip(&rows[index * features.len()..]);
                cells.all(|(&feature, &string)| {
                    unifier
                        .arc(argument, feature)
                        .is_some_and(|place| unifier.constrain(place, string))
                })
            }
            &Self::Value(place, string) => unifier.constrain(place, string),
            Self::Unknown | Self::Decided(_) => true,
        }
    }
}

impl Unifier<'_> {
    /// A goal's relation and argument, unless it has been met.
    pub fn goal(&mut self, goal: Node) -> Option<(Type, Node)> {
        let goal = self.spelled_out(goal)?;
        let key = self.value(goal, Slot(0));
        (key != Word::BLANK).then_some((Type(key.0), self.hold(goal.cell(Slot(1)))?))
    }

    /// Marks a goal as met. The mark is in the side table, so that a restored checkpoint undoes it.
    pub fn close(&mut self, goal: Node) {
        self.spelled_out(goal)
            .into_iter()
            .for_each(|goal| self.set(goal.cell(Slot(0)), Word::BLANK));
    }

    /// The goals that have not been met.
    pub fn open_goals(&mut self) -> Vec<Node> {
        let mut goals = self.goals.clone();
        goals.retain(|&goal| self.goal(goal).is_some());
        goals
    }

    /// The places that can be reached from a node, less those that can take no more information.
    pub fn places(&self, from: Node) -> FxHashSet<Node> {
        let mut places = FxHashSet::default();
        let mut stack = vec![from];
        while let Some(pointer) = stack.pop() {
            let (place, word) = self.follow(pointer);
            if !self.types.is_string(self.word_type(word))
                && places.insert(place)
                && let Some(header) = word.as_header()
            {
                let cells = header.slots().map(|slot| self.value(place, slot));
                stack.extend(cells.filter(|cell| cell.is_pointer()).map(Node::of));
            }
        }
        places
    }

    fn drop_detached_goals(&mut self, sign: Node) {
        let within = self.places(sign);
        for goal in self.open_goals() {
            if self.places(goal).is_disjoint(&within) {
                self.close(goal);
            }
        }
    }
}

impl<'g> Engine<'g> {
    /// Applies every goal that has one solution left. Fails if some goal has none.
    #[inline]
    pub(crate) fn settle(&mut self) -> bool {
        self.unifier.goals.is_empty() || (self.relations.runner().propagate)(self)
    }

    /// Drops the goals that share nothing with a sign, so that they do not keep it from being
    /// packed. Unpacking meets them again.
    pub fn drop_detached_goals(&mut self, sign: Node) {
        (self.relations.runner().drop_detached)(&mut self.unifier, sign);
    }

    fn solutions(&mut self, goal: Node, forced: bool) -> Option<(Node, Solutions<'g>)> {
        let (relation, argument) = self.unifier.goal(goal)?;
        match self.relations.solutions(&mut self.unifier, relation, argument, forced) {
            Solutions::Unknown => None,
            solutions => Some((argument, solutions)),
        }
    }

    #[cold]
    fn propagate(&mut self) -> bool {
        let mut progress = true;
        while std::mem::take(&mut progress) {
            for goal in self.unifier.goals.clone() {
                let Some((argument, solutions)) = self.solutions(goal, false) else { continue };
                self.counters.goals_run += 1;
                let unifier = &mut self.unifier;
                let before = unifier.checkpoint();
                let mut possible = (0..solutions.count()).filter(|&index| {
                    let holds = solutions.apply(unifier, argument, index);
                    unifier.restore(&before);
                    holds
                });
                match (possible.next(), possible.next()) {
                    (None, _) => return false,
                    (Some(only), None) => progress |= solutions.apply(unifier, argument, only),
                    _ => continue,
                }
                unifier.close(goal);
            }
        }
        true
    }

    /// Meets the goals of a whole sign that wait for what nothing binds. Fails if one cannot be met.
    #[inline]
    pub fn conclude(&mut self, sign: Node) -> bool {
        self.unifier.goals.is_empty() || (self.relations.runner().force)(self, sign)
    }

    #[cold]
    fn force(&mut self, sign: Node) -> bool {
        let (goals, variables) = self.relations.bind_unbound(&mut self.unifier);
        for goal in goals {
            if !self.settle() {
                return false;
            }
            if let Some((argument, solutions)) = self.solutions(goal, true) {
                if solutions.count() == 0 || !solutions.apply(&mut self.unifier, argument, 0) {
                    return false;
                }
                self.unifier.close(goal);
            }
        }
        // A variable keeps its value in the sign's features too, unless a start symbol would bind it.
        let unifier = &mut self.unifier;
        let mut accepts = |root: &&Root| unifier.trial(|unifier| root.accepts(unifier, sign));
        if !variables.is_empty() && !self.roots.iter().any(&mut accepts) {
            variables.into_iter().for_each(|variable| unifier.generalise(variable, Type::TOP));
        }
        true
    }

    /// Makes a choice for a whole sign: stacks the signs that the solutions of one goal give, the
    /// first on top. Returns false, with the sign intact, if no choice is left.
    pub fn branch(&mut self, sign: Node, stack: &mut Vec<Stored>) -> Result<bool, Halt> {
        (self.relations.runner().branch)(self, sign, stack)
    }

    fn choose(&mut self, sign: Node, stack: &mut Vec<Stored>) -> Result<bool, Halt> {
        let mut goals = self.unifier.goals.clone().into_iter();
        let chosen = goals.find_map(|goal| Some((goal, self.solutions(goal, false)?)));
        let Some((goal, (argument, solutions))) = chosen else { return Ok(false) };
        self.unifier.close(goal);
        let before = self.unifier.checkpoint();
        for index in (0..solutions.count()).rev() {
            self.tick(|| 0)?;
            self.unifier.restore(&before);
            if solutions.apply(&mut self.unifier, argument, index) && self.settle() {
                stack.extend(self.save(sign, self.copying()));
            }
        }
        Ok(true)
    }
}

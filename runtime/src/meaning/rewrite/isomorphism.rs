//! Whether two MRSs are the same but for order and the names of their variables.
//!
//! Each variable gets a colour from its value and, round by round, from its neighbours. Only facts
//! of one colour can be partners, and that seldom leaves the search a wrong turn to take.

use std::hash::{BuildHasher, Hash};

use grammarc_core::id::{Feature, Table, Type};
use rustc_hash::FxBuildHasher;

use super::work::Work;
use super::{Filler, InternalMrs, VariableId};
use crate::base::error::Limit;

/// A hash that can be summed with others without the sum becoming predictable.
fn mix(value: impl Hash) -> u64 {
    let hash = FxBuildHasher.hash_one(value);
    (hash ^ hash >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9).rotate_left(23)
}

#[derive(Clone, Copy, PartialEq, Hash)]
enum StatementKind {
    Top,
    Index,
    Relation(Type),
    Handles(Type),
    Individuals(Type),
}

/// The hook, a predication or a constraint.
struct ShapeFact {
    kind: StatementKind,
    /// Its part of the [`MrsShape`]'s roles.
    roles: std::ops::Range<usize>,
    colour: u64,
}

/// An MRS as coloured facts.
pub(super) struct MrsShape<'a> {
    mrs: &'a InternalMrs,
    facts: Vec<ShapeFact>,
    roles: Vec<(Feature, Filler)>,
}

impl<'a> MrsShape<'a> {
    pub fn new(mrs: &'a InternalMrs, work: &mut Work<'_>) -> Result<Self, Limit> {
        let count = 2 + mrs.relations.len() + mrs.handles.len() + mrs.individuals.len();
        let facts = Vec::with_capacity(count);
        let roles = Vec::with_capacity(4 * count);
        let mut shape = Self { mrs, facts, roles };
        let end = |variable| (Feature::NONE, Filler::Variable(variable));
        for (kind, hook) in [(StatementKind::Top, mrs.top), (StatementKind::Index, mrs.index)] {
            shape.add(kind, hook.map(end).as_slice());
        }
        for relation in &mrs.relations {
            shape.add(StatementKind::Relation(relation.predicate), &relation.roles);
        }
        for link in &mrs.handles {
            shape.add(StatementKind::Handles(link.relation), &[link.left, link.right].map(end));
        }
        for link in &mrs.individuals {
            shape.add(StatementKind::Individuals(link.relation), &[link.left, link.right].map(end));
        }
        shape.colour(work)?;
        Ok(shape)
    }

    fn add(&mut self, kind: StatementKind, roles: &[(Feature, Filler)]) {
        let start = self.roles.len();
        self.roles.extend(roles);
        self.facts.push(ShapeFact { kind, roles: start..self.roles.len(), colour: 0 });
    }

    fn variables(&self, fact: usize) -> impl Iterator<Item = VariableId> {
        self.roles[self.facts[fact].roles.clone()].iter().filter_map(|role| match role.1 {
            Filler::Variable(variable) => Some(variable),
            Filler::Constant(_) => None,
        })
    }

    /// Refines the colours until a round tells no more facts apart.
    fn colour(&mut self, work: &mut Work<'_>) -> Result<(), Limit> {
        let mut colours: Table<VariableId, _> = self.mrs.variables.iter().map(mix).collect();
        let mut distinct = Vec::with_capacity(self.facts.len());
        let mut before = 0;
        loop {
            work.spend(2 * self.roles.len() + colours.len())?;
            for fact in &mut self.facts {
                let roles = self.roles[fact.roles.clone()].iter();
                fact.colour = roles.fold(mix(fact.kind), |colour, role| match role.1 {
                    Filler::Variable(variable) => mix((colour, role.0, colours[variable])),
                    Filler::Constant(ty) => mix((colour, role.0, ty)),
                });
            }
            distinct.clear();
            distinct.extend(self.facts.iter().map(|fact| fact.colour));
            distinct.sort_unstable();
            distinct.dedup();
            if distinct.len() <= before {
                return Ok(());
            }
            before = distinct.len();
            for (number, fact) in self.facts.iter().enumerate() {
                for (place, variable) in self.variables(number).enumerate() {
                    colours[variable] = colours[variable].wrapping_add(mix((fact.colour, place)));
                }
            }
        }
    }

    /// A number that is the same for isomorphic MRSs, and seldom for others.
    pub fn fingerprint(&self) -> u64 {
        self.facts.iter().fold(0, |sum, fact| sum.wrapping_add(fact.colour))
    }

    /// The facts in groups that share no variable. In a group, each shares one with an earlier fact.
    fn components(&self) -> Vec<Vec<usize>> {
        let mut users: Table<VariableId, _> = vec![Vec::new(); self.mrs.variables.len()].into();
        for fact in 0..self.facts.len() {
            self.variables(fact).for_each(|variable| users[variable].push(fact));
        }
        let mut is_seen = vec![false; self.facts.len()];
        let mut components = Vec::new();
        for first in 0..self.facts.len() {
            let mut component = Vec::new();
            let mut waiting = vec![first];
            while let Some(fact) = waiting.pop() {
                if !std::mem::replace(&mut is_seen[fact], true) {
                    component.push(fact);
                    self.variables(fact).for_each(|variable| waiting.append(&mut users[variable]));
                }
            }
            components.extend((!component.is_empty()).then_some(component));
        }
        components
    }

    pub fn is_isomorphic(&self, other: &MrsShape<'_>, work: &mut Work<'_>) -> Result<bool, Limit> {
        let mut others = other.components();
        let mut pairing = VariablePairing {
            sides: [self, other],
            partners: [self.mrs, other.mrs].map(|mrs| vec![None; mrs.variables.len()].into()),
            trail: Vec::new(),
        };
        // Any component that fits will do, as those that fit are alike.
        'own: for own in self.components() {
            for place in 0..others.len() {
                if others[place].len() == own.len()
                    && pairing.facts(&own, &mut others[place], work)?
                {
                    others.swap_remove(place);
                    continue 'own;
                }
            }
            return Ok(false);
        }
        Ok(others.is_empty())
    }
}

struct VariablePairing<'a> {
    sides: [&'a MrsShape<'a>; 2],
    partners: [Table<VariableId, Option<VariableId>>; 2],
    trail: Vec<[VariableId; 2]>,
}

impl VariablePairing<'_> {
    fn variables(&mut self, own: VariableId, other: VariableId) -> bool {
        if self.partners[0][own].or(self.partners[1][other]).is_some() {
            return self.partners[0][own] == Some(other);
        }
        (self.partners[0][own], self.partners[1][other]) = (Some(other), Some(own));
        self.trail.push([own, other]);
        self.sides[0].mrs.variables[own] == self.sides[1].mrs.variables[other]
    }

    fn undo(&mut self, length: usize) {
        for [own, other] in self.trail.drain(length..) {
            (self.partners[0][own], self.partners[1][other]) = (None, None);
        }
    }

    fn fact(&mut self, own: usize, other: usize) -> bool {
        let [this, that] = self.sides;
        let own = &this.facts[own];
        let other = &that.facts[other];
        let mut roles = this.roles[own.roles.clone()].iter().zip(&that.roles[other.roles.clone()]);
        (own.colour, own.kind, own.roles.len()) == (other.colour, other.kind, other.roles.len())
            && roles.all(|roles| match (*roles.0, *roles.1) {
                ((role, Filler::Variable(own)), (same, Filler::Variable(other))) => {
                    role == same && self.variables(own, other)
                }
                (own, other) => own == other,
            })
    }

    /// Gives each of some facts a partner among as many others, which it may reorder.
    fn facts(
        &mut self,
        own: &[usize],
        others: &mut [usize],
        work: &mut Work<'_>,
    ) -> Result<bool, Limit> {
        // For each fact that has a partner: where that came from, and the pairs before it.
        let mut chosen = Vec::<(usize, usize)>::new();
        let mut next = 0;
        while let Some(&fact) = own.get(chosen.len()) {
            let done = chosen.len();
            let before = self.trail.len();
            work.spend(1)?;
            if next == others.len() {
                let Some((from, before)) = chosen.pop() else { return Ok(false) };
                others.swap(done - 1, from);
                self.undo(before);
                next = from + 1;
            } else if self.fact(fact, others[next]) {
                others.swap(done, next);
                chosen.push((next, before));
                next = done + 1;
            } else {
                self.undo(before);
                next += 1;
            }
        }
        Ok(true)
    }
}

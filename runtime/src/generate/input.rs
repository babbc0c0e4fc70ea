//! The input in the grammar's terms.

use std::sync::Arc;

use grammarc_core::graph::{Copying, Unifier};
use grammarc_core::id::{Feature, Table, Type};

use super::predicate::Predicate;
use super::set::Set;
use super::skolems::{Skolem, Skolems};
use super::{GenerateError, Knowledge, TriggerTrace};
use crate::base::error::ParseError;
use crate::base::limits::Limits;
use crate::base::names::EntryId;
use crate::meaning::owned::OwnedMrs;
use crate::meaning::rewrite::{Filler, InternalMrs, MatchProbe, Relation, Rewriter, VariableId};

pub(super) struct Input {
    pub predications: Vec<Predication>,
    pub variables: Table<VariableId, Variable>,
    /// The constant of the index, if some predication has that variable.
    pub index: Skolem,
    /// The entries that trigger rules bring in, each with what the rule demands of it.
    pub triggered: Vec<(EntryId, Vec<u32>)>,
    /// For accessibility: each constant that several predications have, with those.
    users: Vec<(Skolem, Set)>,
}

pub(super) struct Predication {
    pub predicate: Predicate,
    pub constant: Option<Type>,
    /// With the label and the constant.
    pub roles: Vec<(Feature, Filler)>,
}

pub(super) struct Variable {
    /// Its structure, with its properties and its constant.
    pub graph: Vec<u32>,
    pub skolem: Skolem,
}

impl Predication {
    fn new(knowledge: &Knowledge<'_>, unifier: &Unifier<'_>, relation: &Relation) -> Self {
        let types = &unifier.types;
        let constant = match relation.role(knowledge.semantics.constant) {
            Some(Filler::Constant(constant)) if types.is_string(constant) => Some(constant),
            _ => None,
        };
        let predicate = Predicate::new(knowledge, unifier, types.text(relation.predicate));
        Self { predicate, constant, roles: relation.roles.clone() }
    }
}

/// Spells each predicate as the grammar does, since that is what its rules look for.
fn respell(mrs: &mut InternalMrs, knowledge: &Knowledge<'_>, unifier: &Unifier<'_>) {
    for relation in mrs.relations.iter_mut().filter(|_| !knowledge.semantics.normalised) {
        let written = unifier.types.text(relation.predicate);
        let Predicate { spellings, .. } = Predicate::new(knowledge, unifier, written);
        if let Some(&own) = spellings.first().filter(|_| !spellings.contains(&relation.predicate)) {
            Arc::make_mut(relation).predicate = own;
        }
    }
}

/// Reads inputs: the VPM from right to left, the fix-up rules, and the trigger rules.
pub(crate) struct InputReader<'g> {
    fixup: Rewriter<'g>,
    triggers: Rewriter<'g>,
}

impl<'g> InputReader<'g> {
    pub(super) fn new(knowledge: &Knowledge<'g>, unifier: &Unifier<'_>) -> Self {
        let setup = knowledge.setup;
        let vpm = &knowledge.semantics.vpm;
        Self {
            fixup: Rewriter::new(&setup.fixup, vpm, unifier),
            triggers: Rewriter::new(&setup.triggers, vpm, unifier),
        }
    }

    /// An MRS in the grammar's types, after the fix-up rules.
    fn internalise(
        &mut self,
        unifier: &mut Unifier<'_>,
        knowledge: &Knowledge<'_>,
        mrs: &OwnedMrs,
        limits: &Limits,
    ) -> Result<InternalMrs, GenerateError> {
        let setup = knowledge.setup;
        check_size(mrs.predications.len(), Set::CAPACITY, "predications")?;
        let mut mrs = setup
            .inward
            .internalise(mrs, &setup.triggers.layout, unifier)
            .map_err(GenerateError::Input)?;
        respell(&mut mrs, knowledge, unifier);
        if !setup.fixup.rules.is_empty() {
            self.fixup.respell(&mut mrs, unifier, |_| false);
            mrs =
                self.fixup.rewrite(mrs, unifier, limits).map_err(ParseError::from)?.swap_remove(0);
        }
        Ok(mrs)
    }

    /// What each trigger rule makes of an MRS.
    pub fn trace(
        &mut self,
        unifier: &mut Unifier<'_>,
        knowledge: &Knowledge<'_>,
        mrs: &OwnedMrs,
        limits: &Limits,
    ) -> Result<Vec<TriggerTrace>, GenerateError> {
        let mut mrs = self.internalise(unifier, knowledge, mrs, limits)?;
        self.triggers.respell(&mut mrs, unifier, |_| false);
        let set = &knowledge.setup.triggers;
        let probe = MatchProbe { set, vpm: &knowledge.semantics.vpm, mrs: &mrs, unifier, limits };
        let failures = probe.reasons().map_err(ParseError::Limit)?;
        let traces = set.rules.iter().zip(failures).filter_map(|(rule, failure)| {
            let entry = rule.trigger.as_ref()?.entry.clone();
            Some(TriggerTrace { rule: rule.name.clone(), entry, failure })
        });
        Ok(traces.collect())
    }

    pub(super) fn read(
        &mut self,
        unifier: &mut Unifier<'_>,
        knowledge: &Knowledge<'_>,
        skolems: &Skolems,
        mrs: &OwnedMrs,
        limits: &Limits,
        unknown_words: bool,
    ) -> Result<Input, GenerateError> {
        let setup = knowledge.setup;
        let mrs = self.internalise(unifier, knowledge, mrs, limits)?;
        check_size(mrs.relations.len(), Set::CAPACITY, "predications")?;
        check_size(mrs.variables.len(), Skolem::MAX, "variables")?;
        let (constants, mut users) = skolemise(&mrs);
        let index = mrs.index.map(|index| constants[index]);
        let index = index.filter(|&index| users.iter().any(|pair| pair.0 == index));
        users.retain(|(skolem, users)| {
            setup.filters_by_accessibility
                && users.len() > 1
                && usize::from(skolem.0) < Set::CAPACITY
        });
        // A grammar without the feature is merely slow, as the final test still tells variables apart.
        let mark = |unifier: &mut Unifier<'_>, node, variable: VariableId| {
            let place = unifier.arc(node, setup.skolem);
            place.is_none_or(|place| unifier.constrain(place, skolems.string(constants[variable])))
        };
        let variables = mrs.variables.iter_enumerated().map(|(variable, value)| {
            unifier.clear();
            let node = unifier.fresh(Type::TOP)?;
            if !(value.describe(unifier, node) && mark(unifier, node, variable)) {
                return None;
            }
            Some(Variable {
                graph: unifier.canonical(&[node], Copying::default())?,
                skolem: constants[variable],
            })
        });
        let ill_typed = || {
            GenerateError::Input(
                "a variable has properties that it cannot have together".to_owned(),
            )
        };
        let variables = variables.collect::<Option<_>>().ok_or_else(ill_typed)?;

        let mut matches = Vec::new();
        let guesses = if unknown_words { with_parts_of_speech(&mrs, unifier) } else { Vec::new() };
        for mut mrs in std::iter::once(mrs.clone()).chain(guesses) {
            self.triggers.respell(&mut mrs, unifier, |_| false);
            matches
                .extend(self.triggers.triggered(&mrs, unifier, limits).map_err(ParseError::from)?);
        }
        let mut triggered = Vec::new();
        for found in matches {
            let Some(entry) = knowledge.triggered_entry(found.entry) else { continue };
            unifier.clear();
            let node = if found.is_constrained() {
                found.constraint(unifier, mark)
            } else {
                unifier.fresh(Type::TOP)
            };
            if let Some(constraint) =
                node.and_then(|node| unifier.canonical(&[node], Copying::default()))
            {
                add_most_general(unifier, &mut triggered, (entry, constraint));
            }
        }
        let predications =
            mrs.relations.iter().map(|relation| Predication::new(knowledge, unifier, relation));
        let predications = predications.collect();
        Ok(Input { predications, variables, index: index.unwrap_or_default(), triggered, users })
    }
}

/// Trigger rules look for a part of speech in a predicate's name, and `_blicked/VBN_u_unknown` has
/// none. So an MRS with such predicates is also shown to them with each part that it might be.
fn with_parts_of_speech(mrs: &InternalMrs, unifier: &mut Unifier<'_>) -> Vec<InternalMrs> {
    const UNKNOWN: &str = "_u_unknown";
    if !mrs.relations.iter().any(|one| unifier.types.text(one.predicate).contains(UNKNOWN)) {
        return Vec::new();
    }
    let rename = |part| {
        let mut guess = mrs.clone();
        for relation in &mut guess.relations {
            let name = unifier.types.text(relation.predicate);
            if name.contains(UNKNOWN) {
                let name = name.replace(UNKNOWN, part);
                Arc::make_mut(relation).predicate = unifier.types.intern(&name);
            }
        }
        guess
    };
    ["_n_unknown", "_v_unknown", "_a_unknown"].map(rename).into()
}

fn check_size(size: usize, most: usize, noun: &str) -> Result<(), GenerateError> {
    let error = || GenerateError::Input(format!("the MRS has more than {most} {noun}"));
    (size <= most).then_some(()).ok_or_else(error)
}

/// Adds a copy of an entry, unless a more general one is there. More specific ones give way.
fn add_most_general(
    unifier: &mut Unifier<'_>,
    copies: &mut Vec<(EntryId, Vec<u32>)>,
    new: (EntryId, Vec<u32>),
) {
    let mut subsumes = |general: &(EntryId, Vec<u32>), specific: &(EntryId, Vec<u32>)| {
        unifier.clear();
        general.0 == specific.0
            && (general.1 == specific.1
                || unifier.load(&specific.1).is_some_and(|node| unifier.subsumes(&general.1, node)))
    };
    if !copies.iter().any(|old| subsumes(old, &new)) {
        copies.retain(|old| !subsumes(&new, old));
        copies.push(new);
    }
}

impl Input {
    /// Whether anything built on an edge could be dropped for hiding a variable.
    pub fn can_need_more(&self, coverage: Set) -> bool {
        self.users.iter().any(|pair| !(pair.1 - coverage).is_empty())
    }

    /// The constants that some predications have in common with the others.
    pub fn shared_with_others(&self, coverage: Set) -> Set {
        let is_shared = |users: Set| !users.is_disjoint(coverage) && !(users - coverage).is_empty();
        self.users.iter().filter(|pair| is_shared(pair.1)).map(|pair| pair.0.0.into()).collect()
    }
}

/// The constant of each variable; and each constant that predications have, with those. The two
/// handles of a constraint get one constant, as the grammar's `qeq` may equate theirs.
fn skolemise(mrs: &InternalMrs) -> (Table<VariableId, Skolem>, Vec<(Skolem, Set)>) {
    let mut classes: Table<VariableId, _> = (0..mrs.variables.len()).collect();
    for link in &mrs.handles {
        let (old, new) = (classes[link.left], classes[link.right]);
        classes.iter_mut().filter(|class| **class == old).for_each(|class| *class = new);
    }
    let mut users = vec![Set::default(); classes.len()];
    for (number, relation) in mrs.relations.iter().enumerate() {
        for role in &relation.roles {
            if let Filler::Variable(variable) = role.1 {
                users[classes[variable]].insert(number);
            }
        }
    }
    // The shared ones get the low numbers, which are those that a set can hold.
    let mut order: Vec<_> = (0..classes.len()).collect();
    order.sort_by_key(|&class| users[class].len() < 2);
    let mut skolems = vec![Skolem::NONE; classes.len()];
    (1..).zip(&order).for_each(|(number, &class)| skolems[class] = Skolem(number));
    let used = skolems.iter().copied().zip(users).filter(|pair| !pair.1.is_empty());
    (classes.iter().map(|&class| skolems[class]).collect(), used.collect())
}

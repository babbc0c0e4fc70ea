//! Pairing the predications of an entry or a rule with those of the input.

use grammarc_core::graph::{Node, Unifier};
use grammarc_core::id::{Feature, Type};

use super::index::{PredicateId, SemanticIndex};
use super::input::{Input, Predication};
use super::knowledge::predicate_name;
use super::set::Set;
use super::skolems::Skolem;
use crate::base::error::{Limit, ParseError};
use crate::meaning::extract::Semantics;
use crate::meaning::rewrite::{Filler, VariableId};

/// The predications of an entry or a rule: enough of them to rule most pairings out unloaded.
#[derive(Default)]
pub(super) struct PredicationPattern {
    pub items: Vec<Item>,
    variables: usize,
}

pub(super) struct Item {
    pub ty: Type,
    pub predicate: Option<PredicateId>,
    pub constant: Option<Type>,
    /// Values that are one node have one number.
    roles: Vec<(Feature, usize)>,
}

/// For each item of a pattern, the number of its partner in the input.
pub(super) type Pairing = Vec<usize>;

pub(super) fn coverage(pairing: &Pairing) -> Set {
    pairing.iter().copied().collect()
}

impl PredicationPattern {
    pub fn new(
        unifier: &mut Unifier<'_>,
        semantics: &Semantics,
        index: &SemanticIndex<'_>,
        predications: &[Node],
    ) -> Self {
        let mut nodes = Vec::new();
        let mut items = Vec::new();
        for &predication in predications {
            let ty = unifier.type_at(predication, &[semantics.predicate]).unwrap_or(Type::TOP);
            let constant = unifier.type_at(predication, &[semantics.constant]);
            let mut roles = Vec::new();
            for feature in unifier.types.features(unifier.type_of(predication)).to_vec() {
                let Some(value) = unifier.arc(predication, feature) else { continue };
                let value = unifier.identity(value);
                let number = nodes.iter().position(|&node| node == value).unwrap_or(nodes.len());
                nodes.extend((number == nodes.len()).then_some(value));
                roles.push((feature, number));
            }
            items.push(Item {
                ty,
                predicate: index.find(&predicate_name(semantics, unifier.types.text(ty))),
                constant: constant.filter(|&constant| unifier.types.is_string(constant)),
                roles,
            });
        }
        Self { items, variables: nodes.len() }
    }

    /// Each way to give every item a partner of its own, where `fits` compares predicates.
    pub fn pairings(
        &self,
        input: &Input,
        fits: impl Fn(&Item, usize, &Predication) -> bool,
    ) -> Result<Vec<Pairing>, ParseError> {
        /// An input of equal predications could otherwise have factorially many.
        const MAX_PAIRINGS: usize = 100_000;
        let mut partial = vec![(Pairing::new(), vec![Skolem::NONE; self.variables])];
        for item in &self.items {
            let partners = input.predications.iter().enumerate().filter(|&(number, partner)| {
                item.constant.zip(partner.constant).is_none_or(|(own, other)| own == other)
                    && fits(item, number, partner)
            });
            let mut longer = Vec::new();
            for (number, partner) in partners {
                for (pairing, bound) in partial.iter().filter(|so_far| !so_far.0.contains(&number))
                {
                    let bound = item.bind(input, partner, bound.clone());
                    longer.extend(bound.map(|bound| ([pairing, &[number][..]].concat(), bound)));
                }
                if longer.len() > MAX_PAIRINGS {
                    return Err(ParseError::Limit(Limit::Pairings));
                }
            }
            partial = longer;
        }
        Ok(partial.into_iter().map(|complete| complete.0).collect())
    }
}

impl Item {
    /// Adds to the constants of the pattern's variables, unless one would have two.
    fn bind(
        &self,
        input: &Input,
        partner: &Predication,
        mut bound: Vec<Skolem>,
    ) -> Option<Vec<Skolem>> {
        for &(feature, filler) in &partner.roles {
            let own = self.roles.iter().find(|role| role.0 == feature);
            if let (Some(&(_, own)), Filler::Variable(variable)) = (own, filler) {
                let skolem = input.variables[variable].skolem;
                if !std::mem::replace(&mut bound[own], skolem).agrees(skolem) {
                    return None;
                }
            }
        }
        Some(bound)
    }
}

/// Unifies the input's predications into their partners.
pub(super) fn unify(
    unifier: &mut Unifier<'_>,
    semantics: &Semantics,
    input: &Input,
    predications: &[Node],
    pairing: &Pairing,
) -> Option<()> {
    let mut loaded: Vec<(VariableId, Node)> = Vec::new();
    for (&node, &number) in predications.iter().zip(pairing) {
        let partner = &input.predications[number];
        // The SEM-I can relate predicates that the grammar does not. The final test then decides.
        if let Some((predicate, ty)) =
            unifier.arc(node, semantics.predicate).zip(partner.predicate.sole_type())
            && unifier.types.meet(unifier.type_of(predicate), ty).is_some()
            && !unifier.constrain(predicate, ty)
        {
            return None;
        }
        for &(feature, filler) in &partner.roles {
            let place = unifier.demand(node, &[feature])?;
            let unified = match filler {
                Filler::Constant(constant) => unifier.constrain(place, constant),
                Filler::Variable(variable) => {
                    let known = loaded.iter().find(|pair| pair.0 == variable).map(|pair| pair.1);
                    let value = known.or_else(|| unifier.load(&input.variables[variable].graph))?;
                    loaded.push((variable, value));
                    unifier.unify(place, value)
                }
            };
            if !unified {
                return None;
            }
        }
    }
    Some(())
}

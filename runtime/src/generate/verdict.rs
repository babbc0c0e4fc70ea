//! The final test: the input must subsume the MRS of a sentence.

use std::sync::Arc;

use grammarc_core::graph::Unifier;
use grammarc_core::types::Types;

use super::predicate::Predicate;
use super::{Knowledge, Obstacle};
use crate::base::error::Limit;
use crate::meaning::extract::{
    Constraint, Mrs, Predication, Symbol, Value, Variable, is_same_predicate,
};
use crate::meaning::owned::{OwnedConstraint, OwnedMrs, OwnedValue, sort_of};

/// The most steps of one search for a mapping. Only a crowd of equal predications needs more.
const MAX_STEPS: u32 = 1_000_000;

/// The input, with its variables numbered.
#[derive(Default)]
pub(crate) struct Expectation {
    variables: Vec<WantedFact>,
    /// In the order in which they are matched.
    facts: Vec<Fact>,
}

struct WantedFact {
    name: String,
    sort: String,
    properties: Vec<(String, String)>,
}

enum Fact {
    Top(usize),
    Index(usize),
    Predication { predicate: Predicate, label: Option<usize>, roles: Vec<(String, FactFiller)> },
    Constraint { is_handles: bool, left: usize, relation: String, right: usize },
}

enum FactFiller {
    Variable(usize),
    Constant(String),
    Open,
}

/// The hierarchies of the SEM-I that describe variables.
#[derive(Clone, Copy)]
enum FactKind {
    Sort,
    Value,
}

/// A search for a mapping from the input's variables to those of a result.
struct VerdictSearch<'a> {
    expectation: &'a Expectation,
    knowledge: &'a Knowledge<'a>,
    types: &'a Types<'a>,
    mrs: &'a Mrs<'a>,
    predications: Vec<Predication<'a>>,
    /// Variables need only be in the same places, whatever their sorts and properties.
    is_lenient: bool,
    images: Vec<Option<Variable<'a>>>,
    /// The input's variables in the order in which they got their images.
    trail: Vec<usize>,
    /// The partners of the facts matched so far.
    taken: Vec<(u8, usize)>,
    furthest: usize,
    steps: u32,
}

impl Expectation {
    pub fn new(knowledge: &Knowledge<'_>, unifier: &Unifier<'_>, mrs: &OwnedMrs) -> Self {
        let mut variables = Vec::<WantedFact>::new();
        let mut facts = Vec::new();
        let mut number = |name: &String| {
            variables.iter().position(|known| known.name == *name).unwrap_or_else(|| {
                let sort = sort_of(name).to_owned();
                let properties = mrs.properties_of(name).to_vec();
                variables.push(WantedFact { name: name.clone(), sort, properties });
                variables.len() - 1
            })
        };
        facts.extend(mrs.index.as_ref().map(&mut number).map(Fact::Index));
        facts.extend(mrs.top.as_ref().map(&mut number).map(Fact::Top));
        for predication in &mrs.predications {
            let predicate = Predicate::new(knowledge, unifier, &predication.predicate);
            let label = predication.label.as_ref().map(&mut number);
            let roles = predication.arguments.iter().map(|(role, value)| {
                let filler = match value {
                    OwnedValue::Variable(name) => FactFiller::Variable(number(name)),
                    OwnedValue::Constant(text) => FactFiller::Constant(text.clone()),
                    OwnedValue::Type(_) => FactFiller::Open,
                };
                (role.clone(), filler)
            });
            facts.push(Fact::Predication { predicate, label, roles: roles.collect() });
        }
        let handles = mrs.handle_constraints.iter().map(|one| (true, one));
        let individuals = mrs.individual_constraints.iter().flatten().map(|one| (false, one));
        for (is_handles, OwnedConstraint { left, relation, right }) in handles.chain(individuals) {
            let left = number(left);
            let relation = relation.to_lowercase();
            let right = number(right);
            facts.push(Fact::Constraint { is_handles, left, relation, right });
        }
        Self { variables, facts }
    }

    fn search<'a>(
        &'a self,
        knowledge: &'a Knowledge<'a>,
        types: &'a Types<'a>,
        mrs: &'a Mrs<'a>,
        is_lenient: bool,
    ) -> VerdictSearch<'a> {
        VerdictSearch {
            expectation: self,
            knowledge,
            types,
            mrs,
            predications: mrs.predications().collect(),
            is_lenient,
            images: vec![None; self.variables.len()],
            trail: Vec::with_capacity(self.variables.len()),
            taken: Vec::with_capacity(self.facts.len()),
            furthest: 0,
            steps: 0,
        }
    }

    /// Whether the input subsumes an MRS.
    pub fn accepts(
        &self,
        knowledge: &Knowledge<'_>,
        types: &Types<'_>,
        mrs: &Mrs<'_>,
    ) -> Result<bool, Limit> {
        let mut search = self.search(knowledge, types, mrs, false);
        let matches = search.matches(0);
        if search.steps > MAX_STEPS { Err(Limit::Pairings) } else { Ok(matches) }
    }

    /// All that is wrong with the MRS of a parse. A realisation could have no more predications
    /// than the input has, so `accepts` does not count them.
    pub fn differences(
        &self,
        knowledge: &Knowledge<'_>,
        types: &mut Types<'_>,
        mut mrs: Mrs<'_>,
    ) -> Result<Vec<Obstacle>, Limit> {
        // The parser has numbered the strings that are not the grammar's in its own way.
        let first_string = types.count();
        for own in mrs.predications.iter_mut().filter(|it| it.predicate.ty.0 >= first_string) {
            let Symbol { text, printed, is_idiomatic, .. } = &*own.predicate;
            own.predicate = Arc::new(Symbol {
                ty: types.intern(text),
                text: text.clone(),
                printed: printed.clone(),
                is_idiomatic: *is_idiomatic,
            });
        }
        let search = self.search(knowledge, types, &mrs, true);
        let named = |name: &str, constant: Option<&str>| {
            constant.map_or(name.to_owned(), |constant| format!("{name}({constant:?})"))
        };
        let constant = |number: usize| {
            search.predications[number].arguments().find_map(|(_, value)| value.constant())
        };
        let mut unasked: Vec<_> = (0..search.predications.len()).collect();
        let mut obstacles = Vec::new();
        for fact in &self.facts {
            let Fact::Predication { predicate, roles, .. } = fact else { continue };
            let wanted = roles.iter().find_map(|(_, filler)| match filler {
                FactFiller::Constant(text) => Some(&**text),
                _ => None,
            });
            let fits = |&own: &usize| {
                search.is_below(own, predicate) && (wanted.is_none() || wanted == constant(own))
            };
            match unasked.iter().position(fits) {
                Some(place) => _ = unasked.remove(place),
                None => obstacles.push(Obstacle::Unexpressed(named(&predicate.name, wanted))),
            }
        }
        let name = |own: usize| named(search.predications[own].predicate(), constant(own));
        obstacles.extend(unasked.into_iter().map(name).map(Obstacle::Unasked));
        if obstacles.is_empty() && !self.accepts(knowledge, types, &mrs)? {
            obstacles.push(Obstacle::Meaning(self.objection(knowledge, types, &mrs).1));
        }
        Ok(obstacles)
    }

    /// Why it does not accept one, after a measure of how near the MRS comes.
    pub fn objection(
        &self,
        knowledge: &Knowledge<'_>,
        types: &Types<'_>,
        mrs: &Mrs<'_>,
    ) -> (usize, String) {
        let mut search = self.search(knowledge, types, mrs, true);
        if search.matches(0) {
            let pairs = self.variables.iter().zip(&search.images);
            let faults: Vec<_> =
                pairs.filter_map(|(wanted, image)| search.fault(wanted, (*image)?)).collect();
            return (usize::MAX - faults.len(), faults.into_iter().next().unwrap_or_default());
        }
        let name = |variable: usize| &self.variables[variable].name;
        let reason = match &self.facts[search.furthest] {
            &Fact::Top(top) => format!("the grammar gives no top that could be {}", name(top)),
            &Fact::Index(index) => {
                format!("the grammar gives no index that could be {}", name(index))
            }
            Fact::Predication { predicate, .. } => {
                format!("the grammar gives `{}` other arguments", predicate.name)
            }
            Fact::Constraint { left, relation, right, .. } => {
                format!("the grammar does not give `{} {relation} {}`", name(*left), name(*right))
            }
        };
        (search.furthest, reason)
    }
}

impl<'a> VerdictSearch<'a> {
    /// Whether the facts from `next` on all have partners.
    fn matches(&mut self, next: usize) -> bool {
        let (mrs, Some(fact)) = (self.mrs, self.expectation.facts.get(next)) else { return true };
        self.furthest = self.furthest.max(next);
        match fact {
            &Fact::Top(top) => {
                mrs.top().is_some_and(|own| self.map(top, own)) && self.matches(next + 1)
            }
            &Fact::Index(index) => {
                mrs.index().is_some_and(|own| self.map(index, own)) && self.matches(next + 1)
            }
            Fact::Predication { predicate, label, roles } => {
                (0..self.predications.len()).any(|number| {
                    let own = self.predications[number];
                    self.is_below(number, predicate)
                        && self.attempt(next, (0, number), |search| {
                            search.maps_roles(own, *label, roles)
                        })
                })
            }
            Fact::Constraint { is_handles, left, relation, right } => {
                let attempt = |(number, own): (usize, Constraint<'a>)| {
                    self.attempt(next, (1 + u8::from(*is_handles), number), |search| {
                        search.map(*left, own.left)
                            && search.map(*right, own.right)
                            && search.are_compatible(relation, own.relation)
                    })
                };
                match is_handles {
                    true => mrs.handle_constraints().enumerate().any(attempt),
                    false => mrs.individual_constraints().enumerate().any(attempt),
                }
            }
        }
    }

    /// Gives a fact a partner and goes on. Takes all back on failure.
    fn attempt(
        &mut self,
        fact: usize,
        partner: (u8, usize),
        fits: impl FnOnce(&mut Self) -> bool,
    ) -> bool {
        self.steps += 1;
        if self.steps > MAX_STEPS || self.taken.contains(&partner) {
            return false;
        }
        let before = self.trail.len();
        self.taken.push(partner);
        if fits(self) && self.matches(fact + 1) {
            return true;
        }
        self.taken.pop();
        self.trail.drain(before..).for_each(|variable| self.images[variable] = None);
        false
    }

    /// Whether a predication of the result has a predicate, or one below it.
    fn is_below(&self, number: usize, wanted: &Predicate) -> bool {
        let own = &self.mrs.predications[number].predicate;
        let names = &self.knowledge.index.predicates;
        wanted.covers(self.types, own.ty)
            || wanted.below.iter().any(|below| is_same_predicate(names.get(below.0), &own.text))
    }

    fn maps_roles(
        &mut self,
        own: Predication<'a>,
        label: Option<usize>,
        roles: &[(String, FactFiller)],
    ) -> bool {
        label.is_none_or(|label| own.label().is_some_and(|own| self.map(label, own)))
            && roles.iter().all(|(role, filler)| match (filler, own.argument(role)) {
                (&FactFiller::Variable(variable), Some(Value::Variable(own))) => {
                    self.map(variable, own)
                }
                (FactFiller::Constant(text), Some(Value::Constant(own))) => text == own,
                (FactFiller::Open, own) => own.is_some(),
                _ => false,
            })
    }

    /// Makes one of the result's variables the image of one of the input's.
    fn map(&mut self, variable: usize, image: Variable<'a>) -> bool {
        if let Some(known) = self.images[variable] {
            return known == image;
        }
        let wanted = &self.expectation.variables[variable];
        let fits = !self.images.contains(&Some(image))
            && (self.is_lenient
                || self.subsumes(FactKind::Sort, &wanted.sort, image.sort())
                    && self.unmet(wanted, image).is_none());
        if fits {
            self.images[variable] = Some(image);
            self.trail.push(variable);
        }
        fits
    }

    /// A property that the input demands, and a variable lacks.
    fn unmet<'w>(
        &self,
        wanted: &'w WantedFact,
        image: Variable<'_>,
    ) -> Option<&'w (String, String)> {
        let is_met = |name, value| {
            image.property(name).is_some_and(|own| self.subsumes(FactKind::Value, value, own))
        };
        wanted.properties.iter().find(|(name, value)| !is_met(name, value))
    }

    fn fault(&self, wanted: &WantedFact, image: Variable<'_>) -> Option<String> {
        let name = &wanted.name;
        if !self.subsumes(FactKind::Sort, &wanted.sort, image.sort()) {
            return Some(format!(
                "for {name} the grammar gives a variable of sort `{}`",
                image.sort()
            ));
        }
        let (property, value) = self.unmet(wanted, image)?;
        let own = image.property(property).map_or("none".to_owned(), |own| format!("`{own}`"));
        Some(format!("{name} has `{property}: {value}`, where the grammar gives {own}"))
    }

    /// Whether one sort or value is at or above another: by the SEM-I, or else by the types.
    fn subsumes(&self, kind: FactKind, general: &str, specific: &str) -> bool {
        if general.eq_ignore_ascii_case(specific) {
            return true;
        }
        let values = &self.knowledge.setup.values;
        let names = self.knowledge.names;
        // The sorts are listed first, and a value may have the name of one.
        let find = |name: &str| {
            let mut named = values.iter().filter(|value| value.0.eq_ignore_ascii_case(name));
            match kind {
                FactKind::Sort => named.next(),
                FactKind::Value => named.next_back(),
            }
        };
        if let Some((_, (_, ancestors))) = find(general).zip(find(specific)) {
            return ancestors.iter().any(|ancestor| ancestor.eq_ignore_ascii_case(general));
        }
        match names.type_named(general).zip(names.type_named(specific)) {
            Some((general, specific)) => self.types.subsumes(general, specific),
            // A grammar need not have types for the usual sorts.
            None => matches!(
                (general, specific),
                ("u", "i" | "p" | "e" | "x" | "h") | ("i", "e" | "x") | ("p", "h" | "x")
            ),
        }
    }

    fn are_compatible(&self, wanted: &str, own: &str) -> bool {
        let names = self.knowledge.names;
        let both = || names.type_named(wanted).zip(names.type_named(own));
        wanted == own || both().is_some_and(|(wanted, own)| self.types.meet(wanted, own).is_some())
    }
}

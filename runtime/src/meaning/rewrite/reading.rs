//! The rules that run on each reading's MRS: those of idioms, and of cleanup.

use std::sync::Arc;

use grammarc_core::graph::Unifier;
use grammarc_core::id::Type;
use grammarc_core::plan::Root;
use grammarc_core::types::Types;

use super::{Filler, InternalMrs, Link, Relation, Rewriter, RuleSet, Value, VariableId};
use crate::base::error::{Limit, ParseError};
use crate::base::limits::Limits;
use crate::base::names::Names;
use crate::meaning::extract::{self, Extractor, Mrs, Symbol, is_idiomatic};

/// A grammar's rules for its own MRSs.
#[derive(Clone, Debug, Default)]
pub struct ReadingRules {
    /// A predicate that ends in `_i` or `-i` may occur only if these can rewrite it away.
    pub idioms: RuleSet,
    /// A sign that this accepts needs no such licence.
    pub non_idiom: Option<Root>,
    /// These rewrite each MRS.
    pub cleanup: RuleSet,
}

/// One thread's means of running them.
pub(crate) struct ReadingRewriter<'g> {
    pub rules: &'g ReadingRules,
    names: &'g Names,
    limits: Limits,
    /// Each is made when it is first needed.
    idioms: Option<Rewriter<'g>>,
    cleanup: Option<Rewriter<'g>>,
}

impl<'g> ReadingRewriter<'g> {
    pub fn new(rules: &'g ReadingRules, names: &'g Names, limits: &Limits) -> Self {
        Self { rules, names, limits: limits.clone(), idioms: None, cleanup: None }
    }

    /// Whether the idiom rules can rid the extractor's last MRS of its idiomatic predicates.
    pub fn licenses(
        &mut self,
        extractor: &Extractor<'g>,
        unifier: &mut Unifier<'_>,
        mrs: &Mrs<'_>,
    ) -> Result<bool, ParseError> {
        let idioms = self
            .idioms
            .get_or_insert_with(|| Rewriter::new(&self.rules.idioms, extractor.vpm(), unifier));
        let predicates =
            mrs.predications.iter().map(|one| idioms.spelling(one.predicate.ty, unifier));
        let predicates: Vec<_> = predicates.collect();
        // Most readings with a part of an idiom lack the rest, and their variables need not be read.
        if !idioms.might_match(&predicates, &unifier.types) {
            return Ok(false);
        }
        let results = match idioms.rewrite_reading(extractor, unifier, mrs, &self.limits) {
            Err(ParseError::Limit(Limit::Matching)) => Err(ParseError::Limit(Limit::Idioms)),
            outcome => outcome,
        };
        let is_plain = |one: &Arc<Relation>| !is_idiomatic(unifier.types.text(one.predicate));
        Ok(results?.iter().any(|result| result.relations.iter().all(is_plain)))
    }

    /// Has the cleanup rules, if there are any, rewrite the extractor's last MRS. As in ACE, their
    /// first result is taken, and it does not go through the VPM.
    pub fn clean(
        &mut self,
        extractor: &Extractor<'g>,
        unifier: &mut Unifier<'_>,
        mrs: &mut Mrs<'g>,
    ) -> Result<(), ParseError> {
        let set = &self.rules.cleanup;
        if set.rules.is_empty() {
            return Ok(());
        }
        let cleanup =
            self.cleanup.get_or_insert_with(|| Rewriter::new(set, extractor.vpm(), unifier));
        let new = cleanup.rewrite_reading(extractor, unifier, mrs, &self.limits)?.swap_remove(0);
        let names = self.names;
        let types = &unifier.types;
        let numbers = vec![None; new.variables.len()];
        *mrs =
            Viewer { old: mrs, new: &new, set, names, types, numbers, view: Mrs::default() }.view();
        Ok(())
    }
}

impl Rewriter<'_> {
    fn rewrite_reading(
        &mut self,
        extractor: &Extractor<'_>,
        unifier: &mut Unifier<'_>,
        mrs: &Mrs<'_>,
        limits: &Limits,
    ) -> Result<Vec<InternalMrs>, ParseError> {
        let mut new = InternalMrs {
            top: mrs.top.map(VariableId),
            index: mrs.index.map(VariableId),
            ..InternalMrs::default()
        };
        // An invented top has no node.
        let handle = unifier.types.tables.ty("handle").unwrap_or(Type::TOP);
        new.variables.resize(mrs.variables.len(), Value::from(handle));
        for (number, place) in extractor.places() {
            new.variables[VariableId(number)] = Value::of_node(unifier, place);
        }
        for relation in &mrs.predications {
            let filler = |value: &extract::Filler| match value {
                extract::Filler::Variable(number) => Filler::Variable(VariableId(*number)),
                extract::Filler::Constant(symbol) => Filler::Constant(symbol.ty),
            };
            let arguments = mrs.arguments_of(relation).iter();
            let mut roles: Vec<_> =
                arguments.map(|one| (one.feature, filler(&one.value))).collect();
            roles.sort_by_key(|role| role.0);
            let predicate = self.spelling(relation.predicate.ty, unifier);
            let span = relation.span;
            new.relations.push(Arc::new(Relation { ty: Type::TOP, predicate, roles, span }));
        }
        let mut link = |link: &extract::Link<'_>| {
            let ty = unifier.types.tables.ty(link.relation);
            let types = &mut unifier.types;
            let relation = ty.unwrap_or_else(|| types.intern(link.relation));
            Link { left: VariableId(link.left), relation, right: VariableId(link.right) }
        };
        new.handles = mrs.handles.iter().map(&mut link).collect();
        new.individuals = mrs.individuals.iter().flatten().map(&mut link).collect();
        Ok(self.rewrite(new, unifier, limits)?)
    }
}

/// Makes a reading's view of a rewritten MRS.
struct Viewer<'a, 'g> {
    old: &'a Mrs<'g>,
    new: &'a InternalMrs,
    set: &'a RuleSet,
    names: &'g Names,
    types: &'a Types<'a>,
    /// Variables are numbered as they first occur.
    numbers: Vec<Option<u32>>,
    view: Mrs<'g>,
}

impl<'g> Viewer<'_, 'g> {
    fn view(mut self) -> Mrs<'g> {
        let new = self.new;
        let types = self.types;
        let layout = &self.set.layout;
        [self.view.top, self.view.index] =
            [new.top, new.index].map(|hook| Some(self.variable(hook?)));
        for relation in &new.relations {
            let start = self.view.arguments.len() as u32;
            for (feature, filler) in relation.written_roles(layout, types) {
                let value = match filler {
                    Filler::Variable(variable) => {
                        extract::Filler::Variable(self.variable(variable))
                    }
                    Filler::Constant(ty) => {
                        extract::Filler::Constant(Arc::new(Symbol::constant(types, ty)))
                    }
                };
                let role = self.names.feature(feature);
                self.view.arguments.push(extract::Argument { feature, role, value });
            }
            self.view.predications.push(extract::Relation {
                predicate: Arc::new(Symbol::predicate(
                    types,
                    relation.predicate,
                    layout.normalised,
                )),
                span: relation.span,
                arguments: start..self.view.arguments.len() as u32,
                has_label: relation.role(layout.label).is_some(),
            });
        }
        self.view.handles = self.links(&new.handles);
        self.view.individuals = self.old.individuals.as_ref().map(|_| self.links(&new.individuals));
        self.view
    }

    fn variable(&mut self, variable: VariableId) -> u32 {
        *self.numbers[variable.index()].get_or_insert_with(|| {
            let sort = self.new.variables[variable].sort(self.types, None);
            self.view.variables.push(Arc::new(sort));
            self.view.variables.len() as u32 - 1
        })
    }

    fn links(&mut self, links: &[Link]) -> Vec<extract::Link<'g>> {
        let link = |link: &Link| extract::Link {
            left: self.variable(link.left),
            // Only an invented top's constraint, which is the first, can lack a type.
            relation: match self.types.is_string(link.relation) {
                true => self.old.handles.first().map_or("qeq", |first| first.relation),
                false => self.names.ty(link.relation),
            },
            right: self.variable(link.right),
        };
        links.iter().map(link).collect()
    }
}

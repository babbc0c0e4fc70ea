//! All that a browser shows of one definition.

use grammarc_core::graph::Step;
use grammarc_core::id::{Feature, Type};
use grammarc_front::expand::spell_path;
use grammarc_jobs::format::drawing::{DrawnHierarchy, DrawnType, Matrix};
use grammarc_runtime::results::reading::Graph;

use super::answer::{FoundName, ShownDefinition};
use super::daughters::{can_feed, daughters};
use super::holdings::{GrammarBrowser, Held};
use crate::provenance::TraceSubject;

/// A definition, with its surroundings.
pub struct Portrait {
    /// Its heading, its source, and what a rule can feed.
    pub definition: ShownDefinition,
    /// Everything with its name, itself too.
    pub namesakes: Vec<FoundName>,
    /// Its expanded constraint, unless that is too large. One of NLTK's productions has its mother
    /// at [`MOTHER`](Self::MOTHER), and its daughters at their numbers.
    pub matrix: Option<Matrix>,
    /// What to trace, to learn where those values came from.
    pub subject: Option<TraceSubject>,
    /// Its parents, their parents and its children, as they are written.
    pub hierarchy: DrawnHierarchy,
    /// Where a type is named as a value.
    pub uses: Vec<FoundName>,
    /// The first entries and rules of a type, or of one below it.
    pub instances: Vec<FoundName>,
    /// How many there are in all.
    pub instance_count: usize,
}

impl Portrait {
    /// The part of a production's matrix in which a path without a daughter's number starts.
    pub const MOTHER: &str = "mother";
}

impl GrammarBrowser<'_> {
    /// The portrait of one of the things with a name, counted from 0, with at most so many
    /// instances.
    pub fn portrait(&mut self, name: &str, index: usize, most: usize) -> Result<Portrait, String> {
        let mut named = self.named(name)?;
        // NLTK's categories are types of our own making, and its productions are what is meant.
        if self.grammar.is_nltk() && named.len() > 1 {
            named.retain(|held| !matches!(held, Held::Type(_)));
        }
        let missing = || format!("only {} definitions are named `{name}`", named.len());
        let held = *named.get(index).ok_or_else(missing)?;
        let mut definition = self.heading(held);
        definition.source = Some(self.excerpts(held));
        let mut uses = Vec::new();
        let mut instances = Vec::new();
        match held {
            Held::Rule(rule) => {
                let plan = self.grammar.plan();
                definition.can_feed = Some(can_feed(plan, &plan.rules[rule]));
                definition.daughters = daughters(plan, &self.unifier.types, rule);
            }
            Held::Type(own) => {
                uses = self.uses(Step::Type(own), None);
                let is_below = |ty| self.unifier.types.subsumes(own, ty);
                instances.extend(self.signs().filter(|&it| self.type_of(it).is_some_and(is_below)));
            }
            _ => {}
        }
        Ok(Portrait {
            matrix: self.matrix(held, definition.daughters.len()),
            subject: match held {
                Held::Type(ty) => Some(TraceSubject::Type(ty)),
                _ => self.instance_number(held).map(TraceSubject::Instance),
            },
            hierarchy: self.neighbourhood(held),
            namesakes: named.iter().map(|&held| self.found(held)).collect(),
            instances: instances.iter().take(most).map(|&it| self.found_with_type(it)).collect(),
            instance_count: instances.len(),
            definition,
            uses,
        })
    }

    fn matrix(&mut self, held: Held, arity: usize) -> Option<Matrix> {
        self.unifier.clear();
        // A rule as it is written has all its daughters, and has lost nothing.
        let written = self.instance(held).filter(|_| matches!(held, Held::Rule(_)));
        let top = match written {
            Some(rule) => self.describe(Type::TOP, &rule.description.steps)?,
            None => self.load(held)?,
        };
        let graph = Graph::new(self.grammar.names(), &mut self.unifier, top)?;
        let layout = self.source.map(|source| &source.catalogue.layout);
        let Some(layout) = layout.filter(|it| written.is_some() && !it.mother.is_empty()) else {
            return Some(graph.root().into());
        };
        let at = |path: &[Feature]| graph.root().at(&spell_path(&self.unifier.types, path));
        let mut parts = vec![(Portrait::MOTHER.to_owned(), at(&layout.mother)?)];
        for index in 0..arity {
            parts.push(((index + 1).to_string(), at(&layout.daughter(index)?)?));
        }
        Some(Matrix::of_parts(&parts))
    }

    /// Its supertypes as they are written, and so without those that the compiler has made up.
    fn supertypes(&self, held: Held) -> Vec<Type> {
        let written = self.texts(held).iter().flat_map(|text| &text.supertypes);
        let written: Vec<_> = written.map(|supertype| supertype.0).collect();
        match held {
            _ if !written.is_empty() => written,
            Held::Type(ty) => self.parents(ty),
            _ => Vec::from_iter(self.type_of(held)),
        }
    }

    fn children(&self, own: Type) -> Vec<Type> {
        let types = &self.unifier.types;
        let mut below = types.tables.subtypes(own)[1..].to_vec();
        below.retain(|&ty| !self.is_made_up(ty));
        if !self.texts(Held::Type(own)).is_empty() {
            below.retain(|&ty| self.supertypes(Held::Type(ty)).contains(&own));
            return below;
        }
        // Nothing names a type that is made up. A supertype comes before its subtypes.
        let mut greatest: Vec<Type> = Vec::new();
        for ty in below {
            if !greatest.iter().any(|&above| types.subsumes(above, ty)) {
                greatest.push(ty);
            }
        }
        greatest
    }

    fn neighbourhood(&self, held: Held) -> DrawnHierarchy {
        let mut drawn: Vec<DrawnType> = Vec::new();
        if self.grammar.is_nltk() {
            return DrawnHierarchy(drawn);
        }
        let mut add = |held, column, parents| {
            let name = self.name(held);
            let known = drawn.iter().position(|it| it.column == column && it.name == name);
            known.unwrap_or_else(|| {
                let is_subject = column == 2;
                drawn.push(DrawnType {
                    name: name.into(),
                    column,
                    parents,
                    link: None,
                    is_subject,
                });
                drawn.len() - 1
            })
        };
        let mut parents = Vec::new();
        for parent in self.supertypes(held).into_iter().map(Held::Type) {
            let above = self.supertypes(parent).into_iter();
            let above = above.map(|ty| add(Held::Type(ty), 0, Vec::new())).collect();
            parents.push(add(parent, 1, above));
        }
        let subject = add(held, 2, parents);
        if let Held::Type(own) = held {
            let mut children = self.children(own);
            children.sort_by_key(|&ty| self.grammar.type_name(ty));
            for child in children {
                add(Held::Type(child), 3, vec![subject]);
            }
        }
        DrawnHierarchy(drawn)
    }
}

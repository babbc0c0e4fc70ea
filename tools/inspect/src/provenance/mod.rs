//! Where a value or a coreference came from: who said it, and what brought it here.
//!
//! Nothing is recorded while a grammar is compiled or a sentence parsed. A structure is built again
//! when it is asked about, which gives a [`SignTrace`], and that answers any number of questions.

mod answer;
mod cite;
mod edges;
mod ledger;
mod replay;
mod subject;

use std::collections::VecDeque;

pub use answer::{Citation, CitedFact, CitedLink, CoreferenceOrigin, ValueOrigin};
use cite::Citer;
pub use edges::{ChosenEdge, EdgeChoice};
use grammarc_core::id::{Feature, Type};
use grammarc_core::types::Types;
use grammarc_front::expand::spell_type;
use ledger::{Claim, ClaimKind, Ledger, SpotId};
use replay::{Replay, TracedSign};
use rustc_hash::{FxHashMap, FxHashSet};
pub use subject::TraceSubject;

use crate::paths::{AskedPath, did_you_mean, feature_named};
pub use crate::source::GrammarSource;

/// The most other paths to a value that are listed.
const MAX_SHARED: usize = 6;

/// Traces the structures of one grammar, which may have errors.
#[derive(Clone, Copy)]
pub struct Provenance<'a> {
    types: &'a Types<'a>,
    source: GrammarSource<'a>,
}

/// The making of one structure.
///
/// A path is written `SYN.HEAD`. In a rule it starts at the mother, and `2.SYN.HEAD` starts at the
/// second daughter.
pub struct SignTrace<'a> {
    grammar: Provenance<'a>,
    ledger: Ledger,
    signs: Vec<TracedSign>,
}

impl<'a> Provenance<'a> {
    /// The `types` are those of the front end's unifier, or of the compiled grammar's.
    pub fn new(types: &'a Types<'a>, source: GrammarSource<'a>) -> Self {
        Self { types, source }
    }

    /// The type and the instances with a name, or else why there are none.
    pub fn named(&self, name: &str) -> Result<Vec<TraceSubject>, String> {
        let catalogue = self.source.catalogue;
        // NLTK's types are made up, and case counts in its names.
        let is_tdl = !catalogue.types.is_empty();
        let name = &if is_tdl { name.to_lowercase() } else { name.to_owned() };
        let ty = self.types.tables.ty(name).filter(|_| is_tdl);
        let instances = catalogue.instances.iter().map(|instance| &*instance.name);
        let found = instances.clone().enumerate().filter(|&(_, other)| other == name);
        let mut subjects = Vec::from_iter(ty.map(TraceSubject::Type));
        subjects.extend(found.map(|(number, _)| TraceSubject::Instance(number)));
        if subjects.is_empty() {
            let types = self.types.tables.all().filter(|_| is_tdl).map(|ty| self.types.text(ty));
            return Err(format!(
                "no type, rule or entry is named `{name}`{}",
                did_you_mean(name, types.chain(instances))
            ));
        }
        Ok(subjects)
    }

    /// Builds a structure again. It need not be one that unifies.
    pub fn trace(&self, subject: &TraceSubject) -> Result<SignTrace<'a>, String> {
        let Replay { ledger, signs, .. } = Replay::of(subject, self.types, self.source.catalogue)?;
        Ok(SignTrace { grammar: *self, ledger, signs })
    }
}

impl SignTrace<'_> {
    /// Who said the value at a path. It is the value as far as definitions make it: a token or a
    /// goal that may add to it is cited, but what it adds is not known here.
    pub fn value(&mut self, path: &str) -> Result<ValueOrigin, String> {
        let types = self.grammar.types;
        let path = AskedPath::read(types, path)?;
        let spot = self.walk(&path)?;
        let ty = self.ledger.ty(spot);
        let mut citations = self.cite(spot, |_| true);
        if !types.is_string(ty)
            && (ty == types.tables.string || types.tables.subtypes(ty).len() > 1)
        {
            citations.extend(self.goals(spot));
            citations.extend(self.tokens(spot));
        }
        Ok(ValueOrigin {
            subject: self.subject(),
            path: path.spelled(types),
            value: spell_type(types, ty),
            shared_with: self.other_paths(spot),
            citations,
        })
    }

    /// What makes two paths lead to one value. If no definition does, but both lie in tokens or
    /// goals that may, those are cited.
    pub fn coreference(&mut self, one: &str, other: &str) -> Result<CoreferenceOrigin, String> {
        let types = self.grammar.types;
        let paths = [AskedPath::read(types, one)?, AskedPath::read(types, other)?];
        let from = self.walk(&paths[0])?;
        let to = self.walk(&paths[1])?;
        let is_shared = self.ledger.class(from) == self.ledger.class(to);
        let citations = if is_shared {
            let reasons = self.ledger.reasons(from, to).into_iter();
            reasons.filter_map(|number| self.citer().equation(number)).collect()
        } else {
            let ends = [from, to].map(|spot| [self.goals(spot), self.tokens(spot)].concat());
            if ends.iter().any(Vec::is_empty) { Vec::new() } else { ends.concat() }
        };
        Ok(CoreferenceOrigin {
            subject: self.subject(),
            paths: paths.map(|path| path.spelled(types)),
            is_shared,
            citations,
        })
    }

    /// Who said each of two values that clash at a path, which starts at a daughter, counted from
    /// 0, or else at the top. The values are spelled as in TDL. One that no definition says has
    /// the tokens and goals cited from which it may come.
    pub fn clash(
        &mut self,
        daughter: Option<usize>,
        path: &[impl AsRef<str>],
        values: [&str; 2],
    ) -> Result<[Vec<Citation>; 2], String> {
        let types = self.grammar.types;
        let features = path.iter().map(|name| feature_named(types, name.as_ref()));
        let path = AskedPath { daughter, features: features.collect::<Result<_, _>>()? };
        // After a clash above, a value's type need not have all its features.
        let start = self.start(&path)?;
        let spot = self.ledger.along(start, &path.features);
        let claimed: Vec<_> = self.claims(spot).map(|claim| claim.ty).collect();
        let [one, other] = values.map(|value| {
            let string = || claimed.iter().copied().find(|&ty| spell_type(types, ty) == value);
            types.tables.ty(value).or_else(string)
        });
        Ok([[one, other], [other, one]].map(|[own, other]| self.side(spot, own, other)))
    }

    /// One side of a clash. A type is `None` if it is a string that no definition has there.
    fn side(&mut self, spot: SpotId, own: Option<Type>, other: Option<Type>) -> Vec<Citation> {
        let types = self.grammar.types;
        let other = other.unwrap_or(types.tables.string);
        let is_own = |ty| own.is_some_and(|own| types.subsumes(ty, own));
        let mut citations = self.cite(spot, |ty| is_own(ty) && types.meet(ty, other).is_none());
        if citations.is_empty() {
            // Only several types together clash with the other.
            citations = self.cite(spot, |ty| is_own(ty) && !types.subsumes(ty, other));
        }
        if citations.is_empty() {
            citations = [self.goals(spot), self.tokens(spot)].concat();
        }
        citations
    }

    fn citer(&self) -> Citer<'_> {
        let Provenance { types, source } = self.grammar;
        Citer { types, source, ledger: &self.ledger, signs: &self.signs }
    }

    fn subject(&self) -> String {
        self.citer().name(self.signs[0].author)
    }

    /// The sign in which a path starts.
    fn start(&mut self, path: &AskedPath) -> Result<SpotId, String> {
        let is_rule = self.citer().is_rule(self.signs[0].author);
        let mut spot = self.signs[0].top;
        for feature in path.start(&self.grammar.source.catalogue.layout, is_rule)? {
            self.grammar
                .types
                .slot(self.ledger.ty(spot), feature)
                .ok_or_else(|| path.no_daughter())?;
            spot = self.ledger.below(spot, feature);
        }
        Ok(spot)
    }

    fn walk(&mut self, path: &AskedPath) -> Result<SpotId, String> {
        let types = self.grammar.types;
        let mut spot = self.start(path)?;
        for (walked, &feature) in path.features.iter().enumerate() {
            let ty = self.ledger.ty(spot);
            types.slot(ty, feature).ok_or_else(|| path.dead_end(types, walked, ty))?;
            spot = self.ledger.below(spot, feature);
        }
        Ok(spot)
    }

    fn claims(&self, spot: SpotId) -> impl Iterator<Item = &Claim> {
        let class = self.ledger.class(spot);
        self.ledger.claims.iter().filter(move |claim| self.ledger.class(claim.spot) == class)
    }

    /// The most specific of the claims on a value whose types `count`, each place once.
    fn cite(&self, spot: SpotId, count: impl Fn(Type) -> bool) -> Vec<Citation> {
        let counts = |claim: &&Claim| claim.kind != ClaimKind::Computed && count(claim.ty);
        let claims: Vec<_> = self.claims(spot).filter(counts).collect();
        let outdoes = |one: &Claim, other: &Claim| {
            if one.ty == other.ty {
                one.kind == ClaimKind::Named && other.kind != ClaimKind::Named
            } else {
                self.grammar.types.subsumes(other.ty, one.ty)
            }
        };
        let best = claims.iter().filter(|claim| !claims.iter().any(|other| outdoes(other, claim)));
        self.shortest_first(best.copied(), spot)
    }

    fn goals(&self, spot: SpotId) -> Vec<Citation> {
        self.shortest_first(
            self.claims(spot).filter(|claim| claim.kind == ClaimKind::Computed),
            spot,
        )
    }

    fn shortest_first<'c>(
        &self,
        claims: impl Iterator<Item = &'c Claim>,
        spot: SpotId,
    ) -> Vec<Citation> {
        let citer = self.citer();
        let in_rule = |claim: &Claim| {
            !self.signs[self.ledger.applications[claim.application].sign].has_tokens
        };
        let mut cited: Vec<_> =
            claims.map(|claim| (in_rule(claim), citer.claim(claim, spot))).collect();
        // Where a word has a value and a rule asks for the same, the word is its origin.
        cited.sort_by_key(|(in_rule, citation)| (*in_rule, citation.chain.len()));
        let mut seen = FxHashSet::default();
        let mut citations: Vec<_> = cited.into_iter().map(|(_, citation)| citation).collect();
        citations.retain(|citation| seen.insert(citation.evidence.to_string()));
        citations.sort_by_key(|citation| citation.chain.len());
        citations
    }

    /// The entries that have the value in one of their tokens.
    fn tokens(&mut self, spot: SpotId) -> Vec<Citation> {
        let mut citations = Vec::new();
        for sign in 0..self.signs.len() {
            let TracedSign { top, has_tokens, .. } = self.signs[sign];
            let paths = &self.grammar.source.catalogue.layout.tokens;
            for path in paths.iter().filter(|_| has_tokens) {
                let token = self.ledger.along(top, path);
                if let Some(below) = self.paths(token, spot, 1).pop() {
                    let inside = self.ledger.along(token, &below);
                    citations.push(self.citer().token(sign, inside, spot));
                    break;
                }
            }
        }
        citations
    }

    fn other_paths(&self, spot: SpotId) -> Vec<String> {
        let TracedSign { top, author, .. } = self.signs[0];
        let asked = self.ledger.path(top, spot);
        let others =
            self.paths(top, spot, MAX_SHARED + 1).into_iter().filter(|path| *path != asked);
        others.take(MAX_SHARED).map(|path| self.citer().spell(author, &path)).collect()
    }

    /// The shortest paths from one value to another, up to `most` of them.
    fn paths(&self, from: SpotId, to: SpotId, most: usize) -> Vec<Vec<Feature>> {
        let mut found = Vec::new();
        let mut visits = FxHashMap::<_, usize>::default();
        let mut waiting = VecDeque::from([(from, Vec::new())]);
        while let Some((spot, path)) = waiting.pop_front()
            && found.len() < most
        {
            let class = self.ledger.class(spot);
            let visits = visits.entry(class).or_default();
            *visits += 1;
            if class == self.ledger.class(to) {
                found.push(path);
            } else if *visits <= most {
                let longer = |&(feature, value)| (value, [&path[..], &[feature]].concat());
                waiting.extend(self.ledger.values(spot).iter().map(longer));
            }
        }
        found
    }
}

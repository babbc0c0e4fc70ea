//! Turns what a ledger has recorded into evidence, with names and places.

use grammarc_core::id::{Feature, Type};
use grammarc_core::types::Types;
use grammarc_front::diagnostics::Span;
use grammarc_front::expand::{DefinitionText, spell_type};

use super::answer::{Citation, CitedFact, CitedLink};
use super::ledger::{Author, Claim, ClaimKind, Equation, Ground, Ledger, Occasion, SpotId};
use super::replay::TracedSign;
use crate::paths::AskedPath;
use crate::source::GrammarSource;

pub(super) struct Citer<'a> {
    pub types: &'a Types<'a>,
    pub source: GrammarSource<'a>,
    pub ledger: &'a Ledger,
    pub signs: &'a [TracedSign],
}

impl Citer<'_> {
    pub fn name(&self, author: Author) -> String {
        match author {
            Author::Type(ty) => spell_type(self.types, ty),
            Author::Instance(number) => self.source.catalogue.instances[number].name.clone(),
        }
    }

    pub fn is_rule(&self, author: Author) -> bool {
        matches!(author, Author::Instance(number) if self.source.catalogue.instances[number].status.is_rule())
    }

    fn texts(&self, author: Author) -> &[DefinitionText] {
        let catalogue = self.source.catalogue;
        match author {
            Author::Type(ty) => {
                catalogue.types.get(ty.index()).map_or(&[], |written| &written.texts)
            }
            Author::Instance(number) => &catalogue.instances[number].texts,
        }
    }

    fn evidence(&self, fact: CitedFact, span: Option<Span>) -> CitedLink {
        CitedLink { fact, place: span.and_then(|span| self.source.place(span)) }
    }

    fn at_name(&self, fact: CitedFact, author: Author) -> CitedLink {
        self.evidence(fact, self.texts(author).first().map(|text| text.name))
    }

    /// A path in a definition. One of NLTK's productions is a list only to us, so a daughter of
    /// that is given by its number.
    pub fn spell(&self, author: Author, path: &[Feature]) -> String {
        let layout = &self.source.catalogue.layout;
        let mut asked = AskedPath { daughter: None, features: path.to_vec() };
        if !layout.mother.is_empty()
            && self.is_rule(author)
            && let Some((first, _)) = layout.list
            && let Some(place) = path.iter().position(|&feature| feature == first)
        {
            asked =
                AskedPath { daughter: place.checked_sub(1), features: path[place + 1..].to_vec() };
        }
        asked.spelled(self.types)
    }

    /// The type whose default an instance has been given at this span, if that is not its own.
    fn lender(&self, author: Author, span: Span) -> Option<Type> {
        let has_it = |author| {
            self.texts(author).iter().any(|text| {
                text.whole.file == span.file
                    && (text.whole.start..text.whole.end).contains(&span.start)
            })
        };
        if has_it(author) {
            return None;
        }
        self.types.tables.all().find(|&ty| has_it(Author::Type(ty)))
    }

    fn of_claim(&self, claim: &Claim) -> CitedLink {
        let application = &self.ledger.applications[claim.application];
        let definition = self.name(application.author);
        let path = self.spell(application.author, &self.ledger.path(application.at, claim.spot));
        let value = spell_type(self.types, claim.ty);
        let fact = match (claim.kind, self.lender(application.author, claim.span)) {
            (ClaimKind::Computed, _) => CitedFact::Goal { definition, path },
            (_, Some(lender)) => {
                CitedFact::Default { definition: spell_type(self.types, lender), path, value }
            }
            (ClaimKind::Implied(feature), _) => {
                let feature = self.types.tables.feature_name(feature).to_owned();
                CitedFact::Feature { definition, path, value, feature }
            }
            _ if claim.spot == application.at => {
                CitedFact::Inheritance { definition, supertype: value }
            }
            _ => CitedFact::Value { definition, path, value },
        };
        self.evidence(fact, Some(claim.span))
    }

    fn of_equation(&self, number: usize) -> Option<CitedLink> {
        let Equation { spots, ground } = self.ledger.equations[number];
        match ground {
            Ground::Congruence => None,
            Ground::Tag { application, span } => {
                let application = &self.ledger.applications[application];
                let author = application.author;
                let paths =
                    spots.map(|spot| self.spell(author, &self.ledger.path(application.at, spot)));
                let definition = self.name(self.lender(author, span).map_or(author, Author::Type));
                Some(self.evidence(CitedFact::Coreference { definition, paths }, Some(span)))
            }
            Ground::Daughter(daughter) => {
                let sign = self.name(self.signs[daughter].author);
                let (mother, index) = self.signs[daughter].mother?;
                let author = self.signs[mother].author;
                let definition = self.name(author);
                let fact = match index {
                    Some(index) => CitedFact::Daughter { definition, number: index + 1, sign },
                    None => CitedFact::Root { definition, sign },
                };
                Some(self.at_name(fact, author))
            }
        }
    }

    /// The steps from a type down to one at or below it.
    fn descent(&self, ancestor: Type, mut heir: Type) -> Vec<CitedLink> {
        let mut steps = Vec::new();
        while let Some(written) = self.source.catalogue.types.get(heir.index())
            && heir != ancestor
        {
            let named = written.texts.iter().flat_map(|text| &text.supertypes);
            let named = named.map(|&(parent, span)| (parent, Some(span)));
            // The written supertypes go first, since the others may be made up.
            let mut parents = named.chain(written.parents.iter().map(|&parent| (parent, None)));
            let leads_there =
                |&(parent, _): &(Type, _)| parent < heir && self.types.subsumes(ancestor, parent);
            let direct = parents.clone().find(|&(parent, _)| parent == ancestor);
            let Some((parent, span)) = direct.or_else(|| parents.find(leads_there)) else { break };
            let [definition, supertype] = [heir, parent].map(|ty| spell_type(self.types, ty));
            steps.push(self.evidence(CitedFact::Inheritance { definition, supertype }, span));
            heir = parent;
        }
        steps.reverse();
        steps
    }

    /// How a definition came to be applied, from there down to its sign.
    fn lineage(&self, application: usize) -> Vec<CitedLink> {
        let mut chain = Vec::new();
        let mut application = &self.ledger.applications[application];
        while let Author::Type(author) = application.author {
            match application.occasion {
                Occasion::Claim(claim) => {
                    let claim = &self.ledger.claims[claim];
                    chain.extend(self.descent(author, claim.ty));
                    chain.push(self.of_claim(claim));
                    application = &self.ledger.applications[claim.application];
                    continue;
                }
                Occasion::Traced(ty) => chain.extend(self.descent(author, ty)),
                Occasion::Meeting(types) => {
                    let glb = self.types.glb(types[0], types[1]);
                    chain.extend(self.descent(author, glb));
                    let types = types.map(|ty| spell_type(self.types, ty));
                    let fact = CitedFact::Glb { definition: spell_type(self.types, glb), types };
                    chain.push(self.at_name(fact, Author::Type(glb)));
                }
                Occasion::Sign => {}
            }
            break;
        }
        chain
    }

    /// How a default came from its type to the instance of an application.
    fn loan(&self, application: usize, span: Span) -> Vec<CitedLink> {
        let author = self.ledger.applications[application].author;
        let Some(lender) = self.lender(author, span) else { return Vec::new() };
        let mut named = self.texts(author).iter().flat_map(|text| &text.supertypes);
        let Some(&(ty, span)) = named.find(|pair| self.types.subsumes(lender, pair.0)) else {
            return Vec::new();
        };
        let mut chain = self.descent(lender, ty);
        let fact = CitedFact::Inheritance {
            definition: self.name(author),
            supertype: spell_type(self.types, ty),
        };
        chain.push(self.evidence(fact, Some(span)));
        chain
    }

    fn links(&self, from: SpotId, to: SpotId) -> impl Iterator<Item = CitedLink> {
        self.ledger.reasons(from, to).into_iter().filter_map(|number| self.of_equation(number))
    }

    fn citation(&self, evidence: CitedLink, chain: Vec<CitedLink>, sign: usize) -> Citation {
        let mothers =
            std::iter::successors(self.signs[sign].mother, |&(above, _)| self.signs[above].mother);
        let daughter = mothers.last().map(|(_, index)| index.unwrap_or(0));
        Citation { evidence, chain, sign: self.name(self.signs[sign].author), daughter }
    }

    /// A claim, as it bears on a spot of its class.
    pub fn claim(&self, claim: &Claim, asked: SpotId) -> Citation {
        let mut chain = self.loan(claim.application, claim.span);
        chain.extend(self.lineage(claim.application));
        chain.extend(self.links(claim.spot, asked));
        self.citation(self.of_claim(claim), chain, self.ledger.applications[claim.application].sign)
    }

    /// That a spot in an entry's token is the one that was asked about.
    pub fn token(&self, sign: usize, spot: SpotId, asked: SpotId) -> Citation {
        let TracedSign { author, top, .. } = self.signs[sign];
        let path = self.spell(author, &self.ledger.path(top, spot));
        let evidence =
            self.at_name(CitedFact::Token { definition: self.name(author), path }, author);
        self.citation(evidence, self.links(spot, asked).collect(), sign)
    }

    /// One link of a coreference.
    pub fn equation(&self, number: usize) -> Option<Citation> {
        let evidence = self.of_equation(number)?;
        Some(match self.ledger.equations[number].ground {
            Ground::Tag { application, span } => {
                let chain = [self.loan(application, span), self.lineage(application)].concat();
                self.citation(evidence, chain, self.ledger.applications[application].sign)
            }
            Ground::Daughter(daughter) => {
                self.citation(evidence, Vec::new(), self.signs[daughter].mother?.0)
            }
            Ground::Congruence => return None,
        })
    }
}

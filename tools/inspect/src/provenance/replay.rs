//! Builds a structure again from its definitions, and keeps a ledger.
//!
//! The real unifier keeps no history, and takes a type's constraint ready-made. This one applies
//! each supertype's own words, and goes on past a clash. It gives no result but the ledger, and the
//! tests hold its values against the real ones.

use grammarc_core::graph::Step;
use grammarc_core::id::Type;
use grammarc_core::types::Types;
use grammarc_front::expand::Description;
use grammarc_front::grammar::catalogue::Catalogue;
use grammarc_front::syntax::ast::Status;
use rustc_hash::{FxHashMap, FxHashSet};

use super::ledger::{
    Author, Claim, ClaimKind, DefinitionUse, Equation, Ground, Ledger, Occasion, SpotId,
};
use super::subject::TraceSubject;

/// The most spots that one definition or daughter may add. A faulty type's constraint may have no end.
const MAX_SPOTS: usize = 500_000;

/// A type, an entry, a rule or a start symbol within what is traced.
pub(super) struct TracedSign {
    pub author: Author,
    /// The top of its description.
    pub top: SpotId,
    /// The number of the sign above it, and which of its daughters this is, if that is a rule.
    pub mother: Option<(usize, Option<usize>)>,
    /// It is an entry that has been looked up.
    pub has_tokens: bool,
}

/// A description that is being applied.
struct UnfinishedUse<'a> {
    application: usize,
    description: &'a Description,
    next: usize,
    /// The spots that have been entered, below the one that it is applied to.
    entered: Vec<SpotId>,
    tags: Vec<SpotId>,
}

pub(super) struct Replay<'a> {
    types: &'a Types<'a>,
    catalogue: &'a Catalogue,
    pub ledger: Ledger,
    /// The top one comes first.
    pub signs: Vec<TracedSign>,
    /// The number of the sign that is being made.
    sign: usize,
    /// The last is applied first, so that a type has spoken before what is added to it.
    unfinished: Vec<UnfinishedUse<'a>>,
    /// For a type, itself and all above it that have constraints, the most specific first.
    authors: FxHashMap<Type, Vec<Type>>,
}

impl<'a> Replay<'a> {
    pub fn of(
        subject: &TraceSubject,
        types: &'a Types<'a>,
        catalogue: &'a Catalogue,
    ) -> Result<Self, String> {
        let mut replay = Self {
            types,
            catalogue,
            ledger: Ledger::default(),
            signs: Vec::new(),
            sign: 0,
            unfinished: Vec::new(),
            authors: FxHashMap::default(),
        };
        replay.add(subject, None)?;
        Ok(replay)
    }

    fn author(&self, subject: &TraceSubject) -> Option<Author> {
        let Catalogue { instances, rules, entries, .. } = self.catalogue;
        let instance = match subject {
            &TraceSubject::Type(ty) => return Some(Author::Type(ty)),
            &TraceSubject::Instance(number) => number,
            TraceSubject::Entry(entry) => *entries.get(entry.index())?,
            TraceSubject::Rule(rule, _) => *rules.get(rule.0 as usize)?,
            TraceSubject::Root(name, _) => {
                instances.iter().position(|it| it.status == Status::Plain && it.name == *name)?
            }
        };
        (instance < instances.len()).then_some(Author::Instance(instance))
    }

    /// Makes a sign with all below it, and gives the spot that a rule above would take.
    fn add(
        &mut self,
        subject: &TraceSubject,
        mother: Option<(usize, Option<usize>)>,
    ) -> Result<SpotId, String> {
        let author =
            self.author(subject).ok_or("a part of this is not defined in the grammar's files")?;
        let top = self.ledger.top();
        let number = self.signs.len();
        let has_tokens = matches!(subject, TraceSubject::Entry(_));
        self.signs.push(TracedSign { author, top, mother, has_tokens });
        self.sign = number;
        match author {
            Author::Type(ty) => {
                self.ledger.set_type(top, ty);
                self.inherit(top, ty, &[], Occasion::Traced(ty));
            }
            Author::Instance(_) => self.apply(author, top, Occasion::Sign),
        }
        self.finish()?;

        let layout = &self.catalogue.layout;
        match subject {
            TraceSubject::Rule(_, daughters) => {
                for (index, daughter) in daughters.iter().enumerate() {
                    if let Some((daughter, path)) = daughter.as_ref().zip(layout.daughter(index)) {
                        let place = self.ledger.along(top, &path);
                        self.attach(daughter, place, number, Some(index))?;
                    }
                }
                let sign = self.ledger.along(top, &layout.mother);
                if mother.is_some() {
                    layout.deleted.iter().for_each(|&feature| self.ledger.delete(sign, feature));
                }
                return Ok(sign);
            }
            TraceSubject::Root(_, Some(sign)) => self.attach(sign, top, number, None)?,
            _ => {}
        }
        Ok(top)
    }

    fn attach(
        &mut self,
        daughter: &TraceSubject,
        place: SpotId,
        mother: usize,
        index: Option<usize>,
    ) -> Result<(), String> {
        let ground = Ground::Daughter(self.signs.len());
        let sign = self.add(daughter, Some((mother, index)))?;
        self.sign = mother;
        self.equate(Equation { spots: [place, sign], ground });
        self.finish()
    }

    fn apply(&mut self, author: Author, at: SpotId, occasion: Occasion) {
        let descriptions = match author {
            Author::Type(ty) => &self.catalogue.types[ty.index()].descriptions[..],
            Author::Instance(number) => {
                std::slice::from_ref(&self.catalogue.instances[number].description)
            }
        };
        let application = self.ledger.applications.len();
        self.ledger.applications.push(DefinitionUse { author, at, occasion, sign: self.sign });
        for description in descriptions.iter().rev() {
            self.unfinished.push(UnfinishedUse {
                application,
                description,
                next: 0,
                entered: Vec::new(),
                tags: Vec::new(),
            });
        }
    }

    /// Applies what a type and its supertypes say, but for what the `known` types have brought.
    fn inherit(&mut self, at: SpotId, ty: Type, known: &[Type], occasion: Occasion) {
        let types = self.types;
        let authors = self.authors.entry(ty).or_insert_with(|| authors_of(self.catalogue, ty));
        let is_new = |&author: &Type| !known.iter().any(|&known| types.subsumes(author, known));
        let new: Vec<_> = authors.iter().copied().filter(is_new).collect();
        for author in new {
            self.apply(Author::Type(author), at, occasion);
        }
    }

    /// Gives a value the glb of two types whose constraints it has. After a clash it has the first.
    fn meet(&mut self, at: SpotId, types: [Type; 2]) {
        let glb = self.types.meet(types[0], types[1]).unwrap_or(types[0]);
        self.ledger.set_type(at, glb);
        if !types.contains(&glb) {
            self.inherit(at, glb, &types, Occasion::Meeting(types));
        }
    }

    fn claim(&mut self, claim: Claim) {
        let old = self.ledger.ty(claim.spot);
        let is_news = !self.types.subsumes(claim.ty, old);
        if !is_news && matches!(claim.kind, ClaimKind::Implied(_)) {
            return;
        }
        let occasion = Occasion::Claim(self.ledger.claims.len());
        self.ledger.claims.push(claim);
        // A type that clashes brings nothing with it, or it could bring itself for ever.
        if is_news && self.types.meet(old, claim.ty).is_some() {
            self.meet(claim.spot, [old, claim.ty]);
            self.inherit(claim.spot, claim.ty, &[old], occasion);
        }
    }

    fn equate(&mut self, equation: Equation) {
        let mut following = vec![equation];
        while let Some(equation) = following.pop() {
            let spots = equation.spots;
            let types = spots.map(|spot| self.ledger.ty(spot));
            self.ledger.join(equation, &mut following);
            self.meet(spots[0], types);
        }
    }

    fn finish(&mut self) -> Result<(), String> {
        let limit = self.ledger.size() + MAX_SPOTS;
        while let Some(mut progress) = self.unfinished.pop() {
            if self.ledger.size() > limit {
                return Err("the structure is too large to be traced".to_owned());
            }
            let depth = self.unfinished.len();
            while progress.next < progress.description.steps.len() {
                self.step(&mut progress);
                if self.unfinished.len() > depth {
                    self.unfinished.insert(depth, progress);
                    break;
                }
            }
        }
        Ok(())
    }

    fn step(&mut self, progress: &mut UnfinishedUse<'a>) {
        let UnfinishedUse { application, description, next, .. } = *progress;
        let top = self.ledger.applications[application].at;
        let spot = progress.entered.last().copied().unwrap_or(top);
        let span = description.spans[next];
        let claim = |ty, kind| Claim { spot, ty, kind, span, application };
        progress.next += 1;
        match Step::decode(description.steps[next]) {
            Step::Type(ty) => self.claim(claim(ty, ClaimKind::Named)),
            Step::Enter(feature) => {
                let introducer = self.types.tables.introducer(feature).unwrap_or(Type::TOP);
                self.claim(claim(introducer, ClaimKind::Implied(feature)));
                progress.entered.push(self.ledger.below(spot, feature));
            }
            Step::Goal(_) => {
                self.claim(claim(Type::TOP, ClaimKind::Computed));
                progress.entered.push(self.ledger.top());
            }
            Step::Leave => _ = progress.entered.pop(),
            Step::Tag(tag) => match progress.tags.get(tag as usize) {
                Some(&first) => self.equate(Equation {
                    spots: [first, spot],
                    ground: Ground::Tag { application, span },
                }),
                None => progress.tags.push(spot),
            },
        }
    }
}

fn authors_of(catalogue: &Catalogue, ty: Type) -> Vec<Type> {
    let mut authors = Vec::new();
    let mut seen = FxHashSet::default();
    let mut waiting = vec![ty];
    while let Some(ty) = waiting.pop() {
        let Some(written) = catalogue.types.get(ty.index()) else { continue };
        if written.descriptions.iter().any(|description| !description.steps.is_empty()) {
            authors.push(ty);
        }
        waiting.extend(written.parents.iter().filter(|&&parent| seen.insert(parent)));
    }
    authors.sort_unstable_by(|one, other| other.cmp(one));
    authors
}

//! The record of a structure's making: who has claimed what of which value, and why two are one.
//!
//! A *spot* is one path from the top of one sign. Spots of the same value form a class, as
//! nodes do in any unifier. But they keep their own identity, and each joining of two is recorded
//! as an *equation*. The reasons for a coreference are then a route through the equations.

use std::collections::VecDeque;

use grammarc_core::id::{Feature, Type};
use grammarc_front::diagnostics::Span;
use rustc_hash::FxHashMap;

/// The most equations that are gone through to explain one coreference.
const MAX_ROUTE: usize = 20_000;

/// A path in a sign.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct SpotId(u32);

impl SpotId {
    fn index(self) -> usize {
        self.0 as usize
    }
}

/// Whose constraints were applied.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Author {
    Type(Type),
    /// By its place in the catalogue.
    Instance(usize),
}

/// Why they were.
#[derive(Clone, Copy)]
pub(super) enum Occasion {
    /// They are those of a sign itself.
    Sign,
    /// The type that is being traced is their author, or below it.
    Traced(Type),
    /// The claim with this number gave the value their author as its type, or a subtype.
    Claim(usize),
    /// The value had these two types, and their glb is the author or below it.
    Meeting([Type; 2]),
}

/// One definition's constraints, applied to one value.
pub(super) struct DefinitionUse {
    pub author: Author,
    pub at: SpotId,
    pub occasion: Occasion,
    /// The number of the sign in whose making it was applied.
    pub sign: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum ClaimKind {
    /// The type is written there.
    Named,
    /// It is the type that introduces this feature.
    Implied(Feature),
    /// A goal will work the value out.
    Computed,
}

/// That a value has a type.
#[derive(Clone, Copy)]
pub(super) struct Claim {
    pub spot: SpotId,
    pub ty: Type,
    pub kind: ClaimKind,
    pub span: Span,
    pub application: usize,
}

#[derive(Clone, Copy)]
pub(super) enum Ground {
    /// A tag stands at both spots. The span is that of the second.
    Tag { application: usize, span: Span },
    /// The sign with this number is a rule's daughter, or meets a start symbol.
    Daughter(usize),
    /// They are the values of one feature, on spots that were equal before.
    Congruence,
}

pub(super) struct Equation {
    pub spots: [SpotId; 2],
    pub ground: Ground,
}

struct Spot {
    /// The spot above, and the feature that leads here from there.
    arc: Option<(SpotId, Feature)>,
    equations: Vec<usize>,
    /// Leads towards the spot that stands for its class. Only that has the next three fields.
    leader: SpotId,
    size: usize,
    ty: Type,
    values: Vec<(Feature, SpotId)>,
}

#[derive(Default)]
pub(super) struct Ledger {
    spots: Vec<Spot>,
    arcs: FxHashMap<(SpotId, Feature), SpotId>,
    pub applications: Vec<DefinitionUse>,
    pub claims: Vec<Claim>,
    pub equations: Vec<Equation>,
}

impl Ledger {
    pub fn size(&self) -> usize {
        self.spots.len()
    }

    /// A spot that nothing leads to.
    pub fn top(&mut self) -> SpotId {
        self.add(None)
    }

    fn add(&mut self, arc: Option<(SpotId, Feature)>) -> SpotId {
        let leader = SpotId(self.spots.len() as u32);
        self.spots.push(Spot {
            arc,
            equations: Vec::new(),
            leader,
            size: 1,
            ty: Type::TOP,
            values: Vec::new(),
        });
        leader
    }

    /// The same for all spots that are equal.
    pub fn class(&self, mut spot: SpotId) -> SpotId {
        while self.spots[spot.index()].leader != spot {
            spot = self.spots[spot.index()].leader;
        }
        spot
    }

    fn class_mut(&mut self, spot: SpotId) -> &mut Spot {
        let class = self.class(spot);
        &mut self.spots[class.index()]
    }

    pub fn ty(&self, spot: SpotId) -> Type {
        self.spots[self.class(spot).index()].ty
    }

    pub fn set_type(&mut self, spot: SpotId, ty: Type) {
        self.class_mut(spot).ty = ty;
    }

    /// Each feature of a value that has been spoken of, with some spot of its value.
    pub fn values(&self, spot: SpotId) -> &[(Feature, SpotId)] {
        &self.spots[self.class(spot).index()].values
    }

    /// The spot that a feature leads to.
    pub fn below(&mut self, above: SpotId, feature: Feature) -> SpotId {
        if let Some(&spot) = self.arcs.get(&(above, feature)) {
            return spot;
        }
        let spot = self.add(Some((above, feature)));
        self.arcs.insert((above, feature), spot);
        match self.values(above).iter().find(|value| value.0 == feature) {
            Some(&(_, known)) => {
                self.record(Equation { spots: [known, spot], ground: Ground::Congruence });
                self.spots[spot.index()].leader = self.class(known);
            }
            None => self.class_mut(above).values.push((feature, spot)),
        }
        spot
    }

    pub fn along(&mut self, spot: SpotId, path: &[Feature]) -> SpotId {
        path.iter().fold(spot, |spot, &feature| self.below(spot, feature))
    }

    /// Lets a value lose what it had at a feature.
    pub fn delete(&mut self, spot: SpotId, feature: Feature) {
        self.arcs.remove(&(spot, feature));
        self.class_mut(spot).values.retain(|value| value.0 != feature);
    }

    /// The features that lead from a spot to one below it.
    pub fn path(&self, from: SpotId, mut to: SpotId) -> Vec<Feature> {
        let mut path = Vec::new();
        while let Some((above, feature)) = self.spots[to.index()].arc
            && to != from
        {
            path.push(feature);
            to = above;
        }
        path.reverse();
        path
    }

    fn record(&mut self, equation: Equation) {
        for spot in equation.spots {
            self.spots[spot.index()].equations.push(self.equations.len());
        }
        self.equations.push(equation);
    }

    /// Makes one class of two, whose type is left to the caller. Adds the equations that follow to
    /// `following`.
    pub fn join(&mut self, equation: Equation, following: &mut Vec<Equation>) {
        let mut classes = equation.spots.map(|spot| self.class(spot));
        // One that tells nothing new may still be the shorter reason.
        self.record(equation);
        if classes[0] == classes[1] {
            return;
        }
        classes.sort_by_key(|class| self.spots[class.index()].size);
        let [lost, kept] = classes;
        self.spots[lost.index()].leader = kept;
        self.spots[kept.index()].size += self.spots[lost.index()].size;
        for (feature, spot) in std::mem::take(&mut self.spots[lost.index()].values) {
            let values = &mut self.spots[kept.index()].values;
            match values.iter().find(|value| value.0 == feature) {
                Some(&(_, known)) => {
                    following.push(Equation { spots: [known, spot], ground: Ground::Congruence })
                }
                None => values.push((feature, spot)),
            }
        }
    }

    /// The tags and daughters that make two spots of one class equal, in order from the first.
    pub fn reasons(&self, from: SpotId, to: SpotId) -> Vec<usize> {
        let mut reasons = Vec::new();
        let mut waiting = self.route(from, to, self.equations.len());
        for _ in 0..MAX_ROUTE {
            let Some((number, start)) = waiting.pop() else { break };
            let Equation { spots: [one, other], ground } = self.equations[number];
            let end = if start == one { other } else { one };
            match (ground, self.spots[start.index()].arc, self.spots[end.index()].arc) {
                // Only earlier equations may explain it, or a reason could be its own.
                (Ground::Congruence, Some(from), Some(to)) => {
                    waiting.extend(self.route(from.0, to.0, number))
                }
                // A step there and back again is a detour.
                _ if reasons.last() == Some(&(number, end)) => _ = reasons.pop(),
                _ => reasons.push((number, start)),
            }
        }
        reasons.into_iter().map(|(number, _)| number).collect()
    }

    /// The fewest equations before `limit` that lead from a spot to another, last first, each with
    /// the spot that it is entered from.
    fn route(&self, from: SpotId, to: SpotId, limit: usize) -> Vec<(usize, SpotId)> {
        let mut reached = FxHashMap::from_iter([(from, None)]);
        let mut waiting = VecDeque::from([from]);
        while let Some(spot) = waiting.pop_front()
            && spot != to
        {
            let equations = self.spots[spot.index()].equations.iter();
            for &number in equations.take_while(|&&number| number < limit) {
                for next in self.equations[number].spots {
                    reached.entry(next).or_insert_with(|| {
                        waiting.push_back(next);
                        Some((number, spot))
                    });
                }
            }
        }
        let before = |spot| reached.get(&spot).copied().flatten();
        std::iter::successors(before(to), |&(_, spot)| before(spot)).collect()
    }
}

//! The `plan` section: the core's rules and filters, and the relations that goals name.

use grammarc_core::filter::{Bit, PathNode, Probe, TypeCheck, Vector};
use grammarc_core::id::Type;
use grammarc_core::plan::{Class, Corner, Group, Passes, Plan, Root, Rule, RuleKind, Template};

use super::{Bounds, Check};
use crate::base::container::{Wire, WireReader, layout};
use crate::base::passes::Pass;
use crate::parse::goals::Relation;

layout! {
    struct Class { corefs, lexical, unary, groups, sought, beside_empty }
    struct Root { name, default, graph, lenient }
    struct Corner { mother, handed_down, start }
    struct PathNode { feature, slot, children, probes, type_checks }
    struct Probe { bit, ty, mirrored }
    struct TypeCheck { bit, ty, suffix }
}

layout! {
    enum RuleKind { Syntactic = 0, Lexical = 1, Partial = 2 }
}

/// An empty list, or an absent value, where earlier releases had their compiled rules.
const NO_PROGRAMS: u32 = 0;

/// A plan, with the relations that its goals name, each by a string. They are sorted.
pub struct PlanSection(pub Plan, pub Vec<(Type, Relation)>);

macro_rules! put {
    ($out:ident, $($value:expr),*) => { $($value.put($out);)* };
}

impl Wire for PlanSection {
    fn put(&self, out: &mut Vec<u32>) {
        let Self(plan, relations) = self;
        put!(out, plan.passes, plan.rules, plan.classes, plan.signatures, plan.groups, plan.fills);
        put!(out, NO_PROGRAMS, plan.paths, plan.corners, plan.restrictor, plan.top_types);
        put!(out, plan.roots, plan.exact, relations, plan.cycles);
        put!(out, plan.plain_atoms, plan.bare_entries);
    }

    fn take(from: &mut WireReader<'_>) -> Option<Self> {
        let mut plan = Plan {
            passes: from.next()?,
            rules: from.next()?,
            classes: from.next()?,
            signatures: from.next()?,
            groups: from.next()?,
            fills: from.next()?,
            programs: skip_programs(from).map(|()| Default::default())?,
            paths: from.next()?,
            corners: from.next()?,
            restrictor: from.next()?,
            top_types: from.next()?,
            roots: from.next()?,
            exact: from.next()?,
            ..Plan::default()
        };
        let relations = from.next()?;
        plan.cycles = from.next()?;
        // In format 1, only NLTK's grammars were exact, and that stood for all their conventions.
        (plan.plain_atoms, plan.bare_entries) =
            if from.format == 1 { (plan.exact, plan.exact) } else { from.next()? };
        Some(Self(plan, relations))
    }
}

/// Passes over the compiled rules of earlier releases, which are left to the general unifier: those
/// of format 2 could lose a coreference that ran through a deleted feature.
fn skip_programs(from: &mut WireReader<'_>) -> Option<()> {
    let lengths: &[_] =
        if from.format == 1 { &[3, 5, 4] } else { &[2, 2, 2, 1, 2, 1, 1, 2, 1, 3, 2] };
    for _ in 0..from.next::<u32>()? {
        for _ in 0..from.next::<u32>()? {
            let operands = *lengths.get(from.next::<u32>()? as usize)?;
            from.words(operands)?;
        }
        if from.format > 1 {
            from.next::<((Vec<u32>, u32), (Vec<Vector>, bool))>()?;
        }
    }
    Some(())
}

impl Wire for Template {
    fn put(&self, out: &mut Vec<u32>) {
        put!(out, self.graph, NO_PROGRAMS, self.goals);
    }

    fn take(from: &mut WireReader<'_>) -> Option<Self> {
        // A list of programs in format 1, and an optional one in format 2, are spelled alike.
        let (graph, _): (_, Vec<u32>) = from.next()?;
        Some(Self { graph, program: None, goals: from.next()? })
    }
}

impl Wire for Group {
    fn put(&self, out: &mut Vec<u32>) {
        put!(out, self.key, self.members, self.start);
    }

    fn take(from: &mut WireReader<'_>) -> Option<Self> {
        Some(Self {
            key: from.next()?,
            members: from.next()?,
            start: from.next()?,
            alone: Vec::new(),
        })
    }
}

impl Wire for Bit {
    fn put(&self, out: &mut Vec<u32>) {
        out.push(self.0);
    }

    fn take(from: &mut WireReader<'_>) -> Option<Self> {
        from.next().filter(|&bit| bit < Vector::BITS as u32).map(Self)
    }
}

impl Wire for Rule {
    fn put(&self, out: &mut Vec<u32>) {
        put!(out, self.name, self.ty, self.kind, self.spanning, self.daughters, self.fills);
        put!(out, self.shape.unwrap_or(u32::MAX), self.whole, self.full, self.restricted);
    }

    fn take(from: &mut WireReader<'_>) -> Option<Self> {
        Some(Self {
            name: from.next()?,
            ty: from.next()?,
            kind: from.next()?,
            spanning: from.next()?,
            daughters: from.next()?,
            fills: from.next()?,
            shape: Some(from.next()?).filter(|&shape| shape != u32::MAX),
            whole: from.next()?,
            full: from.next()?,
            restricted: from.next()?,
        })
    }
}

/// A bit for each, in the order of [`Pass::ALL`].
impl Wire for Passes {
    fn put(&self, out: &mut Vec<u32>) {
        out.push(Pass::ALL.iter().map(|&pass| u32::from(pass.is_in(*self)) << pass as u32).sum());
    }

    fn take(from: &mut WireReader<'_>) -> Option<Self> {
        let bits = u32::take(from)?;
        let mut passes = Self::default();
        Pass::ALL.iter().for_each(|&pass| pass.set(&mut passes, bits >> pass as u32 & 1 != 0));
        Some(passes)
    }
}

/// Without the empty words at its end: large context-free grammars have many empty signatures.
impl Wire for Vector {
    fn put(&self, out: &mut Vec<u32>) {
        let used = self.0.iter().rposition(|&word| word != 0).map_or(0, |last| last + 1);
        self.0[..used].to_vec().put(out);
    }

    fn take(from: &mut WireReader<'_>) -> Option<Self> {
        let mut vector = Self::default();
        let words = Vec::<u64>::take(from)?;
        vector.0.get_mut(..words.len())?.copy_from_slice(&words);
        Some(vector)
    }
}

impl Check for PlanSection {
    fn is_sound(&self, bounds: &Bounds) -> bool {
        self.0.is_sound(bounds) && self.1.iter().all(|(_, relation)| relation.is_sound(bounds))
    }
}

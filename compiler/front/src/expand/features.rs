//! Which type introduces each feature, also where the grammar is not well-typed.
//!
//! ACE does not check the top level of a definition. Two unrelated types can both introduce a
//! feature, and an entry can have one that its type lacks. Our structures are always well-typed, so
//! such a feature is introduced on a made-up supertype of all that have it. Below the top level,
//! descriptions then ask for the type that ACE would infer.

use grammarc_core::hierarchy::Hierarchy;
use grammarc_core::id::Type;
use rustc_hash::FxHashMap;

use crate::diagnostics::{Code, Diagnostic};
use crate::syntax::ast::{Definition, Name, TdlTerm};

/// Definitions and addenda, each with its type.
pub(super) type Bodies<'a> = Vec<(Type, &'a Definition)>;

/// A feature, and the most general types that have it.
#[derive(Clone)]
pub(super) struct Introduction {
    /// Where it first stands.
    pub name: Name,
    /// The type that it implies, unless only instances have it.
    pub introducer: Option<Type>,
    /// The other types that introduce it.
    pub rivals: Vec<Type>,
    /// The types that lack it, though an instance of theirs has it.
    pub hosts: Vec<Type>,
}

impl Introduction {
    /// Whether it needs a made-up supertype.
    pub fn is_shared(&self) -> bool {
        !(self.rivals.is_empty() && self.hosts.is_empty())
    }

    pub fn carriers(&self) -> impl Iterator<Item = Type> {
        self.introducer.iter().chain(&self.rivals).chain(&self.hosts).copied()
    }
}

pub(super) fn top_features(definition: &Definition) -> impl Iterator<Item = &Name> {
    let pairs = definition.body.iter().flat_map(|term| match term {
        TdlTerm::Avm(pairs, _) => &pairs[..],
        _ => &[],
    });
    pairs.filter_map(|(path, _)| path.first())
}

/// For each type, whether it or a supertype is marked.
pub(super) fn at_or_below(hierarchy: &Hierarchy, marked: &[bool]) -> Vec<bool> {
    let mut found = vec![false; marked.len()];
    for (ty, _) in Type::all().zip(marked).filter(|pair| *pair.1) {
        hierarchy.descendants[ty].iter().for_each(|below| found[below.index()] = true);
    }
    found
}

/// Each feature, where it first stands in the most general type that has it at the top level. Of
/// several such types, the one that is last in `finished` wins; without that, they are errors.
pub(super) fn introduce(
    hierarchy: &Hierarchy,
    bodies: &Bodies<'_>,
    finished: Option<&[usize]>,
    faulty: &mut [bool],
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<Introduction> {
    let mut numbers = FxHashMap::default();
    let mut uses: Vec<Vec<(&Name, Type)>> = Vec::new();
    // A damaged definition only guesses at its features, so the sound ones go first.
    let (damaged, sound): (Vec<_>, Vec<_>) = bodies.iter().partition(|it| it.1.damage.is_some());
    for &(ty, definition) in sound.into_iter().chain(damaged) {
        for name in top_features(definition) {
            let number = *numbers.entry(&name.text).or_insert(uses.len());
            uses.resize_with(uses.len().max(number + 1), Vec::new);
            let is_below = |&(_, other): &(&Name, Type)| hierarchy.subsumes(ty, other);
            if definition.damage.is_none() || uses[number].iter().all(is_below) {
                uses[number].push((name, ty));
            }
        }
    }
    // A type that lost a supertype to an error may have lost its features' introducers with it.
    let is_cut_off = at_or_below(hierarchy, faulty);
    let mut introductions = Vec::new();
    for mut uses in uses {
        uses.sort_by_key(|&(_, ty)| ty);
        let mut claims: Vec<((&Name, Type), usize)> = Vec::new();
        for &(name, ty) in &uses {
            match claims.iter_mut().find(|claim| hierarchy.subsumes(claim.0.1, ty)) {
                Some(claim) => claim.1 += 1,
                None => claims.push(((name, ty), 0)),
            }
        }
        // For an error, the type with the most uses below it is taken as meant.
        claims.sort_by_key(|&((name, ty), below)| {
            let merit = finished.map_or(below, |finished| finished[ty.index()]);
            (is_cut_off[ty.index()], std::cmp::Reverse(merit), name.span)
        });
        let (first, introducer) = claims[0].0;
        let mut rivals = Vec::new();
        for &((name, ty), _) in &claims[1..] {
            let [this, other] = [ty, introducer].map(|ty| &hierarchy.names[ty]);
            let message = format!("feature `{}` is introduced twice", name.text);
            let error = Diagnostic::error(Code::FeatureIntroducedTwice, message)
                .at(name.span, format!("`{this}` is not a subtype of `{other}`"))
                .also(first.span, format!("`{other}` introduces it here"))
                .hint(format!(
                    "make `{this}` a subtype of `{other}`, give the whole path to the feature, \
                     or introduce it on a common supertype"
                ));
            if is_cut_off[ty.index()] {
                faulty[ty.index()] = true;
            } else if finished.is_some() {
                rivals.push(ty);
                let note = format!("as in ACE, a value that has it must be a `{other}`");
                diagnostics.push(error.into_warning().note(note));
            } else {
                faulty[ty.index()] = true;
                diagnostics.push(error);
            }
        }
        let introducer = Some(introducer);
        let name = first.clone();
        introductions.push(Introduction { name, introducer, rivals, hosts: Vec::new() });
    }
    introductions
}

/// For each type, its place in the order in which ACE chooses between introducers: a walk down
/// from the top that takes a type after its subtypes, and those in the order of their loading.
pub(super) fn finishing_order(
    hierarchy: &Hierarchy,
    types: &FxHashMap<String, Type>,
    bodies: &Bodies<'_>,
) -> Vec<usize> {
    let count = hierarchy.names.len();
    let mut parents = vec![Vec::new(); count];
    let mut needs = vec![Vec::new(); count];
    for &(ty, definition) in bodies {
        for term in &definition.body {
            if let TdlTerm::Type(name) = term {
                parents[ty.index()].extend(types.get(&name.text));
            }
            term.each_leaf(&mut |leaf| {
                if let TdlTerm::Type(name) = leaf {
                    needs[ty.index()].extend(types.get(&name.text));
                }
            });
        }
    }
    let mut children = vec![Vec::new(); count];
    for ty in post_order(bodies.iter().map(|body| body.0), &needs) {
        parents[ty.index()].iter().for_each(|&parent: &Type| children[parent.index()].push(ty));
    }
    let mut places = vec![0; count];
    (0..)
        .zip(post_order([Type::TOP], &children))
        .for_each(|(place, ty)| places[ty.index()] = place);
    places
}

fn post_order(starts: impl IntoIterator<Item = Type>, next: &[Vec<Type>]) -> Vec<Type> {
    let mut order = Vec::new();
    let mut seen = vec![false; next.len()];
    for start in starts {
        let mut stack = vec![(start, false)];
        while let Some((ty, is_done)) = stack.pop() {
            if is_done {
                order.push(ty);
            } else if !std::mem::replace(&mut seen[ty.index()], true) {
                stack.push((ty, true));
                stack.extend(next[ty.index()].iter().rev().map(|&other| (other, false)));
            }
        }
    }
    order
}

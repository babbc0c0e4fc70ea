//! The LKB's lexical defaults, which hold in an instance unless it says otherwise.
//!
//! This is the default unification of Lascarides and Copestake (1999), "Default Representation in
//! Constraint-based Frameworks", for defaults that do not outlast the making of an instance. Each
//! is cut into *atoms*, which stand or fall alone. Those of more specific types go in first. Where
//! equally specific ones conflict, only what holds however that is settled is kept.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use grammarc_core::graph::{Node, Step, Unifier};
use grammarc_core::id::{Feature, Type};
use rustc_hash::FxHashMap;

use super::description::Description;
use super::{Expander, build};
use crate::diagnostics::{Code, Diagnostic, Span};
use crate::syntax::ast::Name;

/// The most paths in a structure that has defaults. It may have ten times as many atoms.
const MAX_PATHS: usize = 100_000;
/// The most sets of atoms that are tried for one instance.
const MAX_CHOICES: usize = 2_000;

type FeaturePath = Vec<Feature>;

/// The least that a default can say.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Atom {
    Typed(FeaturePath, Type),
    Shared(FeaturePath, FeaturePath),
}

/// The defaults of one type.
#[derive(Clone)]
pub(super) struct TypeDefaults {
    pub owner: Type,
    pub written: Description,
    pub atoms: Vec<Atom>,
}

impl Atom {
    /// Where some defaults say it: at its path, or else at the nearest that leads there.
    fn place_in(&self, written: &Description) -> Option<Span> {
        let (Self::Typed(path, _) | Self::Shared(path, _)) = self;
        let says = |&at: &usize| {
            matches!(Step::decode(written.steps[at]), Step::Type(_) | Step::Tag(_))
                && path.starts_with(&written.path_at(at))
        };
        let nearest =
            (0..written.steps.len()).filter(says).max_by_key(|&at| written.path_at(at).len());
        nearest.map(|at| written.spans[at])
    }

    /// Its steps, with this number for a tag.
    fn steps(&self, tag: u32) -> Vec<u32> {
        let at = |path: &FeaturePath, step| {
            let down = path.iter().map(|&feature| Step::Enter(feature));
            down.chain([step]).chain(path.iter().map(|_| Step::Leave)).collect::<Vec<_>>()
        };
        let steps = match self {
            Self::Typed(path, ty) => at(path, Step::Type(*ty)),
            Self::Shared(one, other) => [one, other].map(|path| at(path, Step::Tag(tag))).concat(),
        };
        steps.into_iter().map(Step::encode).collect()
    }

    fn holds(&self, unifier: &mut Unifier<'_>, root: Node) -> bool {
        match self {
            Self::Typed(path, ty) => {
                unifier.type_at(root, path).is_some_and(|own| unifier.types.subsumes(*ty, own))
            }
            Self::Shared(one, other) => match [one, other].map(|path| unifier.path(root, path)) {
                [Some(one), Some(other)] => unifier.identity(one) == unifier.identity(other),
                _ => false,
            },
        }
    }
}

fn add<'a>(unifier: &mut Unifier<'_>, root: Node, atoms: impl Iterator<Item = &'a Atom>) -> bool {
    let mut steps = atoms.map(|atom| atom.steps(0));
    steps.all(|steps| unifier.describe(root, &steps).is_ok()) && unifier.acyclic(&[root])
}

fn fits(unifier: &mut Unifier<'_>, root: Node, atoms: &[&[&Atom]]) -> bool {
    let fits = unifier.trial(|it| add(it, root, atoms.iter().copied().flatten().copied()));
    unifier.fault = None;
    fits
}

/// All that a structure says, unless it is too large.
fn all_atoms(unifier: &mut Unifier<'_>, root: Node) -> Option<Vec<Atom>> {
    let mut places = vec![(FeaturePath::new(), root)];
    let mut done = 0;
    while let Some((path, node)) = places.get(done).cloned() {
        for feature in unifier.types.features(unifier.type_of(node)).to_vec() {
            if feature != Feature::NONE {
                places.push(([&path[..], &[feature]].concat(), unifier.arc(node, feature)?));
            }
        }
        done += 1;
        if places.len() > MAX_PATHS {
            return None;
        }
    }
    let mut atoms = Vec::new();
    let mut paths_to: FxHashMap<Node, Vec<&FeaturePath>> = FxHashMap::default();
    for (path, node) in &places {
        atoms.push(Atom::Typed(path.clone(), unifier.type_of(*node)));
        let earlier = paths_to.entry(unifier.identity(*node)).or_default();
        atoms.extend(earlier.iter().map(|&other| Atom::Shared(other.clone(), path.clone())));
        earlier.push(path);
        if atoms.len() > 10 * MAX_PATHS {
            return None;
        }
    }
    Some(atoms)
}

/// The largest sets of some atoms that fit beside the `settled` ones, each with those.
fn choices<'a>(
    unifier: &mut Unifier<'_>,
    root: Node,
    settled: &[&'a Atom],
    atoms: &[&'a Atom],
    budget: &mut usize,
) -> Option<Vec<Vec<&'a Atom>>> {
    let mut possible = atoms.to_vec();
    possible.retain(|&atom| fits(unifier, root, &[settled, &[atom]]));
    let mut fitting: Vec<Vec<&Atom>> = Vec::new();
    let mut seen = BTreeSet::new();
    // Breadth first, so that larger sets are found before their subsets.
    let mut waiting = VecDeque::from([possible]);
    while let Some(set) = waiting.pop_front() {
        if fitting.iter().any(|larger| set.iter().all(|atom| larger.contains(atom))) {
            continue;
        }
        *budget = budget.checked_sub(1)?;
        if fits(unifier, root, &[settled, &set]) {
            fitting.push(set);
            continue;
        }
        // One atom of any conflict must go, so only those of a least one are tried.
        let mut conflict = set.clone();
        for index in (0..conflict.len()).rev() {
            if !fits(unifier, root, &[settled, &conflict[..index], &conflict[index + 1..]]) {
                conflict.remove(index);
            }
        }
        for dropped in conflict {
            let rest: Vec<_> = set.iter().copied().filter(|&atom| atom != dropped).collect();
            if seen.insert(rest.clone()) {
                waiting.push_back(rest);
            }
        }
    }
    Some(fitting.into_iter().map(|set| [settled, &set].concat()).collect())
}

fn too_large(name: &Name, what: &str) -> Diagnostic {
    let message = format!("the defaults of `{}` reach the limit of {what}", name.text);
    Diagnostic::error(Code::StructureTooLarge, message).at(name.span, "in this definition")
}

impl Expander {
    /// What the defaults of a definition add to all that `strict` says.
    pub(super) fn default_atoms(
        &mut self,
        name: &Name,
        strict: &[u32],
        defaults: &[u32],
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Vec<Atom> {
        if defaults.is_empty() {
            return Vec::new();
        }
        let unifier = &mut self.unifier;
        unifier.clear();
        let root = unifier.fresh(Type::TOP).filter(|&it| unifier.describe(it, strict).is_ok());
        let Some(root) = root else { return Vec::new() };
        let atoms = unifier.trial(|unifier| {
            let fits = unifier.describe(root, defaults).is_ok() && unifier.acyclic(&[root]);
            fits.then(|| all_atoms(unifier, root))
        });
        unifier.fault = None;
        match atoms {
            Some(Some(mut atoms)) => {
                atoms.retain(|atom| !atom.holds(unifier, root));
                return atoms;
            }
            Some(None) => diagnostics.push(too_large(name, &format!("{MAX_PATHS} paths"))),
            None => {
                let message = format!("the defaults of `{}` clash with its constraints", name.text);
                let label = "as in the LKB, they are all passed over";
                diagnostics
                    .push(Diagnostic::warning(Code::ClashingDefault, message).at(name.span, label));
            }
        }
        Vec::new()
    }

    /// Adds to an instance's description the defaults that it leaves room for: its own, and those
    /// of its type. If there may be any, it clears the side table.
    pub(super) fn add_defaults(
        &mut self,
        name: &Name,
        description: &mut Description,
        diagnostics: &mut Vec<Diagnostic>,
    ) {
        let written = description.defaults.take().unwrap_or_default();
        if written.steps.is_empty() && self.defaults.is_empty() {
            return;
        }
        let own = self.default_atoms(name, &description.steps, &written.steps, diagnostics);
        let Ok(root) = build::instance(&mut self.unifier, description) else { return };
        let inherited = self.levels(root);
        let levels = [own].into_iter().chain(inherited).collect::<Vec<_>>();
        let Some(atoms) = self.settle(root, &levels) else {
            diagnostics.push(too_large(name, &format!("{MAX_CHOICES} ways to conflict")));
            return;
        };
        let mut tag = description.tag_count();
        for atom in atoms {
            if !atom.holds(&mut self.unifier, root)
                && add(&mut self.unifier, root, [&atom].into_iter())
            {
                description.steps.extend(atom.steps(tag));
                let own = atom.place_in(&written).filter(|_| levels[0].contains(&atom));
                let place = own.or_else(|| self.inherited_place(&atom, root));
                description.spans.resize(description.steps.len(), place.unwrap_or(name.span));
                tag += u32::from(matches!(atom, Atom::Shared(..)));
            }
        }
    }

    /// Where an atom is said, by the most specific of a structure's types that has it as a default.
    fn inherited_place(&self, atom: &Atom, root: Node) -> Option<Span> {
        let ty = self.unifier.type_of(root);
        let has_it =
            |it: &&TypeDefaults| self.hierarchy.subsumes(it.owner, ty) && it.atoms.contains(atom);
        atom.place_in(&self.defaults.iter().filter(has_it).max_by_key(|it| it.owner)?.written)
    }

    /// The atoms of a structure's type and supertypes that it leaves open. Those of a type are
    /// on the level after the last that has any of a subtype's.
    fn levels(&mut self, root: Node) -> Vec<Vec<Atom>> {
        let ty = self.unifier.type_of(root);
        let unifier = &mut self.unifier;
        let mut owners = Vec::new();
        for TypeDefaults { owner, atoms, .. } in
            self.defaults.iter().filter(|it| self.hierarchy.subsumes(it.owner, ty))
        {
            let mut open = atoms.clone();
            open.retain(|atom| !atom.holds(unifier, root) && fits(unifier, root, &[&[atom]]));
            if !open.is_empty() {
                owners.push((*owner, open));
            }
        }
        let mut levels = Vec::new();
        while !owners.is_empty() {
            let types: Vec<_> = owners.iter().map(|owner| owner.0).collect();
            let is_above = |ty| types.iter().any(|&it| it != ty && self.hierarchy.subsumes(ty, it));
            let lowest = owners.extract_if(.., |owner| !is_above(owner.0));
            let mut level: Vec<_> = lowest.flat_map(|owner| owner.1).collect();
            level.sort();
            level.dedup();
            levels.push(level);
        }
        levels
    }

    /// What holds in every best choice among the atoms, unless there are too many choices.
    fn settle(&mut self, root: Node, levels: &[Vec<Atom>]) -> Option<Vec<Atom>> {
        let unifier = &mut self.unifier;
        let mut budget = MAX_CHOICES;
        let mut outcomes = vec![Vec::new()];
        for level in levels {
            let atoms: Vec<_> = level.iter().collect();
            let next = outcomes.iter().map(|it| choices(unifier, root, it, &atoms, &mut budget));
            outcomes = next.collect::<Option<Vec<_>>>()?.concat();
        }
        let mut shared = BTreeSet::new();
        // For each path that an atom gives a type, the types that it has in the outcomes.
        let mut typed: BTreeMap<&FeaturePath, Vec<Type>> = BTreeMap::new();
        for atom in outcomes.concat() {
            match atom {
                Atom::Typed(path, _) => _ = typed.insert(path, Vec::new()),
                Atom::Shared(..) => _ = shared.insert(atom),
            }
        }
        for outcome in &outcomes {
            unifier.trial(|unifier| {
                add(unifier, root, outcome.iter().copied());
                shared.retain(|atom| atom.holds(unifier, root));
                typed.retain(|path, types| {
                    unifier.type_at(root, path).map(|ty| types.push(ty)).is_some()
                });
            });
        }
        let typed =
            typed.into_iter().map(|(path, types)| Atom::Typed(path.clone(), self.join(&types)));
        Some(typed.chain(shared.into_iter().cloned()).collect())
    }

    /// The most specific type that subsumes all of some types or strings.
    fn join(&self, all: &[Type]) -> Type {
        let types = &self.unifier.types;
        let is_above_all = |&above: &Type| all.iter().all(|&ty| types.subsumes(above, ty));
        all.iter().copied().find(is_above_all).unwrap_or_else(|| {
            let above = types.tables.all().filter(is_above_all);
            above.fold(Type::TOP, |lowest, ty| types.glb(lowest, ty))
        })
    }
}

//! What each type means to the filters: the outcome of every test of the trie, for that type.
//!
//! A path's part of a vector is then the facts of the type found there, under the mask of the
//! path's own bits. So no path's tests cost more than a load, an AND and an OR.

use super::{PathNode, Side, Vector};
use crate::id::{PathId, Table, Type};
use crate::map::Map;
use crate::types::Types;

/// The facts of one type.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Facts {
    /// The bits that it sets for each [`Side`], at whichever path each belongs to.
    bits: [Vector; 2],
    /// The type checks that must be run, as their glb with it is a third type.
    pub(super) undecided: Vector,
    /// The nodes of the trie whose features it carries. Any beyond a vector's length are not used.
    carried: Vector,
}

impl Facts {
    #[inline(always)]
    pub(super) fn bits(&self, side: Side) -> &Vector {
        &self.bits[side as usize]
    }

    /// Whether the type has the last feature of a path.
    #[inline(always)]
    pub(super) fn carries(&self, path: PathId) -> bool {
        path.index() < Vector::BITS && self.carried.has(super::Bit(path.0))
    }
}

/// The facts of the types that have been met.
pub(super) struct FactTable<'g> {
    paths: &'g Table<PathId, PathNode>,
    type_checks: bool,
    /// For each type, one more than its place in `rows`; 0 until that is known. Strings come last.
    numbers: Vec<u32>,
    rows: Vec<Facts>,
    distinct: Map<Facts, u32>,
    /// For each type, the probes whose types it is at or below. Made with the first row.
    below: Table<Type, Vector>,
}

impl<'g> FactTable<'g> {
    pub fn new(paths: &'g Table<PathId, PathNode>, type_checks: bool) -> Self {
        let (numbers, rows, distinct, below) = Default::default();
        Self { paths, type_checks, numbers, rows, distinct, below }
    }

    /// Where the facts of a type or a string are.
    #[inline(always)]
    pub fn find(&mut self, types: &Types<'_>, ty: Type) -> Row {
        match self.numbers.get(ty.index()) {
            Some(&number) if number != 0 => Row(number - 1),
            _ => self.add(types, ty),
        }
    }

    #[inline(always)]
    pub fn get(&self, row: Row) -> &Facts {
        &self.rows[row.0 as usize]
    }

    #[inline(never)]
    fn add(&mut self, types: &Types<'_>, ty: Type) -> Row {
        // Probes are never strings, so they cannot tell one string from another.
        let ty = if types.is_string(ty) { types.tables.string } else { ty };
        if self.numbers.is_empty() {
            self.prepare(types);
        }
        if self.numbers[ty.index()] == 0 {
            let facts = self.work_out(types, ty);
            let next = self.rows.len() as u32 + 1;
            let number = *self.distinct.get_or_add(facts.clone(), || next);
            self.rows.extend((number == next).then_some(facts));
            self.numbers[ty.index()] = number;
        }
        Row(self.numbers[ty.index()] - 1)
    }

    #[cold]
    fn prepare(&mut self, types: &Types<'_>) {
        self.numbers = vec![0; types.count() as usize];
        self.below = vec![Vector::default(); types.count() as usize].into();
        for probe in self.paths.iter().flat_map(|path| &path.probes) {
            for &ty in types.tables.subtypes(probe.ty) {
                self.below.get_mut(ty).into_iter().for_each(|probes| probes.set(probe.bit));
            }
        }
    }

    #[cold]
    fn work_out(&self, types: &Types<'_>, ty: Type) -> Facts {
        // Two types are compatible if some subtype of one is at or below the other.
        let mut compatible = Vector::default();
        let subtypes = types.tables.subtypes(ty).iter().filter_map(|&ty| self.below.get(ty));
        subtypes.for_each(|probes| compatible.add(probes));
        let below = &self.below[ty];
        let mut facts = Facts::default();
        for (path, node) in self.paths.iter_enumerated().take(Vector::BITS) {
            if types.slot(ty, node.feature).is_some() {
                facts.carried.set(super::Bit(path.0));
            }
            for probe in &node.probes {
                let (has, clashes) = if probe.mirrored {
                    (Side::Edge, Side::Daughter)
                } else {
                    (Side::Daughter, Side::Edge)
                };
                if below.has(probe.bit) {
                    facts.bits[has as usize].set(probe.bit);
                } else if !compatible.has(probe.bit) {
                    facts.bits[clashes as usize].set(probe.bit);
                }
            }
            for check in node.type_checks.iter().filter(|_| self.type_checks) {
                if compatible.has(check.bit) && !below.has(check.bit) {
                    facts.undecided.set(check.bit);
                }
            }
        }
        facts
    }
}

/// A place in a [`FactTable`].
#[derive(Clone, Copy)]
pub(super) struct Row(u32);

//! The daughters whose signatures an edge gets past.

use super::Vector;
use crate::id::ClassId;

/// A class of daughters, as generated code knows it.
pub struct Daughter {
    /// Its number.
    pub class: ClassId,
    /// The ways in which an edge can fail to fill it.
    pub signature: Vector,
}

/// Holds one edge against signatures.
pub struct Sieve<'a> {
    passed: &'a mut ClassSet,
    edge: &'a Vector,
    shared: &'a Vector,
}

impl Sieve<'_> {
    /// Adds a daughter's class unless its signature clashes with the edge. With constants, that is
    /// an AND for each word that has bits of the daughter's own, and no branch.
    #[inline(always)]
    pub fn admit(&mut self, &Daughter { class, ref signature }: &Daughter) {
        let passes = !signature.without(self.shared).clashes(self.edge);
        self.passed.0[class.index() / 64] |= u64::from(passes) << (class.0 % 64);
    }
}

/// A set of classes, for grammars that have few enough.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ClassSet([u64; Self::WORDS]);

impl ClassSet {
    const WORDS: usize = 16;
    /// The most classes.
    pub const CAPACITY: usize = 64 * Self::WORDS;

    /// The means of adding the daughters that an edge might fill, given that it has got past the
    /// bits that they all have.
    #[inline(always)]
    pub fn sieve<'a>(&'a mut self, edge: &'a Vector, shared: &'a Vector) -> Sieve<'a> {
        Sieve { passed: self, edge, shared }
    }

    /// Appends, in order, the classes that are in another set too.
    #[inline]
    pub(crate) fn list_common(&self, other: &Self, out: &mut Vec<ClassId>) {
        for (first, (own, other)) in (0..).step_by(64).zip(self.0.iter().zip(other.0)) {
            let mut both = own & other;
            while both != 0 {
                out.push(ClassId(first + both.trailing_zeros()));
                both &= both - 1;
            }
        }
    }
}

impl FromIterator<ClassId> for ClassSet {
    fn from_iter<I: IntoIterator<Item = ClassId>>(classes: I) -> Self {
        let mut set = Self::default();
        classes.into_iter().for_each(|class| set.0[class.index() / 64] |= 1 << (class.0 % 64));
        set
    }
}

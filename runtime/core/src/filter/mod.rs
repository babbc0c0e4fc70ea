//! Signature checks (Maeda, Aoe and Tomabechi 1994): ruling a unification out before it starts.
//!
//! The paper gives each rule daughter and each edge a bit signature of its atomic values, and
//! compares two signatures with one AND. We do that for types at any path, and learn which to test.
//! Each bit of a [`Vector`] belongs to a path and a *probe* type, and stands for one way to fail:
//! "the daughter wants the probe here, and the edge has something incompatible", or the reverse.
//! A bit set on both sides is a certain clash. The same vector serves as the quick check on
//! half-matched rules, as a filter on subsumption, and for the checks in `extensions`.

mod extensions;
mod extract;
mod facts;
pub mod scan;
mod signatures;
mod vector;

pub use extensions::TypeCheck;
pub use extract::{Extractor, Found, Reader};
pub use signatures::{ClassSet, Daughter, Sieve};
pub use vector::{Bit, Vector};

use crate::id::{Feature, PathId, Type};
use crate::word::Slot;

/// Which part a structure plays in a unification.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// A rule's daughter.
    Daughter,
    /// An edge that may fill it.
    Edge,
}

/// A node in the trie of quick-check paths.
#[derive(Clone, Debug, Default)]
pub struct PathNode {
    /// The feature that leads here.
    pub feature: Feature,
    /// That feature's slot.
    pub slot: Slot,
    /// The nodes one feature further.
    pub children: Vec<PathId>,
    /// The tests of the type found here.
    pub probes: Vec<Probe>,
    /// The tests of what a glb's constraint would demand below here.
    pub type_checks: Vec<TypeCheck>,
}

impl PathId {
    /// The empty path.
    pub const ROOT: Self = Self(0);
}

/// One side sets `bit` for a type at or below `ty`, the other for one incompatible with it.
#[derive(Clone, Debug)]
pub struct Probe {
    /// The bit of the vector.
    pub bit: Bit,
    /// The type to compare with.
    pub ty: Type,
    /// It is the edge, not the daughter, that sets the bit by being at or below `ty`.
    pub mirrored: bool,
}

//! Filters that rule a unification out before it starts.
//!
//! They all work on one kind of [`Vector`]. Each bit belongs to a path and a *probe* type, and
//! stands for one way to fail: "the daughter wants the probe here, and the edge has something
//! incompatible", or the reverse. A bit set on both sides is a certain clash, so signatures, the
//! quick check and the type check together cost a few wide ANDs.

mod extract;
mod vector;
pub mod wide;

pub use extract::{Extractor, Side};
pub use vector::Vector;

use crate::graph::{Feature, Type};

crate::wire! {
    /// A node in the trie of quick-check paths.
    #[derive(Clone, Debug, Default)]
    pub struct PathNode {
        /// The feature that leads here.
        pub feature: Feature,
        /// That feature's slot.
        pub slot: u32,
        /// The nodes one feature further; 31 at most.
        pub children: Vec<u32>,
        /// The tests of the type found here.
        pub probes: Vec<Probe>,
        /// The tests of what a glb's constraint would demand below here.
        pub type_checks: Vec<TypeCheck>,
    }

    /// One side sets `bit` for a type at or below `ty`, the other for one incompatible with it.
    #[derive(Clone, Debug)]
    pub struct Probe {
        /// The bit of the vector.
        pub bit: u32,
        /// The type to compare with.
        pub ty: Type,
        /// It is the edge, not the daughter, that sets the bit by being at or below `ty`.
        pub mirrored: bool,
    }

    /// Ciortuz's type check, for a probe that is not mirrored: an edge whose type is compatible
    /// with `ty` sets `bit` all the same if their glb's constraint clashes with it at `suffix`.
    #[derive(Clone, Debug)]
    pub struct TypeCheck {
        /// The probe's bit.
        pub bit: u32,
        /// The probe's type.
        pub ty: Type,
        /// The path from this node to where the clash can arise.
        pub suffix: Vec<Feature>,
    }
}

//! A type for each kind of number, so that one kind cannot index the table of another.

/// A vector that only one kind of id can index.
pub type Table<I, T> = typed_index_collections::TiVec<I, T>;

#[doc(hidden)]
pub use bytemuck;

/// Lets slices of a transparent `u32` be cast to and from the words of an image.
#[doc(hidden)]
#[macro_export]
macro_rules! plain_data {
    ($name:ident) => {
        const _: () = assert!(size_of::<$name>() == size_of::<u32>());
        // SAFETY: it is a transparent `u32`, and every `u32` is a valid one.
        #[allow(unsafe_code)]
        unsafe impl $crate::id::bytemuck::Zeroable for $name {}
        // SAFETY: likewise.
        #[allow(unsafe_code)]
        unsafe impl $crate::id::bytemuck::Pod for $name {}
    };
}

/// Declares ids. Each is a `u32` in memory and in images, where `NONE` stands for a missing one.
#[doc(hidden)]
#[macro_export]
macro_rules! ids {
    ($($(#[doc = $doc:literal])+ $name:ident;)*) => {$(
        $(#[doc = $doc])+
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[repr(transparent)]
        pub struct $name(#[doc(hidden)] pub u32);

        impl $name {
            /// Stands for none, in tables where an `Option` would double the size.
            #[doc(hidden)]
            pub const NONE: Self = Self(u32::MAX);

            /// Its place in a table.
            #[inline(always)]
            pub const fn index(self) -> usize {
                self.0 as usize
            }

            /// Itself, unless it is `NONE`.
            #[doc(hidden)]
            #[inline(always)]
            pub fn some(self) -> Option<Self> {
                (self != Self::NONE).then_some(self)
            }

            /// All of them in order, to be zipped with a table.
            #[doc(hidden)]
            #[inline]
            pub fn all() -> impl Iterator<Item = Self> + Clone {
                (0..u32::MAX).map(Self)
            }
        }

        impl From<usize> for $name {
            #[inline(always)]
            fn from(index: usize) -> Self {
                Self(index as u32)
            }
        }

        impl From<$name> for usize {
            #[inline(always)]
            fn from(id: $name) -> Self {
                id.index()
            }
        }

        $crate::plain_data!($name);
    )*};
}

ids! {
    /// A type, or (numbered after the types) a string. Supertypes have lower numbers.
    Type;
    /// A feature.
    Feature;
    /// A rule of the plan.
    RuleId;
    /// A class of equivalent daughters.
    ClassId;
    /// A group of binary rules with equivalent key daughters.
    GroupId;
    /// One of the rule filter's lists of classes.
    FillsId;
    /// A compiled rule, or a compiled part of one.
    ProgramId;
    /// A node in the trie of quick-check paths.
    PathId;
    /// An edge of the forest.
    EdgeId;
    /// One way in which an edge was derived.
    DerivationId;
    /// A leaf of the forest. What it stands for is known only to whoever added it.
    LeafId;
}

impl Type {
    /// The most general type.
    pub const TOP: Self = Self(0);
    /// The type of the nodes that carry a half-matched rule's bindings. It has any number of slots.
    #[doc(hidden)]
    pub const TUPLE: Self = Self(1);
}

//! The bit vector of the filters.

/// A loop over the words, written out. Generated code inlines it hundreds of times with constants,
/// and rustc would otherwise spend long on unrolling each, or give up.
macro_rules! each_word {
    (|$at:ident| $body:expr) => { each_word!($at, $body, 0 1 2 3 4 5 6 7) };
    ($at:ident, $body:expr, $($word:literal)*) => {{
        const { assert!([$($word),*].len() == Vector::WORDS) };
        $({ let $at = $word; $body; })*
    }};
}

/// One way to fail: a test of the type at a path.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Bit(pub u32);

impl Bit {
    #[inline(always)]
    const fn word(self) -> usize {
        self.0 as usize / 64 % Vector::WORDS
    }

    #[inline(always)]
    const fn mask(self) -> u64 {
        1 << (self.0 % 64)
    }
}

/// One bit for each way to fail; one cache line in all.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[repr(align(64))]
pub struct Vector(pub [u64; Vector::WORDS]);

impl Vector {
    /// The length in 64-bit words.
    pub const WORDS: usize = 8;
    /// The length in bits.
    pub const BITS: usize = 64 * Self::WORDS;

    /// The vector without any bits.
    pub const EMPTY: Self = Self([0; Self::WORDS]);

    /// The vector with these bits.
    pub const fn of(bits: &[Bit]) -> Self {
        Self::EMPTY.with(bits)
    }

    /// Itself, with these bits too.
    #[must_use]
    pub const fn with(mut self, mut bits: &[Bit]) -> Self {
        while let [bit, rest @ ..] = bits {
            self.set(*bit);
            bits = rest;
        }
        self
    }

    /// Itself, less the bits of another.
    #[inline(always)]
    #[must_use]
    pub const fn without(mut self, other: &Self) -> Self {
        each_word!(|at| self.0[at] &= !other.0[at]);
        self
    }

    /// Sets a bit.
    #[inline(always)]
    pub const fn set(&mut self, bit: Bit) {
        debug_assert!((bit.0 as usize) < Self::BITS);
        self.0[bit.word()] |= bit.mask();
    }

    /// The bits that are set.
    pub fn bits(self) -> impl Iterator<Item = Bit> {
        (0..Self::BITS as u32).map(Bit).filter(move |&bit| self.has(bit))
    }

    /// Whether a bit is set.
    #[inline(always)]
    pub fn has(&self, bit: Bit) -> bool {
        debug_assert!((bit.0 as usize) < Self::BITS);
        self.0[bit.word()] & bit.mask() != 0
    }

    /// Sets the bits of another vector.
    #[inline(always)]
    pub fn add(&mut self, other: &Self) {
        each_word!(|at| self.0[at] |= other.0[at]);
    }

    /// Sets the bits that two others both have. With a constant mask, only its own words are read.
    #[inline(always)]
    pub(super) fn add_both(&mut self, other: &Self, mask: &Self) {
        each_word!(|at| self.0[at] |= other.0[at] & mask.0[at]);
    }

    /// Whether a daughter and an edge with these vectors cannot unify.
    #[inline(always)]
    pub fn clashes(&self, other: &Self) -> bool {
        let mut both = 0;
        each_word!(|at| both |= self.0[at] & other.0[at]);
        both != 0
    }

    /// Whether an edge with this vector could subsume one with the other: more information only
    /// ever sets more bits.
    #[inline(always)]
    pub fn within(&self, other: &Self) -> bool {
        let mut extra = 0;
        each_word!(|at| extra |= self.0[at] & !other.0[at]);
        extra == 0
    }
}

impl FromIterator<Bit> for Vector {
    fn from_iter<I: IntoIterator<Item = Bit>>(bits: I) -> Self {
        bits.into_iter().fold(Self::default(), |vector, bit| vector.with(&[bit]))
    }
}

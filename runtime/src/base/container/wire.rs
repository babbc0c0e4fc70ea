//! Small structured values as 32-bit words. Big tables skip this and are used in place.
//!
//! The module `image` lists the fields of each struct, in the order in which they are written.

use grammarc_core::id::{
    ClassId, Feature, FillsId, GroupId, PathId, ProgramId, RuleId, Table, Type,
};
use grammarc_core::word::{Header, Slot, Word};

/// A value that an image can hold.
pub trait Wire: Sized {
    /// Appends the value.
    fn put(&self, out: &mut Vec<u32>);

    /// Reads the value back, or `None` if the words do not spell one.
    fn take(from: &mut WireReader<'_>) -> Option<Self>;

    /// Reads so many values.
    fn take_many(from: &mut WireReader<'_>, count: usize) -> Option<Vec<Self>> {
        // `with_capacity` would be inlined for each type. A forged count must not reserve more
        // than the image could hold.
        let mut items = Vec::new();
        items.reserve_exact(count.min(from.rest.len()));
        // A cursor of its own can stay in registers.
        let mut cursor = WireReader { ..*from };
        for _ in 0..count {
            items.push(Self::take(&mut cursor)?);
        }
        *from = cursor;
        Some(items)
    }
}

/// A cursor over words.
pub struct WireReader<'a> {
    /// What has not been read.
    pub rest: &'a [u32],
    /// The format of the image that they are from.
    pub format: u32,
}

impl<'a> WireReader<'a> {
    /// A reader of words whose layout is the same in every format.
    pub fn new(rest: &'a [u32]) -> Self {
        Self { rest, format: super::FORMAT }
    }

    /// The next value.
    #[expect(clippy::should_implement_trait, reason = "each has a type of its own")]
    #[inline]
    pub fn next<T: Wire>(&mut self) -> Option<T> {
        T::take(self)
    }

    /// The next `count` words, in place.
    pub fn words(&mut self, count: usize) -> Option<&'a [u32]> {
        self.rest.split_off(..count)
    }

    /// A string written by its [`Wire`] form, in place.
    pub fn str(&mut self) -> Option<&'a str> {
        let len = u32::take(self)? as usize;
        let bytes: &[u8] = bytemuck::cast_slice(self.words(len.div_ceil(4))?);
        std::str::from_utf8(&bytes[..len]).ok()
    }
}

/// For values that are a word in memory too, so that a list of them is one copy.
macro_rules! words {
    ($($ty:ty),*) => {$(
        impl Wire for $ty {
            fn put(&self, out: &mut Vec<u32>) {
                out.push(bytemuck::cast(*self));
            }

            #[inline]
            fn take(from: &mut WireReader<'_>) -> Option<Self> {
                from.rest.split_off_first().copied().map(bytemuck::cast)
            }

            fn take_many(from: &mut WireReader<'_>, count: usize) -> Option<Vec<Self>> {
                Some(bytemuck::cast_slice(from.words(count)?).to_vec())
            }
        }
    )*};
}

words!(u32, Type, Feature, RuleId, ClassId, GroupId, FillsId, ProgramId, PathId, Word);

macro_rules! through {
    ($($ty:ty => $via:ty, $into:expr, $back:expr;)*) => {$(
        impl Wire for $ty {
            fn put(&self, out: &mut Vec<u32>) {
                <$via>::put(&$into(*self), out);
            }

            fn take(from: &mut WireReader<'_>) -> Option<Self> {
                <$via>::take(from).and_then($back)
            }
        }
    )*};
}

through! {
    bool => u32, u32::from, |word| Some(word != 0);
    u16 => u32, u32::from, |word| u16::try_from(word).ok();
    Slot => u32, |slot: Slot| slot.0.into(), |word| u8::try_from(word).ok().map(Slot);
    Header => Word, Header::word, Word::as_header;
    char => u32, u32::from, char::from_u32;
    f32 => u32, f32::to_bits, |word| Some(f32::from_bits(word));
    u64 => (u32, u32), |n: u64| (n as u32, (n >> 32) as u32),
        |(low, high)| Some(u64::from(high) << 32 | u64::from(low));
    f64 => u64, f64::to_bits, |bits| Some(f64::from_bits(bits));
}

impl<I, T: Wire> Wire for Table<I, T> {
    fn put(&self, out: &mut Vec<u32>) {
        self.raw.put(out);
    }

    fn take(from: &mut WireReader<'_>) -> Option<Self> {
        Vec::take(from).map(Self::from)
    }
}

impl Wire for String {
    fn put(&self, out: &mut Vec<u32>) {
        out.push(self.len() as u32);
        let start = out.len();
        out.resize(start + self.len().div_ceil(4), 0);
        bytemuck::cast_slice_mut(&mut out[start..])[..self.len()].copy_from_slice(self.as_bytes());
    }

    fn take(from: &mut WireReader<'_>) -> Option<Self> {
        from.str().map(str::to_owned)
    }
}

impl<T: Wire> Wire for Vec<T> {
    fn put(&self, out: &mut Vec<u32>) {
        out.push(self.len() as u32);
        self.iter().for_each(|item| item.put(out));
    }

    // Inlining this makes a program larger.
    #[inline(never)]
    fn take(from: &mut WireReader<'_>) -> Option<Self> {
        u32::take(from).and_then(|count| T::take_many(from, count as usize))
    }
}

impl<T: Wire> Wire for Option<T> {
    fn put(&self, out: &mut Vec<u32>) {
        self.is_some().put(out);
        self.iter().for_each(|value| value.put(out));
    }

    fn take(from: &mut WireReader<'_>) -> Option<Self> {
        Some(if bool::take(from)? { Some(T::take(from)?) } else { None })
    }
}

impl<A: Wire, B: Wire> Wire for (A, B) {
    fn put(&self, out: &mut Vec<u32>) {
        self.0.put(out);
        self.1.put(out);
    }

    fn take(from: &mut WireReader<'_>) -> Option<Self> {
        Some((A::take(from)?, B::take(from)?))
    }
}

/// Gives structs, or enums with named fields, a [`Wire`] form: these fields, in this order.
macro_rules! layout {
    ($(struct $name:ident { $($field:ident),* $(,)? })+) => {$(
        impl $crate::base::container::Wire for $name {
            fn put(&self, out: &mut Vec<u32>) {
                $($crate::base::container::Wire::put(&self.$field, out);)*
            }

            #[inline]
            fn take(from: &mut $crate::base::container::WireReader<'_>) -> Option<Self> {
                Some(Self { $($field: from.next()?),* })
            }
        }
    )+};
    ($(enum $name:ident { $($variant:ident $({ $($field:ident),* })? = $tag:literal),* $(,)? })+) => {$(
        impl $crate::base::container::Wire for $name {
            fn put(&self, out: &mut Vec<u32>) {
                match self {$(
                    Self::$variant $({ $($field),* })? => {
                        out.push($tag);
                        $($($crate::base::container::Wire::put($field, out);)*)?
                    }
                )*}
            }

            #[inline]
            fn take(from: &mut $crate::base::container::WireReader<'_>) -> Option<Self> {
                match from.next::<u32>()? {
                    $($tag => Some(Self::$variant $({ $($field: from.next()?),* })?),)*
                    _ => None,
                }
            }
        }
    )+};
}

pub(crate) use layout;

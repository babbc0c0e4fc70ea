//! Counters of the work done.

use grammarc_core::budget::Counters;

/// What a parser has done since it was made.
#[derive(Clone, Debug, Default)]
#[repr(transparent)]
pub struct Stats(#[doc(hidden)] pub Counters);

// SAFETY: it is transparent, and any counters are valid.
#[allow(unsafe_code)]
unsafe impl bytemuck::TransparentWrapper<Counters> for Stats {}

impl Stats {
    /// Each counter's name and value. Later releases may count other things.
    pub fn counters(&self) -> impl Iterator<Item = (&'static str, u64)> + use<> {
        self.0.named()
    }
}

impl std::ops::AddAssign<&Stats> for Stats {
    fn add_assign(&mut self, other: &Stats) {
        self.0.add(&other.0);
    }
}

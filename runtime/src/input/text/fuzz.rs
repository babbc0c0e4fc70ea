//! Seeded random texts for the tests of this module.

use crate::base::container::{Wire, WireReader};

pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.0 >> 33) as usize % bound
    }

    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }

    /// Up to `most` of the parts, joined.
    pub fn join(&mut self, parts: &[&str], most: usize) -> String {
        (0..self.below(most + 1)).map(|_| self.pick(parts)).collect()
    }

    /// The text with a few characters dropped, repeated or replaced.
    pub fn mutate(&mut self, text: &str) -> String {
        let mut chars: Vec<char> = text.chars().collect();
        for _ in 0..=self.below(3) {
            let at = self.below(chars.len());
            let known = self.pick(&chars);
            match self.below(4) {
                0 => _ = chars.remove(at),
                1 => chars.insert(at, known),
                2 => chars[at] = known,
                _ => chars[at] = self.pick(&['\0', '\\', '\n', '9', '-', 'é', '\u{301}', '😀']),
            }
        }
        chars.into_iter().collect()
    }
}

/// The value as a parser would find it in an image.
pub fn stored<T: Wire>(value: &T) -> T {
    let mut words = Vec::new();
    value.put(&mut words);
    T::take(&mut WireReader::new(&words)).unwrap()
}

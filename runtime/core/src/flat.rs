//! Tables that are used in place: lists of words, and strings with a hash index.

use std::borrow::Cow;

/// Words that lie in an image, or that the compiler is still building.
pub type Words<'g> = Cow<'g, [u32]>;

/// A list of lists: the count, one offset more than that, then the items.
#[derive(Clone, Debug)]
pub struct Lists<'g>(pub Words<'g>);

impl Lists<'_> {
    /// Lays the lists out.
    pub fn build<T: bytemuck::Pod>(
        lists: impl ExactSizeIterator<Item = impl AsRef<[T]>>,
    ) -> Lists<'static> {
        let count = lists.len();
        let mut words = vec![0; count + 2];
        words[0] = count as u32;
        words[1] = words.len() as u32;
        for (index, list) in lists.enumerate() {
            words.extend_from_slice(bytemuck::cast_slice(list.as_ref()));
            words[index + 2] = words.len() as u32;
        }
        Lists(words.into())
    }

    /// The number of lists.
    pub fn count(&self) -> u32 {
        self.0[0]
    }

    /// One list.
    #[inline]
    pub fn get(&self, index: u32) -> &[u32] {
        let words = &*self.0;
        let at = index as usize + 1;
        &words[words[at] as usize..words[at + 1] as usize]
    }

    /// Whether [`get`](Self::get) is defined for every index below the count.
    pub fn is_sound(&self) -> bool {
        let offsets = self.0.first().and_then(|&count| self.0.get(1..count as usize + 2));
        offsets.is_some_and(|offsets| {
            offsets.is_sorted() && offsets[offsets.len() - 1] as usize <= self.0.len()
        })
    }
}

/// Numbered strings: the count, the size of the index, byte offsets, the index, then UTF-8.
#[derive(Clone, Debug)]
pub struct Strings<'g>(pub Words<'g>);

/// FNV-1a. The index is stored in images, so the function can never change.
fn hash(text: &str) -> usize {
    text.bytes().fold(0x811c_9dc5_u32, |h, byte| (h ^ u32::from(byte)).wrapping_mul(0x0100_0193))
        as usize
}

impl Strings<'_> {
    /// Lays the strings out. Of equal strings, [`find`](Self::find) gives the first.
    pub fn build<S: AsRef<str>>(strings: &[S]) -> Strings<'static> {
        let size = (strings.len() * 3 / 2 + 1).next_power_of_two();
        let mut words = vec![strings.len() as u32, size as u32, 0];
        let mut index = vec![0; size];
        let mut bytes = Vec::new();
        for (number, text) in (1..).zip(strings) {
            let text = text.as_ref();
            bytes.extend_from_slice(text.as_bytes());
            words.push(bytes.len() as u32);
            let mut at = hash(text) & (size - 1);
            while index[at] != 0 && strings[index[at] as usize - 1].as_ref() != text {
                at = (at + 1) & (size - 1);
            }
            if index[at] == 0 {
                index[at] = number;
            }
        }
        words.append(&mut index);
        bytes.resize(bytes.len().next_multiple_of(4), 0);
        words.extend(bytes.chunks_exact(4).map(bytemuck::pod_read_unaligned::<u32>));
        Strings(words.into())
    }

    /// The number of strings.
    pub fn count(&self) -> u32 {
        self.0[0]
    }

    /// One string.
    #[inline]
    pub fn get(&self, number: u32) -> &str {
        text_in(&self.0, number)
    }

    /// The number of a string.
    pub fn find(&self, text: &str) -> Option<u32> {
        let count = self.0[0] as usize;
        let size = self.0[1] as usize;
        let index = &self.0[count + 3..][..size];
        let start = hash(text);
        (0..size)
            .map_while(|step| index[start.wrapping_add(step) & (size - 1)].checked_sub(1))
            .find(|&number| bytes_in(&self.0, number) == text.as_bytes())
    }

    /// Whether [`get`](Self::get) and [`find`](Self::find) stay within the table.
    pub fn is_sound(&self) -> bool {
        let &[count, size, ref rest @ ..] = &*self.0 else { return false };
        let Some((offsets, rest)) = rest.split_at_checked(count as usize + 1) else { return false };
        let Some((index, text)) = rest.split_at_checked(size as usize) else { return false };
        size.is_power_of_two()
            && offsets.is_sorted()
            && offsets[count as usize] as usize <= text.len() * 4
            && index.iter().fold(true, |all, &number| all & (number <= count))
    }
}

#[inline]
fn bytes_in(words: &[u32], number: u32) -> &[u8] {
    let text: &[u8] = bytemuck::cast_slice(&words[(words[0] + words[1]) as usize + 3..]);
    let at = number as usize + 2;
    &text[words[at] as usize..words[at + 1] as usize]
}

/// One string of a [`Strings`] table, borrowed for as long as the words are.
#[inline]
pub fn text_in(words: &[u32], number: u32) -> &str {
    std::str::from_utf8(bytes_in(words, number)).unwrap_or("\u{fffd}")
}

/// The multiplier of Fibonacci hashing.
pub const SCATTER: u64 = 0x9e37_79b9_7f4a_7c15;

/// An array on the heap. Zeroed integers cost nothing until they are touched.
pub(crate) fn filled<T: Clone, const N: usize>(value: T) -> Box<[T; N]> {
    vec![value; N].into_boxed_slice().try_into().unwrap_or_else(|_| unreachable!("N were made"))
}

//! The flat image that holds a compiled grammar.
//!
//! An image is little-endian 32-bit words: the magic, the format version, the length in words, a
//! CRC-32 of all that follows, and then named sections (a name, a length, the words). A reader
//! passes over sections that it does not know.

mod wire;

use std::fmt;
use std::ops::Range;

pub(crate) use wire::layout;
pub use wire::{Wire, WireReader};

#[cfg(target_endian = "big")]
compile_error!(
    "grammarc's images are little-endian and used in place, so this target cannot read them"
);

/// The first bytes of every image.
pub const MAGIC: &[u8; 8] = b"grammarc";
/// The format that this runtime writes. It reads every earlier one too.
pub const FORMAT: u32 = 2;
const HEADER_WORDS: usize = 5;

/// Why an image was refused.
#[derive(Debug)]
#[non_exhaustive]
pub enum ImageError {
    /// The file could not be read.
    Io(std::io::Error),
    /// It does not start as an image does.
    Foreign,
    /// It has this format version, which this runtime does not know.
    Version(u32),
    /// It is shorter than it says.
    Truncated,
    /// Its bytes are not those that were written.
    Altered,
    /// The named section is missing or makes no sense.
    Malformed(&'static str),
    /// The grammar needs this Cargo feature of `grammarc-runtime`.
    NeedsFeature(&'static str),
}

impl fmt::Display for ImageError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Io(error) => error.fmt(f),
            Self::Foreign => f.write_str("not a grammarc image"),
            Self::Version(version) => write!(
                f,
                "the image has format {version}, and this grammarc reads formats 1 to {FORMAT}"
            ),
            Self::Truncated => f.write_str("the image is truncated; compile the grammar again"),
            Self::Altered => {
                f.write_str("the image does not match its checksum; compile the grammar again")
            }
            Self::Malformed(section) => write!(f, "the image's `{section}` section is malformed"),
            Self::NeedsFeature(feature) => {
                write!(f, "the grammar needs grammarc-runtime's `{feature}` feature")
            }
        }
    }
}

impl std::error::Error for ImageError {}

/// Writes an image.
#[derive(Clone)]
pub struct ImageWriter(Vec<u32>);

impl Default for ImageWriter {
    fn default() -> Self {
        let mut words = vec![0; HEADER_WORDS];
        bytemuck::cast_slice_mut(&mut words[..2]).copy_from_slice(MAGIC);
        Self(words)
    }
}

impl ImageWriter {
    /// Adds a section that is used in place.
    pub fn words(&mut self, name: &str, words: &[u32]) {
        name.to_owned().put(&mut self.0);
        self.0.push(words.len() as u32);
        self.0.extend_from_slice(words);
    }

    /// Adds a section that is decoded on loading.
    pub fn value(&mut self, name: &str, value: &impl Wire) {
        let mut words = Vec::new();
        value.put(&mut words);
        self.words(name, &words);
    }

    /// The whole image.
    pub fn finish(mut self) -> Vec<u32> {
        let checksum = crc32fast::hash(bytemuck::cast_slice(&self.0[HEADER_WORDS..]));
        let length = self.0.len() as u32;
        self.0[2..HEADER_WORDS].copy_from_slice(&[FORMAT, length, checksum]);
        self.0
    }
}

/// Bytes that start on a word boundary.
pub type Bytes = Box<dyn AsRef<[u8]> + Send + Sync>;

/// Words, as the bytes of an image.
pub struct OwnedWords(pub Vec<u32>);

impl AsRef<[u8]> for OwnedWords {
    fn as_ref(&self) -> &[u8] {
        bytemuck::cast_slice(&self.0)
    }
}

/// An image whose length and checksum have been verified.
pub struct Image {
    bytes: Bytes,
    format: u32,
    sections: Vec<(String, Range<usize>)>,
}

impl Image {
    /// Verifies an image and finds its sections. Misaligned bytes are copied.
    pub fn new(bytes: Bytes) -> Result<Self, ImageError> {
        Self::verified_by(crc32fast::hash, bytes)
    }

    pub(crate) fn verified_by(
        crc32: fn(&[u8]) -> u32,
        mut bytes: Bytes,
    ) -> Result<Self, ImageError> {
        let raw = (*bytes).as_ref();
        if !raw.starts_with(MAGIC) {
            return Err(ImageError::Foreign);
        }
        let field = |index: usize| raw.get(4 * index..4 * index + 4).ok_or(ImageError::Truncated);
        let field = |index| field(index).map(bytemuck::pod_read_unaligned::<u32>);
        let version = field(2)?;
        let length = field(3)? as usize;
        let checksum = field(4)?;
        if !(1..=FORMAT).contains(&version) {
            return Err(ImageError::Version(version));
        }
        if raw.len() / 4 < length {
            return Err(ImageError::Truncated);
        }
        if raw.len() != 4 * length || crc32(&raw[4 * HEADER_WORDS..]) != checksum {
            return Err(ImageError::Altered);
        }
        if bytemuck::try_cast_slice::<u8, u32>(raw).is_err() {
            let words = raw.chunks_exact(4).map(bytemuck::pod_read_unaligned).collect();
            bytes = Box::new(OwnedWords(words));
        }
        let words: &[u32] = bytemuck::cast_slice((*bytes).as_ref());
        let mut reader = WireReader { rest: &words[HEADER_WORDS..], format: version };
        let mut sections = Vec::new();
        while !reader.rest.is_empty() {
            let mut next = || {
                let (name, size) = <(String, u32)>::take(&mut reader)?;
                let start = length - reader.rest.len();
                Some((name, start..start + reader.words(size as usize)?.len()))
            };
            sections.push(next().ok_or(ImageError::Malformed("contents"))?);
        }
        Ok(Self { bytes, format: version, sections })
    }

    /// The whole image.
    pub fn bytes(&self) -> &[u8] {
        (*self.bytes).as_ref()
    }

    /// The image with the sections of another in place of its own of the same names.
    pub fn overlaid(&self, other: &Self) -> Vec<u32> {
        let mut writer = ImageWriter::default();
        for (name, range) in self.sections.iter().filter(|(name, _)| other.range(name).is_none()) {
            writer.words(name, self.slice(range));
        }
        other.sections.iter().for_each(|(name, range)| writer.words(name, other.slice(range)));
        let mut words = writer.finish();
        // The sections are copied as they are, so they keep their format.
        words[2] = self.format;
        words
    }

    /// A section's words, if the image has the section.
    pub(crate) fn section(&self, name: &str) -> Option<&[u32]> {
        self.range(name).map(|range| self.slice(&range))
    }

    /// Where a section lies, for [`slice`](Self::slice).
    pub(crate) fn range(&self, name: &str) -> Option<Range<usize>> {
        self.sections.iter().find(|(known, _)| known == name).map(|(_, range)| range.clone())
    }

    /// Words of the image.
    #[inline]
    pub(crate) fn slice(&self, range: &Range<usize>) -> &[u32] {
        &bytemuck::cast_slice((*self.bytes).as_ref())[range.clone()]
    }

    /// Decodes a section, if the image has it. It is for `sections` to check the result.
    pub(crate) fn decode<T: Wire>(&self, name: &'static str) -> Result<Option<T>, ImageError> {
        let decode = |rest| {
            WireReader { rest, format: self.format }.next().ok_or(ImageError::Malformed(name))
        };
        self.section(name).map(decode).transpose()
    }
}

//! A pruner's file.
//!
//! It is 16 bytes of magic; five little-endian 32-bit words, which are the format, a CRC-32 of all
//! that follows it, the grammar's fingerprint and the sizes of two tables; and the tables. Each
//! size is a power of two, and each weight one signed byte.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use grammarc_core::plan::{Plan, RuleKind};
use grammarc_core::types::TypeTables;

use super::hash::Weights;

const MAGIC: &[u8; 16] = b"grammarc pruner\0";
/// The format that this runtime writes. A change to the features is a new format.
const FORMAT: u32 = 1;
/// Where the checksum ends, and where the tables start.
const CHECKED: usize = MAGIC.len() + 8;
const HEADER: usize = CHECKED + 12;
/// The weight that a stored 1 stands for.
const UNIT: f32 = 1.0 / 24.0;

/// A model that `grammarc train --pruner` wrote, for [`Options::pruner`](crate::Options::pruner).
/// A clone shares its data.
///
/// ```no_run
/// use grammarc_runtime::{Grammar, Options, Pruner};
///
/// let grammar = Grammar::open("english.image")?;
/// let pruner = Pruner::open("english.pruner")?;
/// grammar.check_pruner(&pruner)?;
/// let mut options = Options::default();
/// options.pruner = Some(pruner);
/// let best = grammar.parser_with(&options).parse("the dog barks").next();
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Pruner {
    bytes: Arc<Vec<u8>>,
    fingerprint: u32,
    first_size: usize,
}

/// Why a pruner was refused.
#[derive(Debug)]
#[non_exhaustive]
pub enum PrunerError {
    /// The file could not be read.
    Io(std::io::Error),
    /// It does not start as a pruner does.
    Foreign,
    /// It has this format version, which this runtime does not know.
    Version(u32),
    /// Its bytes are not those that were written.
    Damaged,
    /// It was trained for a grammar with other rules or types.
    OtherGrammar,
}

impl Pruner {
    /// Reads a file.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, PrunerError> {
        Self::from_bytes(std::fs::read(path).map_err(PrunerError::Io)?)
    }

    /// Takes the bytes of a file.
    pub fn from_bytes(bytes: impl Into<Vec<u8>>) -> Result<Self, PrunerError> {
        let bytes = bytes.into();
        let rest = bytes.strip_prefix(MAGIC).ok_or(PrunerError::Foreign)?;
        let field = |index: usize| {
            let word = rest.get(4 * index..4 * index + 4).ok_or(PrunerError::Damaged);
            word.map(bytemuck::pod_read_unaligned::<u32>)
        };
        if field(0)? != FORMAT {
            return Err(PrunerError::Version(field(0)?));
        }
        let fingerprint = field(2)?;
        let sizes = [field(3)?, field(4)?];
        let is_whole = sizes.iter().all(|size| size.is_power_of_two())
            && (bytes.len() - HEADER) as u64 == u64::from(sizes[0]) + u64::from(sizes[1])
            && crc32fast::hash(&bytes[CHECKED..]) == field(1)?;
        if !is_whole {
            return Err(PrunerError::Damaged);
        }
        Ok(Self { bytes: Arc::new(bytes), fingerprint, first_size: sizes[0] as usize })
    }

    /// The bytes of its file.
    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Rounds the weights of the tags and of the brackets. Each table's size is a power of two.
    #[doc(hidden)]
    pub fn from_weights(fingerprint: u32, tables: [&[f32]; 2]) -> Self {
        let words = [FORMAT, 0, fingerprint, tables[0].len() as u32, tables[1].len() as u32];
        let mut bytes = [MAGIC, bytemuck::cast_slice(&words)].concat();
        bytes
            .extend(tables.into_iter().flatten().map(|weight| (weight / UNIT).round() as i8 as u8));
        let checksum = crc32fast::hash(&bytes[CHECKED..]);
        bytes[CHECKED - 4..CHECKED].copy_from_slice(&checksum.to_le_bytes());
        Self { bytes: Arc::new(bytes), fingerprint, first_size: tables[0].len() }
    }

    pub(crate) fn is_for(&self, fingerprint: u32) -> bool {
        self.fingerprint == fingerprint
    }

    /// The weights of the tags and of the brackets.
    pub(super) fn weights(&self) -> [impl Weights; 2] {
        <[_; 2]>::from(self.bytes[HEADER..].split_at(self.first_size)).map(WeightTable)
    }
}

struct WeightTable<'a>(&'a [u8]);

impl Weights for WeightTable<'_> {
    #[inline]
    fn get(&self, feature: u32) -> f32 {
        f32::from(self.0[feature as usize & (self.0.len() - 1)] as i8) * UNIT
    }
}

/// What tells grammars apart: the names of their rules and types, in any order. Entries and
/// constraints do not count, so a pruner outlives most edits.
pub fn fingerprint(plan: &Plan, types: &TypeTables<'_>) -> u32 {
    let rules = plan.rules.iter().filter(|rule| rule.kind != RuleKind::Partial);
    let types = (0..types.names.count()).map(|ty| types.names.get(ty));
    let names = rules.map(|rule| &*rule.name).chain(types);
    names.map(|name| crc32fast::hash(name.as_bytes())).fold(0, u32::wrapping_add)
}

impl fmt::Debug for Pruner {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Pruner").field("bytes", &self.bytes.len()).finish_non_exhaustive()
    }
}

impl fmt::Display for PrunerError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Io(error) => error.fmt(f),
            Self::Foreign => f.write_str("not a pruner that `grammarc train --pruner` wrote"),
            Self::Version(version) => write!(
                f,
                "the pruner has format {version}, and this grammarc reads format {FORMAT}"
            ),
            Self::Damaged => f.write_str("the pruner is truncated or altered; train it again"),
            Self::OtherGrammar => f.write_str(
                "the pruner was trained for another grammar, or before this one's rules or types \
                 changed; train it again",
            ),
        }
    }
}

impl std::error::Error for PrunerError {}

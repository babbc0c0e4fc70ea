//! Places in a grammar's files.

/// A range of bytes in one file, as `Sources::text` gives it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    /// The file's index in `Sources`.
    pub file: u32,
    /// The first byte.
    pub start: u32,
    /// One past the last byte.
    pub end: u32,
}

crate::wire::wired! {
    Span { file, start, end }
}

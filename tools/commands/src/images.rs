//! Telling a compiled grammar from a source, and opening it. Either may be gzipped.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use flate2::read::MultiGzDecoder;
use grammarc_jobs::{Error, map_image};
use grammarc_runtime::base::container::MAGIC;
use grammarc_runtime::{Grammar, ImageError};

const GZIP_MAGIC: [u8; 2] = [0x1f, 0x8b];
const ACE_MAGIC: &[u8] = b"frozen grammar file";
/// A small gzipped file can unfold to more than any memory holds.
const MAX_UNZIPPED_BYTES: u64 = 1 << 30;

/// Where an open image lies.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Holding {
    /// In its file, if it is large. The process crashes if somebody overwrites that in place.
    Mapped,
    /// In memory.
    Copied,
}

/// Whether a file is an image. The zeros of the format's number tell one from a text that starts
/// with our name.
pub fn is_ours(path: &Path) -> bool {
    start(path).is_some_and(|start| start.starts_with(MAGIC) && start[..12].contains(&0))
}

/// Whether a file is a grammar that ACE has compiled.
pub fn is_aces(path: &Path) -> bool {
    start(path).is_some_and(|start| start.starts_with(ACE_MAGIC))
}

/// Opens an image. The error names the file.
pub fn open(path: &Path, holding: Holding) -> Result<Grammar, Error> {
    let opened = if is_gzipped(path) {
        unzip(path).map_err(ImageError::Io).and_then(Grammar::from_bytes)
    } else if holding == Holding::Mapped {
        map_image(path)
    } else {
        Grammar::open(path)
    };
    Ok(opened.map_err(|why| format!("cannot load `{}`: {why}", path.display()))?)
}

fn is_gzipped(path: &Path) -> bool {
    File::open(path).ok().and_then(first_bytes) == Some(GZIP_MAGIC)
}

fn start(path: &Path) -> Option<[u8; 20]> {
    // Looking into a pipe would use up what is read.
    if !path.is_file() {
        return None;
    }
    let file = File::open(path).ok()?;
    if is_gzipped(path) { first_bytes(MultiGzDecoder::new(file)) } else { first_bytes(file) }
}

fn first_bytes<const N: usize>(mut reader: impl Read) -> Option<[u8; N]> {
    let mut bytes = [0; N];
    reader.read_exact(&mut bytes).ok().map(|()| bytes)
}

fn unzip(path: &Path) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    MultiGzDecoder::new(File::open(path)?).take(MAX_UNZIPPED_BYTES).read_to_end(&mut bytes)?;
    if bytes.len() as u64 == MAX_UNZIPPED_BYTES {
        return Err(io::Error::other("it unzips to a gigabyte or more; unzip it first"));
    }
    Ok(bytes)
}

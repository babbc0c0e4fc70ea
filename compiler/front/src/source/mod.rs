//! The files of a grammar, decoded.

mod decode;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use flate2::read::MultiGzDecoder;
use rustc_hash::FxHashMap;

use crate::diagnostics::Diagnostic;
use crate::span::Span;

/// The largest file, after decompression. Decoding may triple it, and a span still has to fit.
const MAX_FILE_BYTES: u64 = 1 << 30;

/// Every text that a grammar is read from: UTF-8, with `\n` line ends and no BOM.
#[derive(Debug, Default)]
pub struct Sources {
    files: Vec<Source>,
    /// By the path as given, since two links to one file have different neighbours.
    by_path: FxHashMap<PathBuf, u32>,
    /// The files that were looked for in vain.
    absent: BTreeSet<PathBuf>,
    /// For each file that was read in spite of its encoding.
    warnings: Vec<Diagnostic>,
}

#[derive(Debug)]
struct Source {
    path: PathBuf,
    on_disk: bool,
    text: Arc<String>,
    /// Built on demand: most files never appear in a message.
    line_starts: OnceLock<Vec<u32>>,
}

impl Sources {
    /// A place as `rules.tdl:12`. Without the folder, it is the same on every machine.
    pub fn file_and_line(&self, span: Span) -> String {
        let name = self.contains(span).then(|| self.path(span.file).file_name()).flatten();
        name.map(|name| format!("{}:{}", name.display(), self.line_of(span))).unwrap_or_default()
    }

    /// Reads and decodes a file, or finds it among those already read.
    ///
    /// If the file cannot be opened the error has no place; the caller knows who named the file.
    pub fn read(&mut self, path: &Path) -> Result<u32, Diagnostic> {
        if let Some(&file) = self.by_path.get(path) {
            return Ok(file);
        }
        self.is_file(path);
        let bytes = read_bytes(path).map_err(|error| unreadable(path, &error))?;
        let decoded = decode::decode(bytes, path);
        let file = self.push(path.to_owned(), true, decoded.text);
        if let Some(fault) = decoded.fault {
            let line = self.line_span(file, fault.line);
            let error =
                Diagnostic::error("bad-encoding", fault.cause).at(line, "in this line").hint(
                    "save the file as UTF-8, or name its encoding in a first line such as \
                 `; -*- coding: iso-8859-1 -*-`",
                );
            if !fault.is_harmless {
                return Err(error);
            }
            self.warnings.push(error.into_warning().note("as in ACE, such bytes match no input"));
        }
        self.by_path.insert(path.to_owned(), file);
        Ok(file)
    }

    /// As [`read`](Self::read), for a file that the grammar names at `named_at`.
    pub fn read_named(&mut self, path: &Path, named_at: Span) -> Result<u32, Diagnostic> {
        self.read(path).map_err(|error| match error.span() {
            Some(_) => error,
            None => error.at(named_at, "named here"),
        })
    }

    /// Whether there is such a file. If not, a build must start again when it appears.
    pub fn is_file(&mut self, path: &Path) -> bool {
        self.absent.extend((!path.exists()).then(|| path.to_owned()));
        path.is_file()
    }

    /// Every file that was looked for in vain.
    pub fn absent(&self) -> impl Iterator<Item = &Path> {
        self.absent.iter().map(PathBuf::as_path)
    }

    /// The warnings about encodings since this was last asked.
    pub fn take_warnings(&mut self) -> Vec<Diagnostic> {
        std::mem::take(&mut self.warnings)
    }

    /// Adds text that is in no file.
    pub fn add(&mut self, name: &str, text: String) -> u32 {
        self.push(name.into(), false, decode::normalise(text))
    }

    /// Adds text that [`read`](Self::read) will give as the file of this name.
    pub fn provide(&mut self, name: &str, text: String) {
        let file = self.add(name, text);
        self.by_path.insert(name.into(), file);
    }

    fn push(&mut self, path: PathBuf, on_disk: bool, text: String) -> u32 {
        let text = Arc::new(text);
        self.files.push(Source { path, on_disk, text, line_starts: OnceLock::new() });
        self.files.len() as u32 - 1
    }

    /// A file's decoded text.
    pub fn text(&self, file: u32) -> &str {
        &self.files[file as usize].text
    }

    /// A file's text, for a reader that opens further files on its way.
    pub(crate) fn shared_text(&self, file: u32) -> Arc<String> {
        Arc::clone(&self.files[file as usize].text)
    }

    /// A file's path, or the name given to inline text.
    pub fn path(&self, file: u32) -> &Path {
        &self.files[file as usize].path
    }

    /// Every real file that was read.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.files.iter().filter(|source| source.on_disk).map(|source| source.path.as_path())
    }

    /// The line on which a span starts, counted from 1.
    pub fn line_of(&self, span: Span) -> usize {
        self.line_starts(span.file).partition_point(|&start| start <= span.start)
    }

    /// Whether a span lies on whole characters of a known file.
    pub(crate) fn contains(&self, span: Span) -> bool {
        let source = self.files.get(span.file as usize);
        source.is_some_and(|s| s.text.get(span.start as usize..span.end as usize).is_some())
    }

    /// A line, counted from 1, without its line end.
    pub fn line_span(&self, file: u32, line: usize) -> Span {
        let starts = self.line_starts(file);
        let length = self.text(file).len() as u32;
        let start = starts.get(line - 1).copied().unwrap_or(length);
        Span { file, start, end: starts.get(line).map_or(length, |next| next - 1) }
    }

    fn line_starts(&self, file: u32) -> &[u32] {
        let source = &self.files[file as usize];
        source.line_starts.get_or_init(|| {
            let rest = source.text.match_indices('\n').map(|(at, _)| at as u32 + 1);
            std::iter::once(0).chain(rest).collect()
        })
    }
}

fn read_bytes(path: &Path) -> io::Result<Vec<u8>> {
    let file = File::open(path)?;
    let size = file.metadata()?.len();
    let bytes = read_limited(file, size)?;
    if bytes.starts_with(&[0x1f, 0x8b]) {
        return read_limited(MultiGzDecoder::new(bytes.as_slice()), size);
    }
    Ok(bytes)
}

fn read_limited(reader: impl Read, expected: u64) -> io::Result<Vec<u8>> {
    if expected <= MAX_FILE_BYTES {
        let mut bytes = Vec::with_capacity(expected as usize);
        if reader.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)? as u64 <= MAX_FILE_BYTES {
            return Ok(bytes);
        }
    }
    Err(io::Error::other(format!("it is larger than the limit of {MAX_FILE_BYTES} bytes")))
}

fn unreadable(path: &Path, error: &io::Error) -> Diagnostic {
    if error.kind() != io::ErrorKind::NotFound {
        let message = format!("cannot read `{}`: {error}", path.display());
        return Diagnostic::error("unreadable-file", message);
    }
    let missing = Diagnostic::error("missing-file", format!("cannot find `{}`", path.display()));
    let folder = path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
    let entries = folder.read_dir().into_iter().flatten().flatten();
    let names: Vec<_> = entries.filter_map(|entry| entry.file_name().into_string().ok()).collect();
    // Stems are compared, or a shared extension would make all short names look alike.
    let stems = names.iter().map(Path::new).filter(|name| name.extension() == path.extension());
    let wanted = path.file_stem().unwrap_or_default().to_string_lossy();
    match crate::diagnostics::nearest(&wanted, stems.filter_map(|name| name.file_stem()?.to_str()))
    {
        Some(stem) if stem != wanted => missing.hint(format!("did you mean `{stem}`?")),
        _ => missing,
    }
}

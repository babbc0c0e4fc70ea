//! The files of a grammar, decoded.

mod cancellation;
mod change;
mod decode;
mod file;
mod file_system;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;
use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use cancellation::Cancellation;
pub use change::TextChange;
use decode::Decoded;
pub use file::EditorPosition;
use file::SourceFile;
pub use file_system::{Disk, FileContent, FileSystem, Overlay, PathKind};
use grammarc_runtime::base::container::{Wire, WireReader};
use rustc_hash::FxHashMap;

use crate::diagnostics::{Code, Diagnostic, Span, nearest};

/// The longest chain of includes.
pub(crate) const MAX_INCLUDE_DEPTH: usize = 64;
/// The most includes in a grammar. Files that each include the next twice would never finish.
pub(crate) const MAX_INCLUDES: usize = 10_000;

/// Every text that a grammar is read from. The default reads from the disk. A clone shares the
/// texts.
#[derive(Clone, Debug)]
pub struct Sources {
    file_system: Arc<dyn FileSystem>,
    cancellation: Cancellation,
    files: Vec<Arc<SourceFile>>,
    /// By the path as given, since two links to one file have different neighbours.
    by_path: FxHashMap<PathBuf, u32>,
    /// The files that were looked for in vain.
    absent: BTreeSet<PathBuf>,
    /// For each file that was read in spite of its encoding.
    warnings: Vec<Diagnostic>,
}

impl Default for Sources {
    fn default() -> Self {
        Self::new(Disk)
    }
}

impl Sources {
    /// With no files read yet.
    pub fn new(file_system: impl FileSystem + 'static) -> Self {
        Self {
            file_system: Arc::new(file_system),
            cancellation: Cancellation::default(),
            files: Vec::new(),
            by_path: FxHashMap::default(),
            absent: BTreeSet::new(),
            warnings: Vec::new(),
        }
    }

    /// Only file 0, whose text is an editor's.
    pub fn of_editor(text: String) -> Self {
        let mut sources = Self::new(Overlay::default());
        sources.files.push(Arc::new(SourceFile::of_editor(PathBuf::new(), text)));
        sources
    }

    /// The same, for an analysis that may be given up.
    pub(crate) fn cancelled_by(self, cancellation: Cancellation) -> Self {
        Self { cancellation, ..self }
    }

    /// Tells the stages when to give up.
    pub(crate) fn cancellation(&self) -> &Cancellation {
        &self.cancellation
    }

    /// The same files with an editor's texts for those at some paths, and the numbers of those.
    /// Each path must have been read before.
    pub(crate) fn reread(
        &self,
        file_system: impl FileSystem + 'static,
        paths: &[PathBuf],
    ) -> Option<(Self, Vec<u32>)> {
        let mut sources = Self { file_system: Arc::new(file_system), ..self.clone() };
        let mut numbers = Vec::new();
        for path in paths {
            self.find(path)?;
            for file in self.find_all(path) {
                let Ok(FileContent::Text(text)) = sources.file_system.read(path) else {
                    return None;
                };
                let mut source = SourceFile::of_editor(self.path(file).to_owned(), text);
                source.real_path = self.real_path(file).map(Path::to_owned);
                sources.files[file as usize] = Arc::new(source);
                numbers.push(file);
            }
        }
        Some((sources, numbers))
    }

    /// Where the files come from.
    pub fn file_system(&self) -> &dyn FileSystem {
        &*self.file_system
    }

    /// A place as `grammar/rules.tdl:12`, unless it lies in no file.
    pub fn place(&self, span: Span) -> Option<String> {
        self.contains(span)
            .then(|| format!("{}:{}", self.path(span.file).display(), self.line_of(span)))
    }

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
        let (source, fault) = match self.file_system.read(path) {
            Ok(FileContent::Bytes(bytes)) => {
                let Decoded { text, fault } = decode::decode(bytes, path);
                (SourceFile::new(path.to_owned(), true, text), fault)
            }
            Ok(FileContent::Text(text)) => (SourceFile::of_editor(path.to_owned(), text), None),
            Err(error) => return Err(self.unreadable(path, &error)),
        };
        let file = self.push(source);
        if let Some(fault) = fault {
            let line = self.line_span(file, fault.line);
            let error =
                Diagnostic::error(Code::BadEncoding, fault.cause).at(line, "in this line").hint(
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
        let kind = self.file_system.kind(path);
        if kind.is_none() {
            self.absent.insert(path.to_owned());
        }
        kind == Some(PathKind::File)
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
        self.push(SourceFile::new(name.into(), false, text))
    }

    /// Adds text that [`read`](Self::read) will give as the file of this name.
    pub fn provide(&mut self, name: &str, text: String) {
        let file = self.add(name, text);
        self.by_path.insert(name.into(), file);
    }

    fn push(&mut self, mut source: SourceFile) -> u32 {
        if source.is_real {
            source.real_path = Some(self.file_system.real_path(&source.path));
        }
        self.files.push(Arc::new(source));
        self.files.len() as u32 - 1
    }

    /// A file's text as the readers see it: with no BOM, and `\n` at the end of each line.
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
        self.files.iter().filter(|source| source.is_real).map(|source| source.path.as_path())
    }

    /// The line on which a span starts, counted from 1.
    pub fn line_of(&self, span: Span) -> usize {
        self.files[span.file as usize].line_of(span.start) + 1
    }

    /// Whether a span lies on whole characters of a known file.
    pub fn contains(&self, span: Span) -> bool {
        let source = self.files.get(span.file as usize);
        source.is_some_and(|s| s.text.get(span.start as usize..span.end as usize).is_some())
    }

    /// A line, counted from 1, without its line end.
    pub fn line_span(&self, file: u32, line: usize) -> Span {
        let Range { start, end } = self.files[file as usize].line(line - 1);
        Span { file, start, end }
    }

    /// The text in a span.
    pub fn text_at(&self, span: Span) -> &str {
        &self.text(span.file)[span.start as usize..span.end as usize]
    }

    /// The file that has been read from a path, by whichever way it was reached.
    pub fn find(&self, path: &Path) -> Option<u32> {
        self.find_all(path).next()
    }

    fn find_all(&self, path: &Path) -> impl Iterator<Item = u32> + use<'_> {
        let real = self.file_system.real_path(path);
        (0..self.files.len() as u32).filter(move |&file| self.real_path(file) == Some(&real))
    }

    /// The one path by which a file is known, unless it is text that was handed over or made up.
    pub fn real_path(&self, file: u32) -> Option<&Path> {
        self.files.get(file as usize)?.real_path.as_deref()
    }

    /// A file's text with its own BOM and line ends. For a file in UTF-8, these are its bytes.
    pub fn saved_text(&self, file: u32) -> &str {
        self.files[file as usize].saved_text()
    }

    /// Where a span lies in the [`saved_text`](Self::saved_text).
    pub fn saved_range(&self, span: Span) -> Range<usize> {
        let file = &self.files[span.file as usize];
        file.saved_offset(span.start)..file.saved_offset(span.end)
    }

    /// Where an editor shows a span.
    pub fn editor_range(&self, span: Span) -> Range<EditorPosition> {
        let file = &self.files[span.file as usize];
        file.position(span.start)..file.position(span.end)
    }

    /// The offset of an editor's cursor. One past the end of its line stands for that end.
    pub fn offset_at(&self, file: u32, position: EditorPosition) -> u32 {
        self.files[file as usize].offset(position)
    }

    /// The same in the [`saved_text`](Self::saved_text).
    pub fn saved_offset_at(&self, file: u32, position: EditorPosition) -> usize {
        self.files[file as usize].saved_offset_at(position)
    }

    fn unreadable(&self, path: &Path, error: &io::Error) -> Diagnostic {
        if error.kind() != io::ErrorKind::NotFound {
            let message = format!("cannot read `{}`: {error}", path.display());
            return Diagnostic::error(Code::UnreadableFile, message);
        }
        let missing =
            Diagnostic::error(Code::MissingFile, format!("cannot find `{}`", path.display()));
        let folder =
            path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
        let names = self.file_system.names_in(folder);
        // Stems are compared, or a shared extension would make all short names look alike.
        let stems = names.iter().map(Path::new).filter(|name| name.extension() == path.extension());
        let wanted = path.file_stem().unwrap_or_default().to_string_lossy();
        match nearest(&wanted, stems.filter_map(|name| name.file_stem()?.to_str())) {
            Some(stem) if stem != wanted => missing.suggest(&wanted, stem),
            _ => missing,
        }
    }
}

/// Only the texts are kept, which is enough to cite them.
impl Wire for Sources {
    fn put(&self, out: &mut Vec<u32>) {
        out.push(self.files.len() as u32);
        for file in &self.files {
            file.path.to_string_lossy().into_owned().put(out);
            file.is_real.put(out);
            file.saved_text().to_owned().put(out);
        }
    }

    fn take(from: &mut WireReader<'_>) -> Option<Self> {
        let mut sources = Self::default();
        for _ in 0..from.next::<u32>()? {
            let source = SourceFile::new(from.str()?.into(), from.next()?, from.next()?);
            sources.push(source);
        }
        Some(sources)
    }
}

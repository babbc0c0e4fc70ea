//! One grammar: what is known of it, and what is to be done next.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use grammarc_front::diagnostics::{Diagnostic, Span};
use grammarc_front::query::Rechecker;
use grammarc_front::source::{Cancellation, Overlay, Sources, TextChange};

use crate::snapshot::Snapshot;
use crate::text::document::Documents;
use crate::worker::{Assignment, Finding, Workers};

/// How long the typing must pause before a grammar that has been rechecked is analysed whole.
const PAUSE: Duration = Duration::from_millis(400);

/// What must be known of a grammar before a request is answered.
#[derive(Clone, Copy, PartialEq)]
pub enum Need {
    Nothing,
    /// Any snapshot.
    Types,
    /// The diagnostics of the present text.
    Diagnostics,
    /// A snapshot of the present text.
    Index,
}

/// A *revision* is a moment in the life of the files. Later ones are greater, and none is 0.
pub struct Project {
    path: PathBuf,
    /// Earlier reports are for a project of the same path that has been dropped.
    first_revision: u64,
    revision: u64,
    changed_at: Instant,
    /// The last revision that came from the disk, and so cannot be rechecked.
    reread: u64,

    /// The revision of the `sources` and the `diagnostics`.
    checked: u64,
    pub sources: Sources,
    diagnostics: Vec<Diagnostic>,
    /// They may be older, but their places have been moved along.
    lints: Vec<Diagnostic>,
    /// The revision of the `snapshot`.
    indexed: u64,
    pub snapshot: Option<Box<Snapshot>>,

    rechecker: Option<Box<Rechecker>>,
    /// The revision of the analysis that has left the newest rechecker.
    rechecker_base: u64,
    /// While a recheck runs, the base of its rechecker.
    lent_base: Option<u64>,
    /// The revisions for which each kind of work was last started.
    recheck_started: u64,
    analysis_started: u64,
    /// The last revision whose analysis is over.
    analysis_ended: u64,
    cancellation: Cancellation,
    workers: Workers,
}

impl Drop for Project {
    fn drop(&mut self) {
        self.cancellation.cancel();
    }
}

impl Project {
    pub fn new(path: PathBuf, revision: u64, workers: Workers) -> Self {
        Self {
            path,
            first_revision: revision,
            revision,
            changed_at: Instant::now(),
            reread: revision,
            checked: 0,
            sources: Sources::default(),
            diagnostics: Vec::new(),
            lints: Vec::new(),
            indexed: 0,
            snapshot: None,
            rechecker: None,
            rechecker_base: 0,
            lent_base: None,
            recheck_started: 0,
            analysis_started: 0,
            analysis_ended: 0,
            cancellation: Cancellation::default(),
            workers,
        }
    }

    /// Whether the grammar has read a file, or has looked for it in vain.
    pub fn depends_on(&self, real_path: &Path) -> bool {
        let files = self.sources.file_system();
        let is_it = |absent: &Path| {
            absent.file_name() == real_path.file_name() && files.real_path(absent) == real_path
        };
        self.sources.find(real_path).is_some() || self.sources.absent().any(is_it)
    }

    pub fn has_been_read(&self) -> bool {
        self.checked > 0
    }

    /// Whether the diagnostics are those of the present text, perhaps with older lints.
    pub fn is_checked(&self) -> bool {
        self.checked == self.revision
    }

    /// Whether a request need wait no longer. An analysis that has panicked ends the wait too.
    pub fn meets(&self, need: Need) -> bool {
        self.is_finished()
            || match need {
                Need::Nothing => true,
                Need::Types => self.snapshot.is_some(),
                Need::Diagnostics => self.is_checked(),
                Need::Index => self.indexed == self.revision,
            }
    }

    /// Whether nothing more will be found until the next change.
    pub fn is_finished(&self) -> bool {
        self.analysis_ended == self.revision
    }

    /// As in `check`, there are lints only if there are no errors.
    pub fn diagnostics(&self) -> impl Iterator<Item = &Diagnostic> {
        let is_sound = !self.diagnostics.iter().any(Diagnostic::is_error);
        self.diagnostics.iter().chain(self.lints.iter().filter(move |_| is_sound))
    }

    /// One of its files has changed in the editor.
    pub fn edited(&mut self, revision: u64) {
        self.revision = revision;
        self.changed_at = Instant::now();
        self.cancellation.cancel();
    }

    /// One has changed on the disk, or is to be read from there again.
    pub fn changed_on_disk(&mut self, revision: u64) {
        self.edited(revision);
        self.reread = revision;
        self.workers.discard(self.rechecker.take());
    }

    /// Starts what is due, or says when to ask again. It `is_awaited` if a request needs a new
    /// snapshot.
    pub fn advance(
        &mut self,
        documents: &Documents,
        files: &Overlay,
        is_awaited: bool,
    ) -> Option<Instant> {
        if self.analysis_started == self.revision || self.lent_base.is_some() {
            return None;
        }
        let assignment = Assignment {
            grammar: self.path.clone(),
            revision: self.revision,
            files: files.clone(),
            workers: self.workers.clone(),
        };
        if let Some(rechecker) = self.rechecker.take_if(|_| self.recheck_started < self.revision) {
            self.recheck_started = self.revision;
            self.lent_base = Some(self.rechecker_base);
            let open_files = documents.keys().filter(|path| self.depends_on(path));
            assignment.recheck(rechecker, open_files.cloned().collect());
            return None;
        }
        let due = self.changed_at + PAUSE;
        if self.is_checked() && !is_awaited && Instant::now() < due {
            return Some(due);
        }
        self.analysis_started = self.revision;
        self.cancellation = Cancellation::default();
        assignment.analyse(self.cancellation.clone());
        None
    }

    /// Takes in a worker's report, and says whether the diagnostics are new.
    pub fn receive(&mut self, revision: u64, finding: Finding) -> bool {
        let is_current = revision == self.revision;
        match finding {
            stale if revision < self.first_revision => self.workers.discard(stale),
            Finding::Checked(sources, diagnostics) if is_current || !self.has_been_read() => {
                self.lints = moved(&self.lints, &self.sources, &sources);
                self.sources = sources;
                self.diagnostics = diagnostics;
                self.checked = revision;
                return is_current;
            }
            Finding::Linted(lints) if is_current => {
                self.lints = lints;
                return true;
            }
            Finding::Rechecked(rechecker) => match self.lent_base.take() {
                Some(base) if base == self.rechecker_base && base >= self.reread => {
                    self.rechecker = rechecker;
                }
                _ => self.workers.discard(rechecker),
            },
            Finding::Analysed(rechecker) if revision >= self.reread.max(self.rechecker_base) => {
                self.rechecker_base = revision;
                self.workers.discard(self.rechecker.replace(rechecker));
            }
            Finding::Indexed(snapshot) if revision > self.indexed => {
                self.indexed = revision;
                self.workers.discard(self.snapshot.replace(snapshot));
            }
            Finding::Ended { .. } => self.analysis_ended = self.analysis_ended.max(revision),
            stale => self.workers.discard(stale),
        }
        false
    }
}

/// Those of some diagnostics whose places are still there in newer texts.
fn moved(diagnostics: &[Diagnostic], old: &Sources, new: &Sources) -> Vec<Diagnostic> {
    let mut changes = rustc_hash::FxHashMap::default();
    let mut follow = |span: Span| {
        let (file, change) = (changes.entry(span.file))
            .or_insert_with(|| {
                let file = new.find(old.real_path(span.file)?)?;
                Some((file, TextChange::between(old.text(span.file), new.text(file))))
            })
            .as_ref()?;
        let place = span.start..span.end;
        let place = change.as_ref().map_or(Some(place.clone()), |change| change.moved(place))?;
        Some(Span { file: *file, start: place.start, end: place.end })
    };
    let kept = diagnostics.iter().cloned().filter_map(|mut diagnostic| {
        let parts = &mut *diagnostic.0;
        for (span, _) in parts.primary.iter_mut().chain(&mut parts.secondary) {
            *span = follow(*span)?;
        }
        Some(diagnostic)
    });
    kept.collect()
}

//! Compiles the grammar again when one of its files is saved.

use std::collections::BTreeSet;
use std::panic::{self, AssertUnwindSafe};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant, SystemTime};

use grammarc_jobs::note;
use notify::event::ModifyKind;
use notify::{Event, EventKind, RecommendedWatcher, RecursiveMode, Watcher};

use crate::revision::Compilation;
use crate::task::PANICKED;
use crate::workbench::Workbench;

/// A save is several events, and a checkout many saves.
const SETTLING: Duration = Duration::from_millis(80);

/// Watches folders, not files, as editors save by putting a new file in the old one's place.
struct GrammarWatcher {
    watcher: RecommendedWatcher,
    events: Receiver<notify::Result<Event>>,
    folders: BTreeSet<PathBuf>,
    files: BTreeSet<PathBuf>,
}

impl GrammarWatcher {
    fn new() -> notify::Result<Self> {
        let (sender, events) = channel();
        let watcher = notify::recommended_watcher(sender)?;
        Ok(Self { watcher, events, folders: BTreeSet::new(), files: BTreeSet::new() })
    }

    /// Watches these too. Says whether one that was not watched has been saved since some time.
    fn add(&mut self, files: &[PathBuf], since: SystemTime) -> bool {
        let mut has_missed = false;
        for file in files.iter().flat_map(|file| real_names(file)) {
            let Some(folder) = file.parent() else { continue };
            if self.folders.insert(folder.to_owned())
                && let Err(error) = self.watcher.watch(folder, RecursiveMode::NonRecursive)
            {
                note(format_args!("warning: cannot watch `{}`: {error}", folder.display()));
            }
            let saved = file.metadata().and_then(|it| it.modified());
            let is_recent = saved.is_ok_and(|time| (since..SystemTime::now()).contains(&time));
            has_missed |= self.files.insert(file) && is_recent;
        }
        has_missed
    }

    /// A broken grammar may lack a file, so then any new one matters.
    fn matters(&self, event: &Event, is_broken: bool) -> bool {
        match event.kind {
            EventKind::Access(_) => false,
            EventKind::Create(_) | EventKind::Modify(ModifyKind::Name(_)) if is_broken => true,
            _ => event.need_rescan() || event.paths.iter().any(|path| self.files.contains(path)),
        }
    }

    /// Waits until a save is over, or returns false if no more can be seen.
    fn wait(&self, is_broken: bool) -> bool {
        let matters =
            |event: notify::Result<Event>| event.is_ok_and(|it| self.matters(&it, is_broken));
        if !self.events.iter().any(matters) {
            return false;
        }
        let mut last = Instant::now();
        while let Some(left) = SETTLING.checked_sub(last.elapsed()) {
            if self.events.recv_timeout(left).is_ok_and(matters) {
                last = Instant::now();
            }
        }
        true
    }
}

/// A file's path as events give it, and that of its target if it is a link.
fn real_names(file: &Path) -> impl Iterator<Item = PathBuf> {
    let own = || {
        let file = std::path::absolute(file).ok()?;
        Some(file.parent()?.canonicalize().ok()?.join(file.file_name()?))
    };
    own().into_iter().chain(file.canonicalize().ok())
}

/// Compiles the grammar now, and after each save.
pub fn follow(workbench: &Workbench, compile: impl Fn() -> Compilation) {
    let warn = |error: &_| note(format_args!("warning: cannot watch the grammar: {error}"));
    let mut watcher = GrammarWatcher::new().inspect_err(warn).ok();
    loop {
        let started = SystemTime::now();
        workbench.start_compiling();
        let compilation = panic::catch_unwind(AssertUnwindSafe(&compile)).unwrap_or(Compilation {
            grammar: None,
            remarks: PANICKED.to_owned(),
            files: Vec::new(),
        });
        let is_broken = compilation.grammar.is_none();
        let has_missed = watcher.as_mut().is_some_and(|it| it.add(&compilation.files, started));
        workbench.finish_compiling(compilation);
        if !has_missed && !watcher.as_ref().is_some_and(|watcher| watcher.wait(is_broken)) {
            return;
        }
    }
}

//! The open documents, and the grammars that they belong to.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::Instant;

use crossbeam_channel::Sender;
use grammarc_front::query::files_of;
use grammarc_front::source::{FileSystem, Overlay, Sources};
use lsp_types::{DidChangeTextDocumentParams, TextDocumentItem, Uri};
use serde_json::Value;

use crate::discovery::{find_grammar, has_word};
use crate::disk::WatchedDisk;
use crate::project::Project;
use crate::text::document::{Document, Documents};
use crate::text::uri::path_of;
use crate::worker::{Finding, WorkReport, Workers};

pub struct Workspace {
    pub documents: Documents,
    /// By the file from which each is read. There is one for every open document.
    pub projects: BTreeMap<PathBuf, Project>,
    disk: WatchedDisk,
    /// The disk, with the documents above it.
    files: Overlay,
    /// The config that the user prefers.
    chosen: Option<PathBuf>,
    /// The last revision that has been given out.
    revision: u64,
    workers: Workers,
}

impl Workspace {
    pub fn new(reports: Sender<WorkReport>) -> Self {
        let disk = WatchedDisk::default();
        Self {
            documents: Documents::new(),
            projects: BTreeMap::new(),
            files: Overlay::over(disk.clone()),
            disk,
            chosen: None,
            revision: 0,
            workers: Workers::start(reports),
        }
    }

    /// The real path of a file, which need not exist.
    pub fn path_of(&self, uri: &Uri) -> Option<PathBuf> {
        // A link may have been changed, or a file removed, since it was opened.
        let open = self.documents.values().find(|document| document.uri == *uri);
        open.map(|it| it.path.clone()).or_else(|| Some(self.files.real_path(&path_of(uri)?)))
    }

    /// The open document that a request's parameters name.
    pub fn document_in(&self, params: &Value) -> Option<&Document> {
        let uri = params["textDocument"]["uri"].as_str()?.parse().ok()?;
        self.documents.get(&self.path_of(&uri)?)
    }

    pub fn choose(&mut self, config: Option<PathBuf>) {
        if std::mem::replace(&mut self.chosen, config) != self.chosen {
            self.discover_all(|_| true);
        }
    }

    pub fn open(&mut self, item: TextDocumentItem) {
        let Some(path) = self.path_of(&item.uri) else { return };
        self.files.set(&path, &*item.text);
        let document = Document::new(item.uri, item.version, path.clone(), item.text);
        self.documents.insert(path.clone(), document);
        self.notice_unread_text();
        self.discover_all(|document| document.path == path);
    }

    pub fn change(&mut self, changes: DidChangeTextDocumentParams) {
        let Some(path) = self.path_of(&changes.text_document.uri) else { return };
        let Some(document) = self.documents.get_mut(&path) else { return };
        document.version = changes.text_document.version;
        changes.content_changes.into_iter().for_each(|change| document.apply(change));
        self.files.set(&path, document.saved_text());
        self.revision += 1;
        for (grammar, project) in &mut self.projects {
            if project.depends_on(&path) || !project.has_been_read() && *grammar == document.grammar
            {
                project.edited(self.revision);
            }
        }
    }

    /// A file may have come to include one that stood alone. The search is slow, so it is made
    /// only for those that the file names.
    pub fn saved(&mut self, path: &Path) {
        let is_named = |it: &&Document| {
            has_word(path, &it.path.file_stem().unwrap_or_default().to_string_lossy(), &self.files)
        };
        let strays: Vec<_> = (self.documents.values())
            .filter(|it| it.grammar == it.path || !self.projects[&it.grammar].depends_on(&it.path))
            .filter(is_named)
            .map(|document| document.path.clone())
            .collect();
        self.discover_all(|document| strays.contains(&document.path));
    }

    pub fn close(&mut self, uri: &Uri) {
        let Some(document) = self.path_of(uri).and_then(|path| self.documents.remove(&path)) else {
            return;
        };
        self.files.remove(&document.path);
        self.drop_unused_projects();
        let mut disk = Sources::new(self.disk.clone());
        if document.is_edited || disk.read(&document.path).is_err() || document.differs_from(&disk)
        {
            self.changed_on_disk(&document.path);
        }
    }

    pub fn follow_disk(&mut self) {
        for path in self.disk.take_changes() {
            let path = self.files.real_path(&path);
            if !self.documents.contains_key(&path) {
                self.changed_on_disk(&path);
                self.saved(&path);
            }
        }
    }

    fn changed_on_disk(&mut self, real_path: &Path) {
        self.revision += 1;
        for project in self.projects.values_mut() {
            if project.depends_on(real_path) || !project.has_been_read() {
                project.changed_on_disk(self.revision);
            }
        }
    }

    /// Takes in a worker's report, and says whether a grammar's diagnostics are new.
    pub fn receive(&mut self, report: WorkReport) -> bool {
        let Some(project) = self.projects.get_mut(&report.grammar) else {
            self.workers.discard(report.finding);
            return false;
        };
        let has_read = matches!(report.finding, Finding::Checked(..));
        let is_first = has_read && !project.has_been_read();
        let is_news = project.receive(report.revision, report.finding);
        if is_first {
            // Files that stood alone may turn out to be this grammar's.
            let alone = self.documents.values().filter(|it| it.grammar == it.path);
            let paths = alone.map(|it| it.path.clone()).filter(|path| *path != report.grammar);
            let taken: Vec<_> = paths.filter(|path| project.depends_on(path)).collect();
            self.discover_all(|document| taken.contains(&document.path));
        }
        if has_read {
            self.notice_unread_text();
        }
        is_news || is_first
    }

    /// A file may have been opened, or edited before it was known to be a grammar's.
    fn notice_unread_text(&mut self) {
        self.revision += 1;
        for project in self.projects.values_mut().filter(|project| project.is_checked()) {
            let is_unread = |document: &Document| match project.sources.find(&document.path) {
                Some(_) => document.differs_from(&project.sources),
                None => project.depends_on(&document.path),
            };
            if self.documents.values().any(is_unread) {
                project.edited(self.revision);
            }
        }
    }

    /// Starts the work that is due, and says when to ask again.
    pub fn advance(&mut self, is_awaited: bool) -> Option<Instant> {
        let Self { documents, files, .. } = self;
        let projects = self.projects.values_mut();
        projects.filter_map(|project| project.advance(documents, files, is_awaited)).min()
    }

    /// Finds the grammars of some documents. One that no grammar includes any longer stays with
    /// the one that it had: most likely its config is being edited.
    fn discover_all(&mut self, is_wanted: impl Fn(&Document) -> bool) {
        let mut read = BTreeMap::new();
        for document in self.documents.values_mut().filter(|document| is_wanted(document)) {
            let includes = |grammar: &Path| match self.projects.get(grammar) {
                Some(project) if project.is_checked() => project.depends_on(&document.path),
                _ => (read.entry(grammar.to_owned()))
                    .or_insert_with(|| files_of(grammar, self.files.clone()))
                    .contains(&document.path),
            };
            // A link belongs to the grammar around it, wherever it leads.
            let opened = path_of(&document.uri).unwrap_or_default();
            let open = self.projects.keys().filter(|it| **it != document.path).cloned().collect();
            let found = find_grammar(&opened, self.chosen.as_deref(), open, &self.files, includes);
            if let Some(grammar) = found {
                document.grammar = grammar;
            }
            self.revision += 1;
            let new =
                || Project::new(document.grammar.clone(), self.revision, self.workers.clone());
            self.projects.entry(document.grammar.clone()).or_insert_with(new);
        }
        self.drop_unused_projects();
    }

    fn drop_unused_projects(&mut self) {
        let is_used = |path: &PathBuf| self.documents.values().any(|it| it.grammar == *path);
        let unused: Vec<_> = self.projects.keys().filter(|path| !is_used(path)).cloned().collect();
        unused.iter().for_each(|path| self.workers.discard(self.projects.remove(path)));
    }
}

//! What the editor is told unasked: the diagnostics, and whether work is going on.

use std::collections::BTreeMap;
use std::path::PathBuf;

use crossbeam_channel::Sender;
use lsp_server::{Message, Notification, Request};
use lsp_types::{MessageType, PublishDiagnosticsParams, ShowMessageParams};
use serde::Serialize;
use serde_json::json;

use crate::answers::diagnostics::describe;
use crate::text::document::address;
use crate::workspace::Workspace;

pub struct Publisher {
    sender: Sender<Message>,
    /// What each file has been sent last, by its real path.
    sent: BTreeMap<PathBuf, PublishDiagnosticsParams>,
    shows_progress: bool,
    /// The token of the progress that has begun, and not ended.
    progress: Option<String>,
    requests: i32,
}

impl Publisher {
    pub fn new(sender: Sender<Message>, shows_progress: bool) -> Self {
        Self { sender, sent: BTreeMap::new(), shows_progress, progress: None, requests: 0 }
    }

    /// If the editor has gone, the server finds that out from its input.
    pub fn send(&self, message: impl Into<Message>) {
        _ = self.sender.send(message.into());
    }

    fn notify(&self, method: &str, params: impl Serialize) {
        self.send(Notification::new(method.to_owned(), params));
    }

    /// Asks something of the editor. Its answer is not needed.
    fn request(&mut self, method: &str, params: impl Serialize) {
        self.requests += 1;
        self.send(Request::new(self.requests.into(), method.to_owned(), params));
    }

    pub fn warn(&self, message: String) {
        self.notify("window/showMessage", ShowMessageParams { typ: MessageType::WARNING, message });
    }

    pub fn show_progress(&mut self, is_working: bool) {
        if !self.shows_progress || is_working == self.progress.is_some() {
            return;
        }
        if let Some(token) = self.progress.take() {
            return self.notify("$/progress", json!({"token": token, "value": {"kind": "end"}}));
        }
        let token = format!("grammarc-{}", self.requests);
        self.request("window/workDoneProgress/create", json!({"token": token}));
        let value = json!({"kind": "begin", "title": "Checking the grammar"});
        self.notify("$/progress", json!({"token": token, "value": value}));
        self.progress = Some(token);
    }

    /// Sends the diagnostics that have changed, and those of each new version of a document. An
    /// open file has those of its own grammar, and any other those of all that include it.
    pub fn publish(&mut self, workspace: &Workspace) {
        let Workspace { documents, projects, .. } = workspace;
        let paths = documents.keys().chain(self.sent.keys());
        let mut by_file: BTreeMap<_, _> = paths.map(|path| (path.clone(), Vec::new())).collect();
        for (grammar, project) in projects {
            for said in project.diagnostics() {
                let (path, described) = describe(said, grammar, &project.sources, documents);
                if documents.get(&path).is_none_or(|document| document.grammar == *grammar) {
                    let listed = by_file.entry(path).or_default();
                    if projects.len() == 1 || !listed.contains(&described) {
                        listed.push(described);
                    }
                }
            }
        }
        for (path, mut diagnostics) in by_file {
            let document = documents.get(&path);
            if document.is_some_and(|document| !projects[&document.grammar].is_checked()) {
                continue;
            }
            let Some(uri) = address(&path, documents) else { continue };
            // A recheck finds them in another order than an analysis.
            diagnostics.sort_by_cached_key(|said| (said.range.start, said.message.clone()));
            let version = document.map(|document| document.version);
            let params = PublishDiagnosticsParams { uri, diagnostics, version };
            let earlier = self.sent.remove(&path);
            if let Some(renamed) = earlier.as_ref().filter(|earlier| earlier.uri != params.uri) {
                let none = PublishDiagnosticsParams::new(renamed.uri.clone(), Vec::new(), None);
                self.notify("textDocument/publishDiagnostics", none);
            }
            if earlier.as_ref() != Some(&params) {
                self.notify("textDocument/publishDiagnostics", &params);
            }
            if document.is_some() || !params.diagnostics.is_empty() {
                self.sent.insert(path, params);
            }
        }
    }
}

//! The loop that takes the editor's messages and the workers' reports.

use std::io;
use std::path::PathBuf;
use std::time::Duration;

use crossbeam_channel::{Receiver, at, never, select_biased, tick, unbounded};
use lsp_server::{Connection, ErrorCode, Message, Notification, RequestId, Response};
use lsp_types::{DidChangeTextDocumentParams, Uri};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::methods;
use crate::publisher::Publisher;
use crate::requests::Requests;
use crate::text::uri::path_of;
use crate::worker::{Finding, WorkReport};
use crate::workspace::Workspace;

/// How often the disk is looked at.
const WATCH_INTERVAL: Duration = Duration::from_secs(1);

struct Server {
    workspace: Workspace,
    publisher: Publisher,
    requests: Requests,
    /// The folder from which the `config` setting starts.
    root: Option<PathBuf>,
    is_shut_down: bool,
}

/// Serves an editor until it says `exit`. It is an error if it did not say `shutdown` first.
pub fn serve(connection: Connection) -> io::Result<()> {
    let (id, params) = connection.initialize_start().map_err(io::Error::other)?;
    let info = json!({"name": "grammarc", "version": env!("CARGO_PKG_VERSION")});
    let result = json!({"capabilities": methods::capabilities(), "serverInfo": info});
    connection.initialize_finish(id, result).map_err(io::Error::other)?;

    let shows_progress = params["capabilities"]["window"]["workDoneProgress"] == true;
    let root = [&params["rootUri"], &params["workspaceFolders"][0]["uri"]];
    let (sender, reports) = unbounded();
    let mut server = Server {
        workspace: Workspace::new(sender),
        publisher: Publisher::new(connection.sender.clone(), shows_progress),
        requests: Requests::new(connection.sender),
        root: root.into_iter().find_map(|uri| path_of(&read(uri.clone())?)),
        is_shut_down: false,
    };
    server.configure(&params["initializationOptions"]);
    server.run(&connection.receiver, &reports);
    match server.is_shut_down {
        true => Ok(()),
        false => Err(io::Error::other("the editor has left without a `shutdown`")),
    }
}

fn read<T: DeserializeOwned>(value: Value) -> Option<T> {
    serde_json::from_value(value).ok()
}

impl Server {
    fn run(&mut self, messages: &Receiver<Message>, reports: &Receiver<WorkReport>) {
        let watch = tick(WATCH_INTERVAL);
        loop {
            self.requests.answer_waiting(&mut self.workspace);
            // Of several edits that have come at once, only the last is worth checking.
            let is_idle = messages.is_empty() && !self.is_shut_down;
            let due = is_idle.then(|| self.workspace.advance(self.requests.need_index())).flatten();
            let is_finished = self.workspace.projects.values().all(|it| it.is_finished());
            self.publisher.show_progress(!is_finished);
            let timer = due.map_or_else(never, at);
            select_biased! {
                recv(reports) -> report => report.into_iter().for_each(|it| self.receive(it)),
                recv(messages) -> message => match message {
                    Ok(Message::Notification(exit)) if exit.method == "exit" => return,
                    Ok(message) => self.handle(message),
                    Err(_) => return,
                },
                recv(timer) -> _ => {}
                recv(watch) -> _ => self.workspace.follow_disk(),
            }
        }
    }

    fn receive(&mut self, report: WorkReport) {
        if matches!(report.finding, Finding::Ended { has_panicked: true }) {
            let grammar = report.grammar.display();
            self.publisher.warn(format!("a bug in grammarc has stopped the check of {grammar}"));
        }
        if self.workspace.receive(report) {
            self.publisher.publish(&self.workspace);
        }
    }

    fn handle(&mut self, message: Message) {
        match message {
            Message::Request(request) if self.is_shut_down => {
                let code = ErrorCode::InvalidRequest as i32;
                let why = "the server has been shut down".to_owned();
                self.publisher.send(Response::new_err(request.id, code, why));
            }
            Message::Request(request) if request.method == "shutdown" => {
                self.is_shut_down = true;
                self.requests.refuse_waiting(ErrorCode::RequestCanceled, |_| true);
                self.publisher.send(Response::new_ok(request.id, ()));
            }
            Message::Request(request) => self.requests.take(request, &mut self.workspace),
            Message::Notification(notification) => _ = self.notice(notification),
            Message::Response(_) => {}
        }
    }

    /// A notification cannot be answered, so one that is malformed is passed over.
    fn notice(&mut self, Notification { method, mut params }: Notification) -> Option<()> {
        let mut field = |pointer| params.pointer_mut(pointer).map(Value::take);
        match method.as_str() {
            "$/cancelRequest" => {
                let id: RequestId = read(field("/id")?)?;
                self.requests.refuse_waiting(ErrorCode::RequestCanceled, |it| it.id == id);
                return Some(());
            }
            "textDocument/didChange" => {
                let changes: DidChangeTextDocumentParams = read(params)?;
                self.outdate_requests(&changes.text_document.uri);
                self.workspace.change(changes);
                return Some(());
            }
            "textDocument/didOpen" => self.workspace.open(read(field("/textDocument")?)?),
            "textDocument/didSave" => {
                let path = self.workspace.path_of(&read(field("/textDocument/uri")?)?)?;
                self.workspace.saved(&path);
            }
            "textDocument/didClose" => self.workspace.close(&read(field("/textDocument/uri")?)?),
            "workspace/didChangeConfiguration" => self.configure(&field("/settings/grammarc")?),
            _ => return None,
        }
        self.publisher.publish(&self.workspace);
        Some(())
    }

    /// The positions in those that wait have lost their meaning.
    fn outdate_requests(&mut self, uri: &Uri) {
        self.requests.refuse_waiting(ErrorCode::ContentModified, |request| {
            request.params["textDocument"]["uri"] == uri.as_str()
        });
    }

    fn configure(&mut self, settings: &Value) {
        let config = settings["config"].as_str().filter(|path| !path.is_empty());
        let config = config.map(|path| self.root.clone().unwrap_or_default().join(path));
        if let Some(missing) = config.as_ref().filter(|path| !path.is_file()) {
            let path = missing.display();
            self.publisher.warn(format!("the `config` setting names `{path}`, which is no file"));
        }
        self.workspace.choose(config);
    }
}

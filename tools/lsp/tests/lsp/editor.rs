//! An editor's side of the protocol, with the server on a thread.

use std::collections::BTreeMap;
use std::path::Path;
use std::time::Duration;

use grammarc_lsp::{serve, uri_of};
use lsp_server::{Connection, Message, Notification, Request, ResponseError};
use serde_json::{Value, json};

/// A server that says nothing for so long has hung.
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Editor {
    connection: Connection,
    /// The last id of a request, or version of a document.
    counter: i32,
    is_working: bool,
    /// The last that has been published for each address.
    pub published: BTreeMap<String, Value>,
    /// What the user has been shown.
    pub warnings: Vec<Value>,
}

pub fn uri(path: &Path) -> String {
    uri_of(path).expect("the path is absolute").as_str().to_owned()
}

impl Editor {
    pub fn start(root: &Path, options: &Value) -> Self {
        let (server, connection) = Connection::memory();
        std::thread::spawn(move || serve(server));
        let mut editor = Self {
            connection,
            counter: 0,
            is_working: false,
            published: BTreeMap::new(),
            warnings: Vec::new(),
        };
        let params = json!({
            "rootUri": uri(root),
            "capabilities": {"window": {"workDoneProgress": true}},
            "initializationOptions": options,
        });
        editor.request("initialize", params).expect("the server starts");
        editor.notify("initialized", json!({}));
        editor
    }

    pub fn notify(&self, method: &str, params: Value) {
        let notification = Notification::new(method.to_owned(), params);
        self.connection.sender.send(notification.into()).expect("the server runs");
    }

    pub fn request(&mut self, method: &str, params: Value) -> Result<Value, ResponseError> {
        self.counter += 1;
        let request = Request::new(self.counter.into(), method.to_owned(), params);
        self.connection.sender.send(request.into()).expect("the server runs");
        loop {
            if let Some(result) = self.receive() {
                return result;
            }
        }
    }

    /// Takes in one message, and gives it if it is a response.
    fn receive(&mut self) -> Option<Result<Value, ResponseError>> {
        match self.connection.receiver.recv_timeout(PATIENCE).expect("the server goes on") {
            Message::Response(response) => return Some(response.response_result),
            Message::Notification(Notification { method, params }) => match method.as_str() {
                "$/progress" => self.is_working = params["value"]["kind"] == "begin",
                "window/showMessage" => self.warnings.push(params),
                _ => _ = self.published.insert(params["uri"].as_str()?.to_owned(), params),
            },
            Message::Request(_) => {}
        }
        None
    }

    pub fn open(&mut self, path: &Path, text: &str) {
        let item = json!({"uri": uri(path), "languageId": "tdl", "version": 0, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": item}));
    }

    /// Sends one change, and gives the document's new version.
    pub fn change(&mut self, path: &Path, change: Value) -> i32 {
        self.counter += 1;
        let document = json!({"uri": uri(path), "version": self.counter});
        let params = json!({"textDocument": document, "contentChanges": [change]});
        self.notify("textDocument/didChange", params);
        self.counter
    }

    /// Waits for the first diagnostics of one version of a document.
    pub fn checked(&mut self, path: &Path, version: i32) -> &Value {
        let uri = uri(path);
        while self.published.get(&uri).is_none_or(|last| last["version"] != version) {
            self.receive();
        }
        &self.published[&uri]["diagnostics"]
    }

    /// Waits until the server has nothing left to do. A search makes it do without its pause.
    pub fn settle(&mut self) {
        self.request("workspace/symbol", json!({"query": "\0"})).expect("a search succeeds");
        while self.is_working {
            self.receive();
        }
    }
}

/// The place of a byte, as the protocol counts.
pub fn position(text: &str, offset: usize) -> Value {
    let before = &text[..offset];
    let line = before.matches(['\n', '\r']).count() - before.matches("\r\n").count();
    let start = before.rfind(['\n', '\r']).map_or(0, |end| end + 1);
    json!({"line": line, "character": before[start..].encode_utf16().count()})
}

/// Changes a text, and says how.
pub fn splice(text: &mut String, place: std::ops::Range<usize>, new: &str) -> Value {
    let range = json!({"start": position(text, place.start), "end": position(text, place.end)});
    text.replace_range(place, new);
    json!({"range": range, "text": new})
}

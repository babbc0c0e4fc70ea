//! Which function answers a request, and when.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::Arc;

use crossbeam_channel::{Sender, unbounded};
use lsp_server::{ErrorCode, Message, Request, RequestId, Response};
use lsp_types::Uri;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::answers::{
    Cursor, Question, TextQuestion, colours, completion, diagnostics, hierarchy, hover, navigation,
    outline, rename,
};
use crate::project::Project;
use crate::snapshot::FileContents;
use crate::worker::spawn;
use crate::workspace::Workspace;

pub fn capabilities() -> Value {
    json!({
        "textDocumentSync": {"openClose": true, "change": 2, "save": true},
        "hoverProvider": true,
        "completionProvider": {"triggerCharacters": [".", "#"]},
        "definitionProvider": true,
        "referencesProvider": true,
        "documentSymbolProvider": true,
        "workspaceSymbolProvider": true,
        "codeActionProvider": {"codeActionKinds": ["quickfix"]},
        "renameProvider": {"prepareProvider": true},
        "foldingRangeProvider": true,
        "typeHierarchyProvider": true,
        "semanticTokensProvider": {"legend": colours::legend(), "full": true},
    })
}

/// What must be known of a grammar before a request is answered.
#[derive(Clone, Copy, PartialEq)]
enum Need {
    /// Any snapshot.
    Types,
    /// The diagnostics of the present text.
    Diagnostics,
    /// A snapshot of the present text.
    Index,
}

impl Need {
    fn of(method: &str) -> Self {
        match method {
            "textDocument/codeAction" => Self::Diagnostics,
            "textDocument/definition"
            | "textDocument/references"
            | "textDocument/prepareRename"
            | "textDocument/rename"
            | "textDocument/prepareTypeHierarchy"
            | "typeHierarchy/supertypes"
            | "typeHierarchy/subtypes"
            | "workspace/symbol" => Self::Index,
            _ => Self::Types,
        }
    }

    fn is_met(self, project: &Project) -> bool {
        project.is_finished()
            || project.snapshot.is_some()
                && match self {
                    Self::Types => true,
                    Self::Diagnostics => project.is_checked(),
                    Self::Index => project.is_indexed(),
                }
    }
}

type Answer = Result<Value, (ErrorCode, String)>;

pub struct Requests {
    /// The thread for whole files does not keep the connection open.
    sender: Arc<Sender<Message>>,
    waiting: Vec<Request>,
    /// To the thread that goes through whole files, which for a lexicon would hold up a hover.
    text_questions: Sender<(Request, TextQuestion)>,
}

impl Requests {
    pub fn new(sender: Sender<Message>) -> Self {
        let sender = Arc::new(sender);
        let weak_sender = Arc::downgrade(&sender);
        let (text_questions, queue) = unbounded::<(Request, TextQuestion)>();
        spawn(move || {
            for (Request { id, method, .. }, question) in queue {
                let response = respond(id, || answer_from_text(&method, &question));
                weak_sender.upgrade().inspect(|sender| _ = sender.send(response));
            }
        });
        Self { sender, waiting: Vec::new(), text_questions }
    }

    pub fn take(&mut self, request: Request, workspace: &mut Workspace) {
        self.waiting.push(request);
        self.answer_waiting(workspace);
    }

    pub fn need_index(&self) -> bool {
        self.waiting.iter().any(|request| Need::of(&request.method) == Need::Index)
    }

    pub fn refuse_waiting(&mut self, code: ErrorCode, is_void: impl Fn(&Request) -> bool) {
        for request in self.waiting.extract_if(.., |request| is_void(request)) {
            let why = "the answer is no longer of use".to_owned();
            _ = self.sender.send(respond(request.id, || Err((code, why))));
        }
    }

    pub fn answer_waiting(&mut self, workspace: &mut Workspace) {
        for request in std::mem::take(&mut self.waiting) {
            let need = Need::of(&request.method);
            let is_ready = match grammar_of(&request.params, workspace) {
                Some(grammar) => workspace.projects.get(&grammar).is_none_or(|it| need.is_met(it)),
                None => workspace.projects.values().all(|project| need.is_met(project)),
            };
            if !is_ready {
                self.waiting.push(request);
            } else if let Some(question) = text_question(&request, workspace) {
                _ = self.text_questions.send((request, question));
            } else {
                let Request { id, method, params } = request;
                _ = self.sender.send(respond(id, || answer(&method, params, workspace)));
            }
        }
    }
}

fn respond(id: RequestId, answer: impl FnOnce() -> Answer) -> Message {
    let bug = |_| Err((ErrorCode::InternalError, "this has met a bug in grammarc".to_owned()));
    match catch_unwind(AssertUnwindSafe(answer)).unwrap_or_else(bug) {
        Ok(value) => Response { id, response_result: Ok(value) }.into(),
        Err((code, why)) => Response::new_err(id, code as i32, why).into(),
    }
}

fn path_in(params: &Value, workspace: &Workspace) -> Option<PathBuf> {
    workspace.path_of(&params["textDocument"]["uri"].as_str()?.parse::<Uri>().ok()?)
}

fn grammar_of(params: &Value, workspace: &Workspace) -> Option<PathBuf> {
    match params["item"]["data"].as_str() {
        Some(grammar) => Some(grammar.into()),
        None => Some(workspace.documents.get(&path_in(params, workspace)?)?.grammar.clone()),
    }
}

const FROM_TEXT: [&str; 3] = [
    "textDocument/documentSymbol",
    "textDocument/foldingRange",
    "textDocument/semanticTokens/full",
];

fn text_question(request: &Request, workspace: &Workspace) -> Option<TextQuestion> {
    FROM_TEXT.contains(&request.method.as_str()).then_some(())?;
    let document = workspace.documents.get(&path_in(&request.params, workspace)?)?;
    let snapshot = workspace.projects[&document.grammar].snapshot.as_ref();
    document.has_tdl_extension().then(|| TextQuestion {
        document: document.clone(),
        contents: snapshot.map_or(FileContents::Types, |it| it.contents(&document.path)),
        is_lkb: snapshot.is_some_and(|snapshot| snapshot.is_lkb),
    })
}

fn answer_from_text(method: &str, question: &TextQuestion) -> Answer {
    if question.document.currency.is_cancelled() {
        return Err((ErrorCode::ContentModified, "the text has changed".to_owned()));
    }
    match method {
        "textDocument/documentSymbol" => value(outline::symbols(question)),
        "textDocument/foldingRange" => value(outline::folds(question)),
        _ => value(colours::tokens(question)),
    }
}

fn answer(method: &str, params: Value, workspace: &mut Workspace) -> Answer {
    let grammar = grammar_of(&params, workspace);
    let path = path_in(&params, workspace);
    let Workspace { documents, projects, .. } = workspace;
    let document = path.and_then(|path| documents.get(&path));
    if method == "workspace/symbol" {
        let snapshots = projects.values().filter_map(|project| project.snapshot.as_deref());
        return value(navigation::search(
            &field::<String>(&params, "query")?,
            snapshots,
            documents,
        ));
    }
    let project = grammar.as_ref().and_then(|grammar| projects.get_mut(grammar));
    if method == "textDocument/codeAction" {
        let range = field(&params, "range")?;
        return value(project.zip(document).map(|(project, document)| {
            diagnostics::fixes(project.diagnostics(), &project.sources, document, range)
        }));
    }
    let snapshot = project.and_then(|project| project.snapshot.as_deref_mut());
    let question = snapshot.zip(grammar.as_deref()).map(|(snapshot, grammar)| Question {
        grammar,
        snapshot,
        documents,
    });
    let item = || field(&params, "item");
    match method {
        "typeHierarchy/supertypes" => {
            let item = item()?;
            return value(question.and_then(|question| hierarchy::supertypes(&question, &item)));
        }
        "typeHierarchy/subtypes" => {
            let item = item()?;
            return value(question.and_then(|question| hierarchy::subtypes(&question, &item)));
        }
        _ if FROM_TEXT.contains(&method) => return Ok(Value::Null),
        _ => {}
    }
    let answerer = at_cursor(method)
        .ok_or_else(|| (ErrorCode::MethodNotFound, format!("`{method}` is not supported")))?;
    let position = field(&params, "position")?;
    match question.zip(document) {
        Some((mut question, document)) => {
            answerer(&mut question, Cursor { document, offset: document.offset(position) }, &params)
        }
        None => Ok(Value::Null),
    }
}

type CursorAnswerer = fn(&mut Question<'_>, Cursor<'_>, &Value) -> Answer;

fn at_cursor(method: &str) -> Option<CursorAnswerer> {
    fn refused(why: String) -> (ErrorCode, String) {
        (ErrorCode::RequestFailed, why)
    }
    Some(match method {
        "textDocument/hover" => |question, cursor, _| value(hover::hover(question, cursor)),
        "textDocument/completion" => {
            |question, cursor, _| value(completion::complete(question, cursor))
        }
        "textDocument/definition" => {
            |question, cursor, _| value(navigation::definitions(question, cursor))
        }
        "textDocument/references" => |question, cursor, params| {
            let with_definitions = params["context"]["includeDeclaration"] == true;
            value(navigation::references(question, cursor, with_definitions))
        },
        "textDocument/prepareTypeHierarchy" => {
            |question, cursor, _| value(hierarchy::prepare(question, cursor))
        }
        "textDocument/prepareRename" => {
            |question, cursor, _| value(rename::prepare(question, cursor).map_err(refused)?)
        }
        "textDocument/rename" => |question, cursor, params| {
            let name: String = field(params, "newName")?;
            value(rename::rename(question, cursor, &name).map_err(refused)?)
        },
        _ => return None,
    })
}

fn field<T: DeserializeOwned>(params: &Value, name: &str) -> Result<T, (ErrorCode, String)> {
    T::deserialize(&params[name])
        .map_err(|error| (ErrorCode::InvalidParams, format!("in `{name}`: {error}")))
}

fn value(answer: impl Serialize) -> Answer {
    serde_json::to_value(answer).map_err(|error| (ErrorCode::InternalError, error.to_string()))
}
